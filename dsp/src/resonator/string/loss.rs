//! What a wave loses on one trip along the string: a gain and a one-pole low-pass.

use std::f32::consts::PI;

use crate::controls::Controls;
use crate::patch::Param;
use crate::primitive::lanes::*;
use crate::primitive::math::{atan2, exp, exp2, sin_cos_turns};

const MATERIAL: Param = Param::named("material");
const DECAY: Param = Param::named("string.decay");
const TREBLE_DECAY: Param = Param::named("string.treble_decay");
const TRACKING: Param = Param::named("string.tracking");
const DAMPING: Param = Param::named("string.damping");
const RELEASE: Param = Param::named("string.release");
const LAST_DAMPER: Param = Param::named("string.last_damper");

/// Where the treble decay holds.
pub(super) const TREBLE_HZ: f32 = 4000.0;
/// A fall of 60 dB.
pub(super) const DECAY_NEPERS: f32 = 6.907_755;
/// How many times each decay time halves from steel to rubber.
const RUBBER_HALVINGS: [f32; 2] = [3.0, 5.0];
/// The decay rate that a full palm mute adds at middle C.
const PALM_PER_S: f32 = 45.0;
/// Flesh and felt take the treble this much faster than the fundamental.
const SOFT_TREBLE: f32 = 6.0;
/// The filter's greatest share of the fundamental's loss. The rest is left for zero frequency.
const FILTER_SHARE: f32 = 0.9;
/// Keeps the filter's delay under a tenth of a period.
const MOST_FILTER_LOSS: f32 = 0.3;

/// Amplitude decay rates.
#[derive(Clone, Copy)]
pub(super) struct Decay<S: Simd> {
    /// Of the fundamental, left to ring.
    pub free_per_s: Lanes<S>,
    /// Of the fundamental, with the palm and the damper.
    pub low_per_s: Lanes<S>,
    /// At `TREBLE_HZ`, with the palm and the damper.
    pub high_per_s: Lanes<S>,
}

impl<S: Simd> Decay<S> {
    #[inline(always)]
    pub fn of(c: &Controls<S>, damper: Lanes<S>) -> Self {
        let (softness, octaves) = (1.0 - c.get(MATERIAL), (c.key - 60.0) * (1.0 / 12.0));
        let low_halvings = softness.mul_add(RUBBER_HALVINGS[0], octaves * c.get(TRACKING));
        let free_per_s = exp2(low_halvings) * DECAY_NEPERS / c.get(DECAY);
        let high_per_s = exp2(softness * RUBBER_HALVINGS[1]) * DECAY_NEPERS / c.get(TREBLE_DECAY);
        let damper = damper * (c.get(LAST_DAMPER) + 1.0 - c.key).clamp(0.0, 1.0);
        let palm = c.get(DAMPING);
        let touch_per_s = (palm * palm).mul_add(PALM_PER_S, damper * DECAY_NEPERS / c.get(RELEASE))
            * exp2(octaves * 0.3);
        Self {
            free_per_s,
            low_per_s: free_per_s + touch_per_s,
            high_per_s: touch_per_s.mul_add(SOFT_TREBLE, high_per_s.max(free_per_s)),
        }
    }
}

/// The filter `gain`/(1 − `pole`·z⁻¹), whose response is under one at every frequency.
#[derive(Clone, Copy)]
pub(super) struct Loss<S: Simd> {
    pub gain: Lanes<S>,
    pub pole: Lanes<S>,
    /// Its phase delay at the pitch.
    pub samples: Lanes<S>,
}

impl<S: Simd> Loss<S> {
    /// The pitch decays exactly as asked. The treble does too, unless that would take more than a
    /// loss that grows as the square of frequency.
    #[inline(always)]
    pub fn design(decay: &Decay<S>, pitch: &Tone<S>, trip_s: Lanes<S>, rate_hz: f32) -> Self {
        // The power response is 1/(1 + slope·sin²(ω/2)).
        let low = pitch.half_sin * pitch.half_sin;
        let high = (PI * (TREBLE_HZ / rate_hz).min(0.5)).sin().powi(2);
        let low_nepers = decay.low_per_s * trip_s;
        let extra = growth((decay.high_per_s * trip_s - low_nepers) * 2.0);
        let wanted = extra / (high - extra.mul_add(low, low)).max(1e-9);
        let steepest = (low_nepers * (2.0 * FILTER_SHARE)).min(MOST_FILTER_LOSS) / low;
        let slope = wanted.min(steepest);
        let root = (slope + 1.0).sqrt();
        let pole = (root - 1.0) / (root + 1.0);
        let lag = atan2(
            pole * pitch.half_sin * pitch.half_cos * 2.0,
            (pole * low).mul_add(2.0, 1.0 - pole),
        );
        Self {
            gain: (exp(-low_nepers) * slope.mul_add(low, 1.0).sqrt()).min(1.0) * (1.0 - pole),
            pole,
            samples: lag / pitch.radians,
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
pub(super) struct Tone<S: Simd> {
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
