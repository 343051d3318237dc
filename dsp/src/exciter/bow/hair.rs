//! The bow hair against a port: friction, torsion, noise, and the guard against a second slip.

use std::f32::consts::TAU;

use super::friction::{Friction, Rub};
use super::player::{KNEE, Stroke};
use crate::controls::Controls;
use crate::patch::Param;
use crate::primitive::lanes::*;
use crate::primitive::math::sin_cos_turns;
use crate::primitive::noise::{Noise, density_gain};
use crate::primitive::ramp::Ramp;

const NOISE: Param = Param::named("bow.noise");

const NOISE_STREAM: u32 = 0x626f;
/// The string also rolls under the bow, by this share of what it yields sideways. That damps the
/// waves that a sticking bow traps on either side (Smith 1997).
const TORSION: f32 = 0.22;
/// A steady force twists the string no further. "Steady" is under this share of the pitch.
const TWIST_SHARE: f32 = 0.15;
/// The guard is gone at this point of the period, just before the corner returns, and it takes
/// this much of a period to go.
const GUARD_END_TURNS: f32 = 0.98;
const GUARD_FADE_TURNS: f32 = 0.06;
/// How rough sliding friction is at full noise.
const ROUGHNESS: f32 = 1.0;
/// The hair also drags unevenly, which the body answers between the harmonics.
const RUMBLE: f32 = 1.3;
const RUMBLE_HZ: f32 = 700.0;

/// One sample of bowing.
#[derive(Clone, Copy)]
pub(super) struct Touch<S: Simd> {
    pub force: Lanes<S>,
    /// The bow's speed less the sliding speed: the string's motion without its ripples.
    pub carried: Lanes<S>,
}

pub(super) struct Hair<S: Simd> {
    friction: Friction<S>,
    speed: Ramp<S>,
    grip: Ramp<S>,
    knee: Lanes<S>,
    /// A second slip within a period would start a whistle or a double slip, so the player makes
    /// the string hard to release until the corner is nearly back.
    guard: Lanes<S>,
    /// Periods since the last slip began, and their step.
    turns: Lanes<S>,
    turn_step: Lanes<S>,
    coaxing: Option<Lanes<S>>,
    coaxing_turns: Lanes<S>,
    steady_force: Lanes<S>,
    noise: Noise<S>,
    roughness: Lanes<S>,
    rumble: Lanes<S>,
    rumble_share: f32,
}

impl<S: Simd> Hair<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            friction: Friction::new(simd),
            speed: Ramp::new(simd),
            grip: Ramp::new(simd),
            knee: zero,
            guard: zero,
            turns: zero,
            turn_step: zero,
            coaxing: None,
            coaxing_turns: zero,
            steady_force: zero,
            noise: Noise::new(simd),
            roughness: zero,
            rumble: zero,
            rumble_share: 0.0,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.friction.clear(lanes);
        self.rumble = cleared(self.rumble, lanes);
        self.steady_force = cleared(self.steady_force, lanes);
        self.turns = lanes.select(splat(self.turns.simd, 1.0), self.turns);
        let speed = cleared(self.speed.value(), lanes);
        self.speed.aim(speed, 1.0, lanes);
    }

    #[inline(always)]
    pub fn control(&mut self, c: &Controls<S>, stroke: &Stroke<S>, pitch_hz: Lanes<S>) {
        let never = Mask::splat(c.simd, false);
        self.speed.aim(stroke.speed, c.tick_samples, never);
        c.aim(&mut self.grip, stroke.grip);
        self.knee = stroke.full_speed * KNEE;
        self.guard = stroke.guard;
        self.coaxing = stroke
            .coaxing
            .simd_gt(0.0)
            .any_true()
            .then_some(stroke.coaxing);
        self.coaxing_turns = cleared(self.coaxing_turns.fract(), c.started);
        self.turn_step = pitch_hz * c.rate_hz.recip();
        self.turns = self.turns.min(1.0);
        self.steady_force = flushed(self.steady_force);
        self.noise.seed(c.started, c.seeds, NOISE_STREAM);
        self.roughness = c.get(NOISE) * (ROUGHNESS * density_gain(c.rate_hz));
        self.rumble = flushed(self.rumble);
        self.rumble_share = (TAU * RUMBLE_HZ / c.rate_hz).min(1.0);
    }

    #[inline(always)]
    pub fn rub(&mut self, free: Lanes<S>, admittance: Lanes<S>) -> Touch<S> {
        let (torsion, speed) = (admittance * TORSION, self.speed.next());
        let hiss = self.noise.draw() * self.roughness;
        self.rumble = (hiss - self.rumble).mul_add(self.rumble_share, self.rumble);
        let speed = (self.rumble * RUMBLE).mul_add(speed, speed);
        self.turns += self.turn_step;
        let early = ((GUARD_END_TURNS - self.turns) * GUARD_FADE_TURNS.recip()).clamp(0.0, 1.0);
        let mut grip = self.grip.next().max(0.0);
        if let Some(coaxing) = self.coaxing {
            self.coaxing_turns += self.turn_step;
            grip *= sin_cos_turns(self.coaxing_turns).0.mul_add(coaxing, 1.0);
        }
        let stuck = !self.friction.slipping;
        let rub = Rub {
            lead: torsion.mul_add(self.steady_force, speed) - free,
            admittance: (admittance + torsion).max(1e-6),
            grip,
            hold: early.mul_add(self.guard, 1.0),
            knee: self.knee,
        };
        let (force, before) = self.friction.solve(rub);
        let slipping = self.friction.slipping;
        let released = stuck & slipping & self.turns.simd_gt(0.5);
        self.turns = released.select((1.0 - before) * self.turn_step, self.turns);
        let force = only(hiss, slipping).mul_add(force, force);
        let share = self.turn_step * (TAU * TWIST_SHARE);
        self.steady_force = lerp(self.steady_force, force, share);
        Touch {
            force,
            carried: rub.admittance.mul_add(force, speed - rub.lead),
        }
    }
}
