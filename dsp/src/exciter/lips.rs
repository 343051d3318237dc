//! A brass player's lips: a mass that the breath blows open, and the Bernoulli flow between them.
//!
//! Such a valve feeds only modes a little above its own resonance, so the player picks the note by
//! tuning the lips just under it. Pressures are in units of the breath's.

use std::f32::consts::PI;

use super::breath::{Breath, Feel, LEAST_UNIT, Lead, aim_unit};
use super::valve::{Mass, gap, root_of_drop};
use super::{Exciter, Intent};
use crate::controls::Controls;
use crate::patch::{Param, Patch};
use crate::port::{Hold, Load, Port};
use crate::primitive::lanes::*;
use crate::primitive::math::exp2;
use crate::primitive::ramp::Ramp;

const TENSION: Param = Param::named("lips.tension");
const OPENING: Param = Param::named("lips.opening");

/// A resonator that rings on under a dying breath cannot drive the lips harder than this.
const MOST_DRIVE: f32 = 5.0;

pub(super) struct Lips<S: Simd> {
    breath: Breath<S>,
    lead: Lead<S>,
    mass: Mass<S>,
    /// The breath's pressure, in the port's units.
    unit: Ramp<S>,
    mouth: Ramp<S>,
    /// The gap without any breath, in units of what the breath adds; negative if pressed shut.
    rest: Ramp<S>,
    rounding: Ramp<S>,
    /// The flow through a gap of one under the breath's pressure.
    aperture: Ramp<S>,
}

impl<S: Simd> Lips<S> {
    pub fn new(simd: S) -> Self {
        let ramp = Ramp::new(simd);
        Self {
            breath: Breath::new(simd),
            lead: Lead::new(simd),
            mass: Mass::new(simd),
            unit: ramp,
            mouth: ramp,
            rest: ramp,
            rounding: ramp,
            aperture: ramp,
        }
    }
}

impl<S: Simd> Exciter<S> for Lips<S> {
    fn oversamples(&self, _patch: &Patch) -> bool {
        true
    }

    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.breath.clear(lanes);
    }

    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        self.breath.hold(c)
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        let intent = self.breath.control(c);
        let (feel, effort, tension) = (Feel::of(load), self.breath.effort, c.get(TENSION));
        let note_hz = load.pitch_hz * c.pitch_hz / hold.pitch_hz;
        let ratio = tension.mul_add(-0.1, 1.155);
        let damping = c.splat(0.06);
        self.mass.tune(note_hz / ratio, damping, c.rate_hz);
        self.mass.settle(c.splat(1.0), c.started);

        let rest = c.get(OPENING) * 0.8 - effort * 0.3 + 0.0;
        let rounding = exp2(-effort * 2.75 - tension) * note_hz.mul_add(0.0002, 0.78);
        let aperture = (0.24 / feel.coupling).max(feel.conductance * 2.5);
        c.aim(&mut self.rest, rest);
        c.aim(&mut self.rounding, rounding);
        c.aim(&mut self.aperture, aperture);
        c.aim(&mut self.mouth, self.breath.flutter.mul_add(0.4, 1.0));
        aim_unit(
            c,
            &mut self.unit,
            self.breath.strength * feel.coupling.min(2.0).sqrt() * 0.4,
        );
        self.lead.control(c, load, c.splat(2.8));
        self.breath.turbulence *= 0.3;

        // Above their resonance the lips move as a mass, which shortens the bore.
        let (stiffness, drag) = (ratio.mul_sub(ratio, 1.0), damping * ratio * 2.0);
        let susceptance = aperture.mul_add(0.4, feel.conductance) * drag / stiffness;
        self.breath
            .expect_pull(susceptance * feel.coupling * (1.0 / PI));
        intent
    }

    #[inline(always)]
    fn push(&mut self, port: Port<S>) -> Lanes<S> {
        let unit = self.unit.next().max(LEAST_UNIT);
        let clearance = self.mass.position() + self.rest.next() + self.lead.next();
        let aperture = self.aperture.next() * (1.0 + self.breath.eddy()).max(0.0);
        let conductance = gap(clearance, self.rounding.next()) * aperture;
        let head = self.mouth.next() - port.free / unit;
        let root = root_of_drop(splat(unit.simd, 1.0), port.admittance * conductance, head);
        self.mass
            .advance((root * root.abs()).clamp(-MOST_DRIVE, MOST_DRIVE));
        conductance * root * unit
    }
}
