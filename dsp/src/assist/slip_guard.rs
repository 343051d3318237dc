//! A slip guard: a second slip within a period would start a whistle or a double slip, so the
//! string is made hard to release until its corner is nearly back. No real bow does that.

use crate::primitive::lanes::*;
use crate::primitive::math::{log2, smoothstep};

/// Between slips the string holds against this many times Schelleng's maximum force.
const GUARD: f32 = 1.5;
/// The guard is gone at this point of the period, just before the corner returns, and it takes
/// this much of a period to go.
const END_TURNS: f32 = 0.98;
const FADE_TURNS: f32 = 0.06;

pub(crate) struct SlipGuard<S: Simd> {
    strength: Lanes<S>,
    /// Periods since the last slip began.
    turns: Lanes<S>,
}

impl<S: Simd> SlipGuard<S> {
    pub fn new(simd: S) -> Self {
        Self {
            strength: splat(simd, 0.0),
            turns: splat(simd, 0.0),
        }
    }

    /// What it adds to the static limit, for a force that is `share` of Schelleng's maximum.
    #[inline(always)]
    pub fn strength(
        pressure: Lanes<S>,
        position: Lanes<S>,
        share: Lanes<S>,
        harmonic: Lanes<S>,
    ) -> Lanes<S> {
        // It lets go at low pressure, and sooner near the bridge, as Schelleng's minimum rises.
        let least = log2(position * 10.0).mul_add(-0.1, 0.12).clamp(0.06, 0.18);
        smoothstep((pressure - least).mul_add(8.0, 0.5)) * harmonic * GUARD / share
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.turns = lanes.select(splat(self.turns.simd, 1.0), self.turns);
    }

    #[inline(always)]
    pub fn control(&mut self, strength: Lanes<S>) {
        (self.strength, self.turns) = (strength, self.turns.min(1.0));
    }

    /// Begins a sample of `turns` periods, and returns the factor on the force of release.
    #[inline(always)]
    pub fn hold(&mut self, turns: Lanes<S>) -> Lanes<S> {
        self.turns += turns;
        let early = ((END_TURNS - self.turns) * FADE_TURNS.recip()).clamp(0.0, 1.0);
        early.mul_add(self.strength, 1.0)
    }

    /// Starts a new period in the lanes that were released `turns` ago.
    #[inline(always)]
    pub fn release(&mut self, lanes: Mask<S>, turns: Lanes<S>) {
        self.turns = (lanes & self.turns.simd_gt(0.5)).select(turns, self.turns);
    }
}
