//! The bow arm: it turns a note and the controls into a speed and a force at which the load speaks.
//!
//! The force follows Schelleng's limits. Its constants are design values and no measurements: they
//! keep every key of the factory presets in Helmholtz motion from a pressure of 0.25 to 0.75.

use std::f32::consts::{FRAC_1_PI, TAU};

use super::friction::SLIDING;
use crate::assist::{ModeForcing, SlipGuard};
use crate::controls::{Controls, Nuance};
use crate::patch::Param;
use crate::port::Load;
use crate::primitive::lanes::*;
use crate::primitive::math::{atan2, exp, exp2, smoothstep};
use crate::primitive::noise::Noise;

const PRESSURE: Param = Param::named("bow.pressure");
const SPEED: Param = Param::named("bow.speed");
const ATTACK: Param = Param::named("bow.attack");
const SWELL: Param = Param::named("bow.swell");
const TREMOLO: Param = Param::named("bow.tremolo");
const WAVER: Param = Param::named("bow.waver");

/// The force at the middle of the pressure, as a share of Schelleng's maximum: well over his
/// minimum, and with little flattening.
const MIDDLE_SHARE: f32 = 0.25;
/// The octaves of force across the pressure, if it had no steeper ends. Its middle half then stays
/// under that maximum.
const PRESSURE_OCTAVES: f32 = 3.2;
/// The octaves that the outer quarters add: to a surface sound, and to a scratch.
const END_OCTAVES: [f32; 2] = [1.5, 1.8];
/// The octaves of force from the softest note to the loudest, which make loud notes brighter.
const DYNAMICS_OCTAVES: f32 = 1.0;
/// The force is halved at this pitch, since high notes flatten sooner.
const LIGHTER_HZ: f32 = 2500.0;
/// The height of the loudest note's sawtooth, which is the bow's speed over its position. The
/// port's hardest pushes are about one.
const LOUDEST: f32 = 1.6;
/// The velocity of a bar's or a bowl's mode, as a share of that height.
const RUBBED_SPEED: f32 = 1.2;
/// How fast a bar's mode grows at the middle of the pressure, beyond its own decay.
const RUBBED_GROWTH_PER_S: f32 = 12.0;
/// A bow at a node would need an endless force.
const LEAST_COUPLING: f32 = 0.05;
/// Bounds the force where a mode is damped or barely reached.
const MOST_RUBBED_GRIP: f32 = 8.0;
/// The friction curve's knee as a share of the bow's speed. Tying the two keeps the curve's shape
/// alike at every dynamic.
pub(super) const KNEE: f32 = 0.5;
/// The share of the force with which the bow rests on the string before it moves, so that the first
/// slip is a whole one.
const RESTING_FORCE: f32 = 0.5;
/// Keeps this noise apart from a note's others.
const LUCK_STREAM: u32 = 0x6277;
/// How often the arm's error heads somewhere new: about the rate of a hand's tremor.
const WAVER_HZ: f32 = 7.0;
/// How far that takes the speed at full waver.
const WAVER_OCTAVES: f32 = 1.0;
/// The time to leave the string: quick, but several periods of a violin note, so no click.
const LIFT_S: f32 = 0.012;
/// How long a soft note blooms.
const SWELL_S: f32 = 1.2;
/// At full swell it starts 15 dB down.
const SWELL_OCTAVES: f32 = 2.5;
/// Flattening in cents at A4 for a force at Schelleng's maximum. Making it up ahead is an assist,
/// which leaves the pitch servo less to do.
const FLATTENING_CENTS: f32 = 32.0;

/// What the arm does until the next tick.
#[derive(Clone, Copy)]
pub(super) struct Stroke<S: Simd> {
    /// Signed by its direction.
    pub speed: Lanes<S>,
    /// The speed of a full stroke.
    pub full_speed: Lanes<S>,
    /// The limit of static friction.
    pub grip: Lanes<S>,
    /// What the slip guard adds to that limit, as a multiple of it.
    pub guard: Lanes<S>,
    /// The share by which the grip rocks at the pitch.
    pub forcing: Lanes<S>,
    /// The distance from the bridge as a share of the sounding length.
    pub position: Lanes<S>,
    /// Whether the note has settled, so that its pitch can be judged.
    pub steady: Mask<S>,
}

pub(super) struct Arm<S: Simd> {
    /// One for a down-bow, and minus one for an up-bow.
    direction: Lanes<S>,
    /// Follows the direction, from rest.
    motion: Lanes<S>,
    /// One on the string, and zero off it.
    pub contact: Lanes<S>,
    /// Grows to one as a note blooms.
    bloom: Lanes<S>,
    tremolo_turns: Lanes<S>,
    /// No arm is quite steady. Its error heads for a new goal several times a second.
    waver: Lanes<S>,
    waver_goal: Lanes<S>,
    waver_turns: Lanes<S>,
    luck: Noise<S>,
}

impl<S: Simd> Arm<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            direction: zero,
            motion: zero,
            contact: zero,
            bloom: zero,
            tremolo_turns: zero,
            waver: zero,
            waver_goal: zero,
            waver_turns: zero,
            luck: Noise::new(simd),
        }
    }

    #[inline(always)]
    pub fn stroke(&mut self, c: &Controls<S>, load: &Load<S>) -> Stroke<S> {
        self.step(c);
        let waver = self.waver(c) * c.get(WAVER) * WAVER_OCTAVES;
        let half_coupling = (load.coupling * 0.5).clamp(1e-3, 1.0);
        let position = atan2(half_coupling.sqrt(), (1.0 - half_coupling).sqrt()) * FRAC_1_PI;
        let loudness = c.dynamics.mul_add(0.8, 0.2) * c.dynamics.mul_add(0.9, 0.1);
        let (softness, unopened) = (
            1.0 - smoothstep(c.velocity.mul_add(1.6, -0.35)),
            1.0 - self.bloom,
        );
        let swell = c.get(SWELL) * softness * unopened * unopened * -SWELL_OCTAVES;
        let height = loudness * exp2((c.get(SPEED) - 0.5).mul_add(2.0, swell + waver)) * LOUDEST;
        let coupling = load.coupling.max(LEAST_COUPLING);
        let full_speed = height * lerp(coupling.sqrt() * RUBBED_SPEED, position, load.harmonic);

        // Schelleng's maximum is the force that the returning corner can still tear loose.
        let share = force_share(c);
        let on_string = share * height / (load.admittance.max(0.25) * (1.0 - SLIDING));
        // A few modes have no corner. They grow by the slope of the friction curve.
        let slope = (1.0 - SLIDING) * KNEE / ((1.0 + KNEE) * (1.0 + KNEE));
        let growth_per_s = pressure_gain(c).mul_add(RUBBED_GROWTH_PER_S, load.decay_per_s * 1.5);
        let yielding = load.pitch_hz * coupling * (2.0 * slope);
        let on_bar = full_speed * (growth_per_s / yielding).min(MOST_RUBBED_GRIP);
        let weight = self
            .motion
            .abs()
            .mul_add(1.0 - RESTING_FORCE, RESTING_FORCE)
            * self.contact;

        debug_assert!(
            (position.simd_gt(0.0) & position.simd_le(0.501) | !c.active).all_true(),
            "Schelleng's limits take the distance to the nearer end"
        );
        let pressure = c.get(PRESSURE);
        Stroke {
            speed: full_speed * self.motion,
            full_speed,
            grip: lerp(on_bar, on_string, load.harmonic) * weight,
            guard: SlipGuard::strength(pressure, position, share, load.harmonic)
                * c.nuance(Nuance::Guard),
            forcing: ModeForcing::depth(c.age_s, growth_per_s, c.get(ATTACK), load.harmonic),
            position,
            steady: c.held
                & self.motion.abs().simd_gt(0.7)
                & (pressure * load.harmonic).simd_lt(0.85),
        }
    }

    /// From -1 to 1.
    #[inline(always)]
    fn waver(&mut self, c: &Controls<S>) -> Lanes<S> {
        self.luck.seed(c.started, c.seeds, LUCK_STREAM);
        let step = WAVER_HZ * c.elapsed_s;
        let turns = cleared(self.waver_turns + step, c.started);
        self.waver_turns = turns.fract();
        let renewed = turns.simd_ge(1.0) | c.started;
        if renewed.any_true() {
            // Seeding each draw from the last keeps a note's luck the same at every rate.
            let seeds = *self.waver_goal.bitcast::<Bits<S>>();
            self.luck.seed(renewed & !c.started, &seeds, LUCK_STREAM);
            self.waver_goal = renewed.select(self.luck.draw(), self.waver_goal);
        }
        let waver = lerp(self.waver, self.waver_goal, c.splat(step.min(1.0)));
        self.waver = cleared(waver, c.started);
        self.waver
    }

    /// Moves the arm on. A repeated note and each stroke of a tremolo turn the bow round.
    #[inline(always)]
    fn step(&mut self, c: &Controls<S>) {
        let tremolo_hz = c.get(TREMOLO);
        let turns = cleared(
            tremolo_hz.mul_add(c.elapsed_s, self.tremolo_turns),
            c.struck,
        );
        self.tremolo_turns = turns.fract();
        let turning = c.struck | turns.simd_ge(1.0);
        let direction = turning.select(-self.direction, self.direction);
        self.direction = c.started.select(c.splat(1.0), direction);

        let elapsed_s = c
            .started
            .select(c.splat(c.tick_samples / c.rate_hz), c.splat(c.elapsed_s));
        // The attack is the time to nine tenths of the speed; hard playing shortens it.
        let attack_s = c.get(ATTACK) * c.nuance(Nuance::Attack) * exp2((0.63 - c.velocity) * 1.5);
        let pace_per_s = (2.3 / attack_s).max(tremolo_hz * TAU * 2.0);
        let share = 1.0 - exp(-elapsed_s * pace_per_s);
        self.motion = lerp(cleared(self.motion, c.started), self.direction, share);
        let lift = elapsed_s * LIFT_S.recip();
        let contact = (self.contact + c.held.select(lift * 4.0, -lift)).clamp(0.0, 1.0);
        self.contact = only(c.started.select(c.splat(1.0), contact), c.active);
        self.bloom = cleared(self.bloom + c.elapsed_s / SWELL_S, c.started).min(1.0);
    }
}

/// The force against that at the middle of the pressure.
#[inline(always)]
fn pressure_gain<S: Simd>(c: &Controls<S>) -> Lanes<S> {
    let offset = c.get(PRESSURE) - 0.5;
    let end = (offset.abs().mul_add(4.0, -1.0)).max(0.0);
    let ends = offset
        .simd_lt(0.0)
        .select(c.splat(-END_OCTAVES[0]), c.splat(END_OCTAVES[1]));
    exp2(offset.mul_add(PRESSURE_OCTAVES, end * end * ends))
}

/// The force as a share of Schelleng's maximum. A faster bow is further under it.
#[inline(always)]
fn force_share<S: Simd>(c: &Controls<S>) -> Lanes<S> {
    let octaves = (c.dynamics - 0.7).mul_add(DYNAMICS_OCTAVES, (0.5 - c.get(SPEED)) * 0.8);
    let scratch = smoothstep(c.get(PRESSURE).mul_add(4.0, -3.0));
    let lighter = (c.pitch_hz * (1.0 - scratch)).mul_add(LIGHTER_HZ.recip(), 1.0);
    pressure_gain(c) * c.nuance(Nuance::Force) * exp2(octaves) * MIDDLE_SHARE / lighter
}

/// How far friction's hysteresis will flatten a string. The player stops it that much higher.
#[inline(always)]
pub(super) fn flattening_cents<S: Simd>(c: &Controls<S>) -> Lanes<S> {
    let share = force_share(c).min(0.8);
    (share * share - 0.05).max(0.0) * (c.pitch_hz * (1.0 / 440.0)).sqrt() * FLATTENING_CENTS
}
