//! The controllers of one MIDI channel.

const WHEEL: u8 = 1;
const BREATH: u8 = 2;
const PORTAMENTO_TIME: u8 = 5;
const VOLUME: u8 = 7;
const PAN: u8 = 10;
const EXPRESSION: u8 = 11;
const SUSTAIN: u8 = 64;
const PORTAMENTO: u8 = 65;
pub(super) const SOSTENUTO: u8 = 66;
const SOFT: u8 = 67;
const SLIDE: u8 = 74;
const PORTAMENTO_FROM: u8 = 84;

/// A controller's value, with its fine byte if that came last.
#[derive(Clone, Copy)]
pub(super) struct Amount {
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

/// What a player holds, as against what is set up once.
#[derive(Clone, Copy)]
pub(super) struct Hands {
    /// From -1 to 1.
    pub bend: f32,
    pub pressure: f32,
    /// From -1 to 1.
    pub slide: f32,
    pub wheel: f32,
    /// None until the controller is sent.
    pub breath: Option<f32>,
    /// Whether it has been above zero. A song's opening zero must not silence a piano.
    pub blown: bool,
    pub expression: f32,
    /// How far down the sustain pedal is.
    pub sustain: f32,
    pub sostenuto: bool,
    pub soft: f32,
    pub portamento: bool,
    /// The key that the next note glides from.
    pub glide_from: Option<u8>,
}

impl Default for Hands {
    fn default() -> Self {
        Self {
            bend: 0.0,
            pressure: 0.0,
            slide: 0.0,
            wheel: 0.0,
            breath: None,
            blown: false,
            expression: 1.0,
            sustain: 0.0,
            sostenuto: false,
            soft: 0.0,
            portamento: false,
            glide_from: None,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Channel {
    pub hands: Hands,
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
        let (hands, share, on) = (&mut self.hands, value.share(), value.coarse >= 64);
        match controller {
            WHEEL => hands.wheel = share,
            BREATH => (hands.breath, hands.blown) = (Some(share), hands.blown || share > 0.0),
            PORTAMENTO_TIME => self.portamento_s = Some(4.0 * share.powi(3)),
            VOLUME => self.attenuation = 1.0 - share * share,
            PAN => self.pan = value.centred(),
            EXPRESSION => hands.expression = share,
            SUSTAIN => hands.sustain = share,
            PORTAMENTO => hands.portamento = on,
            SOSTENUTO => hands.sostenuto = on,
            SOFT => hands.soft = share,
            SLIDE => hands.slide = value.centred(),
            PORTAMENTO_FROM => hands.glide_from = Some(value.coarse),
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
        let (hands, shared) = (&mut self.hands, &master.hands);
        hands.wheel = hands.wheel.max(shared.wheel);
        hands.breath = hands.breath.or(shared.breath);
        hands.blown |= shared.blown;
        hands.expression *= shared.expression;
        hands.sustain = hands.sustain.max(shared.sustain);
        hands.sostenuto |= shared.sostenuto;
        hands.soft = hands.soft.max(shared.soft);
        hands.portamento |= shared.portamento;
        self.attenuation = 1.0 - (1.0 - self.attenuation) * (1.0 - master.attenuation);
        self.pan += master.pan;
        self.portamento_s = self.portamento_s.or(master.portamento_s);
        self.wheel_vibrato_cents = self.wheel_vibrato_cents.or(master.wheel_vibrato_cents);
        self.fine_semitones += master.fine_semitones;
        self.coarse_semitones += master.coarse_semitones;
        self
    }
}

/// From 0 to 1: how far a sustain pedal at `depth` holds the dampers off.
pub(super) fn lift(depth: f32) -> f32 {
    const TOUCHING: std::ops::Range<f32> = 0.15..0.8;
    let pressing = ((TOUCHING.end - depth) / (TOUCHING.end - TOUCHING.start)).clamp(0.0, 1.0);
    // A damper that barely touches already takes much, so half pedal needs a steep curve.
    1.0 - pressing.powi(3)
}
