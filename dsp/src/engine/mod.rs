//! The instrument as a whole: events in, sound out.

mod channel;
mod midi;
mod note;
mod seating;
mod smoothing;
mod voice;
mod voices;

pub use note::{Expression, Note, Notes};

use crate::controls::TICK_SAMPLES;
use crate::effect::Effects;
use crate::patch::{Assets, Param, Patch};
use crate::picture::Picture;
use crate::voice::{Bank, GROUPS, Gestures, new_bank};
use channel::Channel;
use smoothing::Smoothed;
use voices::Voices;

const POLYPHONY: Param = Param::named("polyphony");

/// Louder input than this, 24 dB over full scale, is a fault upstream.
const LOUDEST_INPUT: f32 = 16.0;

/// The instrument. Every event acts at the next sample that is processed, so a caller splits its
/// block at each one; the output does not depend on where else it is split.
///
/// After [`Self::new`], no method allocates, frees, locks or panics.
pub struct Engine {
    rate_hz: f32,
    params: Smoothed,
    assets: Box<Assets>,
    channels: [Channel; 16],
    voices: Voices,
    bank: Box<dyn Bank>,
    effects: Effects,
    /// Samples since the last control tick.
    elapsed: usize,
    /// Whether an event has brought the next tick forward.
    tick_due: bool,
    voice_resets: u64,
}

impl Engine {
    /// The sample rates that it runs at. Others are held to the nearer end.
    pub const RATES_HZ: std::ops::RangeInclusive<f32> = 8_000.0..=768_000.0;

    /// A silent engine with the default patch.
    pub fn new(rate_hz: f32) -> Self {
        Self::build(rate_hz, false)
    }

    /// Like [`Self::new`], but with only the vector instructions that every processor has.
    pub fn with_baseline_vectors(rate_hz: f32) -> Self {
        Self::build(rate_hz, true)
    }

    fn build(rate_hz: f32, baseline_only: bool) -> Self {
        let rate_hz = rate_hz
            .max(*Self::RATES_HZ.start())
            .min(*Self::RATES_HZ.end());
        Self {
            rate_hz,
            params: Smoothed::new(rate_hz),
            assets: Box::default(),
            channels: Default::default(),
            voices: Voices::new(),
            bank: new_bank(rate_hz, baseline_only),
            effects: Effects::new(rate_hz),
            elapsed: 0,
            tick_due: true,
            voice_resets: 0,
        }
    }

    /// The sample rate.
    pub fn rate_hz(&self) -> f32 {
        self.rate_hz
    }

    /// The values last set.
    pub fn patch(&self) -> &Patch {
        &self.params.target
    }

    /// Sets a parameter, within its range. A sounding note glides there; a value that is not
    /// finite is ignored.
    pub fn set(&mut self, param: Param, value: f32) {
        self.tick_due |= value.is_finite() && self.params.set(param, value);
    }

    /// Sets every parameter.
    pub fn load(&mut self, patch: &Patch) {
        Param::all().for_each(|param| self.set(param, patch.get(param)));
    }

    /// Takes new assets, and returns the old ones to be dropped off the audio thread.
    #[must_use = "dropping the old assets frees memory"]
    pub fn swap_assets(&mut self, assets: Box<Assets>) -> Box<Assets> {
        std::mem::replace(&mut self.assets, assets)
    }

    /// Starts a note, with a velocity from 0 to 1.
    pub fn note_on(&mut self, note: Note, velocity: f32) {
        let note = Note::new(note.channel, note.key).with_id(note.id);
        let velocity = if velocity.is_nan() {
            0.0
        } else {
            velocity.clamp(0.0, 1.0)
        };
        self.voices
            .start(note, velocity, &self.params.target, &self.channels);
        self.tick_due = true;
    }

    /// Lifts keys.
    pub fn note_off(&mut self, notes: Notes) {
        self.voices.release(notes);
        self.tick_due = true;
    }

    /// Lifts every key and every pedal, so that all notes end in their own time.
    pub fn let_go(&mut self) {
        self.channels
            .iter_mut()
            .for_each(|channel| channel.sustain = false);
        self.note_off(Notes::default());
    }

    /// Fades notes out at once, whatever the pedals do.
    pub fn choke(&mut self, notes: Notes) {
        self.voices.choke(notes);
        self.tick_due = true;
    }

    /// Moves a per-note control. Sent on a note's first sample, it holds from the start.
    pub fn express(&mut self, notes: Notes, expression: Expression, value: f32) {
        if value.is_finite() {
            self.voices
                .matching(notes)
                .for_each(|voice| voice.express(expression, value));
        }
    }

    /// Stops all sound at once, and returns to how it was when new, but for the patch and assets.
    pub fn reset(&mut self) {
        self.voices.reset();
        self.channels = Default::default();
        self.bank.silence();
        self.effects.clear();
        (self.elapsed, self.tick_due) = (0, true);
    }

    /// Replaces the audio input in `left` and `right` with the instrument's sound. Where their
    /// lengths differ, the shorter counts.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let (length, mut done) = (left.len().min(right.len()), 0);
        let (mut input, mut output) = ([[0.0; 2]; TICK_SAMPLES], [[0.0; 2]; TICK_SAMPLES]);
        while done < length {
            if self.tick_due || self.elapsed == TICK_SAMPLES {
                self.tick();
            }
            let count = (TICK_SAMPLES - self.elapsed).min(length - done);
            let (left, right) = (
                &mut left[done..done + count],
                &mut right[done..done + count],
            );
            let (input, output) = (&mut input[..count], &mut output[..count]);
            for ((frame, left), right) in input.iter_mut().zip(&*left).zip(&*right) {
                *frame = [*left, *right].map(|x| if x.abs() <= LOUDEST_INPUT { x } else { 0.0 });
            }
            let sounded = self.bank.render(&self.assets, input, output);
            self.effects.process(output, sounded);
            for ((frame, left), right) in output.iter().zip(left).zip(right) {
                [*left, *right] = *frame;
            }
            self.elapsed += count;
            done += count;
        }
    }

    fn tick(&mut self) {
        let elapsed = std::mem::take(&mut self.elapsed);
        self.tick_due = false;
        let silent = self.effects.is_silent();
        let followed = self.voices.seating.any_follows(&self.params.target);
        self.params
            .step(elapsed, |param| silent || param.is_per_voice() && !followed);
        let patch = &self.params.patch;
        if std::mem::take(&mut self.params.changed) {
            self.voices.seating.update(patch);
            self.voices
                .limit(patch.get(POLYPHONY) as usize, &self.channels);
        }
        self.voices.seat(patch);
        self.bank.tick();
        for group in 0..GROUPS {
            if self.voices.seating.benches[group].taken != 0 {
                self.tick_group(group, elapsed);
            }
        }
        self.effects
            .control(&self.params.patch, !self.voices.all.is_empty());
    }

    fn tick_group(&mut self, group: usize, elapsed: usize) {
        let bench = &mut self.voices.seating.benches[group];
        let mut gestures = Gestures::IDLE;
        gestures.opening = std::mem::take(&mut bench.opening);
        let pace = (elapsed, smoothing::share_per_tick(self.rate_hz));
        for voice in &mut self.voices.all {
            if let Some(seat) = voice.seat.filter(|seat| seat.group == group) {
                let channel = &self.channels[usize::from(voice.note.channel)];
                voice.perform(seat.lane, &bench.patch, channel, pace, &mut gestures);
            }
        }
        let report = self
            .bank
            .control(group, &bench.patch, &self.assets, &gestures, elapsed);
        self.voice_resets += u64::from(report.broken.count_ones());
        self.voices.review(group, &report);
    }

    /// The next note whose voice has ended, for hosts that track them.
    pub fn take_ended(&mut self) -> Option<Note> {
        self.voices.ended.pop_front()
    }

    /// How many voices sound, not counting stolen ones that fade.
    pub fn active_voices(&self) -> usize {
        self.voices.sounding()
    }

    /// Whether every voice and every effect has died away, so that the output is zero.
    pub fn is_silent(&self) -> bool {
        self.voices.all.is_empty() && self.effects.is_silent()
    }

    /// How long the effects ring after the last voice has ended.
    pub fn tail_s(&self) -> f32 {
        Effects::tail_s(&self.params.target)
    }

    /// How many voices have been reset because they blew up. Anything but zero is a bug.
    pub fn voice_resets(&self) -> u64 {
        self.voice_resets
    }

    /// Draws the newest voice, or returns false if none sounds.
    pub fn draw(&self, picture: &mut Picture) -> bool {
        let newest = self.voices.all.iter().rev().find_map(|voice| voice.seat);
        newest
            .map(|seat| self.bank.draw(seat.group, seat.lane, picture))
            .is_some()
    }
}
