//! The pipe under a tuned bar, which swells its fundamental, and a vibraphone's fan at its mouth.

use crate::controls::Controls;
use crate::patch::Param;
use crate::primitive::lanes::*;
use crate::primitive::math::sin_cos_turns;
use crate::primitive::ramp::Ramp;
use crate::primitive::svf::Svf;

const PIPE: Param = Param::named("modal.pipe");
const TREMOLO: Param = Param::named("modal.tremolo");
const TREMOLO_RATE: Param = Param::named("modal.tremolo_rate");

/// From how fast the fundamental grows in recordings of marimbas and vibraphones.
const QUALITY: f32 = 32.0;
/// The gain of the whole pipe's own sound, and that of the object beside it.
const SWELL: f32 = 2.4;
const DIRECT: f32 = 0.6;

pub(super) struct Pipe<S: Simd> {
    air: Svf<S>,
    swell: Ramp<S>,
    direct: Ramp<S>,
    fan_turns: Lanes<S>,
    in_use: bool,
}

impl<S: Simd> Pipe<S> {
    pub fn new(simd: S) -> Self {
        Self {
            air: Svf::new(simd),
            swell: Ramp::new(simd),
            direct: Ramp::new(simd),
            fan_turns: splat(simd, 0.0),
            in_use: false,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.air.clear(lanes);
    }

    #[inline(always)]
    pub fn control(&mut self, c: &Controls<S>, pitch_hz: Lanes<S>) {
        let amount = only(c.get(PIPE), c.active);
        let was_in_use = self.in_use && !c.opening;
        self.in_use = (amount + self.swell.value()).simd_gt(0.0).any_true();
        if self.in_use && !was_in_use {
            self.air.clear(Mask::splat(c.simd, true));
            self.direct
                .aim(c.splat(1.0), 1.0, Mask::splat(c.simd, true));
        }
        self.turn(c);
        if self.in_use {
            self.air.tune(pitch_hz, c.splat(QUALITY.recip()), c.rate_hz);
            let (shut, _) = sin_cos_turns(self.fan_turns * 0.5);
            let open = 1.0 - shut * shut * c.get(TREMOLO);
            c.aim(&mut self.swell, amount * open * (SWELL / QUALITY));
            c.aim(&mut self.direct, amount.mul_add(DIRECT - 1.0, 1.0));
        }
    }

    /// All the fans are on one shaft, so a new note takes the angle of one that sounds.
    #[inline(always)]
    fn turn(&mut self, c: &Controls<S>) {
        self.fan_turns = c
            .get(TREMOLO_RATE)
            .mul_add(c.elapsed_s, self.fan_turns)
            .fract();
        let shaft = each(c.active & !c.started)
            .next()
            .map_or(0.0, |lane| self.fan_turns[lane]);
        self.fan_turns = c.started.select(c.splat(shaft), self.fan_turns);
    }

    #[inline(always)]
    pub fn step(&mut self, [left, right]: Stereo<S>) -> Stereo<S> {
        if !self.in_use {
            return [left, right];
        }
        let swell = self.air.step((left + right) * 0.5).0 * self.swell.next();
        let direct = self.direct.next();
        [left.mul_add(direct, swell), right.mul_add(direct, swell)]
    }
}
