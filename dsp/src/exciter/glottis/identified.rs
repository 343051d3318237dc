//! Folds that are identified from a recording: a resonator, and a polynomial that turns its swing
//! into flow (Avanzini 2001, section 4.2).
//!
//! The thesis leaves the swing to the tract's pressure alone, which may starve it or let it run
//! away. Here the lungs make good what it loses, so its size holds with any tract at any pitch.

use std::f32::consts::TAU;

use super::super::valve::gap;
use super::folds::{Folds, Larynx};
use crate::patch::{Throat, cubic};
use crate::primitive::lanes::*;

/// How quickly the swing returns to its size, for each radian.
const SUPPLY: f32 = 0.15;
/// How far a pressure of one above the folds pushes them.
const YIELD: f32 = 0.1;
/// The larynx's rest at which the folds are as identified, and how far they follow it.
const PLAIN_REST: f32 = 0.14;
const REST_GAIN: f32 = 2.5;
const RESTS: [f32; 2] = [-0.7, 0.95];
const MOST_FLOW: f32 = 1.0;

pub(super) struct Identified<S: Simd> {
    /// Each note keeps the throat that it began with.
    rest: Lanes<S>,
    weights: [Lanes<S>; Throat::TERMS],
    swing: Lanes<S>,
    speed: Lanes<S>,
    flow: Lanes<S>,
}

impl<S: Simd> Identified<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            rest: zero,
            weights: [zero; Throat::TERMS],
            swing: zero,
            speed: zero,
            flow: zero,
        }
    }

    #[inline(always)]
    pub fn learn(&mut self, throat: &Throat, lanes: Mask<S>) {
        let simd = self.rest.simd;
        self.rest = lanes.select(splat(simd, throat.rest()), self.rest);
        for (own, weight) in self.weights.iter_mut().zip(throat.weights()) {
            *own = lanes.select(splat(simd, *weight), *own);
        }
    }
}

impl<S: Simd> Folds<S> for Identified<S> {
    const PERIOD_MS: f32 = 6.0;

    #[inline(always)]
    fn start(&mut self, lanes: Mask<S>) {
        self.swing = lanes.select(splat(self.swing.simd, -1.0), self.swing);
        self.speed = cleared(self.speed, lanes);
        self.flow = cleared(self.flow, lanes);
    }

    #[inline(always)]
    fn step(&mut self, larynx: &Larynx<S>) -> (Lanes<S>, Lanes<S>) {
        let (airway, radians) = (&larynx.airway, larynx.step_ms * (TAU / Self::PERIOD_MS));
        let pressure = airway.impedance.mul_add(self.flow, airway.free);
        let size = self
            .swing
            .mul_add(self.swing, self.speed * self.speed)
            .min(4.0);
        let growth = ((1.0 - size) * SUPPLY).mul_add(radians, 1.0);
        // Half a step on each side of the move keeps the speed in time with the swing.
        let half = radians * 0.5;
        self.speed = (pressure * -YIELD - self.swing).mul_add(half, self.speed * growth);
        self.swing = self.speed.mul_add(radians, self.swing * growth);
        self.speed = (pressure * -YIELD - self.swing).mul_add(half, self.speed);

        let rest = (larynx.rest - PLAIN_REST).mul_add(REST_GAIN, self.rest);
        let opening = self.swing + rest.clamp(RESTS[0], RESTS[1]);
        let flow =
            gap(opening, airway.rounding) * cubic(&self.weights, opening.max(0.0), self.speed);
        self.flow = flow.clamp(0.0, MOST_FLOW);
        (self.flow, self.swing)
    }
}
