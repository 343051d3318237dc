//! A recording beside its model, to see and to hear.

use antinode_files::Recording;

use crate::Fit;
use crate::fit::Player;
use crate::signal::{RATE_HZ, energy, fft, hann, narrow, scale, widen};

/// No more than this of a recording is compared.
const LONGEST_S: f32 = 20.0;
const COLUMNS: usize = 480;
const ROWS: usize = 320;
const RANGE_HZ: [f32; 2] = [30.0, 20_000.0];
const RANGE_DB: f64 = 80.0;

/// A fit's model, played at its root, and pictures of it and of the recording.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The model at the recording's level, rate and length, up to 20 s.
    pub model: Recording,
    /// The recording and the model, on one scale.
    pub spectrograms: [Spectrogram; 2],
}

impl Comparison {
    /// Plays the model, which takes a moment.
    pub fn new(fit: &Fit) -> Self {
        let rate_hz = fit.recording.rate_hz;
        let length = fit
            .recording
            .samples
            .len()
            .min((LONGEST_S * rate_hz) as usize);
        let real = widen(&fit.recording.samples[..length]);
        let played = Player::new().play(
            &fit.preset,
            fit.root.into(),
            (length as f64 * RATE_HZ / f64::from(rate_hz)) as usize,
        );
        let mut model = widen(
            &Recording {
                samples: narrow(&played),
                rate_hz: RATE_HZ as f32,
            }
            .resampled(rate_hz)
            .samples,
        );
        model.resize(length, 0.0);
        let gain = (energy(&real) / energy(&model).max(1e-20)).sqrt();
        scale(&mut model, gain);
        let powers = [&real, &model].map(|signal| powers(signal, rate_hz.into()));
        let loudest = powers[0].iter().fold(1e-30, |most, power| power.max(most));
        let level =
            |power: f64| (1.0 + 10.0 * (power / loudest).log10() / RANGE_DB).clamp(0.0, 1.0) as f32;
        Self {
            model: Recording {
                samples: narrow(&model),
                rate_hz,
            },
            spectrograms: powers.map(|powers| Spectrogram {
                levels: powers.into_iter().map(level).collect(),
            }),
        }
    }
}

/// Levels by time, and by pitch from 30 Hz to 20 kHz.
#[derive(Clone, Debug)]
pub struct Spectrogram {
    levels: Vec<f32>,
}

impl Spectrogram {
    /// Its width.
    pub fn columns(&self) -> usize {
        COLUMNS
    }

    /// Its height.
    pub fn rows(&self) -> usize {
        ROWS
    }

    /// From 1 for the recording's loudest to 0 for 80 dB under that. Row 0 is the lowest.
    pub fn level(&self, column: usize, row: usize) -> f32 {
        self.levels[column.min(COLUMNS - 1) * ROWS + row.min(ROWS - 1)]
    }

    /// Where a frequency lies, from 0 at the bottom to 1 at the top.
    pub fn height_of(&self, hz: f32) -> f32 {
        (hz / RANGE_HZ[0]).ln() / (RANGE_HZ[1] / RANGE_HZ[0]).ln()
    }
}

fn powers(signal: &[f64], rate_hz: f64) -> Vec<f64> {
    // A short sound needs a short window, to show its decay.
    let length = (signal.len() / 16)
        .clamp((0.02 * rate_hz) as usize, (0.085 * rate_hz) as usize)
        .max(2);
    let (window, size) = (hann(length), fft::size_at_least(2 * length));
    let padded = [&vec![0.0; length / 2], signal].concat();
    let [lowest, highest] = RANGE_HZ.map(f64::from);
    let place = |row: usize| {
        lowest * (highest / lowest).powf(row as f64 / ROWS as f64) * size as f64 / rate_hz
    };
    let column = |column: usize| {
        let start = column * signal.len().saturating_sub(length / 2) / COLUMNS;
        let frame: Vec<f64> = padded[start..]
            .iter()
            .zip(&window)
            .map(|(x, w)| x * w)
            .collect();
        let bins = fft::forward(&frame, size);
        let power = move |bin: usize| bins.get(bin).map_or(0.0, |bin| bin.norm_sqr());
        (0..ROWS).map(move |row| {
            let (low, high) = (place(row), place(row + 1));
            let edge =
                power(low as usize) * (1.0 - low.fract()) + power(low as usize + 1) * low.fract();
            (low as usize + 1..=high as usize)
                .map(&power)
                .fold(edge, f64::max)
        })
    };
    (0..COLUMNS).flat_map(column).collect()
}
