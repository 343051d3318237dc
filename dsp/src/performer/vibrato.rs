//! The player's vibrato: it grows after the attack, and no two swings are quite alike.

use crate::controls::{Controls, Nuance};
use crate::patch::Param;
use crate::primitive::lanes::*;
use crate::primitive::math::{sin_cos_turns, smoothstep};
use crate::primitive::noise::Noise;

const DEPTH: Param = Param::named("vibrato.depth");
const RATE: Param = Param::named("vibrato.rate");
const DELAY: Param = Param::named("vibrato.delay");
const DRIFT: Param = Param::named("vibrato.drift");

const NOISE_STREAM: u32 = 0x7669;
/// How far full drift moves the rate and the depth.
const RATE_DRIFT: f32 = 0.2;
const DEPTH_DRIFT: f32 = 0.5;

pub(crate) struct Vibrato<S: Simd> {
    turns: Lanes<S>,
    rate_luck: Lanes<S>,
    depth_luck: Lanes<S>,
    noise: Noise<S>,
}

impl<S: Simd> Vibrato<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            turns: zero,
            rate_luck: zero,
            depth_luck: zero,
            noise: Noise::new(simd),
        }
    }

    /// The offset in cents.
    #[inline(always)]
    pub fn step(&mut self, c: &Controls<S>, added_cents: Lanes<S>) -> Lanes<S> {
        self.noise.seed(c.started, c.seeds, NOISE_STREAM);
        let drift = c.get(DRIFT);
        let rate_hz = c.get(RATE)
            * c.nuance(Nuance::VibratoRate)
            * (drift * RATE_DRIFT).mul_add(self.rate_luck, 1.0);
        let turns = cleared(rate_hz.mul_add(c.elapsed_s, self.turns), c.started);
        // Luck changes where the swing crosses zero, so the pitch never jumps.
        let new_swing = turns.simd_ge(1.0) | c.started;
        self.rate_luck = new_swing.select(self.noise.draw(), self.rate_luck);
        self.depth_luck = new_swing.select(self.noise.draw(), self.depth_luck);
        self.turns = turns.fract();
        let growth = smoothstep((c.age_s / c.get(DELAY).max(1e-3) - 0.4) * (1.0 / 0.6));
        let growth = growth * c.nuance(Nuance::PlainVibrato) + (c.nuance(Nuance::Vibrato) - 1.0);
        let depth = c.get(DEPTH).mul_add(growth, added_cents)
            * (drift * DEPTH_DRIFT).mul_add(self.depth_luck, 1.0);
        sin_cos_turns(self.turns).0 * depth
    }
}
