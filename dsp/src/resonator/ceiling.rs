//! The frequency above which a mode is not run.

use crate::primitive::lanes::*;
use crate::primitive::math::smoothstep;

/// Modes are gone at the lower of this frequency and this share of the rate.
const CEILING_HZ: f32 = 20_000.0;
const CEILING_SHARE: f32 = 0.45;
/// They fade over this share of the ceiling.
const FADE_SHARE: f32 = 0.1;

#[inline(always)]
pub(super) fn ceiling_hz(rate_hz: f32) -> f32 {
    CEILING_HZ.min(CEILING_SHARE * rate_hz)
}

/// Holds frequencies at the ceiling, and says how much of each is left, from one down to zero.
#[inline(always)]
pub(super) fn under_ceiling<S: Simd>(hz: Lanes<S>, rate_hz: f32) -> (Lanes<S>, Lanes<S>) {
    let ceiling_hz = ceiling_hz(rate_hz);
    let room = (ceiling_hz - hz) * (FADE_SHARE * ceiling_hz).recip();
    (hz.min(ceiling_hz), smoothstep(room))
}
