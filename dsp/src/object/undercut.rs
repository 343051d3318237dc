//! Tuned bars, which have an arch cut from their underside to put the overtones in tune.

use super::bar::{Ends, softened};
use super::geometry::{Field, Geometry, Tuning};
use super::profile::{Profile, rows};
use crate::picture::{Form, POINTS};

/// The last of these is some 130 times the first.
const MODES: usize = 12;
const SPANS: usize = 128;
const ITERATIONS: usize = 16;
const SHEAR: f64 = 0.005;

type Points = [f64; SPANS + 1];

pub(super) struct Arch {
    /// Its depth as a share of the bar's, its width as a share of the length, and its squareness.
    cut: [f64; 3],
    /// The second and third ratios. The arch comes within 2.5%, and the tuner's file does the rest.
    pub tuned: [f64; 2],
}

pub(super) const MARIMBA: Arch = Arch {
    cut: [0.7346, 0.6197, 3.8412],
    tuned: [4.0, 10.08],
};
pub(super) const VIBRAPHONE: Arch = Arch {
    cut: [0.6311, 0.4222, 6.5452],
    tuned: [4.0, 10.7],
};
pub(super) const XYLOPHONE: Arch = Arch {
    cut: [0.3384, 0.5625, 24.3],
    tuned: [3.0, 6.66],
};

impl Arch {
    fn thickness(&self, x: f64) -> f64 {
        let [depth, width, squareness] = self.cut;
        1.0 - depth * (-((2.0 * x - 1.0) / width).abs().powf(squareness)).exp()
    }

    /// Each mode's ratio and shape, by Stodola's method: the bar is bent under the inertia of its
    /// last shape until the shape repeats.
    pub fn solve(&self) -> Vec<(f64, Points)> {
        let thickness = along(|x| self.thickness(x));
        let mut masses = thickness;
        masses[0] /= 2.0;
        masses[SPANS] /= 2.0;
        let total: f64 = masses.iter().sum();
        let masses = masses.map(|mass| mass / total);
        // The bar's motions as a whole come first, to be kept out of the others.
        let mut modes: Vec<(f64, Points)> = Vec::new();
        for mut shape in [along(|_| 1.0), along(|x| x)] {
            separate(&mut shape, &modes, &masses);
            modes.push((0.0, shape));
        }
        for mode in 0..MODES {
            let (mut shape, mut yielding) = (along(Ends::Free.shape(Ends::Free.root(mode))), 1.0);
            separate(&mut shape, &modes, &masses);
            for _ in 0..ITERATIONS {
                let moments = integrate_twice(std::array::from_fn(|n| masses[n] * shape[n]));
                shape = integrate_twice(std::array::from_fn(|n| moments[n] / thickness[n].powi(3)));
                yielding = separate(&mut shape, &modes, &masses);
            }
            modes.push((yielding.sqrt().recip(), shape));
        }
        let first = modes[2].0;
        let ratio = |frequency| softened(frequency / first, SHEAR) / softened(1.0, SHEAR);
        modes
            .drain(2..)
            .map(|(frequency, shape)| (ratio(frequency), shape))
            .collect()
    }

    pub fn geometry(&self) -> Geometry {
        let mut modes = self.solve();
        [modes[1].0, modes[2].0] = self.tuned;
        let at = |mode: usize, x: f64| modes[mode].1[(x * SPANS as f64 + 0.5) as usize];
        let field = Field::DelayLine(Profile::new(MODES, SPANS, at));
        let tuning = Tuning::Fixed(rows(modes.iter().map(|mode| mode.0)));
        let drawn = |point: usize| self.thickness(point as f64 / (POINTS - 1) as f64) as f32;
        Geometry {
            thickness: (0..POINTS).map(drawn).collect(),
            ..Geometry::new(Form::Bar, MODES, tuning, field)
        }
    }
}

fn along(value: impl Fn(f64) -> f64) -> Points {
    std::array::from_fn(|point| value(point as f64 / SPANS as f64))
}

/// The values whose second differences these are, starting level from zero.
fn integrate_twice(differences: Points) -> Points {
    let (mut value, mut slope) = (0.0, 0.0);
    differences.map(|difference| {
        value += slope;
        slope += difference;
        value
    })
}

/// Takes the lower modes out of a shape and scales it to unit mass. Returns its size before that.
fn separate(shape: &mut Points, lower: &[(f64, Points)], masses: &Points) -> f64 {
    let product =
        |a: &Points, b: &Points| (0..=SPANS).map(|n| a[n] * b[n] * masses[n]).sum::<f64>();
    for (_, lower) in lower {
        let share = product(shape, lower);
        shape
            .iter_mut()
            .zip(lower)
            .for_each(|(point, lower)| *point -= share * lower);
    }
    let size = product(shape, shape).sqrt();
    shape.iter_mut().for_each(|point| *point /= size);
    size
}
