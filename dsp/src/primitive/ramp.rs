//! Straight lines between control ticks.

use super::lanes::*;

/// A value that reaches its target at the next regular tick. It must be aimed at every tick.
#[derive(Clone, Copy)]
pub(crate) struct Ramp<S: Simd> {
    value: Lanes<S>,
    step: Lanes<S>,
}

impl<S: Simd> Ramp<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            value: zero,
            step: zero,
        }
    }

    /// Heads for `target` over `samples`. The `jump` lanes start there.
    #[inline(always)]
    pub fn aim(&mut self, target: Lanes<S>, samples: f32, jump: Mask<S>) {
        // Rounding leaves the value a hair short, and the rest would shrink for ever.
        let arrived = (target - self.value).abs().simd_lt(NEGLIGIBLE);
        self.value = (jump | arrived).select(target, self.value);
        self.step = (target - self.value) * samples.recip();
    }

    #[inline(always)]
    pub fn next(&mut self) -> Lanes<S> {
        self.value += self.step;
        self.value
    }

    #[inline(always)]
    pub fn value(&self) -> Lanes<S> {
        self.value
    }
}
