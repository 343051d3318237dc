//! The bridge's give, which joins the strings of a course.
//!
//! A real bridge yields more at some frequencies than at others, so each partial beats and decays
//! in its own way. Three echoes from the body give that ripple. Together they are weaker than the
//! direct part, so the bridge only ever takes energy; and they cancel at the pitch, so every key
//! stays in tune and none dies sooner than its neighbours.

use crate::controls::Controls;
use crate::primitive::delay::{DelayLine, DelayMemory};
use crate::primitive::lanes::*;
use crate::primitive::math::{exp, sin_cos_turns};
use crate::primitive::ramp::Ramp;

const ECHOES_S: [f32; 3] = [0.001_3, 0.003_1, 0.005_9];
/// The most that the echoes add up to.
const RIPPLE: f32 = 0.95;
/// Keeps the echoes from changing quickly where all are nearly in phase at the pitch.
const SOFTENING: f32 = 0.15;
/// More would turn the ripple's peaks into a reflection again.
const MOST_GIVE: f32 = 0.5;

pub(super) struct Bridge<S: Simd> {
    line: DelayLine<S>,
    delays: [u32; 3],
    echoes: [Lanes<S>; 3],
    give: Ramp<S>,
    force: Lanes<S>,
}

impl<S: Simd> Bridge<S> {
    /// It takes the delay memory from row `start`, for 6 ms.
    #[inline(always)]
    pub fn new(simd: S, start: u32, rate_hz: f32) -> Self {
        let delays = ECHOES_S.map(|seconds| (seconds * rate_hz).round().max(1.0) as u32);
        Self {
            line: DelayLine::new(simd, start, delays[2] + 2),
            delays,
            echoes: [splat(simd, 0.0); 3],
            give: Ramp::new(simd),
            force: splat(simd, 0.0),
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.line.clear(lanes);
    }

    /// `nepers` is the mean loss on one trip, for motion in step.
    #[inline(always)]
    pub fn control(
        &mut self,
        c: &Controls<S>,
        nepers: Lanes<S>,
        pitch_hz: Lanes<S>,
        memory: &mut DelayMemory<S>,
    ) {
        c.aim(&mut self.give, (1.0 - exp(-nepers)).min(MOST_GIVE));
        // Three phasors sum to zero when each is weighted by the sine between the other two.
        let mut total = c.splat(SOFTENING);
        for (index, echo) in self.echoes.iter_mut().enumerate() {
            let apart = self.delays[(index + 1) % 3] as f32 - self.delays[(index + 2) % 3] as f32;
            (*echo, _) = sin_cos_turns(pitch_hz * (apart / c.rate_hz));
            total += echo.abs();
        }
        let scale = RIPPLE / total;
        for echo in &mut self.echoes {
            *echo *= scale;
        }
        self.line.prepare(memory, c.splat(self.delays[2] as f32));
    }

    /// What it takes from the waves whose weighted sum is `force`.
    #[inline(always)]
    pub fn take(&mut self, force: Lanes<S>, memory: &DelayMemory<S>) -> Lanes<S> {
        self.force = force;
        let mut moved = force;
        for (delay, echo) in self.delays.into_iter().zip(self.echoes) {
            moved = self.line.row(memory, delay).mul_add(echo, moved);
        }
        moved * self.give.next()
    }

    #[inline(always)]
    pub fn write(&self, memory: &mut DelayMemory<S>) {
        self.line.write(memory, self.force);
    }
}
