//! What a reed and lips share: a mass on a spring, and the flow through the gap that it leaves.

use crate::primitive::lanes::*;
use crate::primitive::math::{exp, sin_cos_turns};

/// Resonances stay under this share of the rate.
const HIGHEST_SHARE: f32 = 0.3;

/// A damped oscillator, integrated exactly for a drive that is straight between samples: the WS1
/// method (Avanzini 2001, section 3.2).
///
/// A steady drive of one moves it by one. Its speed is in moves per radian of its resonance.
#[derive(Clone, Copy)]
pub(super) struct Mass<S: Simd> {
    /// The position and speed that this sample would have without its own drive.
    known: [Lanes<S>; 2],
    transition: [[Lanes<S>; 2]; 2],
    /// What a drive adds to its own sample, and to the next.
    now: [Lanes<S>; 2],
    next: [Lanes<S>; 2],
    last_drive: Lanes<S>,
}

impl<S: Simd> Mass<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            known: [zero; 2],
            transition: [[zero; 2]; 2],
            now: [zero; 2],
            next: [zero; 2],
            last_drive: zero,
        }
    }

    /// Puts the masked lanes at rest under a steady `drive`.
    #[inline(always)]
    pub fn settle(&mut self, drive: Lanes<S>, lanes: Mask<S>) {
        self.known[0] = lanes.select(drive * (1.0 - self.now[0]), self.known[0]);
        self.known[1] = lanes.select(-drive * self.now[1], self.known[1]);
        self.last_drive = lanes.select(drive, self.last_drive);
    }

    /// Call at every tick. `damping` is the share of critical damping, below one.
    #[inline(always)]
    pub fn tune(&mut self, resonance_hz: Lanes<S>, damping: Lanes<S>, rate_hz: f32) {
        let turns = (resonance_hz * rate_hz.recip()).min(HIGHEST_SHARE);
        let radians = turns * std::f32::consts::TAU;
        let ringing = (1.0 - damping * damping).sqrt();
        let (sin, cos) = sin_cos_turns(turns * ringing);
        let kept = exp(-damping * radians);
        let (sin, cos) = (sin * kept / ringing, cos * kept);
        let [[a, b], [c, d]] = [[cos + damping * sin, sin], [-sin, cos - damping * sin]];
        self.transition = [[a, b], [c, d]];
        // Under a steady ramp it trails the drive by twice the damping.
        let lag = damping * 2.0;
        let now = [
            1.0 - ((1.0 - a) * lag + b) / radians,
            (c * lag + 1.0 - d) / radians,
        ];
        self.next = [
            (1.0 - a) * (1.0 - now[0]) + b * now[1],
            c * (now[0] - 1.0) + (d - 1.0) * now[1],
        ];
        self.now = now;
        self.known = [flushed(self.known[0]), flushed(self.known[1])];
    }

    /// This sample's position. Its own drive hardly counts, so the last one stands in for it.
    #[inline(always)]
    pub fn position(&self) -> Lanes<S> {
        self.now[0].mul_add(self.last_drive, self.known[0])
    }

    /// This sample's speed without its drive, and what a drive of one adds.
    #[inline(always)]
    pub fn speed(&self) -> (Lanes<S>, Lanes<S>) {
        (self.known[1], self.now[1])
    }

    /// Ends the sample.
    #[inline(always)]
    pub fn advance(&mut self, drive: Lanes<S>) {
        let [position, speed] = self.known;
        for part in 0..2 {
            let [from_position, from_speed] = self.transition[part];
            let free = from_position.mul_add(position, from_speed * speed);
            self.known[part] = self.next[part].mul_add(drive, free);
        }
        self.last_drive = drive;
    }
}

/// The gap that is left where `clearance` would be if nothing were in the way. It closes over
/// about `rounding`, as a reed curls onto the lay.
#[inline(always)]
pub(super) fn gap<S: Simd>(clearance: Lanes<S>, rounding: Lanes<S>) -> Lanes<S> {
    let half = clearance * 0.5;
    half + half.mul_add(half, rounding * rounding).sqrt()
}

/// The signed root r of the pressure drop across a Bernoulli flow, from
/// `linear`·r|r| + `conductance`·r = `head`. There is one solution, and it is exact.
#[inline(always)]
pub(super) fn root_of_drop<S: Simd>(
    linear: Lanes<S>,
    conductance: Lanes<S>,
    head: Lanes<S>,
) -> Lanes<S> {
    let half = conductance * 0.5;
    let root = half.mul_add(half, linear * head.abs()).sqrt();
    (root - half) * (1.0 / linear).copysign(head)
}
