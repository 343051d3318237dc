//! Finds attacks by spectral flux, more readily where the sound is not stationary.

use crate::fit::texture::windowed;
use crate::signal::{energy, fft, greatest, hann, quantile};
use crate::{Progress, Result};

const WINDOW_S: f64 = 0.012;
const HOPS_IN_WINDOW: usize = 4;
/// Of two attacks that are closer than this, the stronger stands.
pub(super) const CLOSEST_S: f64 = 0.03;
/// The hops before a peak that make its valley, leaving out the peak's own slope.
const VALLEY: std::ops::Range<usize> = 3..10;
/// For a changing and a stationary sound: the least height of a peak beside the highest, and
/// over its valley.
const LEAST_HEIGHT: [f64; 2] = [1e-4, 1e-3];
const LEAST_RISE: [f64; 2] = [5.0, 12.0];

const STATIONARITY_S: f64 = 0.25;
/// Gaussian noise measures 0.66, and noise with many small bursts 0.56.
const STATIONARY: f64 = 0.54;

/// Whether the sound is stationary, frame by frame.
pub(super) struct Stationarity {
    frames: Vec<bool>,
    frame: usize,
}

impl Stationarity {
    /// The measure is the geometric mean of the samples' sizes over their arithmetic mean.
    pub fn of(signal: &[f64], rate_hz: f64) -> Self {
        let measure = |frame: &[f64]| {
            let mean = frame.iter().map(|x| x.abs()).sum::<f64>() / frame.len() as f64 + 1e-12;
            let logs = frame.iter().map(|x| (x.abs() / mean).max(1e-3).ln());
            (logs.sum::<f64>() / frame.len() as f64).exp()
        };
        let frame = (STATIONARITY_S * rate_hz) as usize;
        let measures: Vec<f64> = signal.chunks(frame).map(measure).collect();
        let smoothed = |at: usize| {
            let near = &measures[at.saturating_sub(1)..(at + 2).min(measures.len())];
            quantile(near.iter().copied(), 0.49) > STATIONARY
        };
        let frames = (0..measures.len()).map(smoothed).collect();
        Self { frames, frame }
    }

    pub fn at(&self, sample: usize) -> bool {
        self.frames[(sample / self.frame).min(self.frames.len() - 1)]
    }

    pub fn mostly(&self) -> bool {
        2 * self.frames.iter().filter(|&&steady| steady).count() > self.frames.len()
    }
}

/// The samples just ahead of each attack, in order. `bright` is the signal, high-passed.
pub(super) fn find(
    bright: &[f64],
    rate_hz: f64,
    stationarity: &Stationarity,
    progress: Progress,
) -> Result<Vec<usize>> {
    let size = fft::size_at_least((WINDOW_S * rate_hz) as usize);
    let hop = size / HOPS_IN_WINDOW;
    let flux = flux(bright, size, hop, progress)?;
    let highest = flux.iter().copied().fold(0.0, f64::max);
    let is_attack = |&at: &usize| {
        let steady = usize::from(stationarity.at(at * hop));
        let valley = &flux[at.saturating_sub(VALLEY.end)..=at.saturating_sub(VALLEY.start)];
        let valley = valley.iter().sum::<f64>() / valley.len() as f64;
        flux[at]
            > flux[at - 1]
                .max(flux[at + 1])
                .max(highest * LEAST_HEIGHT[steady])
            && (at <= VALLEY.start || flux[at] > valley * LEAST_RISE[steady])
    };
    let mut peaks: Vec<usize> = (1..flux.len().saturating_sub(1))
        .filter(is_attack)
        .collect();
    peaks.sort_by(|&a, &b| flux[b].total_cmp(&flux[a]));
    let (closest, mut attacks) = ((CLOSEST_S * rate_hz) as usize, Vec::new());
    for peak in peaks {
        let attack = sharpest(bright, (peak * hop).saturating_sub(size)..peak * hop, hop);
        if attacks
            .iter()
            .all(|&other| attack.abs_diff(other) >= closest)
        {
            attacks.push(attack);
        }
    }
    attacks.sort();
    Ok(attacks)
}

/// How much the spectrum grows into each frame. Frame `n` ends at sample `n · hop`.
fn flux(signal: &[f64], size: usize, hop: usize, progress: Progress) -> Result<Vec<f64>> {
    let (padded, window) = ([&vec![0.0; size], signal].concat(), hann(size));
    let (mut flux, mut before) = (Vec::new(), vec![0.0; size / 2 + 1]);
    for start in (0..signal.len()).step_by(hop) {
        if flux.len().is_multiple_of(256) {
            progress.check(start as f32 / signal.len() as f32)?;
        }
        let bins = fft::forward(&windowed(&padded[start..], &window), size);
        let growth = bins.iter().zip(&mut before).map(|(bin, before)| {
            let size = bin.norm_sqr().sqrt();
            (size - std::mem::replace(before, size)).max(0.0).powi(2)
        });
        flux.push(growth.sum());
    }
    Ok(flux)
}

/// The sample in a range after which the energy over `span` grows most.
fn sharpest(signal: &[f64], range: std::ops::Range<usize>, span: usize) -> usize {
    let floor = 1e-3 * energy(&signal[range.clone()]);
    let growth = |at: usize| {
        let after = energy(&signal[at..(at + span).min(signal.len())]);
        after / (energy(&signal[at.saturating_sub(span)..at]) + floor + f64::MIN_POSITIVE)
    };
    (range.start + greatest(range.map(growth))).saturating_sub(span / 8)
}
