//! The delay: echoes on the host's beat, darker with each repeat, that can cross from side to side.

use std::array::from_fn;
use std::f32::consts::TAU;

use super::ring::{Rings, Taps};
use super::{Blend, Fader, Frame, Tick, flush};
use crate::patch::timing::Division;
use crate::patch::{Param, Patch};

const MIX: Param = Param::named("delay.mix");
const SYNC: Param = Param::named("delay.sync");
const TIME: Param = Param::named("delay.time");
const FEEDBACK: Param = Param::named("delay.feedback");
const TONE: Param = Param::named("delay.tone");
const CROSS: Param = Param::named("delay.cross");

const LONGEST_S: f64 = 4.0;
/// Full feedback still dies away.
const MOST_FEEDBACK: f32 = 0.95;

pub(super) struct Echo {
    rate_hz: f32,
    blend: Blend,
    rings: Rings<2>,
    taps: Taps<2>,
    feedback: Fader,
    cross: Fader,
    tone: Fader,
    lows: Frame,
}

impl Echo {
    pub fn new(rate_hz: f32) -> Self {
        Self {
            rate_hz,
            blend: Blend::default(),
            rings: Rings::new(LONGEST_S as f32 * rate_hz),
            taps: Taps::new(rate_hz),
            feedback: Fader::default(),
            cross: Fader::default(),
            tone: Fader::default(),
            lows: [0.0; 2],
        }
    }

    /// The time between echoes; zero if there are none. A note value that is too long is halved
    /// until it fits, which keeps it on the beat.
    pub fn time_s(patch: &Patch, tempo_bpm: f64) -> f64 {
        match patch
            .choice::<Division>(SYNC)
            .beats()
            .map(|beats| beats * 60.0 / tempo_bpm)
        {
            _ if !patch.is_on(MIX) => 0.0,
            Some(time_s) if time_s > LONGEST_S => {
                time_s / (time_s / LONGEST_S).log2().ceil().exp2()
            }
            Some(time_s) => time_s,
            None => f64::from(patch.get(TIME)) / 1000.0,
        }
    }

    /// Time to fall by 120 dB.
    pub fn tail_s(patch: &Patch, tempo_bpm: f64) -> f32 {
        let repeats = 1.0 - 6.0 / (patch.get(FEEDBACK) * MOST_FEEDBACK).max(1e-6).log10();
        repeats * Self::time_s(patch, tempo_bpm) as f32
    }

    pub fn control(&mut self, patch: &Patch, tick: &Tick, waking: bool) {
        let starting = self.blend.control(patch.get(MIX), waking, self.rate_hz);
        if starting {
            self.rings.clear();
            self.lows = [0.0; 2];
        }
        if !self.blend.running {
            return;
        }
        if patch.is_on(MIX) {
            let samples = (Self::time_s(patch, tick.tempo_bpm) * f64::from(self.rate_hz)).round();
            self.taps.aim([(samples as usize).max(1); 2], starting);
        }
        self.feedback
            .aim(patch.get(FEEDBACK) * MOST_FEEDBACK, starting);
        self.cross.aim(patch.get(CROSS), starting);
        self.tone.aim(
            1.0 - (-TAU * patch.get(TONE) / self.rate_hz).exp(),
            starting,
        );
        self.lows = self.lows.map(flush);
    }

    pub fn process(&mut self, frames: &mut [Frame]) {
        if !self.blend.running {
            return;
        }
        for frame in frames {
            let (feedback, cross, tone) =
                (self.feedback.next(), self.cross.next(), self.tone.next());
            let delayed = self.taps.read(&self.rings);
            self.lows = from_fn(|side| self.lows[side] + (delayed[side] - self.lows[side]) * tone);
            let [left, right] = self.blend.send(*frame);
            // Fully crossed, all sound enters on the left and changes sides at each repeat.
            let entering = [
                left + cross * (0.7 * (left + right) - left),
                right * (1.0 - cross),
            ];
            self.rings.push(from_fn(|side| {
                let returning = self.lows[side] + (self.lows[1 - side] - self.lows[side]) * cross;
                entering[side] + returning * feedback
            }));
            self.blend.mix(frame, self.lows);
        }
    }
}
