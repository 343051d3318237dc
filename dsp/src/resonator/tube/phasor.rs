//! Complex numbers in lanes, for what a filter does to the pitch.

use std::ops::{Add, Div, Mul, Sub};

use crate::primitive::lanes::*;
use crate::primitive::math::{atan2, sin_cos_turns};

#[derive(Clone, Copy)]
pub(super) struct Phasor<S: Simd> {
    pub re: Lanes<S>,
    pub im: Lanes<S>,
}

impl<S: Simd> Phasor<S> {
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
    pub fn scaled(self, gain: Lanes<S>) -> Self {
        let (re, im) = (self.re * gain, self.im * gain);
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
}

impl<S: Simd> Add for Phasor<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (re, im) = (self.re + other.re, self.im + other.im);
        Self { re, im }
    }
}

impl<S: Simd> Sub for Phasor<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let (re, im) = (self.re - other.re, self.im - other.im);
        Self { re, im }
    }
}

impl<S: Simd> Mul for Phasor<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let re = self.re * other.re - self.im * other.im;
        let im = self.re * other.im + self.im * other.re;
        Self { re, im }
    }
}

impl<S: Simd> Div for Phasor<S> {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let (re, im) = (other.re, -other.im);
        (self * Self { re, im }).scaled(1.0 / other.power().max(1e-30))
    }
}
