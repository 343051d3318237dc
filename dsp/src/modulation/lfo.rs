//! The two LFOs.

use std::f32::consts::TAU;

use crate::controls::ControlTick;
use crate::patch::Param;
use crate::patch::timing::{Division, LfoShape};
use crate::primitive::noise::chance;

pub(super) struct Lfo {
    shape: Param,
    rate: Param,
    sync: Param,
    retrigger: Param,
}

pub(super) const LFOS: [Lfo; 2] = [
    params!(Lfo "lfo1": shape, rate, sync, retrigger),
    params!(Lfo "lfo2": shape, rate, sync, retrigger),
];

impl Lfo {
    fn beats(&self, tick: &ControlTick) -> Option<f64> {
        tick.patch.choice::<Division>(self.sync).beats()
    }

    pub fn rate_hz(&self, tick: &ControlTick) -> f64 {
        self.beats(tick)
            .map_or(tick.patch.get(self.rate).into(), |beats| {
                tick.clock.tempo_bpm / (60.0 * beats)
            })
    }

    /// The phase that all voices share, a tick after `turns`.
    pub fn shared_turns(&self, turns: f64, tick: &ControlTick) -> f64 {
        match self.beats(tick) {
            Some(beats) => tick.clock.beats() / beats,
            None => turns + self.rate_hz(tick) * f64::from(tick.elapsed_s),
        }
    }

    /// `own` is a voice's own phase and seed.
    pub fn value(&self, tick: &ControlTick, shared_turns: f64, own: (f64, u32)) -> f32 {
        let (turns, seed) = if tick.patch.is_on(self.retrigger) {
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
        match tick.patch.choice(self.shape) {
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
