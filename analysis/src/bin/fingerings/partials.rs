//! The levels of a note's partials, recorded or played.

use std::path::Path;

use antinode_files::Recording;
use realfft::RealFftPlanner;

use crate::Result;
use crate::notes::{self, NamedNote};

/// The steady part of a recorded note.
const STEADY_S: [f32; 2] = [0.3, 1.6];
const HIGHEST_HZ: f32 = 16_000.0;
/// Keys this near have a like fingering, and keys this far only the same instrument.
const KINDRED_SEMITONES: [f32; 2] = [3.0, 6.0];
/// A recording's tuning is looked for within this.
const MOST_CENTS: i32 = 40;

pub fn key_hz(key: f32) -> f32 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

/// A recorded note.
pub struct Take {
    pub key: f32,
    pub velocity: u8,
    levels_db: Vec<f32>,
}

impl Take {
    /// The notes of a folder, moved by some semitones.
    pub fn all(folder: &Path, semitones: i8) -> Result<Vec<Self>> {
        let notes = notes::list(folder)?;
        notes
            .iter()
            .map(|note| Self::load(note, semitones))
            .collect()
    }

    fn load(note: &NamedNote, semitones: i8) -> Result<Self> {
        let (key, velocity) = (f32::from(note.key), note.velocity);
        let Recording {
            samples, rate_hz, ..
        } = Recording::load(&note.path)?;
        let [from, to] = STEADY_S.map(|seconds| ((seconds * rate_hz) as usize).min(samples.len()));
        Ok(Self {
            key: key + f32::from(semitones),
            velocity,
            levels_db: levels_db(&samples[from..to], rate_hz, key),
        })
    }

    /// Its level at a partial of another key. The broad shape stays at its frequencies, as formants
    /// do. On a near key, each partial also keeps its own distance from that shape.
    pub fn level_db(&self, key: f32, partial: usize) -> f32 {
        let last = self.levels_db.len() - 1;
        let at = |index: usize| self.levels_db[index.min(last)];
        let smooth = |index: usize| match index {
            0 => 0.5 * (at(0) + at(1)),
            _ => 0.25 * (at(index - 1) + at(index + 1)) + 0.5 * at(index),
        };
        let place = (partial as f32 * key_hz(key) / key_hz(self.key) - 1.0).max(0.0);
        let (below, share) = (place as usize, place.fract());
        let between = |level_db: &dyn Fn(usize) -> f32| {
            level_db(below) + (level_db(below + 1) - level_db(below)) * share
        };
        let (own_db, fixed_db) = (
            between(&smooth) + at(partial - 1) - smooth(partial - 1),
            between(&at),
        );
        let [near, far] = KINDRED_SEMITONES;
        own_db
            + (fixed_db - own_db) * (((key - self.key).abs() - near) / (far - near)).clamp(0.0, 1.0)
    }
}

/// The level of each partial with the noise around it, so that no correction raises the model's
/// noise over the instrument's.
pub fn levels_db(samples: &[f32], rate_hz: f32, key: f32) -> Vec<f32> {
    let size = (2 * samples.len()).next_power_of_two();
    let fft = RealFftPlanner::new().plan_fft_forward(size);
    let (mut input, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
    for (at, (slot, &x)) in input.iter_mut().zip(samples).enumerate() {
        let window = (std::f64::consts::PI * at as f64 / samples.len() as f64).sin();
        *slot = f64::from(x) * window.powi(3);
    }
    fft.process(&mut input, &mut bins)
        .expect("the lengths are the plan's own");
    let power = |hz: f32, reach_hz: f32| {
        let bin = |hz: f32| ((hz / rate_hz * size as f32).round() as usize).min(bins.len() - 1);
        let band = &bins[bin(hz - reach_hz)..=bin(hz + reach_hz)];
        band.iter().map(|bin| bin.norm_sqr()).sum::<f64>()
    };
    let comb = |pitch_hz: &f32| {
        (1..=12)
            .map(|n| power(n as f32 * pitch_hz, 1.0).sqrt())
            .sum::<f64>()
    };
    let tunings = (-MOST_CENTS..=MOST_CENTS).map(|cents| key_hz(key + 0.01 * cents as f32));
    let pitch_hz = tunings
        .max_by(|a, b| comb(a).total_cmp(&comb(b)))
        .unwrap_or_default();
    let level_db = |partial: usize| {
        let own = power(partial as f32 * pitch_hz, 0.5 * pitch_hz);
        10.0 * own.max(1e-30).log10() as f32
    };
    (1..=(HIGHEST_HZ / key_hz(key)) as usize)
        .map(level_db)
        .collect()
}
