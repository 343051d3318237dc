//! A shape's modes, in the form from which a control tick can read them.

use std::f32::consts::{LN_2, SQRT_2, TAU};

use super::ell::Ell;
use super::profile::{MARGIN, Profile, Row, load, numbers};
use crate::picture::Form;
use crate::primitive::lanes::*;
use crate::primitive::math::{exp2, sin_cos_turns};
use crate::primitive::noise::scramble;

/// The mean step from one of a random object's ratios to the next, at an aspect of one.
const RANDOM_STEP: f32 = 0.9;

/// How the frequencies are found.
pub(super) enum Tuning {
    Fixed(Vec<Row>),
    /// Ratios, and the share of the split by which each lies sharp of that.
    Split(Vec<Row>, Vec<Row>),
    /// From the turns of the sines along and across, and the aspect.
    Membrane([Vec<Row>; 2]),
    /// The square of a membrane's.
    Plate([Vec<Row>; 2]),
    Random,
}

/// How the mode shapes are found.
pub(super) enum Field {
    /// Sines of so many turns along the object, and across it if it has a width.
    Sines(Vec<Vec<Row>>),
    DelayLine(Profile),
    /// A profile from the centre to the rim, and the number of waves around it.
    Disc(Profile, Vec<Row>),
    /// A profile from the rim to the crown, the number of waves around it, and their phases.
    Shell(Profile, Vec<Row>, Vec<Row>),
    Ell(Ell),
    Random,
}

pub(super) struct Geometry {
    pub form: Form,
    pub count: usize,
    pub tuning: Tuning,
    pub field: Field,
    /// How much faster each mode decays than its material would have it; empty for no faster.
    pub losses: Vec<Row>,
    /// How well each mode reaches the air; empty for all alike.
    pub levels: Vec<Row>,
    /// A bar's thickness from end to end; empty if it is even.
    pub thickness: Vec<f32>,
}

impl Geometry {
    pub fn new(form: Form, count: usize, tuning: Tuning, field: Field) -> Self {
        Self {
            form,
            count,
            tuning,
            field,
            losses: Vec::new(),
            levels: Vec::new(),
            thickness: Vec::new(),
        }
    }

    /// A row's frequencies over the pitch.
    #[inline(always)]
    pub fn ratios<S: Simd>(
        &self,
        simd: S,
        row: usize,
        aspect: f32,
        split_cents: f32,
        seed: u32,
    ) -> Lanes<S> {
        match &self.tuning {
            Tuning::Fixed(ratios) => load(simd, ratios[row]),
            Tuning::Split(ratios, shares) => {
                load(simd, shares[row]).mul_add(split_cents * LN_2 / 1200.0, 1.0)
                    * load(simd, ratios[row])
            }
            Tuning::Membrane(turns) => squared_wavenumbers(simd, turns, row, aspect).sqrt(),
            Tuning::Plate(turns) => squared_wavenumbers(simd, turns, row, aspect),
            Tuning::Random => {
                let numbers = numbers(simd, row);
                let steps = (numbers + draw(simd, seed, row, 0) - 0.5) * numbers.min(1.0);
                steps.mul_add(RANDOM_STEP / aspect, 1.0)
            }
        }
    }

    #[inline(always)]
    pub fn losses<S: Simd>(&self, simd: S, row: usize, seed: u32) -> Lanes<S> {
        match self.tuning {
            Tuning::Random => exp2(draw(simd, seed, row, 1).mul_add(2.0, -1.0)),
            _ => load(simd, *self.losses.get(row).unwrap_or(&[1.0; LANES])),
        }
    }

    #[inline(always)]
    pub fn levels<S: Simd>(&self, simd: S, row: usize) -> Lanes<S> {
        load(simd, *self.levels.get(row).unwrap_or(&[1.0; LANES]))
    }

    /// The point at which a pickup listens. A shell's pickups stand around its rim.
    #[inline(always)]
    pub fn pickup(&self, along: f32, across: f32) -> [f32; 2] {
        match self.field {
            Field::Shell(..) => [0.0, along],
            _ => [along, across],
        }
    }

    /// Fills rows with the mode shapes at a point, whose coordinates run from 0 to 1.
    #[inline(never)]
    pub fn shapes<S: Simd>(&self, simd: S, point: [f32; 2], seed: u32, shapes: &mut [Lanes<S>]) {
        simd.vectorize(
            #[inline(always)]
            || self.field.read(simd, point, seed, shapes),
        );
    }
}

impl Field {
    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, point: [f32; 2], seed: u32, shapes: &mut [Lanes<S>]) {
        let inside = point.map(|x| x.clamp(MARGIN, 1.0 - MARGIN));
        shapes.fill(splat(simd, 0.0));
        match self {
            Self::Sines(sides) => {
                shapes.fill(splat(simd, 1.0));
                for (turns, x) in sides.iter().zip(inside) {
                    for (shape, turns) in shapes.iter_mut().zip(turns) {
                        *shape *= sin_cos_turns(load(simd, *turns) * x).0 * SQRT_2;
                    }
                }
            }
            Self::DelayLine(profile) => profile.add(inside[0], 1.0, shapes),
            Self::Disc(profile, waves) => {
                let (x, y) = (1.0 - 2.0 * point[0], 1.0 - 2.0 * point[1]);
                profile.add((x * x + y * y).sqrt().min(1.0 - 2.0 * MARGIN), 1.0, shapes);
                let turns = y.atan2(x) / TAU;
                for (shape, waves) in shapes.iter_mut().zip(waves) {
                    *shape *= sin_cos_turns(load(simd, *waves) * turns).1;
                }
            }
            Self::Shell(profile, waves, phases) => {
                profile.add(point[0], 1.0, shapes);
                for (shape, (waves, phases)) in shapes.iter_mut().zip(waves.iter().zip(phases)) {
                    *shape *=
                        sin_cos_turns(load(simd, *waves).mul_add(point[1], load(simd, *phases))).1;
                }
            }
            Self::Ell(ell) => ell.read(simd, inside, shapes),
            Self::Random => {
                for (row, shape) in shapes.iter_mut().enumerate() {
                    // Each mode is a wave of its own length and phase; the first is a string's.
                    let numbers = numbers(simd, row);
                    let turns = numbers.mul_add(draw(simd, seed, row, 2), 1.0) * (0.5 * inside[0]);
                    let turns = numbers.min(1.0).mul_add(draw(simd, seed, row, 3), turns);
                    *shape = sin_cos_turns(turns).0 * SQRT_2;
                }
            }
        }
    }
}

/// A rectangle's, over that of its first mode.
#[inline(always)]
fn squared_wavenumbers<S: Simd>(
    simd: S,
    turns: &[Vec<Row>; 2],
    row: usize,
    aspect: f32,
) -> Lanes<S> {
    let (along, across) = (
        load(simd, turns[0][row]),
        load(simd, turns[1][row]) * aspect,
    );
    along.mul_add(along, across * across) * (4.0 / (1.0 + aspect * aspect))
}

/// Numbers from 0 to 1 that depend only on the arguments.
#[inline(always)]
fn draw<S: Simd>(simd: S, seed: u32, row: usize, stream: u32) -> Lanes<S> {
    let start = scramble(seed << 8 | stream).wrapping_add((row * LANES) as u32);
    let one = |lane: usize| scramble(start.wrapping_add(lane as u32)) as f32 / u32::MAX as f32;
    load(simd, std::array::from_fn(one))
}
