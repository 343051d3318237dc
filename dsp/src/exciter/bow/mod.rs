//! A bow: stick-slip friction through the port, with a player who keeps it speaking.

mod friction;
mod player;

use std::f32::consts::TAU;

use super::{Exciter, Intent, plain_hold};
use crate::controls::Controls;
use crate::patch::Param;
use crate::picture::{Bowing, Picture};
use crate::port::{Hold, Load, Port};
use crate::primitive::lanes::*;
use crate::primitive::math::{cents_to_ratio, sin_cos_turns};
use crate::primitive::noise::{Noise, density_gain};
use crate::primitive::ramp::Ramp;
use friction::{Friction, Rub, SLIDING};
use player::{KNEE, Player, flattening_cents, playable};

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
const ROUGHNESS: f32 = 0.5;
const EAR_REACH_CENTS: f32 = 60.0;
/// Schelleng's minimum over his maximum, times the position, as measured on the Violin.
const LEAST_FORCE_SHARE: f32 = 0.012;

pub(super) struct Bow<S: Simd> {
    player: Player<S>,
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
    coaxing: Lanes<S>,
    coaxing_turns: Lanes<S>,
    steady_force: Lanes<S>,
    noise: Noise<S>,
    roughness: Lanes<S>,
    /// The load's own, from the last tick.
    harmonic: Lanes<S>,
    position: Lanes<S>,
}

impl<S: Simd> Bow<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            player: Player::new(simd),
            friction: Friction::new(simd),
            speed: Ramp::new(simd),
            grip: Ramp::new(simd),
            knee: zero,
            guard: zero,
            turns: zero,
            turn_step: zero,
            coaxing: zero,
            coaxing_turns: zero,
            steady_force: zero,
            noise: Noise::new(simd),
            roughness: zero,
            harmonic: zero,
            position: zero,
        }
    }
}

impl<S: Simd> Exciter<S> for Bow<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.friction.clear(lanes);
        self.steady_force = cleared(self.steady_force, lanes);
        self.harmonic = cleared(self.harmonic, lanes);
        self.turns = lanes.select(splat(self.turns.simd, 1.0), self.turns);
        self.speed
            .aim(cleared(self.speed.value(), lanes), 1.0, lanes);
    }

    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        let mut hold = plain_hold(c);
        hold.position = lerp(hold.position, playable(hold.position), self.harmonic);
        hold.pitch_hz *= cents_to_ratio(flattening_cents(c) * self.harmonic);
        hold
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, _hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        let touched = self.player.touches() & !c.started;
        let stroke = self.player.stroke(c, load);
        self.speed
            .aim(stroke.speed, c.tick_samples, Mask::splat(c.simd, false));
        c.aim(&mut self.grip, stroke.grip);
        self.knee = stroke.full_speed * KNEE;
        (self.guard, self.coaxing) = (stroke.guard, stroke.coaxing);
        self.coaxing_turns = cleared(self.coaxing_turns.fract(), c.started);
        self.turn_step = load.pitch_hz * c.rate_hz.recip();
        self.turns = self.turns.min(1.0);
        self.steady_force = flushed(self.steady_force);
        self.noise.seed(c.started, c.seeds, NOISE_STREAM);
        self.roughness = c.get(NOISE) * (ROUGHNESS * density_gain(c.rate_hz));
        (self.harmonic, self.position) = (load.harmonic, stroke.position);
        let busy = self.player.touches() | touched;
        Intent {
            listens: busy.any_true(),
            busy,
            ear_reach_cents: only(c.splat(EAR_REACH_CENTS), stroke.steady),
        }
    }

    #[inline(always)]
    fn push(&mut self, port: Port<S>) -> Lanes<S> {
        let torsion = port.admittance * TORSION;
        self.turns += self.turn_step;
        let early = ((GUARD_END_TURNS - self.turns) * GUARD_FADE_TURNS.recip()).clamp(0.0, 1.0);
        let mut grip = self.grip.next().max(0.0);
        if self.coaxing.simd_gt(0.0).any_true() {
            self.coaxing_turns += self.turn_step;
            grip *= sin_cos_turns(self.coaxing_turns)
                .0
                .mul_add(self.coaxing, 1.0);
        }
        let stuck = !self.friction.slipping;
        let (force, before) = self.friction.solve(Rub {
            lead: torsion.mul_add(self.steady_force, self.speed.next()) - port.free,
            admittance: (port.admittance + torsion).max(1e-6),
            grip,
            hold: early.mul_add(self.guard, 1.0),
            knee: self.knee,
        });
        let slipping = self.friction.slipping;
        let released = stuck & slipping & self.turns.simd_gt(0.5);
        self.turns = released.select((1.0 - before) * self.turn_step, self.turns);
        let force = only(self.noise.draw() * self.roughness, slipping).mul_add(force, force);
        self.steady_force = lerp(
            self.steady_force,
            force,
            self.turn_step * (TAU * TWIST_SHARE),
        );
        force
    }

    fn draw(&self, lane: usize, picture: &mut Picture) {
        let position = self.position[lane];
        let most_force = self.knee[lane] / (KNEE * position * (1.0 - SLIDING));
        picture.bowing = Some(Bowing {
            position,
            force: self.grip.value()[lane],
            least_force: most_force * LEAST_FORCE_SHARE / position,
            most_force,
        });
    }
}
