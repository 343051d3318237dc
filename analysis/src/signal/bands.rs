//! Power by time and by frequency, in bands that are spaced as the ear's are.

use super::{RATE_HZ, energy, fft, hann};

pub(crate) const BANDS: usize = 64;
pub(crate) const WINDOW: usize = 2048;
pub(crate) const HOP: usize = WINDOW / 4;
pub(crate) const BIN_HZ: f64 = RATE_HZ / WINDOW as f64;

const RANGE_HZ: [f64; 2] = [30.0, 19_000.0];
/// Below this the bands are about evenly spaced, and above it they widen.
const KNEE_HZ: f64 = 600.0;

/// One frame's mean square in each band.
pub(crate) type Levels = [f64; BANDS];

/// A frequency's place among the bands, whose centres are the whole numbers.
pub(crate) fn place_of(hz: f64) -> f64 {
    let [low, high, here] = [RANGE_HZ[0], RANGE_HZ[1], hz].map(|hz| (hz / KNEE_HZ).ln_1p());
    ((here - low) / (high - low)).clamp(0.0, 1.0) * (BANDS - 1) as f64
}

pub(crate) fn hz_at(place: f64) -> f64 {
    let [low, high] = RANGE_HZ.map(|hz| (hz / KNEE_HZ).ln_1p());
    KNEE_HZ * (low + (high - low) * place / (BANDS - 1) as f64).exp_m1()
}

/// The band at or under a frequency, and the share of its power that goes to the next.
pub(crate) fn straddle(hz: f64) -> (usize, f64) {
    let place = place_of(hz);
    let band = (place as usize).min(BANDS - 2);
    (band, place - band as f64)
}

/// Shares the power of each bin between two bands.
pub(crate) struct Pool(Vec<(usize, f64)>);

impl Pool {
    pub fn new() -> Self {
        let bins = (RANGE_HZ[1] / BIN_HZ) as usize;
        Self((0..bins).map(|bin| straddle(bin as f64 * BIN_HZ)).collect())
    }

    pub fn gather(&self, powers: impl IntoIterator<Item = f64>) -> Levels {
        let mut levels = [0.0; BANDS];
        for (power, &(band, share)) in powers.into_iter().zip(&self.0) {
            levels[band] += power * (1.0 - share);
            levels[band + 1] += power * share;
        }
        levels
    }
}

/// A frame every [`HOP`] samples, the first centred on the start and the last wholly inside, if
/// there is room for that.
pub(crate) fn levels(signal: &[f64]) -> Vec<Levels> {
    let (pool, window) = (Pool::new(), hann(WINDOW));
    let scale = 2.0 / (WINDOW as f64 * energy(&window));
    let padded = [&[0.0; WINDOW / 2], signal].concat();
    let frame = |start: usize| {
        let windowed: Vec<f64> = padded[start..]
            .iter()
            .zip(&window)
            .map(|(x, w)| x * w)
            .collect();
        pool.gather(
            fft::forward(&windowed, WINDOW)
                .iter()
                .map(|bin| bin.norm_sqr() * scale),
        )
    };
    (0..=padded.len().saturating_sub(WINDOW))
        .step_by(HOP)
        .map(frame)
        .collect()
}

pub(crate) fn mean(frames: &[Levels]) -> Levels {
    let count = frames.len().max(1) as f64;
    std::array::from_fn(|band| frames.iter().map(|frame| frame[band]).sum::<f64>() / count)
}

pub(crate) fn loudest(frames: &[Levels]) -> f64 {
    frames
        .iter()
        .flatten()
        .fold(f64::MIN_POSITIVE, |most, level| level.max(most))
}
