//! A single or a double reed, and its player.
//!
//! The player scales the pressure that closes the reed with the dynamics, as a lip does by
//! narrowing the gap. So even the softest note is well above its threshold, and speaks at once.
//!
//! The reed's own figures are derived, in `tables.rs`. The constants here are the player's, and
//! design values: they make every key of the factory presets speak in its own register, at every
//! dynamic.

mod bite;
mod embouchure;
mod mouthpiece;
mod tables;

use std::f32::consts::TAU;

use super::breath::{Breath, LEAST_UNIT, WindLoad, aim_unit};
use super::valve::gap;
use super::{Block, Exciter, Intent};
use crate::assist::OnsetForcing;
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
const DOUBLE: Param = Param::named("reed.double");

/// From the softest reed to the hardest: octaves of stiffness, and the effort that undoes them.
const HARDNESS_OCTAVES: f32 = 0.5;
const STIFFNESS_AS_EFFORT: f32 = 1.6;
/// The lip's own mass lowers the free reed's resonance by this.
const LIP_LOADING: f32 = 0.6;
/// How far towards its curled resonance a fully beating reed moves.
const CURLED_SHARE: f32 = 0.9;
/// The resonance stays above this multiple of the pitch, so that the reed follows every key.
const LEAST_RESONANCE: f32 = 3.2;
/// Shares of critical damping. Even the least is too much for a squeak.
const DAMPINGS: [f32; 2] = [0.25, 0.85];
/// The least aperture, over the load's conductance. A reed that passes less cannot make up for the
/// bore's loss before it shuts.
const LEAST_APERTURE: f32 = 5.5;
/// The closure's rounding: at no effort, its fall up to full effort, and what keeps the top keys
/// from aliasing. With more than the most, the reed would have too little slope left to speak.
const ROUNDING: f32 = 0.07;
const SHARPENING_OCTAVES: f32 = 2.5;
const ROUNDING_PER_HZ: f32 = 1.5e-5;
const MOST_ROUNDING: f32 = 0.16;
/// Under this rate, high notes need more rounding still.
const AMPLE_RATE_HZ: f32 = 66_000.0;
/// The breath above the threshold, at no effort and at full effort, in closing pressures. The
/// threshold itself is a third or more (Avanzini 2001, section 3.2).
const MARGINS: [f32; 2] = [0.06, 0.11];
/// What a double reed's staple loses of the pressure, against its open blades (Vergez, Almeida,
/// Caussé and Rodet 2003), and how much more abruptly two blades meet than a reed and its lay.
const STAPLE_LOSS: f32 = 0.4;
const BLADE_OCTAVES: f32 = 2.0;
/// What a unit of the lip's unrest does to the beating, and to the breath's margin.
const UNREST_BEATING: f32 = 0.4;
const UNREST_MARGIN: f32 = 0.015;
/// The breath that starts a note by itself, above the usual: its growth follows this (Li 2016).
const THRUST_MARGIN: f32 = 0.09;
/// The gap of a sounding reed over a period.
const MEAN_GAP: f32 = 0.4;
/// The share by which a full growl swings the breath.
const GROWL_DEPTH: f32 = 0.3;
/// The onset's size, as a share of the resting gap.
const ONSET_FORCING: f32 = 0.4;
/// Over this range of beating, a mode with less than this coupling needs it whatever the patch says.
const HARD_BEATINGS: [f32; 2] = [0.95, 1.35];
const CONICAL_COUPLING: f32 = 1.5;
/// So does a note under this pitch, whose ten periods of growth would be felt as lag.
const SLOW_HZ: f32 = 110.0;
/// The loudest breath in the port's units, for a coupling of one.
const SIZE: f32 = 0.25;

pub(super) struct Reed<S: Simd> {
    breath: Breath<S>,
    onset: OnsetForcing<S>,
    mouthpiece: Mouthpiece<S>,
    /// The closing pressure, in the port's units.
    unit: Ramp<S>,
    mouth: Ramp<S>,
}

impl<S: Simd> Reed<S> {
    pub fn new(simd: S) -> Self {
        Self {
            breath: Breath::new(simd),
            onset: OnsetForcing::new(simd),
            mouthpiece: Mouthpiece::new(simd),
            unit: Ramp::new(simd),
            mouth: Ramp::new(simd),
        }
    }

    /// Sets the reed's resonance, which rises with the time that it spends curled onto the lay.
    #[inline(always)]
    fn tune(
        &mut self,
        c: &Controls<S>,
        lip: &Embouchure<S>,
        beating: Lanes<S>,
        pitch_hz: Lanes<S>,
    ) -> Swing<S> {
        let curled = (beating * beating.max(0.0) * CURLED_SHARE).min(1.5);
        let own_hz = lerp(lip.free_hz * LIP_LOADING, lip.curled_hz, curled);
        let least_hz = pitch_hz * LEAST_RESONANCE;
        let resonance_hz = own_hz.mul_add(own_hz, least_hz * least_hz).sqrt();
        // The tongue deadens the reed as it shuts it.
        let deadened = c.get(DAMPING).max(1.0 - self.breath.passage);
        let damping = deadened.mul_add(DAMPINGS[1] - DAMPINGS[0], DAMPINGS[0]);
        self.mouthpiece.mass.tune(resonance_hz, damping, c.rate_hz);
        let ratio = pitch_hz / resonance_hz;
        debug_assert!(
            !ratio.simd_ge(1.0).any_true(),
            "a reed that blows shut feeds only modes below it"
        );
        let springy = 1.0 - ratio * ratio;
        let lag = damping * ratio * 2.0 / springy;
        Swing {
            resonance_hz,
            follows: 1.0 / (springy * lag.mul_add(lag, 1.0)),
            lag,
        }
    }
}

/// How the reed moves at the pitch.
struct Swing<S: Simd> {
    resonance_hz: Lanes<S>,
    /// The part of its motion that is in phase with the pressure, against a slow push.
    follows: Lanes<S>,
    /// The tangent of its phase lag.
    lag: Lanes<S>,
}

/// How gradually the reed meets the lay.
#[inline(always)]
fn rounding<S: Simd>(
    lip: &Embouchure<S>,
    beating: Lanes<S>,
    follows: Lanes<S>,
    pitch_hz: Lanes<S>,
) -> Lanes<S> {
    let wanted = pitch_hz.mul_add(
        ROUNDING_PER_HZ,
        exp2(beating * -SHARPENING_OCTAVES) * ROUNDING,
    );
    let most = (1.0 - lip.curled_gap * 2.0) * follows.min(1.0) * MOST_ROUNDING;
    wanted * most / wanted.mul_add(wanted, most * most).sqrt()
}

/// How likely a note is to start in the octave, from 0 to 1. On a cone that mode is the stronger,
/// and a hard start finds it.
#[inline(always)]
fn octave_risk<S: Simd>(beating: Lanes<S>, coupling: Lanes<S>) -> Lanes<S> {
    let [mild, hardest] = HARD_BEATINGS;
    let hard = ((beating - mild) / (hardest - mild)).clamp(0.0, 1.0);
    hard * (CONICAL_COUPLING - coupling).clamp(0.0, 1.0)
}

/// The mouth pressure at which the reed just makes up for a load.
///
/// `load` is its conductance over the aperture. The slope of a rounded closure depends on the
/// answer, so two passes start from about that of a sharp one.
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
        let intent = self.breath.control(c, load);
        let (feel, stiffness) = (WindLoad::of(load), c.get(STIFFNESS) - 0.5);
        let lip = Embouchure::new(c.get(EMBOUCHURE), exp2(stiffness * HARDNESS_OCTAVES));
        // A soft reed beats as a harder one would under more breath.
        let (unrest, double) = (self.breath.unrest.lips, c.get(DOUBLE));
        let effort = unrest.mul_add(UNREST_BEATING, self.breath.effort);
        let beating = (effort - stiffness * STIFFNESS_AS_EFFORT).max(-0.5);
        let swing = self.tune(c, &lip, beating, load.pitch_hz);

        // A mode that is hard to reach gets a larger reed.
        let scale = (2.0 / feel.coupling).sqrt();
        let swept = scale * lip.sweep_s * load.pitch_hz * (TAU * MEAN_GAP);
        let conductance = swept.mul_add(swing.lag, feel.conductance);
        let aperture = (lip.aperture * scale).max(conductance * LEAST_APERTURE);
        let steepness_hz = load.pitch_hz * scale * (AMPLE_RATE_HZ / c.rate_hz).max(1.0);
        let rounding =
            rounding(&lip, beating, swing.follows, steepness_hz) * exp2(double * -BLADE_OCTAVES);
        let margin = beating
            .max(0.0)
            .mul_add(MARGINS[1] - MARGINS[0], MARGINS[0]);
        let least = threshold(
            conductance / aperture,
            swing.follows,
            lip.curled_gap,
            rounding,
        );
        let risk = octave_risk(c.velocity - stiffness * STIFFNESS_AS_EFFORT, feel.coupling);
        let thrust = self.breath.thrust * (1.0 - risk);
        let needed = risk.max(1.0 - load.pitch_hz * SLOW_HZ.recip());
        let staple = double * STAPLE_LOSS;
        let drop = least + margin + thrust * THRUST_MARGIN + unrest * UNREST_MARGIN;
        let mouth = drop * ((1.0 - drop) * (1.0 - drop)).mul_add(staple, 1.0);

        let reed = &mut self.mouthpiece;
        reed.sweep = scale * lip.sweep_s * swing.resonance_hz * TAU;
        reed.curled_yield = lip.curled_yield;
        reed.staple = staple;
        reed.mass.settle(drop, c.started);
        c.aim(&mut reed.aperture, aperture * self.breath.passage);
        c.aim(&mut reed.curled_gap, lip.curled_gap);
        c.aim(&mut reed.rounding, rounding);
        c.aim(
            &mut self.mouth,
            mouth * self.breath.flutter.mul_add(GROWL_DEPTH, 1.0),
        );
        let size = feel.coupling.min(2.0) * feel.boost * SIZE;
        aim_unit(c, &mut self.unit, self.breath.strength * size / mouth);
        let falling_onset = (scale * scale).clamp(1.0, 5.0) * ONSET_FORCING;
        let sizes = [c.splat(ONSET_FORCING), falling_onset];
        self.onset
            .control(c, load, self.breath.start(c, needed), sizes);
        self.breath.turbulence *= exp2(stiffness) * 0.5;

        // The reed's lag and the air that it sweeps both act as a little more bore.
        let susceptance = aperture.mul_add(MEAN_GAP, conductance) * swing.lag + swept;
        self.breath.expect_pull(-susceptance * feel.pliancy);
        intent
    }

    #[inline(always)]
    fn push(&mut self, port: Port<S>) -> Lanes<S> {
        let unit = self.unit.next().max(LEAST_UNIT);
        let head = port.free.mul_add(-1.0 / unit, self.mouth.next());
        let nudge = self.onset.next() + self.breath.unrest.shake();
        let eddy = self.breath.eddy();
        unit * self.mouthpiece.flow(head, port.admittance, nudge, eddy)
    }

    #[inline(always)]
    fn radiate(&mut self, _block: &Block, pushes: &[Lanes<S>], sound: &mut [Stereo<S>]) {
        self.breath.radiate(pushes, sound);
    }
}
