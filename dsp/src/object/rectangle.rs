//! Shapes whose modes are sines: the string, and rectangular membranes and supported plates.

use super::MOST_MODES;
use super::geometry::{Field, Geometry, Tuning};
use super::profile::{Row, rows};
use crate::picture::Form;

/// Which modes are the lowest depends on the aspect, so they are listed for this many aspects in
/// each doubling. A note keeps the list that it started with.
const STEPS_PER_DOUBLING: f32 = 8.0;
const DOUBLINGS: f32 = 3.0;

pub(super) fn string() -> Geometry {
    let numbers = || (1..=MOST_MODES).map(|number| number as f64);
    let field = Field::Sines(vec![rows(numbers().map(|number| number / 2.0))]);
    Geometry::new(
        Form::String,
        MOST_MODES,
        Tuning::Fixed(rows(numbers())),
        field,
    )
}

/// The half waves along and across of the `count` lowest modes.
fn lowest(count: usize, aspect: f64) -> Vec<[f64; 2]> {
    let square = |[along, across]: &[f64; 2]| along.powi(2) + (across * aspect).powi(2);
    // A quarter ellipse of this radius holds them all, with room for those lost on its edges.
    let radius = (4.0 * count as f64 * aspect / std::f64::consts::PI).sqrt() + aspect + 2.0;
    let mut modes = Vec::new();
    for across in 1..=(radius / aspect) as u32 {
        let line = (1..).map(|along| [f64::from(along), f64::from(across)]);
        modes.extend(line.take_while(|mode| square(mode) <= radius * radius));
    }
    modes.sort_by(|a, b| square(a).total_cmp(&square(b)));
    modes.truncate(count);
    modes
}

pub(super) fn rectangle(
    count: usize,
    aspect: f32,
    tuning: fn([Vec<Row>; 2]) -> Tuning,
) -> Geometry {
    let modes = lowest(count, aspect.into());
    let turns = [0, 1].map(|side| rows(modes.iter().map(|mode| mode[side] / 2.0)));
    Geometry::new(
        Form::Rectangle,
        modes.len(),
        tuning(turns.clone()),
        Field::Sines(turns.into()),
    )
}

/// Rectangles from the square to the longest.
pub(super) fn family(tuning: fn([Vec<Row>; 2]) -> Tuning) -> Vec<Geometry> {
    (0..=(STEPS_PER_DOUBLING * DOUBLINGS) as u32)
        .map(|step| (step as f32 / STEPS_PER_DOUBLING).exp2())
        .map(|aspect| rectangle(MOST_MODES, aspect, tuning))
        .collect()
}

pub(super) fn nearest(family: &[Geometry], aspect: f32) -> &Geometry {
    let step = (aspect.log2() * STEPS_PER_DOUBLING).round() as usize;
    &family[step.min(family.len() - 1)]
}
