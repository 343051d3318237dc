//! Strings that nobody plays, and that ring in answer to those that are played.
//!
//! Each is one delay loop in a vector lane. Nothing returns to the voices, so these strings can
//! neither pull a note nor run away.

use fearless_simd::{Level, dispatch};

use super::Frame;
use crate::controls::TICK_SAMPLES;
use crate::patch::{OpenString, Param, Patch, SympathyTuning};
use crate::primitive::delay::{DelayLine, DelayMemory};
use crate::primitive::glissable::{Glissable, Length};
use crate::primitive::lanes::*;
use crate::primitive::loss::{DECAY_NEPERS, Loss, Tone};
use crate::primitive::math::pitch_to_hz;
use crate::primitive::ramp::Ramp;

const LEVEL: Param = Param::named("sympathy.level");
const TUNING: Param = Param::named("sympathy.tuning");
const TRANSPOSE: Param = Param::named("sympathy.transpose");
const DECAY: Param = Param::named("sympathy.decay");
const OPEN: Param = Param::named("sympathy.open");
const OWN_STRINGS: Param = Param::named("sympathy.strings");

const ROWS: usize = 3;
const LOWEST_HZ: f32 = 25.0;
const HIGHEST_SHARE: f32 = 0.2;
/// The treble decays this many times faster than the fundamental.
const TREBLE_RATIO: f32 = 5.0;
/// The decay rate that the dampers add, and how long they take to stop everything.
const DAMPER_PER_S: f32 = 40.0;
const STOPPED_S: f32 = 0.5;
const LIFT_S: f32 = 0.02;
/// A new tuning fades in over this long.
const RETUNE_S: f32 = 0.02;
/// At full level, a string in unison grows to this many times the note that drives it.
const UNISON_GAIN: f32 = 2.0;
/// How much of each lane is heard on the right.
const SIDES: [f32; LANES] = [0.2, 0.8, 0.4, 0.7, 0.3, 0.6, 0.1, 0.9];

/// The keys of the strings.
fn keys(tuning: SympathyTuning) -> &'static [u8] {
    match tuning {
        // Their overtones stand in for all the strings between and above.
        SympathyTuning::Chromatic => &[
            36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 60, 61, 62, 63, 64, 65, 66, 67, 68, 69,
            70, 71,
        ],
        SympathyTuning::Major => &[36, 43, 48, 50, 52, 53, 55, 57, 59, 62, 64, 65, 69, 71],
        SympathyTuning::Drone => &[36, 43, 48, 55, 60],
        SympathyTuning::Guitar => &[40, 45, 50, 55, 59, 64],
        SympathyTuning::Violin => &[55, 62, 69, 76],
        SympathyTuning::Cello => &[36, 43, 50, 57],
    }
}

/// What the player does to the strings.
#[derive(Clone, Copy)]
pub(crate) struct SympathyControls<'a> {
    /// How far the sustain pedal lifts the dampers, from 0 to 1.
    pub pedal: f32,
    /// A key's tuned pitch as a MIDI number, if the tuning gives it one.
    pub pitch: &'a dyn Fn(u8) -> Option<f32>,
    /// The instrument's own strings, and a bit for each that a note is being played on.
    pub strings: &'a [OpenString],
    pub played: u8,
}

impl SympathyControls<'_> {
    /// The string of this number, if there is one, and whether it is free to ring.
    fn string(&self, patch: &Patch, number: usize) -> Option<(OpenString, bool)> {
        if patch.is_on(OWN_STRINGS) {
            let string = self.strings.iter().take(OpenString::MOST).nth(number)?;
            return Some((*string, self.played >> number & 1 == 0));
        }
        let key = keys(patch.choice(TUNING)).get(number)?;
        let key = key.saturating_add_signed(patch.get(TRANSPOSE) as i8);
        Some((OpenString::new(key), true))
    }
}

/// The strings, with their vector level hidden.
pub(super) trait Sympathy: Send {
    fn control(&mut self, patch: &Patch, around: SympathyControls, waking: bool);
    /// They also answer to `beside`, the sum of both sides of what the other bodies are given.
    fn process(&mut self, frames: &mut [Frame], beside: &[f32]);
}

pub(super) fn new_sympathy(rate_hz: f32, level: Level) -> Box<dyn Sympathy> {
    dispatch!(level, simd => Box::new(SympatheticStrings::new(simd, rate_hz)) as Box<dyn Sympathy>)
}

/// Time to fall by 120 dB.
pub(super) fn tail_s(patch: &Patch) -> f32 {
    if patch.is_on(LEVEL) {
        2.0 * patch.get(DECAY)
    } else {
        0.0
    }
}

#[derive(Clone, Copy)]
struct Row<S: Simd> {
    delay: Glissable<S>,
    pitch: Lanes<S>,
    feed: Ramp<S>,
    gain: Ramp<S>,
    pole: Ramp<S>,
    wave: Lanes<S>,
}

struct SympatheticStrings<S: Simd> {
    simd: S,
    rate_hz: f32,
    memory: DelayMemory<S>,
    rows: [Row<S>; ROWS],
    /// The rows that run; none while everything is damped.
    used: usize,
    lifted: f32,
    stopped_s: f32,
    /// Samples since the last tick.
    elapsed: usize,
}

impl<S: Simd> SympatheticStrings<S> {
    fn new(simd: S, rate_hz: f32) -> Self {
        let (length, zero) = ((rate_hz / LOWEST_HZ) as u32 + 4, splat(simd, 0.0));
        Self {
            simd,
            rate_hz,
            memory: DelayMemory::of_rows(simd, ROWS * length as usize),
            rows: std::array::from_fn(|index| Row {
                delay: Glissable::new(simd, DelayLine::new(simd, index as u32 * length, length)),
                pitch: zero,
                feed: Ramp::new(simd),
                gain: Ramp::new(simd),
                pole: Ramp::new(simd),
                wave: zero,
            }),
            used: 0,
            lifted: 0.0,
            stopped_s: STOPPED_S,
            elapsed: 0,
        }
    }

    /// Moves the dampers, and says whether anything can ring.
    fn lift(&mut self, patch: &Patch, pedal: f32, waking: bool) -> bool {
        let elapsed_s = std::mem::take(&mut self.elapsed) as f32 / self.rate_hz;
        let wanted = if patch.is_on(LEVEL) {
            pedal.max(patch.get(OPEN))
        } else {
            0.0
        };
        if waking {
            (self.used, self.lifted, self.stopped_s) = (0, wanted, STOPPED_S);
        }
        let reach = elapsed_s / LIFT_S;
        self.lifted = wanted.clamp(self.lifted - reach, self.lifted + reach);
        self.stopped_s = if self.lifted > 0.0 {
            0.0
        } else {
            self.stopped_s + elapsed_s
        };
        self.stopped_s < STOPPED_S
    }

    #[inline(always)]
    fn tune(&mut self, patch: &Patch, around: SympathyControls) {
        let (simd, running) = (self.simd, self.used);
        let is_strung = |row: &usize| around.string(patch, row * LANES).is_some();
        self.used = running.max((0..ROWS).take_while(is_strung).count());
        let free_per_s = DECAY_NEPERS / patch.get(DECAY);
        let damper_per_s = DAMPER_PER_S * (1.0 - self.lifted);
        let feed_per_s = free_per_s * UNISON_GAIN * patch.get(LEVEL) * self.lifted;
        for (index, row) in self.rows[..self.used].iter_mut().enumerate() {
            let fresh = Mask::splat(simd, index >= running);
            let (mut pitch, mut strung) = (splat(simd, 69.0), splat(simd, 0.0));
            let mut losses = [splat(simd, 1.0); 2];
            for lane in 0..LANES {
                if let Some((string, is_free)) = around.string(patch, index * LANES + lane)
                    && let Some(tuned) = (around.pitch)(string.key.min(127))
                {
                    (pitch[lane], strung[lane]) = (tuned, f32::from(is_free));
                    [_, losses[0][lane], losses[1][lane]] = string.factors();
                }
            }
            let hz = pitch_to_hz(pitch).clamp(LOWEST_HZ, HIGHEST_SHARE * self.rate_hz);
            let (tone, period_s) = (Tone::new(hz, self.rate_hz), 1.0 / hz);
            let damped = (1.0 - strung).mul_add(DAMPER_PER_S, damper_per_s);
            let treble = (losses[1] * TREBLE_RATIO).max(losses[0]);
            let rates = [
                damped + losses[0] * free_per_s,
                damped + treble * free_per_s,
            ];
            let loss = Loss::design(rates, &tone, period_s, self.rate_hz);
            let tick_samples = TICK_SAMPLES as f32;
            row.gain.aim(loss.gain, tick_samples, fresh);
            row.pole.aim(loss.pole, tick_samples, fresh);
            row.feed.aim(
                strung * losses[0] * period_s * feed_per_s,
                tick_samples,
                fresh,
            );
            row.wave = cleared(flushed(row.wave), fresh);
            row.delay.clear(fresh);
            let length = Length {
                samples: period_s * self.rate_hz - loss.samples,
                radians: tone.radians,
                tick_samples,
                legato: (pitch - row.pitch).abs().simd_gt(0.5),
                legato_samples: RETUNE_S * self.rate_hz,
            };
            row.delay.set(&mut self.memory, length);
            row.pitch = pitch;
        }
    }

    #[inline(always)]
    fn ring(&mut self, frames: &mut [Frame], beside: &[f32]) {
        let sides = Lanes::simd_from(self.simd, SIDES);
        for (frame, beside) in frames.iter_mut().zip(beside) {
            let input = 0.5 * (frame[0] + frame[1] + beside);
            let mut sum = splat(self.simd, 0.0);
            for row in &mut self.rows[..self.used] {
                let returned = row.delay.read(&self.memory) * row.gain.next();
                row.wave = row.pole.next().mul_add(row.wave, returned);
                let fed = row.feed.next().mul_add(input, row.wave);
                row.delay.write(&mut self.memory, flushed(fed));
                sum += row.wave;
            }
            self.memory.turn();
            frame[0] += 2.0 * (sum * (1.0 - sides)).reduce_sum();
            frame[1] += 2.0 * (sum * sides).reduce_sum();
        }
    }
}

impl<S: Simd> Sympathy for SympatheticStrings<S> {
    fn control(&mut self, patch: &Patch, around: SympathyControls, waking: bool) {
        if self.lift(patch, around.pedal, waking) {
            self.simd.vectorize(
                #[inline(always)]
                || self.tune(patch, around),
            );
        } else {
            self.used = 0;
        }
    }

    fn process(&mut self, frames: &mut [Frame], beside: &[f32]) {
        self.elapsed += frames.len();
        if self.used > 0 {
            self.simd.vectorize(
                #[inline(always)]
                || self.ring(frames, beside),
            );
        }
    }
}
