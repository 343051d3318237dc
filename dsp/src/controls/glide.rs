//! Turns a step in a control into a short glide.

use super::TICK_SAMPLES;

const GLIDE_S: f32 = 0.01;
/// A glide ends this close to its target, as a share of the knob's travel.
const ARRIVED: f32 = 1e-5;

/// The share of the way to its target that a glide covers in one regular tick.
pub(crate) fn share_per_tick(rate_hz: f32) -> f32 {
    1.0 - (-(TICK_SAMPLES as f32) / (GLIDE_S * rate_hz)).exp()
}

/// A value on its way. The models ramp from `now` to `ahead` over a regular tick.
#[derive(Clone, Copy)]
pub(crate) struct Glide {
    now: f32,
    pub ahead: f32,
}

impl Glide {
    pub const fn at(value: f32) -> Self {
        Self {
            now: value,
            ahead: value,
        }
    }

    /// Moves on by `elapsed` samples, then looks a tick ahead. Says whether it has arrived.
    pub fn step(&mut self, target: f32, elapsed: usize, share: f32) -> bool {
        self.now += (self.ahead - self.now) * (elapsed as f32 / TICK_SAMPLES as f32);
        self.ahead = self.now + (target - self.now) * share;
        let arrived = (target - self.ahead).abs() <= ARRIVED * target.abs().max(1.0);
        if arrived {
            *self = Self::at(target);
        }
        arrived
    }
}
