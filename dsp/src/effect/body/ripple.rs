//! How far a body's modes raise or lower a note against the smooth envelope.

use fearless_simd::{Level, dispatch};

use super::Build;
use super::designs::Design;
use super::layout::Layout;
use crate::primitive::lanes::*;
use crate::primitive::math::db_to_gain;

const PARTIALS: [f32; LANES] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0];
/// Their powers in a string, between a bowed one's and a hammered one's.
const POWERS: [f32; LANES] = [1.0, 0.18, 0.064, 0.031, 0.018, 0.011, 0.008, 0.006];
/// The same in a bowed string alone, which is what measured bodies are for.
const BOWED_POWERS: [f32; LANES] = [1.0, 0.25, 0.11, 0.06, 0.04, 0.025, 0.015, 0.01];

/// The ratio of powers for a note at `hz` on the design's own scale of frequency.
pub(super) fn power(level: Level, design: &Design, layout: &Layout, build: Build, hz: f32) -> f32 {
    dispatch!(level, simd => {
        let partials_hz = Lanes::simd_from(simd, PARTIALS) * hz;
        let powers = if design.wood.is_some() { POWERS } else { BOWED_POWERS };
        let heard = smooth_power(design, partials_hz) * Lanes::simd_from(simd, powers);
        (heard * modal_power(layout, build, partials_hz)).reduce_sum() / heard.reduce_sum()
    })
}

/// The envelope's power, but for its level.
#[inline(always)]
fn smooth_power<S: Simd>(design: &Design, hz: Lanes<S>) -> Lanes<S> {
    let mut power = 1.0 / resonance(hz * design.high_cut[0].recip(), design.high_cut[1]);
    for (corner_hz, q) in design.low_cuts() {
        power /= resonance(corner_hz / hz, q);
    }
    for [centre_hz, q, db] in design.peaks {
        let (ratio, root) = (hz * centre_hz.recip(), db_to_gain(0.5 * db));
        power *= resonance(ratio, q / root) / resonance(ratio, q * root);
    }
    power
}

/// |1 − x² + ix/Q|².
#[inline(always)]
fn resonance<S: Simd>(x: Lanes<S>, q: f32) -> Lanes<S> {
    let (real, imaginary) = (1.0 - x * x, x * q.recip());
    real.mul_add(real, imaginary * imaginary)
}

/// The power of the modes and the direct path together, as the mean of both sides.
#[inline(always)]
fn modal_power<S: Simd>(layout: &Layout, build: Build, hz: Lanes<S>) -> Lanes<S> {
    let (zero, per_hz) = (splat(hz.simd, 0.0), 1.0 / hz);
    let (mut middle, mut side) = ([zero; 2], [zero; 2]);
    for row in &layout.rows {
        for mode in 0..LANES {
            let off = hz * row.hz[mode].recip() - per_hz * row.hz[mode];
            let sharpness = row.sharpness(mode, build.sharpness);
            let off = off * (row.q[mode] * sharpness);
            let real = (sharpness / build.sharpness).sqrt() / off.mul_add(off, 1.0);
            for (part, response) in [real, real * off].into_iter().enumerate() {
                middle[part] = response.mul_add(row.middle[mode], middle[part]);
                side[part] = response.mul_add(row.side[mode], side[part]);
            }
            middle[0] += real * off * row.quadrature[mode];
            middle[1] -= real * row.quadrature[mode];
        }
    }
    middle[0] += layout.direct / build.sharpness.sqrt();
    let side = side[0].mul_add(side[0], side[1] * side[1]) * (build.width * build.width);
    middle[0].mul_add(middle[0], middle[1].mul_add(middle[1], side)) * build.sharpness
}
