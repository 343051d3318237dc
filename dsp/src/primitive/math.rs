//! Elementary functions on lanes, good to about the last bit or two of an `f32`.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2, TAU};

use super::lanes::*;

pub(crate) const DB_PER_DOUBLING: f32 = 6.0206;
pub(crate) const MIDDLE_C_HZ: f32 = 261.625_58;

/// Evaluates a polynomial whose coefficients run from the highest power down.
#[inline(always)]
pub(crate) fn polynomial<S: Simd, const N: usize>(x: Lanes<S>, terms: [f32; N]) -> Lanes<S> {
    let mut sum = splat(x.simd, terms[0]);
    for term in &terms[1..] {
        sum = sum.mul_add(x, *term);
    }
    sum
}

/// Two to the power `x`, which is held within ±120.
#[inline(always)]
pub(crate) fn exp2<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    const TAYLOR: [f32; 8] = [
        1.0 / 5040.0,
        1.0 / 720.0,
        1.0 / 120.0,
        1.0 / 24.0,
        1.0 / 6.0,
        0.5,
        1.0,
        1.0,
    ];
    let x = x.clamp(-120.0, 120.0);
    let whole = x.round_ties_even();
    let exponent: Ints<S> = (whole.to_int::<Ints<S>>() + 127) << 23;
    polynomial((x - whole) * LN_2, TAYLOR) * exponent.bitcast::<Lanes<S>>()
}

#[inline(always)]
pub(crate) fn exp<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    exp2(x * LOG2_E)
}

/// The logarithm to base two. Zero and negative numbers read as 1e-30.
#[inline(always)]
pub(crate) fn log2<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let x = x.max(1e-30);
    // Splitting at √2 centres the mantissa on one, where the series converges fastest.
    let exponent: Ints<S> = ((x * SQRT_2).bitcast::<Ints<S>>() >> 23) - 127;
    let mantissa: Lanes<S> = (x.bitcast::<Ints<S>>() - (exponent << 23)).bitcast();
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let series = polynomial(t * t, [1.0 / 9.0, 1.0 / 7.0, 0.2, 1.0 / 3.0, 1.0]);
    (t * (2.0 * LOG2_E)).mul_add(series, exponent.to_float::<Lanes<S>>())
}

/// The sine and cosine of an angle in whole turns.
#[inline(always)]
pub(crate) fn sin_cos_turns<S: Simd>(turns: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    let quarters = (turns * 4.0).round_ties_even();
    let x = quarters.mul_add(-0.25, turns) * TAU;
    let x2 = x * x;
    let sin_terms = [1.0 / 362_880.0, -1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0];
    let cos_terms = [1.0 / 40_320.0, -1.0 / 720.0, 1.0 / 24.0, -0.5, 1.0];
    let (sin, cos) = (x * polynomial(x2, sin_terms), polynomial(x2, cos_terms));
    let quarter: Ints<S> = quarters.to_int();
    let odd = (quarter & 1).simd_eq(1);
    let (sin, cos) = (odd.select(cos, sin), odd.select(-sin, cos));
    let opposite = (quarter & 2).simd_eq(2);
    (opposite.select(-sin, sin), opposite.select(-cos, cos))
}

/// The angle of the point (`x`, `y`) in radians; zero at the origin.
#[inline(always)]
pub(crate) fn atan2<S: Simd>(y: Lanes<S>, x: Lanes<S>) -> Lanes<S> {
    let (small, large) = (y.abs().min(x.abs()), y.abs().max(x.abs()).max(1e-30));
    let wide = small.simd_gt(large * (SQRT_2 - 1.0));
    let t = wide.select(small - large, small) / wide.select(small + large, large);
    let terms = [
        -1.0 / 15.0,
        1.0 / 13.0,
        -1.0 / 11.0,
        1.0 / 9.0,
        -1.0 / 7.0,
        0.2,
        -1.0 / 3.0,
        1.0,
    ];
    let angle = t.mul_add(
        polynomial(t * t, terms),
        only(splat(x.simd, FRAC_PI_4), wide),
    );
    let angle = y.abs().simd_gt(x.abs()).select(FRAC_PI_2 - angle, angle);
    x.simd_lt(0.0).select(PI - angle, angle).copysign(y)
}

/// Rises from zero to one, with level ends, as `x` does.
#[inline(always)]
pub(crate) fn smoothstep<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let x = x.clamp(0.0, 1.0);
    x * x * x.mul_add(-2.0, 3.0)
}

#[inline(always)]
pub(crate) fn cents_to_ratio<S: Simd>(cents: Lanes<S>) -> Lanes<S> {
    exp2(cents * (1.0 / 1200.0))
}

/// The frequency of a MIDI number.
#[inline(always)]
pub(crate) fn pitch_to_hz<S: Simd>(pitch: Lanes<S>) -> Lanes<S> {
    exp2((pitch - 69.0) * (1.0 / 12.0)) * 440.0
}

/// Like `clamp`, but a value that is not a number becomes the least.
pub(crate) fn within(value: f32, range: std::ops::RangeInclusive<f32>) -> f32 {
    value.max(*range.start()).min(*range.end())
}

pub(crate) fn db_to_gain(db: f32) -> f32 {
    10f32.powf(db / 20.0)
}

/// The larger of two, with a rounded corner.
#[inline(always)]
pub(crate) fn at_least<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Lanes<S> {
    let (a, b) = (a * a, b * b);
    a.mul_add(a, b * b).sqrt().sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Native, native};

    fn worst(
        range: (f32, f32),
        ours: impl Fn(Lanes<Native>) -> Lanes<Native>,
        error: impl Fn(f64, f64) -> f64,
    ) -> f64 {
        (0..=4000)
            .map(|step| range.0 + (range.1 - range.0) * step as f32 / 4000.0)
            .map(|x| error(x.into(), ours(splat(native(), x))[0].into()).abs())
            .fold(0.0, f64::max)
    }

    #[test]
    fn functions_match_double_precision() {
        let tau = std::f64::consts::TAU;
        assert!(worst((-40.0, 40.0), exp2, |x, y| y / x.exp2() - 1.0) < 2e-7);
        assert!(worst((0.01, 9.0), log2, |x, y| y - x.log2()) < 5e-7);
        let (sin, cos) = (|x| sin_cos_turns(x).0, |x| sin_cos_turns(x).1);
        assert!(worst((-3.0, 3.0), sin, |x, y| y - (x * tau).sin()) < 2e-7);
        assert!(worst((-3.0, 3.0), cos, |x, y| y - (x * tau).cos()) < 2e-7);
        let round_trip = |x| atan2(sin(x), cos(x));
        assert!(worst((-0.499, 0.499), round_trip, |x, y| y - x * tau) < 1e-6);
    }
}
