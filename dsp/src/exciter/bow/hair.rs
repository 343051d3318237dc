//! The bow hair against a port: friction, torsion and noise.

use std::f32::consts::TAU;

use super::arm::{KNEE, Stroke};
use super::friction::{Friction, Rub};
use crate::assist::{ModeForcing, SlipGuard};
use crate::controls::{Controls, Nuance};
use crate::patch::Param;
use crate::primitive::lanes::*;
use crate::primitive::noise::{Noise, density_gain};
use crate::primitive::ramp::Ramp;

const NOISE: Param = Param::named("bow.noise");

/// Keeps this noise apart from a note's others.
const NOISE_STREAM: u32 = 0x626f;
/// The string also rolls under the bow, by this share of what it yields sideways. That damps the
/// waves that a sticking bow traps on either side (Smith 1997).
const TORSION: f32 = 0.22;
/// A steady force twists the string no further. "Steady" is under this share of the pitch.
const TWIST_SHARE: f32 = 0.15;
/// How rough sliding friction is at full noise.
const ROUGHNESS: f32 = 1.0;
/// The hair also drags unevenly, which the body answers between the harmonics.
const RUMBLE: f32 = 1.3;
/// Its corner, which keeps it among a body's strong low modes.
const RUMBLE_HZ: f32 = 700.0;

/// One sample of bowing.
#[derive(Clone, Copy)]
pub(super) struct Rubbed<S: Simd> {
    pub force: Lanes<S>,
    /// The bow's speed less the sliding speed: the string's motion without its ripples.
    pub carried: Lanes<S>,
}

pub(super) struct Hair<S: Simd> {
    friction: Friction<S>,
    speed: Ramp<S>,
    grip: Ramp<S>,
    knee: Lanes<S>,
    guard: SlipGuard<S>,
    forcing: ModeForcing<S>,
    /// The share of a period that a sample takes.
    turn_step: Lanes<S>,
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
            guard: SlipGuard::new(simd),
            forcing: ModeForcing::new(simd),
            turn_step: zero,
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
        self.guard.clear(lanes);
        let speed = cleared(self.speed.value(), lanes);
        self.speed.aim(speed, 1.0, lanes);
    }

    #[inline(always)]
    pub fn control(&mut self, c: &Controls<S>, stroke: &Stroke<S>, pitch_hz: Lanes<S>) {
        debug_assert!(
            (stroke.grip.simd_ge(0.0) & stroke.full_speed.simd_gt(0.0) | !c.active).all_true(),
            "friction only takes energy if its limit and its knee are positive"
        );
        let never = Mask::splat(c.simd, false);
        self.speed.aim(stroke.speed, c.tick_samples, never);
        c.aim(&mut self.grip, stroke.grip);
        self.knee = stroke.full_speed * KNEE;
        self.guard.control(stroke.guard);
        self.forcing.control(stroke.forcing, c.started);
        self.turn_step = pitch_hz * c.rate_hz.recip();
        self.steady_force = flushed(self.steady_force);
        self.noise.seed(c.started, c.seeds, NOISE_STREAM);
        self.roughness =
            c.get(NOISE) * c.nuance(Nuance::Noise) * (ROUGHNESS * density_gain(c.rate_hz));
        self.rumble = flushed(self.rumble);
        self.rumble_share = (TAU * RUMBLE_HZ / c.rate_hz).min(1.0);
    }

    #[inline(always)]
    pub fn rub(&mut self, free: Lanes<S>, admittance: Lanes<S>) -> Rubbed<S> {
        let (torsion, speed) = (admittance * TORSION, self.speed.next());
        let hiss = self.noise.draw() * self.roughness;
        self.rumble = (hiss - self.rumble).mul_add(self.rumble_share, self.rumble);
        let speed = (self.rumble * RUMBLE).mul_add(speed, speed);
        let grip = self.forcing.rock(self.grip.next().max(0.0), self.turn_step);
        let stuck = !self.friction.slipping;
        let rub = Rub {
            relative_speed: torsion.mul_add(self.steady_force, speed) - free,
            admittance: (admittance + torsion).max(1e-6),
            grip,
            hold: self.guard.hold(self.turn_step),
            knee: self.knee,
        };
        let (force, before) = self.friction.solve(rub);
        let slipping = self.friction.slipping;
        self.guard
            .release(stuck & slipping, (1.0 - before) * self.turn_step);
        let force = only(hiss, slipping).mul_add(force, force);
        let share = self.turn_step * (TAU * TWIST_SHARE);
        self.steady_force = lerp(self.steady_force, force, share);
        Rubbed {
            force,
            carried: rub.admittance.mul_add(force, speed - rub.relative_speed),
        }
    }
}
