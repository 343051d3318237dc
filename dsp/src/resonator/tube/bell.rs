//! An end without holes, which turns the lows back and lets the rest out.
//!
//! A plain end does so by 6 dB an octave. A flaring bell has a true cutoff: it is a second-order
//! pair whose reflected and radiated powers add up to one, and waves near the cutoff go deeper
//! into it before they turn.

use std::f32::consts::SQRT_2;

use crate::controls::Controls;
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::phasor::Phasor;
use crate::primitive::ramp::Ramp;
use crate::primitive::svf::Svf;

pub(super) struct Bell<S: Simd> {
    plain: OnePole<S>,
    horn: Svf<S>,
    flare: Ramp<S>,
    aimed: Lanes<S>,
    flares: bool,
}

impl<S: Simd> Bell<S> {
    pub fn new(simd: S) -> Self {
        Self {
            plain: OnePole::new(simd),
            horn: Svf::new(simd),
            flare: Ramp::new(simd),
            aimed: splat(simd, 0.0),
            flares: false,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.plain.clear(lanes);
        self.horn.clear(lanes);
    }

    #[inline(always)]
    pub fn tune(&mut self, c: &Controls<S>, cutoff_hz: Lanes<S>, flare: Lanes<S>) {
        self.plain.tune(cutoff_hz, c.rate_hz);
        c.aim(&mut self.flare, flare);
        self.aimed = flare;
        self.flares = flare.max(self.flare.value()).simd_gt(0.0).any_true();
        if self.flares {
            self.horn.tune(cutoff_hz, c.splat(SQRT_2), c.rate_hz);
        }
    }

    /// What is turned back of a tone of `turns` a sample, the inversion aside.
    #[inline(always)]
    pub fn reflectance(&self, turns: Lanes<S>, delay: Phasor<S>) -> Phasor<S> {
        let plain = self.plain.response(delay);
        match self.flares {
            true => plain + (self.horn.low_response(turns, SQRT_2) - plain).scaled(self.aimed),
            false => plain,
        }
    }

    /// What is turned back, and what gets out.
    #[inline(always)]
    pub fn split(&mut self, wave: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        let low = self.plain.step(wave);
        if !self.flares {
            return (low, wave - low);
        }
        let (flare, (band, turned)) = (self.flare.next(), self.horn.step(wave));
        let escaped = band.mul_add(-SQRT_2, wave - turned);
        (lerp(low, turned, flare), lerp(wave - low, escaped, flare))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Scene, native, rms};

    #[test]
    fn a_flared_bell_shares_out_all_the_power_by_butterworths_law() {
        let scene = Scene::new(&[]);
        let c = scene.controls(96_000.0, 440.0, 0);
        for hz in [375.0, 1500.0, 3000.0] {
            let mut bell = Bell::new(native());
            bell.tune(&c, c.splat(1500.0), c.splat(1.0));
            let wave =
                |n: u16| c.splat((std::f32::consts::TAU * hz * f32::from(n) / c.rate_hz).sin());
            let parts = (0..2048).map(|n| bell.split(wave(n))).skip(1024);
            let (turned, escaped): (Vec<_>, Vec<_>) = parts.map(|(a, b)| (a[0], b[0])).unzip();
            let [turned, escaped] = [turned, escaped].map(|part| 2.0 * rms(&part).powi(2));
            let wanted = 1.0 / (1.0 + (hz / 1500.0).powi(4));
            assert!((turned - wanted).abs() < 0.01, "{hz} Hz: {turned}");
            assert!((turned + escaped - 1.0).abs() < 1e-3, "{hz} Hz: {escaped}");
        }
    }
}
