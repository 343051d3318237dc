//! Each shape's modes, in tables that are built once and shared.
//!
//! A mode's shape is a profile along the object times a cosine across it.

use std::sync::LazyLock;

use super::{bar, rectangle};
use crate::patch::Shape;
use crate::picture::Form;
use crate::primitive::lanes::*;
use crate::primitive::math::sin_cos_turns;

/// Points keep this far inside the outline, where a fixed edge would silence every mode.
const MARGIN: f32 = 0.015;

/// One number for each mode of a row.
pub(super) type Row = [f32; LANES];

/// Packs numbers into rows. The last is repeated to fill its row.
pub(super) fn rows(values: impl IntoIterator<Item = f64>) -> Vec<Row> {
    let values: Vec<f64> = values.into_iter().collect();
    let row = |chunk: &[f64]| std::array::from_fn(|lane| chunk[lane.min(chunk.len() - 1)] as f32);
    values.chunks(LANES).map(row).collect()
}

/// How the frequencies are found.
pub(super) enum Tuning {
    Fixed(Vec<Row>),
    /// From the turns along and across, and the aspect.
    Membrane,
    /// The square of a membrane's.
    Plate,
}

/// The mode shapes along the object.
pub(super) enum Profile {
    /// Sines of so many turns from end to end.
    Sines(Vec<Row>),
    /// All the rows at each of a number of evenly spaced points, and at one beyond each end.
    Sampled(Vec<Vec<Row>>),
}

impl Profile {
    /// Samples `shape(mode, x)` at the ends of `spans` equal spans.
    pub fn sampled(count: usize, spans: usize, shape: impl Fn(usize, f64) -> f64) -> Self {
        let at = |point: usize| {
            let x = (point as f64 - 1.0) / spans as f64;
            rows((0..count).map(|mode| shape(mode, x)))
        };
        Self::Sampled((0..spans + 3).map(at).collect())
    }
}

pub(super) struct Geometry {
    pub form: Form,
    pub count: usize,
    pub tuning: Tuning,
    pub profile: Profile,
    /// The turns of each mode's sine from side to side; empty for an object without width.
    pub across: Vec<Row>,
}

/// A point of an object, ready for its mode shapes to be read.
pub(super) struct Place {
    along: f32,
    across: f32,
    /// The first of four samples of the profile, and their weights.
    first: usize,
    weights: [f32; 4],
}

struct Catalogue {
    string: Geometry,
    free_bar: Geometry,
    clamped_bar: Geometry,
    cantilever: Geometry,
    membranes: Vec<Geometry>,
    plates: Vec<Geometry>,
}

static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| Catalogue {
    string: rectangle::string(),
    free_bar: bar::uniform(bar::Ends::Free),
    clamped_bar: bar::uniform(bar::Ends::Clamped),
    cantilever: bar::uniform(bar::Ends::Cantilever),
    membranes: rectangle::family(|| Tuning::Membrane),
    plates: rectangle::family(|| Tuning::Plate),
});

impl Geometry {
    /// The first call builds every table.
    pub fn of(shape: Shape, aspect: f32) -> &'static Self {
        let all = &*CATALOGUE;
        match shape {
            Shape::String => &all.string,
            Shape::FreeBar => &all.free_bar,
            Shape::ClampedBar => &all.clamped_bar,
            Shape::Cantilever => &all.cantilever,
            Shape::Membrane => rectangle::nearest(&all.membranes, aspect),
            Shape::Plate => rectangle::nearest(&all.plates, aspect),
        }
    }

    /// A row's frequencies over the pitch.
    #[inline(always)]
    pub fn ratios<S: Simd>(&self, simd: S, row: usize, aspect: f32) -> Lanes<S> {
        let along: Lanes<S> = match (&self.tuning, &self.profile) {
            (Tuning::Fixed(ratios), _) => return ratios[row].simd_into(simd),
            (_, Profile::Sines(turns)) => turns[row].simd_into(simd),
            (_, Profile::Sampled(_)) => return splat(simd, 1.0),
        };
        let across = Lanes::simd_from(simd, self.across[row]) * aspect;
        let squares = along.mul_add(along, across * across) * (4.0 / (1.0 + aspect * aspect));
        match self.tuning {
            Tuning::Membrane => squares.sqrt(),
            _ => squares,
        }
    }

    /// Finds a point whose coordinates run from 0 to 1.
    #[inline(always)]
    pub fn locate(&self, point: [f32; 2]) -> Place {
        let [along, across] = point.map(|x| x.clamp(MARGIN, 1.0 - MARGIN));
        let spans = match &self.profile {
            Profile::Sampled(points) => points.len() - 3,
            Profile::Sines(_) => 1,
        };
        let first = ((along * spans as f32) as usize).min(spans - 1);
        let t = along * spans as f32 - first as f32;
        // Lagrange's cubic.
        let weights = [
            -t * (t - 1.0) * (t - 2.0) / 6.0,
            (t + 1.0) * (t - 1.0) * (t - 2.0) / 2.0,
            -(t + 1.0) * t * (t - 2.0) / 2.0,
            (t + 1.0) * t * (t - 1.0) / 6.0,
        ];
        Place {
            along,
            across,
            first,
            weights,
        }
    }

    /// A row's mode shapes.
    #[inline(always)]
    pub fn shapes<S: Simd>(&self, simd: S, row: usize, place: &Place) -> Lanes<S> {
        let along = match &self.profile {
            Profile::Sines(turns) => sine(simd, turns[row], place.along),
            Profile::Sampled(points) => {
                let mut sum = splat(simd, 0.0);
                for (point, weight) in points[place.first..].iter().zip(place.weights) {
                    sum = Lanes::simd_from(simd, point[row]).mul_add(weight, sum);
                }
                sum
            }
        };
        match self.across.get(row) {
            Some(&turns) => along * sine(simd, turns, place.across),
            None => along,
        }
    }
}

/// Sines with a mean square of one.
#[inline(always)]
fn sine<S: Simd>(simd: S, turns: Row, x: f32) -> Lanes<S> {
    sin_cos_turns(Lanes::simd_from(simd, turns) * x).0 * std::f32::consts::SQRT_2
}
