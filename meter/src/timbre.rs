//! How far apart two notes are in timbre.

use crate::{Spectrum, peak};

const BANDS: usize = 48;
const BAND_RANGE_HZ: [f64; 2] = [60.0, 16_000.0];
const FRAME_S: f32 = 2048.0 / 48_000.0;
const SPAN_S: f32 = 1.5;
const LEAD_S: f32 = 0.005;
const FLOOR_DB: f64 = 50.0;

/// The RMS difference in dB between two mel spectrograms of the first 1.5 s, wherever either is
/// within 50 dB of the real note's loudest cell. Level and start time do not count.
pub fn timbre_distance_db(real: &[f32], other: &[f32], rate_hz: f32) -> f32 {
    let (real, other) = (cells_db(real, rate_hz), cells_db(other, rate_hz));
    let floor = real.iter().copied().fold(f64::MIN, f64::max) - FLOOR_DB;
    let squares: Vec<f64> = std::iter::zip(real, other)
        .filter(|(real, other)| real.max(*other) > floor)
        .map(|(real, other)| (real.max(floor) - other.max(floor)).powi(2))
        .collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt() as f32
}

fn cells_db(samples: &[f32], rate_hz: f32) -> Vec<f64> {
    let count = |seconds: f32| (seconds * rate_hz).round() as usize;
    let (frame, threshold) = (count(FRAME_S), 0.1 * peak(samples));
    let onset = samples.iter().position(|x| x.abs() >= threshold);
    let mut note = [&vec![0.0; count(LEAD_S)], samples].concat();
    note.drain(..onset.unwrap_or(0));
    note.resize(count(SPAN_S), 0.0);
    let padded = [vec![0.0; frame / 2], note, vec![0.0; frame / 4]].concat();
    let frames = padded.windows(frame).step_by(frame / 4);
    let powers: Vec<f64> = frames
        .flat_map(|frame| band_powers(&Spectrum::of(frame, rate_hz)))
        .collect();
    let total = powers.iter().sum::<f64>() + 1e-30;
    let level_db = |power: &f64| 10.0 * (power / total + 1e-30).log10();
    powers.iter().map(level_db).collect()
}

fn band_powers(spectrum: &Spectrum) -> [f64; BANDS] {
    let mel = |hz: f64| (hz / 700.0).ln_1p();
    let [low, high] = BAND_RANGE_HZ.map(mel);
    let mut powers = [0.0; BANDS + 2];
    for (bin, level) in spectrum.levels.iter().enumerate() {
        let share = (mel(bin as f64 * f64::from(spectrum.bin_hz)) - low) / (high - low);
        if (0.0..1.0).contains(&share) {
            let place = share * (BANDS + 1) as f64;
            powers[place as usize] += level * level * (1.0 - place.fract());
            powers[place as usize + 1] += level * level * place.fract();
        }
    }
    std::array::from_fn(|band| powers[band + 1])
}
