//! Plain low-pass filters whose corner may step at a tick without a click.

use std::f32::consts::TAU;

use super::lanes::*;
use super::math::{exp, sin_cos_turns};
use super::phasor::Phasor;

/// Corners stay under this share of the rate.
const HIGHEST_SHARE: f32 = 0.45;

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

/// A state-variable filter with trapezoidal integrators.
#[derive(Clone, Copy)]
pub(crate) struct TwoPole<S: Simd> {
    gain: Lanes<S>,
    scale: Lanes<S>,
    states: [Lanes<S>; 2],
}

impl<S: Simd> TwoPole<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            gain: zero,
            scale: zero,
            states: [zero; 2],
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        for state in &mut self.states {
            *state = cleared(*state, lanes);
        }
    }

    /// Call at every tick. `width` is one over Q.
    #[inline(always)]
    pub fn tune(&mut self, corner_hz: Lanes<S>, width: Lanes<S>, rate_hz: f32) {
        let share = (corner_hz * rate_hz.recip()).min(HIGHEST_SHARE);
        let (sin, cos) = sin_cos_turns(share * 0.5);
        self.gain = sin / cos;
        self.scale = 1.0 / self.gain.mul_add(self.gain + width, 1.0);
        self.flush();
    }

    /// Call at every tick at which it is not tuned.
    #[inline(always)]
    pub fn flush(&mut self) {
        self.states = [flushed(self.states[0]), flushed(self.states[1])];
    }

    /// The band-pass output that [`Self::step`] would give.
    #[inline(always)]
    pub fn peek(&self, input: Lanes<S>) -> Lanes<S> {
        (input - self.states[1]).mul_add(self.gain, self.states[0]) * self.scale
    }

    /// The share of the input that reaches the band-pass output at once.
    #[inline(always)]
    pub fn feedthrough(&self) -> Lanes<S> {
        self.gain * self.scale
    }

    /// One lane's ringing, and the same a quarter of a period late.
    pub fn states(&self, lane: usize) -> [f32; 2] {
        [self.states[0][lane], self.states[1][lane]]
    }

    /// The band-pass and the low-pass output. Each has the gain Q at the corner.
    #[inline(always)]
    pub fn step(&mut self, input: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        let [first, second] = self.states;
        let band = self.peek(input);
        let low = band.mul_add(self.gain, second);
        self.states = [band.mul_sub(2.0, first), low.mul_sub(2.0, second)];
        (band, low)
    }
}
