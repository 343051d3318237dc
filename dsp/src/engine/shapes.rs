//! The LFOs and envelopes.

use std::f32::consts::TAU;

use super::voice::Stage;
use crate::patch::timing::{Division, LfoShape};
use crate::patch::{Param, Patch};
use crate::primitive::noise::scramble;

/// A decay or release covers all but 1% of its way in its set time.
const TIME_CONSTANTS: f32 = 4.6;
/// Closer than this to its goal, an envelope is there.
const ARRIVED: f32 = 1e-6;

/// A number from -1 to 1 that depends on nothing but its arguments.
pub(super) fn chance(seed: u32, index: u32) -> f32 {
    scramble(scramble(seed) ^ index) as i32 as f32 / 2_147_483_648.0
}

pub(super) struct Lfo {
    shape: Param,
    rate: Param,
    sync: Param,
    retrigger: Param,
}

macro_rules! params {
    ($kind:ident $id:literal: $($field:ident),+) => {
        $kind { $($field: Param::named(concat!($id, ".", stringify!($field))),)+ }
    };
}

pub(super) const LFOS: [Lfo; 2] = [
    params!(Lfo "lfo1": shape, rate, sync, retrigger),
    params!(Lfo "lfo2": shape, rate, sync, retrigger),
];

impl Lfo {
    fn beats(&self, stage: &Stage) -> Option<f64> {
        stage.patch.choice::<Division>(self.sync).beats()
    }

    pub fn rate_hz(&self, stage: &Stage) -> f64 {
        self.beats(stage)
            .map_or(stage.patch.get(self.rate).into(), |beats| {
                stage.clock.tempo_bpm / (60.0 * beats)
            })
    }

    /// The phase that all voices share, a tick after `turns`.
    pub fn shared_turns(&self, turns: f64, stage: &Stage) -> f64 {
        match self.beats(stage) {
            Some(beats) => stage.clock.beats() / beats,
            None => turns + self.rate_hz(stage) * f64::from(stage.elapsed_s),
        }
    }

    /// `own` is a voice's own phase and seed.
    pub fn value(&self, stage: &Stage, shared_turns: f64, own: (f64, u32)) -> f32 {
        let (turns, seed) = if stage.patch.is_on(self.retrigger) {
            own
        } else {
            (shared_turns, 0)
        };
        let cycle = turns.floor();
        let phase = (turns - cycle) as f32;
        let drawn = |ahead: u32| {
            chance(
                seed ^ (self.shape.index() as u32) << 20,
                (cycle as i64 as u32).wrapping_add(ahead),
            )
        };
        match stage.patch.choice(self.shape) {
            LfoShape::Sine => (TAU * phase).sin(),
            LfoShape::Triangle => 1.0 - 4.0 * ((phase + 0.25).fract() - 0.5).abs(),
            LfoShape::Saw => 1.0 - 2.0 * phase,
            LfoShape::Square => 1f32.copysign(0.5 - phase),
            LfoShape::Steps => drawn(0),
            LfoShape::Drift => {
                drawn(0) + (drawn(1) - drawn(0)) * phase * phase * (3.0 - 2.0 * phase)
            }
        }
    }
}

pub(super) struct Contour {
    attack: Param,
    decay: Param,
    sustain: Param,
    release: Param,
}

pub(super) const ENVELOPES: [Contour; 2] = [
    params!(Contour "envelope1": attack, decay, sustain, release),
    params!(Contour "envelope2": attack, decay, sustain, release),
];

#[derive(Clone, Copy, Default)]
pub(super) struct Envelope {
    pub level: f32,
    peaked: bool,
}

impl Envelope {
    pub fn step(&mut self, contour: &Contour, patch: &Patch, held: bool, elapsed_s: f32) {
        if held && !self.peaked {
            let attack_s = patch.get(contour.attack);
            self.level = if attack_s > 0.0 {
                (self.level + elapsed_s / attack_s).min(1.0)
            } else {
                1.0
            };
            self.peaked = self.level == 1.0;
            return;
        }
        let (goal, time) = if held {
            (patch.get(contour.sustain), contour.decay)
        } else {
            (0.0, contour.release)
        };
        let left =
            (self.level - goal) * (-TIME_CONSTANTS * elapsed_s / patch.get(time).max(1e-4)).exp();
        self.level = if left.abs() < ARRIVED {
            goal
        } else {
            goal + left
        };
    }
}
