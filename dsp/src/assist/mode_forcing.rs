//! Mode forcing: any mode of a bar can take over a bow, so the bow's force is rocked at the
//! wanted pitch until that mode has grown ahead of the others.

use crate::primitive::lanes::*;
use crate::primitive::math::{sin_cos_turns, smoothstep};

/// The share by which the force rocks at first, and the growth in nepers by which that has ended.
const DEPTH: f32 = 0.3;
const GROWTH_NEPERS: f32 = 4.0;

pub(crate) struct ModeForcing<S: Simd> {
    /// None while no lane is forced.
    depth: Option<Lanes<S>>,
    turns: Lanes<S>,
}

impl<S: Simd> ModeForcing<S> {
    pub fn new(simd: S) -> Self {
        Self {
            depth: None,
            turns: splat(simd, 0.0),
        }
    }

    /// It acts as far as the load is not `harmonic`.
    #[inline(always)]
    pub fn depth(
        age_s: Lanes<S>,
        growth_per_s: Lanes<S>,
        attack_s: Lanes<S>,
        harmonic: Lanes<S>,
    ) -> Lanes<S> {
        let grown = age_s / (GROWTH_NEPERS / growth_per_s + attack_s);
        (1.0 - smoothstep(grown)) * (1.0 - harmonic) * DEPTH
    }

    #[inline(always)]
    pub fn control(&mut self, depth: Lanes<S>, started: Mask<S>) {
        self.depth = depth.simd_gt(0.0).any_true().then_some(depth);
        self.turns = cleared(self.turns.fract(), started);
    }

    /// The grip in a sample of `turns` periods.
    #[inline(always)]
    pub fn rock(&mut self, grip: Lanes<S>, turns: Lanes<S>) -> Lanes<S> {
        let Some(depth) = self.depth else { return grip };
        self.turns += turns;
        grip * sin_cos_turns(self.turns).0.mul_add(depth, 1.0)
    }
}
