//! A one-pole low-pass, whose corner may step at a tick without a click.

use std::f32::consts::TAU;

use super::lanes::*;
use super::math::exp;
use super::phasor::Phasor;

#[derive(Clone, Copy)]
pub(crate) struct OnePole<S: Simd> {
    /// How much of the way to the input the output goes in a sample.
    pub share: Lanes<S>,
    state: Lanes<S>,
}

impl<S: Simd> OnePole<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            share: zero,
            state: zero,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.state = cleared(self.state, lanes);
    }

    /// Call at every tick.
    #[inline(always)]
    pub fn tune(&mut self, corner_hz: Lanes<S>, rate_hz: f32) {
        self.share = 1.0 - exp(corner_hz * (-TAU / rate_hz));
        self.state = flushed(self.state);
    }

    /// What it does to a tone, given what a sample's delay does.
    #[inline(always)]
    pub fn response(&self, delay: Phasor<S>) -> Phasor<S> {
        let one = Phasor::real(splat(self.share.simd, 1.0));
        Phasor::real(self.share) / (one - delay.scaled(1.0 - self.share))
    }

    #[inline(always)]
    pub fn step(&mut self, input: Lanes<S>) -> Lanes<S> {
        self.state = lerp(self.state, input, self.share);
        self.state
    }
}
