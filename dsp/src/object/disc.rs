//! Circular membranes and plates. Of each pair of modes that differ by a turn, one is kept.

use super::MOST_MODES;
use super::bessel::{Bessel, Kind, LARGEST, ORDERS};
use super::geometry::{Field, Geometry, Tuning};
use super::profile::{Profile, rows};
use crate::picture::Form;

const SPANS: usize = 48;
const POISSON: f64 = 0.33;
/// Closer than any two roots of one order.
const SCAN_STEP: f64 = 1.0;

/// The air that a drum's head carries lowers its wavenumbers by this much, which puts the modes
/// with one nodal circle near 2 : 3 : 4 : 5.
const AIR_LOAD: f64 = 1.224;
/// The kettle's air stiffens the lowest mode to this share of the note.
const KETTLE_THUD_RATIO: f64 = 0.85;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rim {
    /// A membrane's.
    Stretched,
    Clamped,
    Free,
}

/// A mode whose shape is ρ^order · (J − `blend` · I) of `root` · ρ, in the table's scale.
struct Wave {
    order: usize,
    /// How many modes of its order lie below it.
    rank: usize,
    root: f64,
    blend: f64,
}

impl Rim {
    /// Two quantities that must vanish at the rim, for J and for I.
    fn conditions(self, bessel: &Bessel, order: usize, x: f64) -> [[f64; 2]; 2] {
        let of = |kind, laplacian: f64| {
            let (value, slope) = (bessel.value(kind, order, x), bessel.slope(kind, order, x));
            let twist = (order * order) as f64;
            match self {
                // The bending moment and Kirchhoff's shear.
                Self::Free => [
                    laplacian * value - (1.0 - POISSON) * (slope - twist * value),
                    laplacian * slope - (1.0 - POISSON) * twist * (slope - value),
                ],
                _ => [value, slope],
            }
        };
        match self {
            Self::Stretched => [[bessel.value(Kind::Ordinary, order, x), 0.0], [0.0, 1.0]],
            _ => [of(Kind::Ordinary, -x * x), of(Kind::Modified, x * x)],
        }
    }

    fn waves_of_order(self, bessel: &Bessel, order: usize) -> impl Iterator<Item = Wave> {
        let excess = move |x: f64| {
            let [j, i] = self.conditions(bessel, order, x);
            (j[0] * i[1] - j[1] * i[0]) / i[0].hypot(i[1])
        };
        // Starting here passes over a free plate's motions as a whole.
        let start = (0.9 * order as f64).max(1.5);
        let steps = (0..).map(move |step| start + f64::from(step) * SCAN_STEP);
        let brackets = steps.take_while(|low| low + SCAN_STEP <= LARGEST);
        let roots = brackets.filter_map(move |low| root_between(excess, low, low + SCAN_STEP));
        roots.enumerate().map(move |(rank, root)| {
            let [j, i] = self.conditions(bessel, order, root);
            Wave {
                order,
                rank,
                root,
                blend: if self == Self::Stretched {
                    0.0
                } else {
                    j[0] / i[0]
                },
            }
        })
    }

    fn waves(self, bessel: &Bessel) -> Vec<Wave> {
        let orders = (0..ORDERS).flat_map(|order| self.waves_of_order(bessel, order));
        let mut waves: Vec<Wave> = orders.collect();
        waves.sort_by(|a, b| a.root.total_cmp(&b.root));
        waves.truncate(MOST_MODES);
        waves
    }
}

/// By false position, if the signs at the ends differ.
fn root_between(excess: impl Fn(f64) -> f64, low: f64, high: f64) -> Option<f64> {
    let (mut far, mut near) = ((low, excess(low)), (high, excess(high)));
    if far.1 * near.1 >= 0.0 {
        return None;
    }
    for _ in 0..9 {
        let x = near.0 - near.1 * (near.0 - far.0) / (near.1 - far.1);
        let next = (x, excess(x));
        // The Illinois rule keeps the far end from sticking.
        far = if next.1 * near.1 < 0.0 {
            near
        } else {
            (far.0, far.1 / 2.0)
        };
        near = next;
    }
    Some(near.0)
}

impl Wave {
    /// Its shape from the centre to the rim, with a mean square of one over the disc.
    fn samples(&self, bessel: &Bessel) -> Vec<f64> {
        let radius = |point: usize| point as f64 / SPANS as f64;
        let shape = |point: usize| {
            let value = |kind| bessel.value(kind, self.order, self.root * radius(point));
            (value(Kind::Ordinary) - self.blend * value(Kind::Modified))
                * radius(point).powi(self.order as i32)
        };
        let samples: Vec<f64> = (0..=SPANS).map(shape).collect();
        let simpson = |point: usize| {
            if point == SPANS {
                1.0
            } else {
                2.0 + 2.0 * (point % 2) as f64
            }
        };
        let rings =
            (1..=SPANS).map(|point| simpson(point) * radius(point) * samples[point].powi(2));
        let around = if self.order == 0 { 2.0 } else { 1.0 };
        let scale = (around * rings.sum::<f64>() / (3 * SPANS) as f64).sqrt();
        samples.into_iter().map(|sample| sample / scale).collect()
    }
}

fn assemble(bessel: &Bessel, waves: &[Wave], ratio: impl Fn(&Wave) -> f64) -> Geometry {
    let samples: Vec<_> = waves.iter().map(|wave| wave.samples(bessel)).collect();
    let at = |mode: usize, radius: f64| samples[mode][(radius * SPANS as f64 + 0.5) as usize];
    let orders = rows(waves.iter().map(|wave| wave.order as f64));
    let field = Field::Disc(Profile::new(waves.len(), SPANS, at), orders);
    let tuning = Tuning::Fixed(rows(waves.iter().map(ratio)));
    Geometry::new(Form::Disc, waves.len(), tuning, field)
}

pub(super) fn geometry(bessel: &Bessel, rim: Rim) -> Geometry {
    let waves = rim.waves(bessel);
    let power = if rim == Rim::Stretched { 1 } else { 2 };
    assemble(bessel, &waves, |wave| {
        (wave.root / waves[0].root).powi(power)
    })
}

/// A membrane loaded by the air, over a kettle. Its note is the mode with one nodal diameter.
pub(super) fn kettledrum(bessel: &Bessel) -> Geometry {
    let waves = Rim::Stretched.waves(bessel);
    let ratio =
        |wave: &Wave| ((wave.root - AIR_LOAD) / (waves[1].root - AIR_LOAD)).max(KETTLE_THUD_RATIO);
    // Modes that pump air give their energy away at once.
    let loss = |wave: &Wave| match (wave.order, wave.rank) {
        (0, 0) => 14.0,
        (0, _) => 6.0,
        (1, 0) => 1.6,
        (_, 0) => 0.6,
        _ => 2.0,
    };
    Geometry {
        losses: rows(waves.iter().map(loss)),
        ..assemble(bessel, &waves, ratio)
    }
}
