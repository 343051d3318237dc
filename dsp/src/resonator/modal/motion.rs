//! The recurrence of a bank of modes.

use crate::primitive::lanes::*;

/// What the recurrence needs, for as many modes as `V` has lanes.
#[derive(Clone, Copy)]
pub(super) struct Motion<V> {
    pub place: V,
    pub speed: V,
    pub keep: V,
    pub spring: V,
    pub gains: [V; 2],
    /// What the gains move by in a sample, while they glide.
    pub steps: [V; 2],
    /// The shares of speed and place that are heard.
    pub blend: [V; 2],
}

impl<V: Copy> Motion<V> {
    /// The next speed under a push.
    #[inline(always)]
    pub fn next_speed<S: Simd>(&self, push: V) -> V
    where
        V: SimdFloat<S>,
    {
        (-self.spring).mul_add(self.place, self.keep.mul_add(self.speed, push))
    }

    /// Runs one sample, and adds its sound to `sums`. `plain` modes have steady gains and no phases.
    #[inline(always)]
    pub fn step<S: Simd>(&mut self, push: V, plain: bool, sums: &mut [V; 2])
    where
        V: SimdFloat<S>,
    {
        self.speed = self.next_speed(push);
        self.place += self.speed;
        let mut heard = self.speed;
        if !plain {
            heard = self.blend[1].mul_add(self.place, self.blend[0] * self.speed);
            self.gains = [self.gains[0] + self.steps[0], self.gains[1] + self.steps[1]];
        }
        *sums = [
            self.gains[0].mul_add(heard, sums[0]),
            self.gains[1].mul_add(heard, sums[1]),
        ];
    }
}
