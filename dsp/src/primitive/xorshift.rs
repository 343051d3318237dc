//! Seeded chance, one number at a time.

use super::noise::scramble;

/// A xorshift generator (Marsaglia 2003).
#[derive(Clone, Copy)]
pub(crate) struct Xorshift(u32);

impl Xorshift {
    pub fn new(seed: u32) -> Self {
        Self(scramble(seed))
    }

    #[inline(always)]
    pub fn bits(&mut self) -> u32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        self.0
    }

    /// Uniform from -1 to 1.
    #[inline(always)]
    pub fn signed(&mut self) -> f32 {
        self.bits() as i32 as f32 * (1.0 / 2_147_483_648.0)
    }

    /// Uniform from 0 up to 1.
    pub fn share(&mut self) -> f32 {
        (self.bits() >> 8) as f32 * (1.0 / 16_777_216.0)
    }

    /// One of the whole numbers under `count`, or zero.
    pub fn below(&mut self, count: usize) -> usize {
        ((u64::from(self.bits()) * count as u64) >> 32) as usize
    }

    pub fn sign(&mut self) -> f32 {
        1f32.copysign(self.signed())
    }

    /// A number whose logarithm is uniform between those of the two ends.
    pub fn between(&mut self, [low, high]: [f32; 2]) -> f32 {
        low * (high / low).powf(self.share())
    }

    /// A log-normal gain with a mean power of one. `spread` is the deviation of its logarithm.
    pub fn uneven(&mut self, spread: f32) -> f32 {
        let normal = self.signed() + self.signed() + self.signed();
        (spread * (normal - spread)).exp()
    }
}
