//! Looks for modes in what is still unexplained, with a filter matched to each rate of decay.

use std::f64::consts::TAU;

use super::{FASTEST_PER_S, Mode, RANGE_HZ};
use crate::signal::bands::{self, BANDS, Levels, Pool, WINDOW};
use crate::signal::{Complex, RATE_HZ, fft, quantile, vertex};

/// The ratio from one tried decay rate to the next. A mode between two still gives 89% to one.
const DECAY_STEP: f64 = 4.0;
/// A filter is this many time constants long.
const SPAN: f64 = 5.0;
/// A mode needs this many times the noise's variance in energy. The best that noise itself gives
/// is about half of it.
const SIGNIFICANT: f64 = 60.0;

/// A peak must also stand this far above the median of the spectrum around it. Few peaks of a
/// room's echo do.
const PROMINENT: f64 = 9.0;
/// That spectrum reaches at least this many of the peak's half-widths to each side.
const SURROUNDINGS: f64 = 16.0;

/// The steady noise under a sound: in each band, the variance of white noise of that density.
pub(super) struct Floor(Levels);

impl Floor {
    pub fn under(signal: &[f64]) -> Self {
        let frames = bands::levels(signal);
        let white = Pool::new().gather(std::iter::repeat(2.0 / WINDOW as f64));
        let steady =
            |band: usize| quantile(frames.iter().map(|frame| frame[band]), 0.4) / white[band];
        let steady: Levels = std::array::from_fn(steady);
        // A band that stands far above its neighbours holds a tone, not noise.
        Self(std::array::from_fn(|band| {
            let around = &steady[band.saturating_sub(3)..BANDS.min(band + 4)];
            steady[band].min(3.0 * quantile(around.iter().copied(), 0.4))
        }))
    }

    /// The least energy of a mode that is not just noise.
    pub fn least_energy(&self, hz: f64) -> f64 {
        let (band, _) = bands::straddle(hz);
        SIGNIFICANT * self.0[band].max(self.0[band + 1])
    }
}

/// The strongest few peaks in each band at each rate of decay, the strongest first.
pub(super) fn candidates(residual: &[f64]) -> Vec<Mode> {
    let slowest = RATE_HZ / residual.len() as f64;
    let decays = std::iter::successors(Some(slowest), |decay| Some(decay * DECAY_STEP));
    let decays = decays.take_while(|&decay| decay <= FASTEST_PER_S);
    let mut found: Vec<Mode> = decays.flat_map(|decay| peaks(residual, decay)).collect();
    let length = residual.len() as f64;
    found.sort_by(|a, b| b.energy(length).total_cmp(&a.energy(length)));
    found
}

fn peaks(residual: &[f64], decay_per_s: f64) -> Vec<Mode> {
    const IN_A_BAND: usize = 4;
    let length = residual.len().min((SPAN * RATE_HZ / decay_per_s) as usize);
    let kept = (-decay_per_s / RATE_HZ).exp();
    let weights = std::iter::successors(Some(1.0), |weight| Some(weight * kept));
    let weighted: Vec<f64> = residual[..length]
        .iter()
        .zip(weights)
        .map(|(x, w)| x * w)
        .collect();
    let size = fft::size_at_least(2 * length);
    let (bins, bin_hz) = (fft::forward(&weighted, size), RATE_HZ / size as f64);
    let powers: Vec<f64> = bins.iter().map(Complex::norm_sqr).collect();
    let scale = Mode::new(0.0, decay_per_s, 1.0.into())
        .energy(length as f64)
        .recip();
    // Whatever dies within a cycle is no mode.
    let lowest_hz = RANGE_HZ[0].max(decay_per_s * 2.0 / TAU);
    let edge = |band: usize| {
        let hz = if band == 0 {
            0.0
        } else {
            bands::hz_at(band as f64)
        };
        ((hz.clamp(lowest_hz, RANGE_HZ[1]) / bin_hz) as usize).max(1)
    };
    let mut modes = Vec::new();
    for band in 0..BANDS {
        let is_peak =
            |&bin: &usize| powers[bin] > powers[bin - 1] && powers[bin] >= powers[bin + 1];
        let mut tops: Vec<usize> = (edge(band)..edge(band + 1)).filter(is_peak).collect();
        if tops.len() > IN_A_BAND {
            tops.select_nth_unstable_by(IN_A_BAND, |&a, &b| powers[b].total_cmp(&powers[a]));
        }
        let reach = (SURROUNDINGS * decay_per_s / (TAU * bin_hz)) as usize;
        let around =
            &powers[edge(band).saturating_sub(reach)..powers.len().min(edge(band + 1) + reach)];
        let least =
            PROMINENT * quantile(around.iter().copied().step_by(1 + around.len() / 128), 0.5);
        for &bin in tops
            .iter()
            .take(IN_A_BAND)
            .filter(|&&bin| powers[bin] > least)
        {
            let place = bin as f64 + vertex([powers[bin - 1], powers[bin], powers[bin + 1]]);
            modes.push(Mode::new(place * bin_hz, decay_per_s, bins[bin] * scale));
        }
    }
    modes
}
