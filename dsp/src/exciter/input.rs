//! The host's audio as a force on every held note (van den Doel 1998, section 6.3).

use super::forcing::{Gate, Slope};
use super::{Block, Exciter, Intent};
use crate::assist::{DriveLimiter, DriveMatching};
use crate::controls::Controls;
use crate::patch::Param;
use crate::port::{Hold, Load};
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::math::{DB_PER_DOUBLING, exp2};
use crate::primitive::ramp::Ramp;

const GAIN: Param = Param::named("input.gain");
const SIDE: Param = Param::named("input.side");
const BRIGHTNESS: Param = Param::named("input.brightness");
const ATTACK: Param = Param::named("input.attack");
const RELEASE: Param = Param::named("input.release");

/// Music has less power in each hertz the higher it goes, so the drive rises as the fourth root of
/// the pitch from here.
const PIVOT_HZ: f32 = 261.6;
/// What lies below this share of the pitch only leans on the resonator, and is left out.
const LOWEST_SHARE: f32 = 0.25;
/// The force levels off here, since the drive limiter cannot catch a single blow.
const MOST_FORCE: f32 = 2.0;

pub(super) struct Input<S: Simd> {
    gains: [Ramp<S>; 2],
    slope: Slope<S>,
    steady: OnePole<S>,
    gate: Gate<S>,
    matching: DriveMatching<S>,
    limiter: DriveLimiter<S>,
}

impl<S: Simd> Input<S> {
    pub fn new(simd: S) -> Self {
        Self {
            gains: [Ramp::new(simd); 2],
            slope: Slope::new(simd),
            steady: OnePole::new(simd),
            gate: Gate::new(simd),
            matching: DriveMatching::new(simd),
            limiter: DriveLimiter::new(simd),
        }
    }
}

impl<S: Simd> Exciter<S> for Input<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.steady.clear(lanes);
        self.limiter.clear(lanes);
    }

    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        self.gate.hold(c, c.get(ATTACK), c.get(RELEASE))
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, _hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        self.slope
            .tune(c, load.pitch_hz, 1.0 - c.get(BRIGHTNESS) * 2.0);
        self.steady.tune(load.pitch_hz * LOWEST_SHARE, c.rate_hz);
        let tilt = (load.pitch_hz * PIVOT_HZ.recip()).sqrt().sqrt();
        let gain = exp2(c.get(GAIN) * DB_PER_DOUBLING.recip()) * c.dynamics.mul_add(0.8, 0.2);
        let gain = gain * tilt * self.gate.level() * self.matching.gain(c, load);
        let (gain, side) = (gain * self.limiter.share(c) * 0.5, c.get(SIDE));
        c.aim(&mut self.gains[0], gain * (1.0 - side));
        c.aim(&mut self.gains[1], gain * (1.0 + side));
        Intent::deaf(c.simd, self.gate.busy(c))
    }

    #[inline(always)]
    fn fill(&mut self, block: &Block, pushes: &mut [Lanes<S>]) {
        for (push, &[left, right]) in pushes.iter_mut().zip(block.input) {
            let heard = self.gains[0]
                .next()
                .mul_add(left, self.gains[1].next() * right);
            let force = flushed(self.slope.pass(heard - self.steady.step(heard)));
            *push = force / (force * force).mul_add(MOST_FORCE.powi(-2), 1.0).sqrt();
        }
    }

    #[inline(always)]
    fn radiate(&mut self, _block: &Block, _pushes: &[Lanes<S>], sound: &mut [Stereo<S>]) {
        self.limiter.hear(sound);
    }
}
