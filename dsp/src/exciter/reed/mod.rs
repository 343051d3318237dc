//! A single reed: a lumped mass that the pressure across it bends towards the lay, and the
//! Bernoulli flow through what stays open (Avanzini 2001, sections 3.1 and 3.2).
//!
//! Pressures are in units of the one that closes the reed. The player scales that unit with the
//! dynamics, as a lip does by narrowing the gap, so that even the softest note is well above its
//! threshold and speaks at once.

use std::f32::consts::{PI, TAU};

use super::breath::{Breath, Feel, Lead};
use super::valve::{Mass, gap, root_of_drop};
use super::{Exciter, Intent, plain_hold};
use crate::controls::Controls;
use crate::patch::{Param, Patch};
use crate::port::{Hold, Load, Port};
use crate::primitive::lanes::*;
use crate::primitive::math::{exp2, smoothstep};
use crate::primitive::ramp::Ramp;

const STIFFNESS: Param = Param::named("reed.stiffness");
const EMBOUCHURE: Param = Param::named("reed.embouchure");
const DAMPING: Param = Param::named("reed.damping");

/// Keeps the unit of pressure from vanishing with the breath.
const LEAST_UNIT: f32 = 1e-7;
/// A resonator that rings on under a dying breath cannot bend the reed further than this.
const MOST_DRIVE: f32 = 4.0;

/// The reed and its channel, in units of the closing pressure.
struct Mouthpiece<S: Simd> {
    mass: Mass<S>,
    /// The flow through the resting gap under the closing pressure.
    aperture: Ramp<S>,
    rounding: Ramp<S>,
    /// The flow that the open reed sweeps along at a speed of one.
    sweep: Lanes<S>,
}

impl<S: Simd> Mouthpiece<S> {
    /// The flow, given the drop that there would be without any. `nudge` bends the reed, and
    /// `eddy` disturbs the jet.
    #[inline(always)]
    fn flow(
        &mut self,
        head: Lanes<S>,
        admittance: Lanes<S>,
        nudge: Lanes<S>,
        eddy: Lanes<S>,
    ) -> Lanes<S> {
        let gap = gap(1.0 - nudge - self.mass.position(), self.rounding.next());
        let conductance = gap * (self.aperture.next() * (1.0 + eddy).max(0.0));
        // Less of the reed moves as it curls onto the lay.
        let sweep = gap.min(1.5) * self.sweep;
        let (speed, speed_gain) = self.mass.speed();
        let (swept, swept_gain) = (sweep * speed, sweep * speed_gain);
        let root = root_of_drop(
            admittance.mul_add(swept_gain, 1.0),
            admittance * conductance,
            (-admittance).mul_add(swept, head),
        );
        let drop = root * root.abs();
        self.mass.advance(drop.clamp(-MOST_DRIVE, MOST_DRIVE * 2.0));
        conductance.mul_add(root, swept_gain.mul_add(drop, swept))
    }
}

pub(super) struct Reed<S: Simd> {
    breath: Breath<S>,
    lead: Lead<S>,
    mouthpiece: Mouthpiece<S>,
    /// The closing pressure, in the port's units.
    unit: Ramp<S>,
    mouth: Ramp<S>,
    /// How far the reed will flatten the note, as a share of its pitch.
    flattening: Lanes<S>,
}

impl<S: Simd> Reed<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            breath: Breath::new(simd),
            lead: Lead::new(simd),
            mouthpiece: Mouthpiece {
                mass: Mass::new(simd),
                aperture: Ramp::new(simd),
                rounding: Ramp::new(simd),
                sweep: zero,
            },
            unit: Ramp::new(simd),
            mouth: Ramp::new(simd),
            flattening: zero,
        }
    }
}

/// The mouth pressure at which a reed of this aperture makes up for a load's `conductance`.
#[inline(always)]
fn threshold<S: Simd>(conductance: Lanes<S>, aperture: Lanes<S>) -> Lanes<S> {
    let ratio = conductance / aperture;
    let root = (ratio + ratio.mul_add(ratio, 3.0).sqrt()) * (1.0 / 3.0);
    root * root
}

impl<S: Simd> Exciter<S> for Reed<S> {
    fn oversamples(&self, _patch: &Patch) -> bool {
        true
    }

    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.flattening = cleared(self.flattening, lanes);
    }

    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        Hold {
            pitch_hz: c.pitch_hz * (1.0 + self.flattening),
            ..plain_hold(c)
        }
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, _hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        let intent = self.breath.control(c);
        let (feel, effort) = (Feel::of(load), self.breath.effort);
        let (stiffness, embouchure) = (c.get(STIFFNESS), c.get(EMBOUCHURE));

        let own_hz = exp2(stiffness.mul_add(0.5, effort * 0.5)) * 1800.0;
        let least_hz = load.pitch_hz * 3.0;
        let resonance_hz = own_hz.mul_add(own_hz, least_hz * least_hz).sqrt();
        let damping = c.get(DAMPING).mul_add(0.7, 0.25);
        let reed = &mut self.mouthpiece;
        reed.mass.tune(resonance_hz, damping, c.rate_hz);

        let scale = (2.0 / feel.coupling).sqrt();
        let aperture = (scale * 0.33 * exp2(0.5 - embouchure)).max(feel.conductance.min(2.0) * 5.0);
        let sweep_s = scale * 1.5e-5;
        reed.sweep = sweep_s * resonance_hz * TAU;
        let rounding = exp2(stiffness * 2.0 - effort * 1.5) * 0.05;
        let margin = effort.mul_add(0.16, 0.07) * (1.3 - stiffness * 0.6);
        let mouth = threshold(feel.conductance.min(2.0), aperture) + margin + rounding * 0.3;
        let unit =
            (self.breath.strength * (0.5 / mouth) * feel.coupling.min(2.0) * 0.5).max(LEAST_UNIT);
        c.aim(&mut reed.aperture, aperture);
        c.aim(&mut reed.rounding, rounding);
        c.aim(
            &mut self.mouth,
            mouth * self.breath.flutter.mul_add(0.3, 1.0),
        );
        self.unit.aim(c.splat(LEAST_UNIT), 1.0, c.started);
        self.unit
            .aim(unit, c.tick_samples, Mask::splat(c.simd, false));
        reed.mass.settle(mouth, c.started);
        self.lead.control(c, load, c.splat(0.3));
        self.breath.turbulence *= exp2(stiffness - 0.5) * 0.5;

        // The reed's lag and the air that it sweeps both act as a little more bore.
        let lag = damping * 2.0 * load.pitch_hz / resonance_hz;
        let susceptance =
            aperture * mouth.sqrt() * lag * 0.5 + sweep_s * load.pitch_hz * (TAU * 0.5);
        let flattening = susceptance * feel.coupling * PI.recip();
        self.flattening = (flattening * smoothstep(self.breath.strength * 1e3)).min(0.1);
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
