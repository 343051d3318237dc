//! The controllers of one MIDI channel.

use crate::voice::Controllers;

const WHEEL: u8 = 1;
const BREATH: u8 = 2;
const PORTAMENTO_TIME: u8 = 5;
const VOLUME: u8 = 7;
const PAN: u8 = 10;
const EXPRESSION: u8 = 11;
const SUSTAIN: u8 = 64;
const PORTAMENTO: u8 = 65;
pub(crate) const SOSTENUTO: u8 = 66;
const SOFT: u8 = 67;
const SLIDE: u8 = 74;
const PORTAMENTO_FROM: u8 = 84;

/// A controller's value, with its fine byte if that came last.
#[derive(Clone, Copy)]
pub(crate) struct Amount {
    pub coarse: u8,
    pub fine: Option<u8>,
}

impl Amount {
    pub fn whole(coarse: u8) -> Self {
        Self { coarse, fine: None }
    }

    /// The value, and the middle of its range.
    fn scaled(self) -> (f32, f32) {
        let coarse = f32::from(self.coarse);
        self.fine.map_or((coarse, 64.0), |fine| {
            (coarse * 128.0 + f32::from(fine), 8192.0)
        })
    }

    /// From 0 to 1.
    pub fn share(self) -> f32 {
        let (value, middle) = self.scaled();
        value / (2.0 * middle - 1.0)
    }

    /// From -1 to 1, and zero at 64.
    fn centred(self) -> f32 {
        let (value, middle) = self.scaled();
        ((value - middle) / (middle - 1.0)).max(-1.0)
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Channel {
    pub controllers: Controllers,
    /// One less the gain.
    pub attenuation: f32,
    pub pan: f32,
    pub portamento_s: Option<f32>,
    pub mono: bool,
    /// Registered parameters, which stand in for the patch's own.
    pub bend_range_semitones: Option<f32>,
    pub wheel_vibrato_cents: Option<f32>,
    pub fine_semitones: f32,
    pub coarse_semitones: f32,
    /// An offset for each pitch class from C.
    pub octave_semitones: [f32; 12],
}

impl Channel {
    /// Takes a controller that only sets a value.
    pub fn control(&mut self, controller: u8, value: Amount) {
        let (controllers, share, on) = (&mut self.controllers, value.share(), value.coarse >= 64);
        match controller {
            WHEEL => controllers.wheel = share,
            BREATH => {
                (controllers.breath, controllers.blown) =
                    (Some(share), controllers.blown || share > 0.0)
            }
            PORTAMENTO_TIME => self.portamento_s = Some(4.0 * share.powi(3)),
            VOLUME => self.attenuation = 1.0 - share * share,
            PAN => self.pan = value.centred(),
            EXPRESSION => controllers.expression = share,
            SUSTAIN => controllers.sustain = share,
            PORTAMENTO => controllers.portamento = on,
            SOSTENUTO => controllers.sostenuto = on,
            SOFT => controllers.soft = share,
            SLIDE => controllers.slide = value.centred(),
            PORTAMENTO_FROM => controllers.glide_from = Some(value.coarse),
            _ => {}
        }
    }

    /// Returns every control to rest, and keeps the tuning.
    pub fn reset(&mut self) {
        *self = Self {
            fine_semitones: self.fine_semitones,
            coarse_semitones: self.coarse_semitones,
            octave_semitones: self.octave_semitones,
            ..Self::default()
        };
    }

    /// Adds what a zone's master channel sends, except for its bend, pressure and slide.
    pub fn under(mut self, master: &Self) -> Self {
        let (controllers, shared) = (&mut self.controllers, &master.controllers);
        controllers.wheel = controllers.wheel.max(shared.wheel);
        controllers.breath = controllers.breath.or(shared.breath);
        controllers.blown |= shared.blown;
        controllers.expression *= shared.expression;
        controllers.sustain = controllers.sustain.max(shared.sustain);
        controllers.sostenuto |= shared.sostenuto;
        controllers.soft = controllers.soft.max(shared.soft);
        controllers.portamento |= shared.portamento;
        self.attenuation = 1.0 - (1.0 - self.attenuation) * (1.0 - master.attenuation);
        self.pan += master.pan;
        self.portamento_s = self.portamento_s.or(master.portamento_s);
        self.wheel_vibrato_cents = self.wheel_vibrato_cents.or(master.wheel_vibrato_cents);
        self.fine_semitones += master.fine_semitones;
        self.coarse_semitones += master.coarse_semitones;
        self
    }
}
