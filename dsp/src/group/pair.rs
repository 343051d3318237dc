//! A group's resonators, as one thing for the exciter to touch.

use super::dispatch::{AnyExciter, PortHistory};
use super::second::Second;
use super::slot::Slot;
use crate::controls::Controls;
use crate::patch::{Link, Param, Patch};
use crate::port::{Hold, Load};
use crate::primitive::lanes::*;
use crate::primitive::ramp::Ramp;

const LEVEL: Param = Param::named("resonator.level");

pub(super) struct ResonatorPair<S: Simd> {
    pub first: Slot<S>,
    second: Second<S>,
    level: Ramp<S>,
    /// Whether the level stays at one, or at zero, until the next tick.
    full: bool,
    muted: bool,
}

impl<S: Simd> ResonatorPair<S> {
    pub fn new(simd: S, highest_rate_hz: f32) -> Self {
        Self {
            first: Slot::new(simd, highest_rate_hz),
            second: Second::new(simd, highest_rate_hz),
            level: Ramp::new(simd),
            full: true,
            muted: false,
        }
    }

    pub fn open(&mut self, patch: &Patch) {
        self.first.choose(patch.resonator());
        self.second.open(patch);
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.first.clear(lanes);
        if self.second.link != Link::Off {
            self.second.clear(lanes);
        }
    }

    /// `key_hz` is the pitch that should be heard, without any correction.
    #[inline(always)]
    pub fn control(
        &mut self,
        c: &Controls<S>,
        hold: &Hold<S>,
        key_hz: Lanes<S>,
        highest_hz: f32,
    ) -> Load<S> {
        let level = c.get(LEVEL);
        c.aim(&mut self.level, level);
        let settled = (self.level.value() - level).abs().simd_lt(1e-6);
        self.full = (settled & level.simd_eq(1.0) | !c.active).all_true();
        self.muted = (settled & level.simd_eq(0.0) | !c.active).all_true();
        if self.second.link != Link::Off {
            let own = Controls {
                pitch_hz: key_hz,
                ..*c
            };
            self.second.control(&own, hold.damper, highest_hz);
        }
        self.first.control(c, hold)
    }

    /// If the exciter `listens` it fills in the contact's pushes; otherwise they are given.
    #[inline(always)]
    pub fn render(
        &mut self,
        exciter: &mut dyn AnyExciter<S>,
        listens: bool,
        history: PortHistory<S>,
        sound: &mut [Stereo<S>],
    ) {
        if self.muted && !listens {
            return sound.fill([splat(self.level.value().simd, 0.0); 2]);
        }
        if self.second.link == Link::Coupled {
            self.second
                .couple(&mut self.first, listens.then_some(exciter), history, sound);
        } else {
            let pushes = history.pushes;
            match listens {
                true => self
                    .first
                    .play(exciter, PortHistory { pushes, ..history }, sound),
                false => self.first.run(pushes, sound),
            }
            if self.second.link != Link::Off {
                self.second.follow(pushes, sound);
            }
        }
        if !self.full {
            for sound in sound {
                let level = self.level.next();
                *sound = [sound[0] * level, sound[1] * level];
            }
        }
    }
}
