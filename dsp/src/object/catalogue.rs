//! Every shape's tables, built once and shared.

use std::sync::LazyLock;

use super::bar::{self, Ends};
use super::bessel::Bessel;
use super::disc::{self, Rim};
use super::geometry::{Field, Geometry, Tuning};
use super::{MOST_MODES, ell, rectangle, shell, undercut};
use crate::patch::Shape;
use crate::patch::choice::Choice;
use crate::picture::Form;

/// For each shape, one geometry, or one for each step of the aspect.
static CATALOGUE: LazyLock<Vec<Vec<Geometry>>> = LazyLock::new(|| {
    let bessel = Bessel::new();
    Shape::ALL
        .iter()
        .map(|&shape| build(shape, &bessel))
        .collect()
});

fn build(shape: Shape, bessel: &Bessel) -> Vec<Geometry> {
    vec![match shape {
        Shape::String => rectangle::string(),
        Shape::FreeBar => bar::uniform(Ends::Free),
        Shape::ClampedBar => bar::uniform(Ends::Clamped),
        Shape::Cantilever => bar::uniform(Ends::Cantilever),
        Shape::MarimbaBar => undercut::MARIMBA.geometry(),
        Shape::VibraphoneBar => undercut::VIBRAPHONE.geometry(),
        Shape::XylophoneBar => undercut::XYLOPHONE.geometry(),
        Shape::Chime => bar::chime(),
        Shape::Membrane => return rectangle::family(Tuning::Membrane),
        Shape::RoundMembrane => disc::geometry(bessel, Rim::Stretched),
        Shape::EllMembrane => {
            let (count, ratios, ell) = ell::modes();
            Geometry::new(Form::Ell, count, Tuning::Fixed(ratios), Field::Ell(ell))
        }
        Shape::Kettledrum => disc::kettledrum(bessel),
        Shape::Plate => return rectangle::family(Tuning::Plate),
        Shape::RoundPlate => disc::geometry(bessel, Rim::Clamped),
        Shape::Cymbal => disc::geometry(bessel, Rim::Free),
        Shape::Bell => shell::bell(),
        Shape::Bowl => shell::bowl(),
        Shape::Glass => shell::glass(),
        Shape::Random => Geometry::new(Form::Bar, MOST_MODES, Tuning::Random, Field::Random),
        Shape::Custom => return Vec::new(),
    }]
}

/// The first call builds every table. A custom shape that has no list is a free bar.
pub(super) fn geometry(shape: Shape, aspect: f32) -> &'static Geometry {
    match &CATALOGUE[shape as usize][..] {
        [] => &CATALOGUE[Shape::FreeBar as usize][0],
        [only] => only,
        family => rectangle::nearest(family, aspect),
    }
}
