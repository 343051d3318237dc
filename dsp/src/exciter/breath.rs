//! What every wind player does: the tongue, the swell of the breath, its turbulence and a growl.
//!
//! Its constants are design values and no measurements: they make every key of the factory presets
//! speak in its own register, at every dynamic.

use super::Intent;
use super::unrest::Unrest;
use crate::controls::{Controls, Nuance};
use crate::patch::Param;
use crate::port::{Hold, Load};
use crate::primitive::lanes::*;
use crate::primitive::loss::DECAY_NEPERS;
use crate::primitive::lowpass::OnePole;
use crate::primitive::math::{exp, exp2, log2, sin_cos_turns, smoothstep};
use crate::primitive::noise::{Noise, density_gain};
use crate::primitive::ramp::Ramp;

const PRESSURE: Param = Param::named("breath.pressure");
const NOISE: Param = Param::named("breath.noise");
const TONGUING: Param = Param::named("breath.tonguing");
const ATTACK: Param = Param::named("breath.attack");
const RELEASE: Param = Param::named("breath.release");
const GROWL: Param = Param::named("breath.growl");
const TURBULENCE: Param = Param::named("breath.turbulence");
const FORCING: Param = Param::named("breath.forcing");
const TREMOLO: Param = Param::named("breath.tremolo");

/// Keeps a unit of pressure that follows the breath from vanishing with it.
pub(super) const LEAST_UNIT: f32 = 1e-7;

/// Keeps this noise apart from a note's others.
const NOISE_STREAM: u32 = 0x6272;
/// The strength of the softest playing: 35 dB down, about the range of a clarinet.
const SOFTEST: f32 = 0.018;
/// Under this share of its strength, a released breath has ended.
const ENDED: f32 = 1e-4;
/// The tongue's accent is gone within a tenth of a second, before the next quick note.
const ACCENT_DECAY_PER_S: f32 = 25.0;
/// The push of air that starts a note lasts about this many periods, and at least this long.
const THRUST_PERIODS: f32 = 8.0;
const THRUST_S: f32 = 0.03;
/// A flutter's rate: heard as roughness, and under nearly every wind's lowest note.
const GROWL_HZ: f32 = 43.0;
/// The swing of vibrato at which full tremolo halves the breath.
const TREMOLO_CENTS: f32 = 20.0;
/// Smooths a controller's steps, and is too short to be felt as lag.
const FOLLOW_S: f32 = 0.006;
/// The tongue lands and leaves about this quickly.
const TONGUE_S: f32 = 0.003;
/// What a unit of unrest does to the strength, and to the effort.
const UNREST_STRENGTH: f32 = 0.045;
const UNREST_EFFORT: f32 = 0.1;
/// Tuning ahead for the pull is an assist. Its linear estimate is not trusted beyond a tenth.
const MOST_PULL: f32 = 0.1;
/// How much of the flow is heard directly where no bore encloses it.
const SPILL: f32 = 0.8;
/// A single mode sounds much softer than a bore whose mouth moves as far.
const SOLID_BOOST: f32 = 4.0;
/// Short of a semitone, so that the servo can never settle on the next key.
const SERVO_REACH_CENTS: f32 = 90.0;

pub(super) struct Breath<S: Simd> {
    /// How far the attack has come, and what the release has left; both from 0 to 1.
    risen: Lanes<S>,
    left: Lanes<S>,
    growl_turns: Lanes<S>,
    noise: Noise<S>,
    /// The share by which the exciter will sharpen the note.
    pull: Lanes<S>,
    /// How much of the flow is heard directly, and the lows that are not.
    spill: Lanes<S>,
    spill_bass: OnePole<S>,
    /// The dynamics, following smoothly.
    dynamics: Lanes<S>,
    /// How hard the player blows within the range that speaks, from 0 to 1.
    pub effort: Lanes<S>,
    /// The size of the tone, up to about one.
    pub strength: Lanes<S>,
    /// The share by which a growl moves the pressure.
    pub flutter: Lanes<S>,
    /// The size of the turbulence, from 0 to about 1.
    pub turbulence: Lanes<S>,
    /// What is left of the tongue's accent, from 0 to 1.
    pub accent: Lanes<S>,
    /// What is left of the extra breath that stands in for onset forcing, from 0 to 1.
    pub thrust: Lanes<S>,
    /// The share of the air that the tongue lets by.
    pub passage: Lanes<S>,
    /// Lanes that the tongue is stopping, and those whose air starts now.
    tongued: Mask<S>,
    begins: Mask<S>,
    /// The vibrato's share in the breath, from about -0.7 to 0.7.
    pub waver: Lanes<S>,
    pub unrest: Unrest<S>,
}

impl<S: Simd> Breath<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            risen: zero,
            left: zero,
            growl_turns: zero,
            noise: Noise::new(simd),
            pull: zero,
            spill: zero,
            spill_bass: OnePole::new(simd),
            dynamics: zero,
            effort: zero,
            strength: zero,
            flutter: zero,
            turbulence: zero,
            accent: zero,
            thrust: zero,
            passage: zero,
            tongued: Mask::splat(simd, false),
            begins: Mask::splat(simd, false),
            waver: zero,
            unrest: Unrest::new(simd),
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.spill_bass.clear(lanes);
        self.pull = cleared(self.pull, lanes);
        self.risen = cleared(self.risen, lanes);
        self.left = cleared(self.left, lanes);
    }

    /// Tunes ahead for the exciter's pull, and keeps the damper off while there is breath.
    #[inline(always)]
    pub fn hold(&self, c: &Controls<S>) -> Hold<S> {
        Hold {
            pitch_hz: c.pitch_hz * (1.0 - self.pull),
            damper: c.damper * (1.0 - (self.left * 30.0).min(1.0)),
            blown: true,
            ..Hold::plain(c)
        }
    }

    #[inline(always)]
    pub fn expect_pull(&mut self, share: Lanes<S>) {
        self.pull = share.clamp(-MOST_PULL, MOST_PULL);
    }

    /// Plans the values that the next tick should find.
    #[inline(always)]
    pub fn control(&mut self, c: &Controls<S>, load: &Load<S>) -> Intent<S> {
        self.spill = (1.0 - load.harmonic) * SPILL;
        self.spill_bass.tune(load.pitch_hz * 2.0, c.rate_hz);
        self.noise.seed(c.started, c.seeds, NOISE_STREAM);
        let envelope = self.envelope(c);
        let followed = lerp(self.dynamics, c.dynamics, c.share_within(FOLLOW_S));
        self.dynamics = flushed(c.started.select(c.dynamics, followed));
        self.accent = c.get(TONGUING) * exp((c.age_s * -ACCENT_DECAY_PER_S).max(-30.0));
        let thrust_s = (THRUST_PERIODS / load.pitch_hz).max(THRUST_S);
        self.thrust = (1.0 - c.get(FORCING)) * exp((-c.age_s / thrust_s).max(-30.0));
        let swing = c.vibrato_cents * TREMOLO_CENTS.recip();
        let waver = swing / swing.mul_add(swing, 1.0).sqrt() * c.get(TREMOLO) * 0.7;
        self.waver = waver;
        let noise = c.get(NOISE);
        let (noise, shaking) = (noise * noise * c.nuance(Nuance::Noise), c.get(TURBULENCE));
        self.unrest.control(c, noise * shaking);
        self.move_tongue(c);
        let pressure = c.get(PRESSURE) - 0.5;
        let effort = self.dynamics * envelope.mul_add(0.5, 0.5) + pressure + waver * 0.3;
        let effort = self.unrest.lungs.mul_add(UNREST_EFFORT, effort);
        self.effort = self.accent.mul_add(0.2, effort).clamp(0.0, 1.25);
        let size = exp2(log2(self.dynamics) * 1.5).mul_add(1.0 - SOFTEST, SOFTEST);
        self.strength =
            size * envelope * (1.0 + waver) * (1.0 + pressure) * self.accent.mul_add(0.4, 1.0);
        self.strength *= self.unrest.lungs.mul_add(UNREST_STRENGTH, 1.0);

        self.growl_turns = cleared(self.growl_turns + GROWL_HZ * c.elapsed_s, c.started).fract();
        self.flutter = sin_cos_turns(self.growl_turns).0 * c.get(GROWL);
        self.turbulence =
            noise * (1.0 - shaking) * self.accent.mul_add(1.5, 1.0) * density_gain(c.rate_hz);
        Intent {
            listens: true,
            busy: c.held | self.left.simd_gt(0.0),
            servo_reach_cents: only(c.splat(SERVO_REACH_CENTS), c.held & !self.tongued),
        }
    }

    #[inline(always)]
    fn move_tongue(&mut self, c: &Controls<S>) {
        let passage = (2.0 - c.nuance(Nuance::Tongue)).clamp(0.0, 1.0);
        let followed = lerp(self.passage, passage, c.share_within(TONGUE_S));
        self.passage = flushed(c.started.select(passage, followed));
        let was_tongued = std::mem::replace(&mut self.tongued, passage.simd_lt(0.7));
        self.begins = (c.struck | was_tongued & c.held) & !self.tongued;
    }

    /// The lanes whose air starts now, and how far they are forced: at least by `needed`.
    #[inline(always)]
    pub fn start(&self, c: &Controls<S>, needed: Lanes<S>) -> (Mask<S>, Lanes<S>) {
        (self.begins, c.get(FORCING).max(needed))
    }

    /// How far the breath passes what holds a note in its register. Only `breath.pressure` takes it
    /// there.
    #[inline(always)]
    pub fn excess(&self, c: &Controls<S>) -> Lanes<S> {
        (self.dynamics + c.get(PRESSURE) - 1.6).max(0.0)
    }

    #[inline(always)]
    fn envelope(&mut self, c: &Controls<S>) -> Lanes<S> {
        let attack_s = c.get(ATTACK) * c.nuance(Nuance::Attack);
        // A repeated note rises from where the last one had fallen to.
        let risen = c.struck.select(self.risen * self.left.min(0.5), self.risen);
        let step = only(c.elapsed_s / attack_s, c.held);
        self.risen = cleared((risen + step).min(1.0), c.started);
        let fallen = self.left * exp(-DECAY_NEPERS * c.elapsed_s / c.get(RELEASE));
        let recovered = (self.left + c.elapsed_s / FOLLOW_S).min(1.0);
        let left = c
            .held
            .select(recovered, only(fallen, fallen.simd_gt(ENDED)));
        self.left = c.struck.select(c.splat(1.0), left);
        debug_assert!(
            !(self.risen.max(self.left).simd_gt(1.0) | self.risen.min(self.left).simd_lt(0.0))
                .any_true(),
            "the envelope's parts are shares"
        );
        let ahead = self.risen + c.tick_samples / c.rate_hz / attack_s;
        smoothstep(ahead) * self.left
    }

    /// A bar or a bowl does not enclose the flow as a bore does, so its buzz and hiss are heard.
    #[inline(always)]
    pub fn radiate(&mut self, pushes: &[Lanes<S>], sound: &mut [Stereo<S>]) {
        if !self.spill.simd_gt(0.0).any_true() {
            return;
        }
        for (&push, sound) in pushes.iter().zip(sound) {
            let spilt = (push - self.spill_bass.step(push)) * self.spill;
            *sound = [sound[0] + spilt, sound[1] + spilt];
        }
    }

    /// One sample of turbulence, uniform within `turbulence`.
    #[inline(always)]
    pub fn eddy(&mut self) -> Lanes<S> {
        self.noise.draw() * self.turbulence
    }
}

/// Aims a ramp that follows the breath, and so rises from nothing in a new note.
#[inline(always)]
pub(super) fn aim_unit<S: Simd>(c: &Controls<S>, unit: &mut Ramp<S>, target: Lanes<S>) {
    c.aim(unit, c.splat(LEAST_UNIT));
    unit.aim(
        target.max(LEAST_UNIT),
        c.tick_samples,
        Mask::splat(c.simd, false),
    );
}

/// What a wind player feels of a [`Load`].
#[derive(Clone, Copy)]
pub(super) struct WindLoad<S: Simd> {
    /// The sounding mode's Ψ², kept away from zero at a node. In an upper register it is that of
    /// the first, since the mouthpiece is the same.
    pub coupling: Lanes<S>,
    /// The share by which a susceptance of one moves the pitch.
    pub pliancy: Lanes<S>,
    /// The flow that keeps up a pressure of one in that mode.
    pub conductance: Lanes<S>,
    /// How much harder than on a bore to play.
    pub boost: Lanes<S>,
}

impl<S: Simd> WindLoad<S> {
    #[inline(always)]
    pub fn of(load: &Load<S>) -> Self {
        let coupling = (load.coupling * load.register).clamp(0.1, 8.0);
        let own = coupling / load.register;
        Self {
            coupling,
            pliancy: own * std::f32::consts::FRAC_1_PI,
            boost: load.harmonic.mul_add(1.0 - SOLID_BOOST, SOLID_BOOST),
            conductance: (load.decay_per_s / (load.pitch_hz * own * 2.0)).min(2.0),
        }
    }
}
