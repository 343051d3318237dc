//! A single reed, and its player.
//!
//! The player scales the pressure that closes the reed with the dynamics, as a lip does by
//! narrowing the gap. So even the softest note is well above its threshold, and speaks at once.

mod embouchure;
mod mouthpiece;
mod tables;

use std::f32::consts::{PI, TAU};

use super::breath::{Breath, Feel, LEAST_UNIT, Lead, aim_unit};
use super::valve::gap;
use super::{Exciter, Intent};
use crate::controls::Controls;
use crate::patch::{Param, Patch};
use crate::port::{Hold, Load, Port};
use crate::primitive::lanes::*;
use crate::primitive::math::exp2;
use crate::primitive::ramp::Ramp;
use embouchure::Embouchure;
use mouthpiece::Mouthpiece;

const STIFFNESS: Param = Param::named("reed.stiffness");
const EMBOUCHURE: Param = Param::named("reed.embouchure");
const DAMPING: Param = Param::named("reed.damping");

pub(super) struct Reed<S: Simd> {
    breath: Breath<S>,
    lead: Lead<S>,
    mouthpiece: Mouthpiece<S>,
    /// The closing pressure, in the port's units.
    unit: Ramp<S>,
    mouth: Ramp<S>,
}

impl<S: Simd> Reed<S> {
    pub fn new(simd: S) -> Self {
        Self {
            breath: Breath::new(simd),
            lead: Lead::new(simd),
            mouthpiece: Mouthpiece::new(simd),
            unit: Ramp::new(simd),
            mouth: Ramp::new(simd),
        }
    }
}

/// The mouth pressure at which the reed just makes up for a load.
///
/// `load` is its conductance over the aperture, and `follows` the share of the reed's static
/// motion that is in phase at the pitch. A rounded closure depends on the answer, so two passes
/// start from that of a sharp one.
#[inline(always)]
fn threshold<S: Simd>(
    load: Lanes<S>,
    follows: Lanes<S>,
    curled_gap: Lanes<S>,
    rounding: Lanes<S>,
) -> Lanes<S> {
    let mut mouth = splat(load.simd, 0.4);
    for _ in 0..2 {
        let to_curl = 1.0 - curled_gap - mouth;
        let free = gap(to_curl, rounding);
        let slope = free / (free * 2.0 - to_curl);
        let (gain, rest) = (slope * follows * 2.0 + 1.0, free - to_curl + 1.0);
        let root = (load + load.mul_add(load, gain * rest).sqrt()) / gain;
        mouth = root * root;
    }
    mouth
}

impl<S: Simd> Exciter<S> for Reed<S> {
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
    fn control(&mut self, c: &Controls<S>, _hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        let intent = self.breath.control(c);
        let (feel, effort) = (Feel::of(load), self.breath.effort);
        let stiffness = c.get(STIFFNESS) - 0.5;
        let lip = Embouchure::new(c.get(EMBOUCHURE), exp2(stiffness * 0.5));

        // A soft reed beats as a harder one would under more breath.
        let beating = (effort - stiffness * 1.6).max(-0.5);
        let own_hz = lerp(
            lip.free_hz,
            lip.curled_hz,
            beating * beating.max(0.0) * 0.35,
        );
        let least_hz = load.pitch_hz * 3.2;
        let resonance_hz = own_hz.mul_add(own_hz, least_hz * least_hz).sqrt();
        let damping = c.get(DAMPING).mul_add(0.6, 0.25);
        let reed = &mut self.mouthpiece;
        reed.mass.tune(resonance_hz, damping, c.rate_hz);
        let ratio = load.pitch_hz / resonance_hz;
        let (springy, lag) = (1.0 - ratio * ratio, damping * ratio * 2.0);
        let follows = springy / springy.mul_add(springy, lag * lag);

        let scale = (2.0 / feel.coupling).sqrt();
        let sweep_s = scale * lip.sweep_s * 1.0;
        let swept = sweep_s * load.pitch_hz * (TAU * 0.4);
        let conductance = swept.mul_add(lag, feel.conductance);
        let aperture = (lip.aperture * scale * 1.0).max(conductance * 5.5);
        reed.sweep = sweep_s * resonance_hz * TAU;
        reed.curled_yield = lip.curled_yield;
        let rounding = exp2(beating * -2.5) * 0.07;
        // Any rounder, and the reed would have too little slope left to speak.
        let roundest = (1.0 - lip.curled_gap * 2.0) * follows.min(1.0) * 0.16;
        let rounding = rounding * roundest / rounding.mul_add(rounding, roundest * roundest).sqrt();
        let margin = beating.max(0.0).mul_add(0.08, 0.06);
        let mouth = threshold(conductance / aperture, follows, lip.curled_gap, rounding) + margin;
        let unit = self.breath.strength * (0.25 / mouth) * feel.coupling.min(2.0);
        c.aim(&mut reed.aperture, aperture);
        c.aim(&mut reed.curled_gap, lip.curled_gap);
        c.aim(&mut reed.rounding, rounding);
        c.aim(
            &mut self.mouth,
            mouth * self.breath.flutter.mul_add(0.3, 1.0),
        );
        aim_unit(c, &mut self.unit, unit);
        reed.mass.settle(mouth, c.started);
        self.lead.control(c, load, c.splat(0.4));
        self.breath.turbulence *= exp2(stiffness) * 0.5;

        // The reed's lag and the air that it sweeps both act as a little more bore.
        let susceptance = aperture.mul_add(0.4, conductance * 1.0) * lag / springy + swept * 1.0;
        self.breath
            .expect_pull(susceptance * feel.coupling * -PI.recip());
        intent
    }

    #[inline(always)]
    fn push(&mut self, port: Port<S>) -> Lanes<S> {
        let unit = self.unit.next().max(LEAST_UNIT);
        let head = self.mouth.next() - port.free / unit;
        let (nudge, eddy) = (self.lead.next(), self.breath.eddy());
        unit * self.mouthpiece.flow(head, port.admittance, nudge, eddy)
    }
}
