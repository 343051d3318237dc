//! What a wave loses on one trip along a string: a gain and a one-pole low-pass.

use std::f32::consts::PI;

use super::lanes::*;
use super::math::{atan2, exp, sin_cos_turns};

/// Where the treble decay holds.
pub(crate) const TREBLE_HZ: f32 = 4000.0;
/// A fall of 60 dB.
pub(crate) const DECAY_NEPERS: f32 = 6.907_755;
/// The filter's greatest share of the fundamental's loss. The rest is left for zero frequency.
const FILTER_SHARE: f32 = 0.9;
/// Keeps the filter's delay under a tenth of a period.
const MOST_FILTER_LOSS: f32 = 0.3;

/// The filter `gain`/(1 − `pole`·z⁻¹), whose response is under one at every frequency.
#[derive(Clone, Copy)]
pub(crate) struct Loss<S: Simd> {
    pub gain: Lanes<S>,
    pub pole: Lanes<S>,
    /// What it adds to the loop's length at the pitch.
    pub samples: Lanes<S>,
}

impl<S: Simd> Loss<S> {
    /// Takes amplitude decay rates at the pitch and at `TREBLE_HZ`.
    ///
    /// The pitch decays exactly as asked. The treble does too, unless that would take more than a
    /// loss that grows as the square of frequency.
    #[inline(always)]
    pub fn design(
        [low_per_s, high_per_s]: [Lanes<S>; 2],
        pitch: &Tone<S>,
        trip_s: Lanes<S>,
        rate_hz: f32,
    ) -> Self {
        // The power response is 1/(1 + slope·sin²(ω/2)).
        let low = pitch.half_sin * pitch.half_sin;
        let high = (PI * (TREBLE_HZ / rate_hz).min(0.5)).sin().powi(2);
        let low_nepers = low_per_s * trip_s;
        let extra = growth((high_per_s * trip_s - low_nepers) * 2.0);
        let wanted = extra / (high - extra.mul_add(low, low)).max(1e-9);
        let steepest = (low_nepers * (2.0 * FILTER_SHARE)).min(MOST_FILTER_LOSS) / low;
        let slope = wanted.min(steepest);
        let root = (slope + 1.0).sqrt();
        let pole = (root - 1.0) / (root + 1.0);
        let lag = atan2(
            pole * pitch.half_sin * pitch.half_cos * 2.0,
            (pole * low).mul_add(2.0, 1.0 - pole),
        );
        // A loss that rises with frequency also pulls the loop's pole flat (Fink 2013, appendix A).
        let tilt = slope * low / slope.mul_add(low, 1.0);
        let pull = low_nepers.min(1.0) * tilt / (pitch.radians * trip_s * rate_hz);
        Self {
            gain: (exp(-low_nepers) * slope.mul_add(low, 1.0).sqrt()).min(1.0) * (1.0 - pole),
            pole,
            samples: (lag + pull) / pitch.radians,
        }
    }
}

/// eˣ − 1 for a positive `x`, which keeps its digits when small.
#[inline(always)]
fn growth<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let series = x * x.mul_add(0.5, 1.0);
    x.simd_lt(0.01).select(series, exp(x.min(20.0)) - 1.0)
}

/// A frequency in the forms that the loop's filters need.
#[derive(Clone, Copy)]
pub(crate) struct Tone<S: Simd> {
    /// In a sample.
    pub radians: Lanes<S>,
    pub half_sin: Lanes<S>,
    pub half_cos: Lanes<S>,
}

impl<S: Simd> Tone<S> {
    #[inline(always)]
    pub fn new(hz: Lanes<S>, rate_hz: f32) -> Self {
        let (half_sin, half_cos) = sin_cos_turns(hz * (0.5 / rate_hz));
        Self {
            radians: hz * (2.0 * PI / rate_hz),
            half_sin,
            half_cos,
        }
    }
}
