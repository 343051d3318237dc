//! A scrape: the profile of a fractal surface, read at the speed of the stroke (van den Doel 1998,
//! section 6.2).

use super::forcing::{Gate, Profile, Slope, pace};
use super::{Block, Exciter, Intent};
use crate::assist::DriveMatching;
use crate::controls::Controls;
use crate::patch::Param;
use crate::port::{Hold, Load};
use crate::primitive::lanes::*;
use crate::primitive::math::exp2;
use crate::primitive::ramp::Ramp;

const SPEED: Param = Param::named("scrape.speed");
const FORCE: Param = Param::named("scrape.force");
const ROUGHNESS: Param = Param::named("scrape.roughness");
const GRIT: Param = Param::named("scrape.grit");
const ATTACK: Param = Param::named("scrape.attack");
const RELEASE: Param = Param::named("scrape.release");

const STREAMS: [u32; 2] = [0x7363, 0x7364];
/// The finest detail that passes at full speed, and the octaves down from there to the slowest.
const FASTEST_POINTS_PER_S: f32 = 32_000.0;
const SPEED_OCTAVES: f32 = 6.0;
/// However slow the stroke, it still reaches the note itself.
const LEAST_POINTS_A_PERIOD: f32 = 3.0;
/// The speed that the softest note loses.
const DYNAMICS_SPEED: f32 = 0.25;
/// Bumps pass at this rate at full speed, and at an eighth of it at the slowest.
const FASTEST_BUMPS_PER_S: f32 = 240.0;
/// One over the root mean square of a profile's square.
const BUMP_GAIN: f32 = 3.0;

pub(super) struct Scrape<S: Simd> {
    surface: Profile<S>,
    surface_step: Lanes<S>,
    slope: Slope<S>,
    bumps: Profile<S>,
    bump_step: Lanes<S>,
    /// The force on level ground, and what a bump adds.
    force: Ramp<S>,
    bump_force: Ramp<S>,
    gate: Gate<S>,
    matching: DriveMatching<S>,
}

impl<S: Simd> Scrape<S> {
    pub fn new(simd: S) -> Self {
        Self {
            surface: Profile::new(simd),
            surface_step: splat(simd, 0.0),
            slope: Slope::new(simd),
            bumps: Profile::new(simd),
            bump_step: splat(simd, 0.0),
            force: Ramp::new(simd),
            bump_force: Ramp::new(simd),
            gate: Gate::new(simd),
            matching: DriveMatching::new(simd),
        }
    }
}

impl<S: Simd> Exciter<S> for Scrape<S> {
    /// Nothing comes back from the resonator, and a started lane resets itself.
    #[inline(always)]
    fn clear(&mut self, _lanes: Mask<S>) {}

    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        self.gate.hold(c, c.get(ATTACK), c.get(RELEASE))
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, _hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        self.surface.restart(c, STREAMS[0]);
        self.bumps.restart(c, STREAMS[1]);
        let (speed, roughness, grit) = (c.get(SPEED), c.get(ROUGHNESS), c.get(GRIT));
        let slowness = (c.dynamics - 1.0).mul_add(DYNAMICS_SPEED, speed - 1.0);
        let points_per_s = exp2(slowness * SPEED_OCTAVES) * FASTEST_POINTS_PER_S;
        let (step, density) = pace(c, points_per_s.max(c.pitch_hz * LEAST_POINTS_A_PERIOD));
        self.surface_step = step;
        self.bump_step = exp2(slowness * 3.0) * (FASTEST_BUMPS_PER_S / c.rate_hz);
        self.slope.tune(c, load.pitch_hz, 2.0 - roughness * 2.0);

        // A rough surface gives the overtones more, so it gets less force for the same loudness.
        let effort = c.get(FORCE) * c.dynamics * (c.dynamics + 1.0) * speed.sqrt();
        let force = effort * roughness.mul_add(-0.6, 1.3) * density;
        let force = force * self.gate.level() * self.matching.gain(c, load);
        c.aim(&mut self.force, force * (1.0 - grit));
        c.aim(&mut self.bump_force, force * grit * BUMP_GAIN);
        Intent::deaf(c.simd, self.gate.busy(c))
    }

    #[inline(always)]
    fn fill(&mut self, _block: &Block, pushes: &mut [Lanes<S>]) {
        // Two short loops over copies keep all the state in registers.
        let (mut bumps, mut forces) = (self.bumps, [self.force, self.bump_force]);
        for push in pushes.iter_mut() {
            let bump = bumps.next(self.bump_step);
            *push = (bump * bump).mul_add(forces[1].next(), forces[0].next());
        }
        (self.bumps, [self.force, self.bump_force]) = (bumps, forces);
        let (mut surface, mut slope) = (self.surface, self.slope);
        for push in pushes {
            *push *= slope.pass(surface.next(self.surface_step));
        }
        (self.surface, self.slope) = (surface, slope);
    }
}
