//! The control tick: from the engine's state to what each group of voices is told.

use super::Engine;
use super::voice::Stage;
use crate::controls::TICK_SAMPLES;
use crate::effect::Surroundings;
use crate::effect::Tick;
use crate::patch::Param;
use crate::voice::{GROUPS, Gestures, Report};

const POLYPHONY: Param = Param::named("polyphony");

impl Engine {
    /// Passes on the parameters that have been set. Any change brings the tick forward.
    pub(super) fn take_knobs(&mut self) {
        self.tick_due |= self.knobs.play(&self.assets, &mut self.params);
    }

    pub(super) fn tick(&mut self) {
        let elapsed = std::mem::take(&mut self.elapsed);
        let now = self.clock.now;
        self.settle_returns(|at| at <= now);
        self.arpeggiate();
        self.follow_input(elapsed);
        let until_due = self.arpeggio.due().saturating_sub(self.clock.now);
        self.tick_samples = until_due.clamp(1, TICK_SAMPLES as u64) as usize;
        self.tick_due = false;

        let silent = self.effects.is_silent();
        let followed = self.voices.seating.any_follows();
        self.params
            .step(elapsed, |param| silent || param.is_per_voice() && !followed);
        let patch = &self.params.patch;
        if std::mem::take(&mut self.params.changed) {
            self.voices.seating.update(patch);
            self.voices.limit(patch.get(POLYPHONY) as usize);
            self.tuner.follow(&self.params.target);
        }
        self.voices.seat(patch);
        self.bank.tick();
        self.tick_voices(elapsed);
        self.tick_effects(elapsed);
    }

    fn tick_effects(&mut self, elapsed: usize) {
        let (patch, channels) = (&self.params.patch, &self.channels.each);

        let pitch = |key| self.tuner.pitch(key, &channels[0], patch);
        let around = Surroundings {
            pedal: self.channels.dampers_lifted(),
            pitch: &pitch,
        };
        let tick = Tick {
            elapsed,
            tempo_bpm: self.clock.tempo_bpm,
            voices_sound: !self.voices.all.is_empty() || self.feed.is_live(),
        };
        self.effects.control(patch, around, &tick);
    }

    fn tick_voices(&mut self, elapsed: usize) {
        let stage = Stage {
            patch: &self.params.patch,
            channels: &self.channels,
            tuner: &self.tuner,
            clock: &self.clock,
            effects: &self.effects,
            elapsed,
            elapsed_s: elapsed as f32 / self.rate_hz,
            share: self.params.share,
        };
        self.routing.tick(&stage);
        if self.voices.all.is_empty() {
            return;
        }
        let benches = &mut self.voices.seating.benches;
        for (bench, (gestures, offsets)) in benches.iter_mut().zip(&mut self.groups) {
            gestures.rest();
            if std::mem::take(&mut bench.opening) {
                *gestures = Gestures::IDLE;
                gestures.opening = true;
                offsets.clear();
            }
        }
        for voice in &mut self.voices.all {
            let Some(seat) = voice.seat else { continue };
            let (gestures, offsets) = &mut self.groups[seat.group];
            let sustains = benches[seat.group].patch.exciter().sustains();
            voice.perform(seat.lane, &stage, sustains, gestures);
            self.routing
                .route(&mut voice.sources, &voice.press, seat.lane, &stage, offsets);
        }
        let mut reports = [Report::default(); GROUPS];
        for (group, bench) in benches
            .iter()
            .enumerate()
            .filter(|(_, bench)| bench.taken != 0)
        {
            let (gestures, offsets) = &mut self.groups[group];
            offsets.apply(&bench.patch, &stage, gestures.struck, &mut gestures.varied);
            reports[group] =
                self.bank
                    .control(group, &bench.patch, &self.assets, gestures, elapsed);
            self.voice_resets += u64::from(reports[group].broken.count_ones());
        }
        self.voices.review(&reports);
    }
}
