//! Bends a tube until its response has the levels that are wanted.

use std::f64::consts::{PI, TAU};

use antinode_dsp::Throat;
use nalgebra::{DMatrix, DVector};

use super::take::between;
use crate::signal::{Complex, RATE_HZ, energy, greatest};

const SECTIONS: usize = Throat::SECTIONS;
/// The tract resonator's own figures, at a man's size. Whatever else it does is measured by
/// playing it.
const ROUND_TRIP_S: f64 = 1e-3;
const CLOSURE: f64 = 0.94;
const LIPS_HZ: f64 = 6_000.0;
const WIDEST_HZ: f64 = 200.0;

const THROAT_CM2: f64 = 0.7;
const AREAS_CM2: [f64; 2] = [0.15, 14.0];
/// The sizes from which the search starts, and its bounds.
const SIZES: [f64; 3] = [0.76, 0.88, 1.02];
const SIZE_BOUNDS: [f64; 2] = [0.62, 1.3];
/// Narrower formants would make one key much louder than the next.
const MATERIAL_BOUNDS: [f64; 2] = [0.1, 0.7];
/// The price of a step in the area from one section to the next.
const ROUGHNESS: f64 = 0.1;
/// Points from one harmonic to the next. Those between keep formants from hiding there.
const POINTS: usize = 3;
const STEPS: usize = 20;

/// The logarithm of each area after the first, then the size and the material.
#[derive(Clone)]
pub(super) struct Tube([f64; SECTIONS + 1]);

impl Tube {
    pub fn even(size: f64) -> Self {
        let mut values = [2.5f64.ln(); SECTIONS + 1];
        (values[0], values[SECTIONS - 1], values[SECTIONS]) = (0.0, size, 0.4);
        Self(values)
    }

    pub fn areas(&self) -> [f64; SECTIONS] {
        std::array::from_fn(|section| {
            section
                .checked_sub(1)
                .map_or(THROAT_CM2, |index| self.0[index].exp())
        })
    }

    pub fn size(&self) -> f64 {
        self.0[SECTIONS - 1]
    }

    pub fn material(&self) -> f64 {
        self.0[SECTIONS]
    }

    /// Its gain in nepers at each frequency, up to a constant.
    pub fn levels(&self, frequencies_hz: impl Iterator<Item = f64>) -> Vec<f64> {
        let areas = self.areas();
        let section_s = ROUND_TRIP_S * self.size() / SECTIONS as f64;
        let width_hz = WIDEST_HZ * (-3.0 * self.material()).exp2();
        let lips_hz = LIPS_HZ / (areas[SECTIONS - 1].sqrt() * self.size());
        let level = |hz: f64| {
            let trip = (Complex::new(-PI * width_hz, -TAU * hz) * section_s).exp();
            let reflected = Complex::new(1.0, hz / lips_hz).inv();
            let (mut onward, mut back) = (Complex::ONE, -reflected * trip);
            for pair in areas.windows(2).rev() {
                let reflection = (pair[0] - pair[1]) / (pair[0] + pair[1]);
                onward = (onward + back * reflection) / (1.0 + reflection);
                back = (back + (onward - back) * reflection) * trip;
            }
            0.5 * ((1.0 - reflected).norm_sqr() / (onward - back * CLOSURE).norm_sqr()).ln()
        };
        frequencies_hz.map(level).collect()
    }

    /// The peaks of its response below 5 kHz.
    pub fn formants_hz(&self) -> Vec<f32> {
        let hz = |step: usize| 100.0 + 10.0 * step as f64;
        let levels = self.levels((0..490).map(hz));
        let is_peak =
            |&step: &usize| levels[step] > levels[step - 1] && levels[step] >= levels[step + 1];
        (1..levels.len() - 1)
            .filter(is_peak)
            .map(|step| hz(step) as f32)
            .collect()
    }

    fn bounded(mut self) -> Self {
        let (areas, rest) = self.0.split_at_mut(SECTIONS - 1);
        areas
            .iter_mut()
            .for_each(|area| *area = area.clamp(AREAS_CM2[0].ln(), AREAS_CM2[1].ln()));
        rest[0] = rest[0].clamp(SIZE_BOUNDS[0], SIZE_BOUNDS[1]);
        rest[1] = rest[1].clamp(MATERIAL_BOUNDS[0], MATERIAL_BOUNDS[1]);
        self
    }
}

/// The gain that is wanted at each harmonic of a pitch.
pub(super) struct Goal {
    pub pitch_hz: f64,
    pub levels: Vec<f64>,
}

impl Goal {
    /// The best tube from several starts.
    pub fn search(&self) -> Tube {
        let tubes = SIZES.map(|size| self.improve(Tube::even(size)));
        tubes[greatest(tubes.iter().map(|tube| -self.error(tube)))].clone()
    }

    pub fn error(&self, tube: &Tube) -> f64 {
        energy(&self.errors(tube))
    }

    /// By the method of Levenberg and Marquardt.
    pub fn improve(&self, mut tube: Tube) -> Tube {
        const NUDGE: f64 = 1e-5;
        let mut caution = 3.0;
        for _ in 0..STEPS {
            let errors = self.errors(&tube);
            let slopes = |index: usize| {
                let mut nudged = tube.clone();
                nudged.0[index] += NUDGE;
                self.errors(&nudged)
                    .into_iter()
                    .zip(&errors)
                    .map(|(after, before)| (after - before) / NUDGE)
            };
            let slopes = DMatrix::from_vec(
                errors.len(),
                SECTIONS + 1,
                (0..=SECTIONS).flat_map(slopes).collect(),
            );
            let (normal, ascent) = (
                slopes.tr_mul(&slopes),
                slopes.tr_mul(&DVector::from_column_slice(&errors)),
            );
            let better = (0..6).find_map(|_| {
                let step = (&normal + DMatrix::identity(SECTIONS + 1, SECTIONS + 1) * caution)
                    .cholesky()?
                    .solve(&ascent);
                let moved =
                    Tube(std::array::from_fn(|index| tube.0[index] - step[index])).bounded();
                let is_better = self.error(&moved) < energy(&errors);
                caution *= if is_better { 0.4 } else { 5.0 };
                is_better.then_some(moved)
            });
            let Some(better) = better else { break };
            tube = better;
        }
        tube
    }

    /// The weighted errors at the best overall gain, and then the price of the tube's roughness.
    fn errors(&self, tube: &Tube) -> Vec<f64> {
        // A low voice has harmonics enough.
        let points =
            ((POINTS as f64 * self.pitch_hz / 250.0).round() as usize).clamp(1, 2 * POINTS);
        let numbers =
            (points..=points * self.levels.len()).map(|point| point as f64 / points as f64);
        let given = tube.levels(
            numbers
                .clone()
                .map(|number| (number * self.pitch_hz).min(0.5 * RATE_HZ)),
        );
        let weight = |number: f64| {
            let trust = if number.fract() == 0.0 { 1.0 } else { 0.35 };
            trust * (self.pitch_hz / 250.0).sqrt()
                / (1.0 + (number * self.pitch_hz / 2_500.0).powi(2)).sqrt()
        };
        let errors: Vec<(f64, f64)> = numbers
            .zip(given)
            .map(|(number, given)| (weight(number), given - between(&self.levels, number)))
            .collect();
        let total: f64 = errors.iter().map(|(weight, _)| weight * weight).sum();
        let gain = errors
            .iter()
            .map(|(weight, error)| weight * weight * error)
            .sum::<f64>()
            / total;
        let areas = tube.areas();
        let steps = areas
            .windows(2)
            .map(|pair| ROUGHNESS * (pair[1] / pair[0]).ln());
        errors
            .iter()
            .map(|(weight, error)| weight * (error - gain))
            .chain(steps)
            .collect()
    }
}
