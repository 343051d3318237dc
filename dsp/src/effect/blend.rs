//! The way into and out of an effect that holds sound: it costs nothing while its mix is zero.

use std::f32::consts::FRAC_PI_2;

use super::{Fader, Frame};

/// An effect that opens under a sounding note lets it in over this long, or it would hear a step.
const OPENING_S: f32 = 0.02;

#[derive(Default)]
pub(super) struct Blend {
    pub running: bool,
    dry: Fader,
    wet: Fader,
    opened: f32,
    opening_step: f32,
}

impl Blend {
    /// Sets an equal-power mix. Says whether the effect starts now, and so must be emptied.
    pub fn control(&mut self, mix: f32, waking: bool, rate_hz: f32) -> bool {
        let was_running = self.running && !waking;
        self.wet.aim((mix * FRAC_PI_2).sin(), waking);
        self.dry.aim(((1.0 - mix) * FRAC_PI_2).sin(), waking);
        self.running = !self.wet.is_shut();
        if !was_running {
            (self.opened, self.opening_step) = (f32::from(waking), (OPENING_S * rate_hz).recip());
        }
        self.running && !was_running
    }

    /// What enters the effect at this sample.
    #[inline(always)]
    pub fn send(&mut self, frame: Frame) -> Frame {
        self.opened = (self.opened + self.opening_step).min(1.0);
        frame.map(|sample| sample * self.opened)
    }

    #[inline(always)]
    pub fn mix(&mut self, frame: &mut Frame, effect: Frame) {
        let (dry, wet) = (self.dry.next(), self.wet.next());
        *frame = [0, 1].map(|side| frame[side] * dry + effect[side] * wet);
    }
}
