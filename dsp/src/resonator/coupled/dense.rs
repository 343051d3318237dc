//! The modes that lie too close to tell apart, as noise (Van Duyne 1997, section 2.4).
//!
//! The paper shapes one noise with a decay, a closing lowpass and a mallet's lowpass. Here each of
//! eight bands, one to a lane, holds the energy that the pushes have put into it, and loses it at
//! the material's rate. That gives the same closing and the same mallet, under any exciter.

use std::f32::consts::{PI, TAU};

use crate::controls::Controls;
use crate::primitive::lanes::*;
use crate::primitive::math::{exp, exp2, sin_cos_turns};
use crate::primitive::noise::{Noise, scramble};
use crate::primitive::svf::Svf;

const TOP_HZ: f32 = 14_000.0;
const TOP_SHARE: f32 = 0.38;
/// However high the bands start, they span this many octaves.
const LEAST_OCTAVES: f32 = 1.0;
/// The noise bandwidth of two bandpasses in a row, over the bandwidth of one.
const PAIR_BANDWIDTH: f32 = PI / 4.0;
/// The square of a fainter push would sink into the subnormal range.
const FAINTEST: f32 = 1e-9;
/// The mean square of the generator's noise.
const NOISE_POWER: f32 = 1.0 / 3.0;

/// Two bandpasses in a row, whose skirts keep a soft blow from sounding as hiss.
#[derive(Clone, Copy)]
struct Filter<S: Simd>([Svf<S>; 2]);

impl<S: Simd> Filter<S> {
    #[inline(always)]
    fn pass(&mut self, input: Lanes<S>) -> Lanes<S> {
        let once = self.0[0].step(input).0;
        self.0[1].step(once).0
    }
}

#[derive(Clone)]
pub(super) struct Dense<S: Simd> {
    /// For the push, and for the noise of each side.
    filters: [Filter<S>; 3],
    noise: Noise<S>,
    /// The mean square of the velocity of each band's modes together.
    energy: Lanes<S>,
    intake: Lanes<S>,
    /// The share of the energy that a sample loses.
    loss: Lanes<S>,
    /// Gives the filtered noise a mean square of one.
    unit: Lanes<S>,
    pub hz: Lanes<S>,
    gain: Lanes<S>,
}

impl<S: Simd> Dense<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            filters: [Filter([Svf::new(simd); 2]); 3],
            noise: Noise::new(simd),
            energy: zero,
            intake: zero,
            loss: zero,
            unit: zero,
            hz: splat(simd, TOP_HZ),
            gain: zero,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, simd: S) {
        for filter in &mut self.filters {
            for stage in &mut filter.0 {
                stage.clear(Mask::splat(simd, true));
            }
        }
        self.energy = splat(simd, 0.0);
    }

    #[inline(always)]
    pub fn seed(&mut self, simd: S, seed: u32) {
        let seeds = std::array::from_fn(|band| scramble(seed).wrapping_add(band as u32));
        self.noise.seed(Mask::splat(simd, true), &seeds, 0);
    }

    /// Spreads the bands from `lowest_hz` up, with a mode for every `pitch_hz` of their width.
    #[inline(always)]
    pub fn tune(&mut self, c: &Controls<S>, pitch_hz: f32, lowest_hz: f32) {
        let top_hz = TOP_HZ.min(TOP_SHARE * c.rate_hz);
        let spacing = (top_hz / lowest_hz).log2().max(LEAST_OCTAVES) / (LANES - 1) as f32;
        let below = Lanes::simd_from(c.simd, [7.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.0, 0.0]);
        self.hz = exp2(below * -spacing) * top_hz;
        let turns = self.hz * c.rate_hz.recip();
        let share = spacing * std::f32::consts::LN_2;
        // The filters narrow towards Nyquist by the sine of their angle over the angle.
        let width = turns * (TAU * share / PAIR_BANDWIDTH) / sin_cos_turns(turns).0;
        for filter in &mut self.filters {
            for stage in &mut filter.0 {
                stage.tune(self.hz, width, c.rate_hz);
            }
        }
        let peak = width * width;
        self.intake = peak * peak * (4.0 * pitch_hz / c.rate_hz);
        self.unit = peak / (turns * (2.0 * share * NOISE_POWER)).sqrt();
    }

    /// Once a tick: takes up the bands' decay rates and levels.
    #[inline(always)]
    pub fn settle(&mut self, c: &Controls<S>, decays_per_s: Lanes<S>, levels: Lanes<S>) {
        let nepers = decays_per_s * (2.0 / c.rate_hz);
        self.loss = nepers.simd_lt(1e-3).select(nepers, 1.0 - exp(-nepers));
        self.gain = levels * self.unit;
        self.energy = flushed(self.energy);
        for filter in &mut self.filters {
            filter.0[0].flush();
            filter.0[1].flush();
        }
    }

    /// Moves `share` of each band's energy to the next higher one, and `inflow` into the lowest.
    #[inline(always)]
    pub fn cascade(&mut self, inflow: f32, share: f32) {
        let mut rising = inflow;
        for band in 0..LANES - 1 {
            let leaving = self.energy[band] * share;
            self.energy[band] += rising - leaving;
            rising = leaving;
        }
        self.energy[LANES - 1] += rising;
    }

    #[inline(always)]
    pub fn energy(&self) -> f32 {
        self.energy.reduce_sum()
    }

    /// Runs one sample, and adds its bands to `sound`.
    #[inline(always)]
    pub fn step(&mut self, push: f32, sound: &mut Stereo<S>) {
        let heard = self.filters[0].pass(splat(self.energy.simd, push));
        let heard = cleared(heard, heard.abs().simd_lt(FAINTEST));
        self.energy += (heard * heard).mul_sub(self.intake, self.energy * self.loss);
        let level = self.energy.max(0.0).sqrt() * self.gain;
        for (filter, side) in self.filters[1..].iter_mut().zip(sound) {
            *side = filter.pass(self.noise.draw()).mul_add(level, *side);
        }
    }
}
