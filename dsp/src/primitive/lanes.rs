//! Eight numbers side by side: one for each voice of a group, or eight modes of one voice.
//!
//! Vector instructions are enabled only inside `Simd::vectorize`. Every function and closure that
//! computes on lanes must be `#[inline(always)]` to land there; otherwise each operation is a call.

pub(crate) use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8, u32x8};

pub(crate) const LANES: usize = 8;

pub(crate) type Lanes<S> = f32x8<S>;
pub(crate) type Mask<S> = mask32x8<S>;
pub(crate) type Ints<S> = i32x8<S>;
pub(crate) type Bits<S> = u32x8<S>;

/// Left and right.
pub(crate) type Stereo<S> = [Lanes<S>; 2];

/// State below this is 300 dB down, and still far from the subnormal range.
pub(crate) const NEGLIGIBLE: f32 = 1e-15;

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f32) -> Lanes<S> {
    Lanes::splat(simd, value)
}

/// Zero in the masked lanes, `x` in the others.
#[inline(always)]
pub(crate) fn cleared<S: Simd>(x: Lanes<S>, lanes: Mask<S>) -> Lanes<S> {
    lanes.select(splat(x.simd, 0.0), x)
}

/// `x` in the masked lanes, zero in the others.
#[inline(always)]
pub(crate) fn only<S: Simd>(x: Lanes<S>, lanes: Mask<S>) -> Lanes<S> {
    lanes.select(x, splat(x.simd, 0.0))
}

/// Zeroes decayed state. Call it once a tick on whatever can fade while its voice sounds on.
#[inline(always)]
pub(crate) fn flushed<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    cleared(x, x.abs().simd_lt(NEGLIGIBLE))
}

#[inline(always)]
pub(crate) fn lerp<S: Simd>(from: Lanes<S>, to: Lanes<S>, share: Lanes<S>) -> Lanes<S> {
    (to - from).mul_add(share, from)
}

/// The indices of the masked lanes.
#[inline(always)]
pub(crate) fn each<S: Simd>(lanes: Mask<S>) -> impl Iterator<Item = usize> {
    let bits = lanes.to_bitmask();
    (0..LANES).filter(move |lane| bits >> lane & 1 == 1)
}
