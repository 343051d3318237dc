//! A chorus: each side is joined by two copies of itself on slowly swinging delays.

use std::f32::consts::{FRAC_1_SQRT_2, TAU};

use super::ring::Rings;
use super::{Blend, Fader, Frame, Tick};
use crate::controls::TICK_SAMPLES;
use crate::patch::{Param, Patch};

const MIX: Param = Param::named("chorus.mix");
const RATE: Param = Param::named("chorus.rate");
const DEPTH: Param = Param::named("chorus.depth");

/// For each copy, left ones first: its mean delay, its rate as a share of the set one, and its
/// phase. Unequal rates keep the pattern from repeating.
const COPIES: [(f32, f32, f32); 4] = [
    (0.013, 1.0, 0.0),
    (0.021, 0.79, 0.5),
    (0.016, 0.93, 0.25),
    (0.024, 0.71, 0.75),
];
const WIDEST_SWING_S: f32 = 0.006;
const LONGEST_S: f32 = 0.031;
/// Above this rate the swing narrows, so that the detuning stays the same.
const FULL_SWING_HZ: f32 = 0.6;

pub(super) struct Chorus {
    rate_hz: f32,
    blend: Blend,
    rings: Rings<2>,
    turns: [f32; 4],
    delays: [Fader; 4],
}

impl Chorus {
    pub fn new(rate_hz: f32) -> Self {
        Self {
            rate_hz,
            blend: Blend::default(),
            rings: Rings::new(LONGEST_S * rate_hz),
            turns: [0.0; 4],
            delays: Default::default(),
        }
    }

    pub fn control(&mut self, patch: &Patch, tick: &Tick, waking: bool) {
        let starting = self.blend.control(patch.get(MIX), waking, self.rate_hz);
        if starting {
            self.rings.clear();
        }
        if !self.blend.running {
            return;
        }
        let rate_hz = patch.get(RATE);
        let swing_s = WIDEST_SWING_S * patch.get(DEPTH) * (FULL_SWING_HZ / rate_hz).min(1.0);
        for ((turns, delay), (mean_s, pace, phase)) in
            self.turns.iter_mut().zip(&mut self.delays).zip(COPIES)
        {
            let step = pace * rate_hz / self.rate_hz;
            *turns = if starting {
                phase
            } else {
                (*turns + step * tick.elapsed as f32).fract()
            };
            let delay_at = |turns: f32| (mean_s + swing_s * (TAU * turns).sin()) * self.rate_hz;
            if starting {
                delay.aim(delay_at(*turns), true);
            }
            delay.aim(delay_at(*turns + step * TICK_SAMPLES as f32), false);
        }
    }

    pub fn process(&mut self, frames: &mut [Frame]) {
        if !self.blend.running {
            return;
        }
        for frame in frames {
            let mut copies = [0.0; 2];
            for (copy, delay) in self.delays.iter_mut().enumerate() {
                copies[copy / 2] += self.rings.read_between(copy / 2, delay.next()) * FRAC_1_SQRT_2;
            }
            self.rings.push(self.blend.send(*frame));
            self.blend.mix(frame, copies);
        }
    }
}
