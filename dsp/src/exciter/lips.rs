//! A brass player's lips: a mass that the breath blows open, and the Bernoulli flow between them.
//!
//! Such a valve feeds only modes a little above its own resonance, so the player picks the note by
//! tuning the lips just under it. Pressures are in units of the breath's.
//!
//! Lips that buzz also feed themselves, so they start at once and choose among a long bore's modes.
//!
//! Its constants are design values and no measurements: they make every key of the factory presets
//! speak in its own register, at every dynamic.

use std::f32::consts::FRAC_PI_2;

use super::breath::{Breath, LEAST_UNIT, WindLoad, aim_unit};
use super::valve::{Mass, gap, root_of_drop};
use super::{Block, Exciter, Intent};
use crate::assist::OnsetForcing;
use crate::controls::{Controls, Nuance};
use crate::patch::{Param, Patch};
use crate::port::{Hold, Load, Port};
use crate::primitive::lanes::*;
use crate::primitive::math::exp2;
use crate::primitive::ramp::Ramp;

const TENSION: Param = Param::named("lips.tension");
const OPENING: Param = Param::named("lips.opening");
const BUZZ: Param = Param::named("lips.buzz");

/// The note over the resonance of slack lips and of firm ones.
const RATIOS: [f32; 2] = [1.155, 1.07];
/// Their share of critical damping: a Q of 8, sharp enough to pick one mode of the bore.
const DAMPING: f32 = 0.06;
/// Buzzing lips take this share of the mouthpiece's pressure, up to the mode above which a bore's
/// resonances crowd and the player holds them firmer still.
const BUZZING_YIELD: f32 = 0.25;
const CROWDED_MODE: f32 = 4.0;
/// Their damping, their swing in gaps, and the speed from which the buzz's force saturates.
const BUZZING_DAMPING: f32 = 0.1;
const BUZZING_SWING: f32 = 3.5;
const BUZZING_KNEE: f32 = 1.0;
/// What a unit of unrest does to their gap.
const UNREST_GAP: f32 = 0.45;
/// The widest gap at rest. It is under what the breath adds, so the lips can still close.
const WIDEST_REST: f32 = 0.8;
/// How much of it full effort presses shut, which shortens the pulse and so brightens it.
const PRESSED: f32 = 0.3;
/// How gradually the lips meet at no effort, its fall up to full effort, and its rise with pitch.
const ROUNDING: f32 = 0.55;
const SHARPENING_OCTAVES: f32 = 2.75;
const ROUNDING_PER_HZ: f32 = 0.0002;
/// The aperture for a coupling of one, near that of the reed (Avanzini 2001, section 3.2: 0.224).
const APERTURE: f32 = 0.24;
/// Its least over the load's conductance, so that a lossy bore still speaks.
const LEAST_APERTURE: f32 = 2.5;
/// The conductance that the open gap adds, over the aperture.
const MEAN_GAP: f32 = 0.4;
/// The loudest breath in the port's units, for a coupling of one.
const SIZE: f32 = 0.4;
/// The onset's size, in gaps. Lips start slowly by themselves, so it is several.
const ONSET_FORCING: f32 = 2.8;
/// They swing this many times their gap, and the eddies shake them in proportion.
const SWING: f32 = 4.0;
/// Lips make less turbulence than a reed's narrow channel.
const HISS: f32 = 0.3;
/// A resonator that rings on under a dying breath cannot drive the lips harder than this.
const MOST_DRIVE: f32 = 5.0;

pub(super) struct Lips<S: Simd> {
    breath: Breath<S>,
    onset: OnsetForcing<S>,
    mass: Mass<S>,
    /// The breath's pressure, in the port's units.
    unit: Ramp<S>,
    mouth: Ramp<S>,
    /// The gap without any breath, in units of what the breath adds; negative if pressed shut.
    rest: Ramp<S>,
    rounding: Ramp<S>,
    /// The flow through a gap of one under the breath's pressure.
    aperture: Ramp<S>,
    /// The share of the pressure's swing that moves them, and the force with which they buzz.
    yielding: Lanes<S>,
    buzz: Ramp<S>,
}

impl<S: Simd> Lips<S> {
    pub fn new(simd: S) -> Self {
        let ramp = Ramp::new(simd);
        Self {
            breath: Breath::new(simd),
            onset: OnsetForcing::new(simd),
            mass: Mass::new(simd),
            unit: ramp,
            mouth: ramp,
            rest: ramp,
            rounding: ramp,
            aperture: ramp,
            yielding: splat(simd, 1.0),
            buzz: ramp,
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
        let intent = self.breath.control(c, load);
        let (feel, effort, tension) = (WindLoad::of(load), self.breath.effort, c.get(TENSION));
        let note_hz = load.pitch_hz * c.pitch_hz / hold.pitch_hz;
        let buzz = c.get(BUZZ);
        let firm = (CROWDED_MODE / load.register).min(1.0) * BUZZING_YIELD;
        self.yielding = lerp(c.splat(1.0), firm, buzz);
        let ratio = tension.mul_add(RATIOS[1] - RATIOS[0], RATIOS[0]);
        debug_assert!(
            ratio.simd_gt(1.0).all_true(),
            "lips that blow open feed only modes above them"
        );
        let damping = buzz.mul_add(BUZZING_DAMPING - DAMPING, DAMPING);
        let under = (ratio - 1.0) * c.nuance(Nuance::Lips);
        self.mass.tune(
            note_hz / under.mul_add(self.yielding, 1.0),
            damping,
            c.rate_hz,
        );
        // Firmer lips swing wider, since they are tuned nearer the note. They start pressed shut.
        let swing = buzz * BUZZING_SWING * (RATIOS[0].midpoint(RATIOS[1]) - 1.0) / (ratio - 1.0);
        self.mass.settle(swing.mul_add(-0.5, 1.0), c.started);
        let force = swing * damping * FRAC_PI_2;
        c.aim(&mut self.buzz, force * self.breath.passage);

        let rest = c.get(OPENING) * WIDEST_REST - effort * PRESSED;
        let rest = self.breath.unrest.lips.mul_add(UNREST_GAP, rest);
        let rounding = exp2(-effort * SHARPENING_OCTAVES - tension)
            * note_hz.mul_add(ROUNDING_PER_HZ, ROUNDING);
        let aperture = (APERTURE / feel.coupling).max(feel.conductance * LEAST_APERTURE);
        c.aim(&mut self.rest, rest);
        c.aim(&mut self.rounding, rounding);
        c.aim(&mut self.aperture, aperture * self.breath.passage);
        c.aim(&mut self.mouth, self.breath.flutter.mul_add(0.4, 1.0));
        aim_unit(
            c,
            &mut self.unit,
            self.breath.strength * feel.coupling.min(2.0).sqrt() * feel.boost * SIZE,
        );
        self.onset.control(
            c,
            load,
            self.breath.start(c, c.splat(0.0)),
            [(1.0 - buzz) * ONSET_FORCING; 2],
        );
        self.breath.turbulence *= HISS;

        // Above their resonance the lips move as a mass, which shortens the bore.
        let (stiffness, drag) = (ratio.mul_sub(ratio, 1.0), ratio * (DAMPING * 2.0));
        let susceptance = aperture.mul_add(MEAN_GAP, feel.conductance) * drag / stiffness;
        self.breath.expect_pull(susceptance * feel.pliancy);
        intent
    }

    #[inline(always)]
    fn push(&mut self, port: Port<S>) -> Lanes<S> {
        let unit = self.unit.next().max(LEAST_UNIT);
        let clearance = self.mass.position() + self.rest.next() + self.onset.next();
        let clearance = self.breath.unrest.shake().mul_add(SWING, clearance);
        let aperture = self.aperture.next() * (1.0 + self.breath.eddy()).max(0.0);
        let conductance = gap(clearance, self.rounding.next()) * aperture;
        let head = port.free.mul_add(-1.0 / unit, self.mouth.next());
        let root = root_of_drop(splat(unit.simd, 1.0), port.admittance * conductance, head);
        let drop = (root * root.abs()).clamp(-MOST_DRIVE, MOST_DRIVE);
        // The air pushes harder on lips that part than on lips that close (after Titze 1988).
        let (speed, _) = self.mass.speed();
        let parting = speed / speed.mul_add(speed, BUZZING_KNEE * BUZZING_KNEE).sqrt();
        let drive = (drop - 1.0).mul_add(self.yielding, 1.0);
        self.mass.advance(parting.mul_add(self.buzz.next(), drive));
        conductance * root * unit
    }

    #[inline(always)]
    fn radiate(&mut self, _block: &Block, pushes: &[Lanes<S>], sound: &mut [Stereo<S>]) {
        self.breath.radiate(pushes, sound);
    }
}
