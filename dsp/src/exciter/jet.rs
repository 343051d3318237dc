//! An air jet that flaps across an edge, as in a flute or an organ pipe.
//!
//! The motion at the mouth bends the jet where it leaves the lips. The jet amplifies a band, and
//! carries it to the edge in half a period of that band's centre; both follow the jet's speed. So a
//! jet twice as fast feeds the octave, and damps the note. The share of the jet that enters
//! saturates, and its rate of change is the pressure that drives the pipe.
//!
//! Its constants are design values and no measurements: they make every key of the factory presets
//! speak in its own register, at every dynamic.

use std::f32::consts::TAU;

use super::breath::{Breath, LEAST_UNIT, WindLoad, aim_unit};
use super::{Block, Exciter, Intent};
use crate::assist::OnsetForcing;
use crate::controls::Controls;
use crate::patch::{Param, Patch};
use crate::port::{Hold, Load, Port};
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::math::{exp2, log2, smoothstep};
use crate::primitive::ramp::Ramp;
use crate::primitive::svf::Svf;

const EDGE: Param = Param::named("jet.edge");
const OFFSET: Param = Param::named("jet.offset");
const TRAVEL: Param = Param::named("jet.travel");

/// One over the Q of the band that the jet amplifies: from narrow enough to shut out the octave, to
/// wide enough to follow a slur.
const BAND_WIDTHS: [f32; 2] = [0.4, 1.3];
/// The travel is a second-order allpass of this width, whose delay is the flattest (Thiran 1971).
const TRAVEL_WIDTH: f32 = 1.732;
/// The excess of breath that doubles the jet's speed. Up to there the player's lips make up for it.
const OVERBLOWING: f32 = 0.2;
/// The time constant with which a jet that travels changes its speed.
const SPEEDING_S: f32 = 0.006;
/// A free jet gives way to eddies more than a reed does.
const SHAKEN: f32 = 3.0;
/// How far the breath's vibrato and the lips' unrest move the jet's aim.
const AIM_WAVER: f32 = 2.0;
const AIM_UNREST: f32 = 0.12;
/// Vortices at the edge make the mode lose at least this many nepers a period, so that even a
/// ringing bar follows the breath.
const LEAST_LOSS: f32 = 0.04;
/// The same as a least decay rate, for low notes: 60 dB in a fifth of a second.
const LEAST_DECAY_PER_S: f32 = 35.0;
/// What a jet that travels adds to that, so that it follows a breath controller as a flute does.
const TRAVELLING_DECAY_PER_S: f32 = 25.0;
/// The jet swings at least this many half-widths, which is its gain from rest, and more
/// with a keen edge and effort.
const LEAST_SWING: f32 = 1.5;
/// What a keen edge and effort add to that, and the octaves by which each multiplies it.
const ADDED_SWING: f32 = 0.35;
const EFFORT_OCTAVES: f32 = 1.5;
const EDGE_OCTAVES: f32 = 2.5;
/// The pitch at which the added swing has halved.
const PURER_HZ: f32 = 333.0;
/// The loudest motion for a coupling of one, which makes a flute as loud as a reed.
const SIZE: f32 = 0.35;
/// A purer tone sounds softer, and needs twice the motion at this pitch.
const LOUDER_HZ: f32 = 1250.0;
/// Under about this pitch the flow is a sharp pulse, and is blown more gently.
const PULSED_HZ: f32 = 290.0;
/// At one the jet would no longer cross the edge.
const MOST_OFFSET: f32 = 0.9;
/// What the breath that starts a note by itself adds to the swing and the force.
const THRUST_SWING: f32 = 0.4;
/// The onset's size, as a share of the jet's swing.
const ONSET_FORCING: f32 = 0.6;
/// The corner of the turbulence, and its level over the mode's loss, which keeps it alike on every
/// key.
const HISS_HZ: f32 = 5000.0;
const HISS: f32 = 8.0;

pub(super) struct Jet<S: Simd> {
    breath: Breath<S>,
    onset: OnsetForcing<S>,
    /// The frequency that its speed favours.
    centre_hz: Lanes<S>,
    growth: Svf<S>,
    travel: Svf<S>,
    /// The share of the travel's band-pass in the deflection.
    travelled: Ramp<S>,
    /// The size of the motion that the player aims for.
    unit: Ramp<S>,
    /// How many half-widths of the jet a motion of that size moves it.
    swing: Ramp<S>,
    /// How far to one side it aims, as a share of its swing.
    offset: Ramp<S>,
    /// The push for a change of one in `inflow` within a sample.
    force: Ramp<S>,
    drag: Ramp<S>,
    hiss: OnePole<S>,
    deflection: Lanes<S>,
    /// From -1 with the whole jet outside the pipe to 1 with it inside.
    inflow: Lanes<S>,
}

impl<S: Simd> Jet<S> {
    pub fn new(simd: S) -> Self {
        let (zero, ramp) = (splat(simd, 0.0), Ramp::new(simd));
        Self {
            breath: Breath::new(simd),
            onset: OnsetForcing::new(simd),
            centre_hz: zero,
            growth: Svf::new(simd),
            travel: Svf::new(simd),
            travelled: ramp,
            unit: ramp,
            swing: ramp,
            offset: ramp,
            force: ramp,
            drag: ramp,
            hiss: OnePole::new(simd),
            deflection: zero,
            inflow: zero,
        }
    }
}

/// The share of a bell-shaped jet that passes on one side of the edge: close to tanh.
#[inline(always)]
fn split<S: Simd>(deflection: Lanes<S>) -> Lanes<S> {
    let x = deflection * (deflection * deflection).mul_add(1.0 / 6.0, 1.0);
    x / x.mul_add(x, 1.0).sqrt()
}

impl<S: Simd> Exciter<S> for Jet<S> {
    fn oversamples(&self, _patch: &Patch) -> bool {
        true
    }

    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.growth.clear(lanes);
        self.travel.clear(lanes);
        self.hiss.clear(lanes);
        self.deflection = cleared(self.deflection, lanes);
        self.inflow = cleared(self.inflow, lanes);
        self.breath.clear(lanes);
    }

    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        self.breath.hold(c)
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, _hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        let intent = self.breath.control(c, load);
        let (feel, travel) = (WindLoad::of(load), c.get(TRAVEL));
        let haste = smoothstep(self.breath.excess(c) * OVERBLOWING.recip()) * travel;
        let wanted_hz = load.pitch_hz * (1.0 + haste);
        let lag = cleared(travel * (1.0 - c.share_within(SPEEDING_S)), c.started);
        self.centre_hz = wanted_hz * exp2(log2(self.centre_hz.max(1.0) / wanted_hz) * lag);
        let centre_hz = self.centre_hz;
        let radians = centre_hz * (TAU / c.rate_hz);
        // Where the note's mode is weak, a wide band would let the octave take over.
        let width = (feel.coupling * 2.2).clamp(BAND_WIDTHS[0], BAND_WIDTHS[1]);
        self.growth.tune(centre_hz, width, c.rate_hz);
        self.travel
            .tune(centre_hz, c.splat(TRAVEL_WIDTH), c.rate_hz);
        c.aim(&mut self.travelled, travel * 2.0);
        let decay_per_s = travel.mul_add(TRAVELLING_DECAY_PER_S, LEAST_DECAY_PER_S);
        let least = (LEAST_LOSS + decay_per_s / load.pitch_hz) * 0.5 / feel.coupling;
        let conductance = feel.conductance.max(least);
        c.aim(&mut self.drag, conductance - feel.conductance);

        // A jet's corners take a certain time, so high notes are the purest.
        let keenness = (1.0 + load.pitch_hz / PURER_HZ).recip();
        let sharpness =
            exp2(c.get(EDGE) * EDGE_OCTAVES + self.breath.effort * EFFORT_OCTAVES) * keenness;
        let swing = sharpness.mul_add(ADDED_SWING, LEAST_SWING);
        let thrust = self.breath.thrust.mul_add(THRUST_SWING, 1.0);
        c.aim(&mut self.swing, swing * width * thrust);
        let aim = self.breath.unrest.lips.mul_add(AIM_UNREST, c.get(OFFSET));
        let aim = (self.breath.waver * travel)
            .mul_add(AIM_WAVER, aim)
            .clamp(0.0, 1.0);
        let offset = aim * (1.0 - 1.2 / swing) * MOST_OFFSET;
        debug_assert!(
            !(swing.simd_le(1.0) | offset.abs().simd_ge(1.0)).any_true(),
            "a jet speaks only if it gains from rest, and crosses the edge"
        );
        c.aim(&mut self.offset, offset);
        let flutter = self.breath.flutter.mul_add(0.9, 1.0);
        c.aim(
            &mut self.force,
            conductance * thrust * flutter * self.breath.passage / radians,
        );
        // The lowest notes are sharp pulses, and are blown more gently.
        let bass = (load.pitch_hz / PULSED_HZ + 0.25).min(1.0);
        aim_unit(
            c,
            &mut self.unit,
            self.breath.strength
                * bass
                * feel.coupling.min(2.0).sqrt()
                * (load.pitch_hz / LOUDER_HZ + 1.0).min(3.0)
                * feel.boost
                * SIZE,
        );
        self.onset.control(
            c,
            load,
            self.breath.start(c, c.splat(0.0)),
            [swing * ONSET_FORCING; 2],
        );
        self.hiss.tune(c.splat(HISS_HZ), c.rate_hz);
        self.breath.turbulence *= conductance * HISS;
        // The loop through the jet is a sample and a half late.
        self.breath
            .expect_pull(conductance * feel.pliancy * radians * -1.5);
        // The servo would fight an overblown note.
        Intent {
            servo_reach_cents: only(intent.servo_reach_cents, haste.simd_le(0.0)),
            ..intent
        }
    }

    #[inline(always)]
    fn push(&mut self, port: Port<S>) -> Lanes<S> {
        let (unit, drag) = (self.unit.next().max(LEAST_UNIT), self.drag.next());
        let deflection = self
            .deflection
            .mul_add(self.swing.next(), self.onset.next());
        let inflow = split(deflection);
        let change = inflow - std::mem::replace(&mut self.inflow, inflow);
        // The jet is noisiest while it is on the edge.
        let hiss = self
            .hiss
            .step(self.breath.eddy() * (inflow * inflow).mul_add(-0.5, 1.0));
        let source = change.mul_add(self.force.next(), hiss) * unit;
        let push = (-drag).mul_add(port.free, source) / drag.mul_add(port.admittance, 1.0);
        let motion = port.admittance.mul_add(push, port.free);
        // Eddies bend the jet where it leaves the lips, and grow with it.
        let bending = self.breath.unrest.shake().mul_add(SHAKEN, motion / unit);
        let (speed, bend) = self.growth.step(bending.clamp(-4.0, 4.0));
        // The offset grows with the swing, so that a jet at rest meets the edge and always speaks.
        let size = speed.mul_add(speed, bend * bend).sqrt();
        // Half a period late and inverted, which at the band's centre is no change.
        let change = self.travel.step(bend).0.mul_sub(TRAVEL_WIDTH, bend);
        let arrived = change.mul_add(self.travelled.next(), bend);
        self.deflection = size.mul_add(self.offset.next(), arrived);
        push
    }

    #[inline(always)]
    fn radiate(&mut self, _block: &Block, pushes: &[Lanes<S>], sound: &mut [Stereo<S>]) {
        self.breath.radiate(pushes, sound);
    }
}
