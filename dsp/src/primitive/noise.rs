//! Seeded noise, so that a render repeats.

use super::lanes::*;

/// Spreads a small number over all 32 bits. Never zero, which would stall a generator.
pub(crate) fn scramble(seed: u32) -> u32 {
    let mut x = seed.wrapping_add(1).wrapping_mul(0x9E37_79B9);
    x = (x ^ x >> 16).wrapping_mul(0x85EB_CA6B);
    x = (x ^ x >> 13).wrapping_mul(0xC2B2_AE35);
    (x ^ x >> 16).max(1)
}

/// Scales white noise so that its power per hertz is the same at every rate.
pub(crate) fn density_gain(rate_hz: f32) -> f32 {
    (rate_hz / 48_000.0).sqrt()
}

/// A number from -1 to 1 that depends on nothing but its arguments.
pub(crate) fn chance(seed: u32, index: u32) -> f32 {
    scramble(scramble(seed) ^ index) as i32 as f32 / 2_147_483_648.0
}

/// A xorshift generator in each lane (Marsaglia 2003).
#[derive(Clone, Copy)]
pub(crate) struct Noise<S: Simd>(Bits<S>);

impl<S: Simd> Noise<S> {
    pub fn new(simd: S) -> Self {
        Self(Bits::splat(simd, 1))
    }

    /// Restarts the masked lanes. Generators of one note differ by their `stream`.
    #[inline(always)]
    pub fn seed(&mut self, lanes: Mask<S>, seeds: &[u32; LANES], stream: u32) {
        for lane in each(lanes) {
            self.0[lane] = scramble(seeds[lane] ^ scramble(stream));
        }
    }

    /// Uniform from -1 to 1.
    #[inline(always)]
    pub fn draw(&mut self) -> Lanes<S> {
        let mut x = self.0;
        x ^= x << 13;
        x ^= x >> 17;
        x ^= x << 5;
        self.0 = x;
        x.bitcast::<Ints<S>>().to_float::<Lanes<S>>() * (1.0 / 2_147_483_648.0)
    }

    /// As [`Self::draw`], but only the masked lanes move on.
    #[inline(always)]
    pub fn draw_in(&mut self, lanes: Mask<S>) -> Lanes<S> {
        let before = self.0;
        let drawn = self.draw();
        self.0 = lanes.select(self.0, before);
        drawn
    }
}
