//! A low-pass on a bowed string's sound that opens with dynamics and pressure. Friction at one
//! point changes its brightness far less than a real bow does, so this adds to it, as far as
//! `bow.filter` says.

use crate::controls::{Controls, Nuance};
use crate::patch::Param;
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::math::exp2;

const PRESSURE: Param = Param::named("bow.pressure");
const AMOUNT: Param = Param::named("bow.filter");

/// The corner in plain playing, and its octaves across the dynamics and across the pressure.
const CORNER_HZ: f32 = 3500.0;
const CORNER_OCTAVES: [f32; 2] = [4.0, 4.0];

pub(crate) struct BowToneFilter<S: Simd>([OnePole<S>; 2]);

impl<S: Simd> BowToneFilter<S> {
    pub fn new(simd: S) -> Self {
        Self([OnePole::new(simd); 2])
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        for filter in &mut self.0 {
            filter.clear(lanes);
        }
    }

    /// It acts as far as the load is `harmonic`.
    #[inline(always)]
    pub fn control(&mut self, c: &Controls<S>, harmonic: Lanes<S>) {
        // A surface sound has no corner to round.
        let pressure = (c.get(PRESSURE) - 0.2).abs() - 0.3;
        let octaves = (c.dynamics - 0.7).mul_add(CORNER_OCTAVES[0], pressure * CORNER_OCTAVES[1]);
        let corner_hz = (exp2(octaves * c.get(AMOUNT)) * c.nuance(Nuance::Openness))
            .mul_add(CORNER_HZ, c.pitch_hz * 2.0);
        for filter in &mut self.0 {
            filter.tune(corner_hz, c.rate_hz);
            filter.share = lerp(c.splat(1.0), filter.share, harmonic);
        }
    }

    #[inline(always)]
    pub fn process(&mut self, sound: &mut [Stereo<S>]) {
        let [mut left, mut right] = self.0;
        for sound in sound {
            *sound = [left.step(sound[0]), right.step(sound[1])];
        }
        self.0 = [left, right];
    }
}
