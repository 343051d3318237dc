//! A singer as identified from a recording: the flow through the folds, and the tract's shape.

use std::ops::{Add, Mul, RangeInclusive};

/// What `glottis.model = "identified"` and `tract.captured` play.
#[derive(Clone, Debug, PartialEq)]
pub struct Throat {
    rest: f32,
    weights: [f32; Self::TERMS],
    areas_cm2: [f32; Self::SECTIONS],
}

impl Throat {
    /// The terms of a cubic in the opening x and its speed v: 1, x, v, x², xv, v², x³, x²v, xv², v³.
    pub const TERMS: usize = 10;
    /// The tract's sections of equal length, from the glottis to the lips.
    pub const SECTIONS: usize = 20;
    /// A flow that rises slowly and stops sharply.
    pub const PLAIN_WEIGHTS: [f32; Self::TERMS] =
        [0.3, 0.03, -0.2, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    /// The range of the rest.
    pub const RESTS: RangeInclusive<f32> = -0.5..=0.8;
    /// The range of each weight.
    pub const WEIGHTS: RangeInclusive<f32> = -16.0..=16.0;
    /// The range of each area.
    pub const AREAS_CM2: RangeInclusive<f32> = 0.1..=16.0;

    /// What sings until one is loaded: plain folds, and an even tube above a narrow throat.
    pub(crate) const PLAIN: Self = {
        let mut areas_cm2 = [3.0; Self::SECTIONS];
        (areas_cm2[0], areas_cm2[1], areas_cm2[2]) = (0.7, 0.6, 1.4);
        Self {
            rest: 0.3,
            weights: Self::PLAIN_WEIGHTS,
            areas_cm2,
        }
    };

    /// The folds swing by one to each side of `rest`. What passes a limit is held to it.
    pub fn new(rest: f32, weights: [f32; Self::TERMS], areas_cm2: [f32; Self::SECTIONS]) -> Self {
        let within =
            |value: f32, range: RangeInclusive<f32>| value.max(*range.start()).min(*range.end());
        Self {
            rest: within(rest, Self::RESTS),
            weights: weights.map(|weight| within(weight, Self::WEIGHTS)),
            areas_cm2: areas_cm2.map(|area| within(area, Self::AREAS_CM2)),
        }
    }

    /// The opening about which the folds swing.
    pub fn rest(&self) -> f32 {
        self.rest
    }

    /// The cubic's weights.
    pub fn weights(&self) -> &[f32; Self::TERMS] {
        &self.weights
    }

    /// The tract's areas at a man's size.
    pub fn areas_cm2(&self) -> &[f32; Self::SECTIONS] {
        &self.areas_cm2
    }

    /// The flow at an opening and a speed: the opening times the cubic, or none when closed.
    pub fn flow(weights: &[f32; Self::TERMS], opening: f32, speed: f32) -> f32 {
        opening.max(0.0) * cubic(weights, opening, speed)
    }
}

#[inline(always)]
pub(crate) fn cubic<T: Copy + Add<Output = T> + Mul<Output = T>>(
    w: &[T; Throat::TERMS],
    x: T,
    v: T,
) -> T {
    let by_speed = w[2] + x * (w[4] + x * w[7]) + v * (w[5] + x * w[8] + v * w[9]);
    w[0] + x * (w[1] + x * (w[3] + x * w[6])) + v * by_speed
}
