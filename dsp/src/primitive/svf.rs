//! The state-variable filter with trapezoidal integrators, which can be retuned while it sounds.
//!
//! One filter in three arrangements: a voice in each lane, a section of a long chain, and scalar
//! with coefficients that move at every sample. Each rounds differently.

use std::f32::consts::PI;

use super::lanes::*;
use super::math::sin_cos_turns;
use super::phasor::Phasor;

/// Corners stay under these shares of the rate: in a voice, and in an effect.
const HIGHEST_SHARE: f32 = 0.45;
const HIGHEST_TURNS: f32 = 0.47;

/// The integrators' gain for a corner of `turns` a sample.
pub(crate) fn prewarped(turns: f32) -> f32 {
    (PI * turns.min(HIGHEST_TURNS)).tan()
}

/// One scalar sample: the band-pass and the low-pass output. `scale` is 1/(1 + g·(g + damping)).
#[inline]
pub(crate) fn step(state: &mut [f32; 2], input: f32, gain: f32, scale: f32) -> (f32, f32) {
    let band = (state[0] + gain * (input - state[1])) * scale;
    let low = state[1] + gain * band;
    *state = [2.0 * band - state[0], 2.0 * low - state[1]];
    (band, low)
}

/// A filter in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Svf<S: Simd> {
    gain: Lanes<S>,
    scale: Lanes<S>,
    states: [Lanes<S>; 2],
}

impl<S: Simd> Svf<S> {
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

    /// What the low-pass does to a tone of `turns` a sample.
    #[inline(always)]
    pub fn low_response(&self, turns: Lanes<S>, width: f32) -> Phasor<S> {
        let (sin, cos) = sin_cos_turns(turns * 0.5);
        let ratio = sin / (cos * self.gain);
        Phasor::real(splat(turns.simd, 1.0)) / Phasor::new(1.0 - ratio * ratio, ratio * width)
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

/// Factored so that both outputs follow the input in one step, which keeps a chain quick.
#[derive(Clone, Copy, Default)]
pub(crate) struct SvfSection {
    gains: [f32; 3],
    /// The shares of the input, the band-pass and the low-pass in the output.
    blend: [f32; 3],
    /// The first two lanes are left and right.
    pub state: [[f32; LANES]; 2],
}

impl SvfSection {
    pub fn tune(&mut self, turns: f32, damping: f32, blend: [f32; 3]) {
        let warped = prewarped(turns);
        let first = (1.0 + warped * (warped + damping)).recip();
        self.gains = [first, first * warped, first * warped * warped];
        self.blend = blend;
    }

    #[inline(always)]
    pub fn step<S: Simd>(&self, input: Lanes<S>, state: &mut [Lanes<S>; 2]) -> Lanes<S> {
        let ([first, second, third], [bands, lows]) = (self.gains, *state);
        let drive = input - lows;
        let band = drive.mul_add(second, bands * first);
        let low = drive.mul_add(third, bands.mul_add(second, lows));
        *state = [band.mul_sub(2.0, bands), low.mul_sub(2.0, lows)];
        band.mul_add(
            self.blend[1],
            low.mul_add(self.blend[2], input * self.blend[0]),
        )
    }
}
