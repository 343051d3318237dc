//! Complex numbers on lanes.

use std::ops;

use super::lanes::*;
use super::math::{atan2, exp, polynomial, sin_cos_turns};

#[derive(Clone, Copy)]
pub(crate) struct Phasor<S: Simd> {
    pub re: Lanes<S>,
    pub im: Lanes<S>,
}

impl<S: Simd> Phasor<S> {
    #[inline(always)]
    pub fn new(re: Lanes<S>, im: Lanes<S>) -> Self {
        Self { re, im }
    }

    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self::new(splat(simd, 0.0), splat(simd, 0.0))
    }

    /// The factor that turns by `turns` and shrinks by `nepers`.
    #[inline(always)]
    pub fn pole(turns: Lanes<S>, nepers: Lanes<S>) -> Self {
        let (sin, cos) = sin_cos_turns(turns);
        Self::new(cos, sin).scaled(flushed(exp(-nepers)))
    }

    /// That factor less one, which keeps a slow decay that single precision would round away.
    #[inline(always)]
    pub fn pole_less_one(turns: Lanes<S>, nepers: Lanes<S>) -> Self {
        let series = nepers * polynomial(nepers, [1.0 / 24.0, -1.0 / 6.0, 0.5, -1.0]);
        let shrink = nepers.simd_lt(0.05).select(series, exp(-nepers) - 1.0);
        let (sin, cos) = sin_cos_turns(turns * 0.5);
        let chord = sin * (shrink + 1.0) * 2.0;
        Self::new(shrink - chord * sin, chord * cos)
    }

    #[inline(always)]
    pub fn real(re: Lanes<S>) -> Self {
        let im = splat(re.simd, 0.0);
        Self { re, im }
    }

    /// The response of a delay of this many periods.
    #[inline(always)]
    pub fn delay(turns: Lanes<S>) -> Self {
        let (im, re) = sin_cos_turns(-turns);
        Self { re, im }
    }

    #[inline(always)]
    pub fn power(self) -> Lanes<S> {
        self.re.mul_add(self.re, self.im * self.im)
    }

    #[inline(always)]
    pub fn lag_turns(self) -> Lanes<S> {
        atan2(self.im, self.re) * -std::f32::consts::TAU.recip()
    }

    #[inline(always)]
    pub fn scaled(self, by: Lanes<S>) -> Self {
        Self::new(self.re * by, self.im * by)
    }

    #[inline(always)]
    pub fn times(self, by: Self) -> Self {
        Self::new(
            self.re.mul_sub(by.re, self.im * by.im),
            self.re.mul_add(by.im, self.im * by.re),
        )
    }

    /// Times one plus `step`.
    #[inline(always)]
    pub fn stepped(self, step: Self) -> Self {
        let change = self.times(step);
        Self::new(self.re + change.re, self.im + change.im)
    }

    /// Adds `other` times `share`.
    #[inline(always)]
    pub fn add(&mut self, other: Self, share: Lanes<S>) {
        self.re = other.re.mul_add(share, self.re);
        self.im = other.im.mul_add(share, self.im);
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        *self = Self::new(cleared(self.re, lanes), cleared(self.im, lanes));
    }

    #[inline(always)]
    pub fn flush(&mut self) {
        *self = Self::new(flushed(self.re), flushed(self.im));
    }
}

impl<S: Simd> ops::Add for Phasor<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (re, im) = (self.re + other.re, self.im + other.im);
        Self { re, im }
    }
}

impl<S: Simd> ops::Sub for Phasor<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let (re, im) = (self.re - other.re, self.im - other.im);
        Self { re, im }
    }
}

impl<S: Simd> ops::Mul for Phasor<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.times(other)
    }
}

impl<S: Simd> ops::Div for Phasor<S> {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let (re, im) = (other.re, -other.im);
        (self * Self { re, im }).scaled(1.0 / other.power().max(1e-30))
    }
}
