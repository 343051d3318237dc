//! When a rolling ball makes contact: each time the envelope of the high frequencies crosses a
//! threshold upwards (Lee 2013, section 2.4).
//!
//! The cutoff and the threshold that suit one recording fail on another. So several are tried, and
//! each is judged against a copy with random phases, which has the same spectrum and no contacts.

use std::f64::consts::{PI, TAU};

use super::RATE_HZ;
use crate::fit::texture::{filtered, tapered, whitener, windowed};
use crate::signal::{Complex, energy, fft, hann, peak, quantile};
use crate::{Progress, Result};

const CUTOFFS_HZ: [f64; 4] = [10_000.0, 5_000.0, 2_500.0, 0.0];
const HIGH_PASS_TAPS: usize = 64;
/// Whitening takes out the ring of one contact, which would hide the next.
const WHITENING_ORDER: usize = 32;
const WHITENING_FLOOR: f64 = 1e-7;
/// In samples: the envelope's window, the past that a rise is measured from, the blocks in which
/// the background is judged, and the least time between contacts.
const WINDOW: usize = 20;
const PAST: usize = 60;
const BLOCK: usize = 882;
const CLOSEST: usize = 66;
/// The ratios of the threshold to the level before it.
const RISES: [f64; 7] = [3.0, 4.0, 5.0, 6.5, 8.0, 11.0, 16.0];
/// Nothing counts that has less than this share of the strong contacts' energy.
const FAINTEST: f64 = 1e-4;
/// How many contacts a trial loses for each that it finds in the scrambled copy.
const CHANCE_PENALTY: usize = 5;
/// A sound with fewer than this, in all or in a second, does not segment.
const FEWEST: f64 = 6.0;

/// The sample at which each contact begins; none if the sound does not segment.
pub(super) fn find(signal: &[f64], progress: Progress) -> Result<Vec<usize>> {
    let whitener = whitener(&tapered(signal, BLOCK), WHITENING_ORDER, WHITENING_FLOOR);
    let mut white = filtered(signal, &whitener, 0);
    // The recording's own start is a step, and no contact.
    white[..WHITENING_ORDER].fill(0.0);
    let (scrambled, mut best, mut best_score) = (scrambled(&white), Vec::new(), 0);
    for (index, cutoff_hz) in CUTOFFS_HZ.into_iter().enumerate() {
        progress.step(index, CUTOFFS_HZ.len()).check(0.0)?;
        let [real, chance] = [&white, &scrambled].map(|signal| Envelope::of(signal, cutoff_hz));
        for rise in RISES {
            let (contacts, false_ones) = (real.contacts(rise), chance.contacts(rise).len());
            let score = contacts.len().saturating_sub(CHANCE_PENALTY * false_ones);
            if score > best_score {
                (best, best_score) = (contacts, score);
            }
        }
    }
    let seconds = signal.len() as f64 / RATE_HZ;
    if (best_score as f64) < FEWEST * seconds.max(1.0) {
        best.clear();
    }
    Ok(best)
}

/// Phases are drawn frame by frame, since a dull passage crosses a threshold by chance far more
/// often than the spectrum of the whole would suggest.
fn scrambled(signal: &[f64]) -> Vec<f64> {
    const HOP: usize = 1_024;
    let mut random = fastrand::Rng::with_seed(1);
    let window: Vec<f64> = hann(2 * HOP).into_iter().map(f64::sqrt).collect();
    let padded = [&vec![0.0; HOP], signal].concat();
    let mut sum = vec![0.0; padded.len()];
    for start in (0..padded.len()).step_by(HOP) {
        let bins = fft::forward(&windowed(&padded[start..], &window), 2 * HOP);
        let turn = |bin: Complex| bin * Complex::cis(TAU * random.f64());
        let frame = fft::inverse(bins.into_iter().map(turn).collect());
        for (sum, sample) in sum[start..].iter_mut().zip(windowed(&frame, &window)) {
            *sum += sample;
        }
    }
    sum.split_off(HOP)
}

struct Envelope {
    high: Vec<f64>,
    /// The power in the window that starts at each sample, over the level before it.
    rises: Vec<f64>,
}

impl Envelope {
    fn of(signal: &[f64], cutoff_hz: f64) -> Self {
        let (band, middle) = (2.0 * cutoff_hz / RATE_HZ, HIGH_PASS_TAPS / 2);
        let tap = |(tap, gain): (usize, f64)| match PI * (tap as f64 - middle as f64) {
            0.0 => 1.0 - band,
            x => -gain * (band * x).sin() / x,
        };
        let taps: Vec<f64> = hann(HIGH_PASS_TAPS)
            .into_iter()
            .enumerate()
            .map(tap)
            .collect();
        let high = filtered(signal, &taps, middle);
        let powers: Vec<f64> = high
            .windows(WINDOW)
            .map(|x| energy(x) / WINDOW as f64)
            .collect();
        let faintest = FAINTEST * quantile(powers.iter().copied(), 0.995) + f64::MIN_POSITIVE;
        let median = |block: &[f64]| quantile(block.iter().copied(), 0.5).max(faintest);
        let backgrounds: Vec<f64> = powers.chunks(BLOCK).map(median).collect();
        let rise = |(at, power): (usize, &f64)| {
            let before = energy(&high[at.saturating_sub(PAST)..at]) / PAST as f64;
            power / before.max(backgrounds[at / BLOCK])
        };
        let rises = powers.iter().enumerate().map(rise).collect();
        Self { high, rises }
    }

    fn contacts(&self, rise: f64) -> Vec<usize> {
        let mut contacts: Vec<usize> = Vec::new();
        for (at, pair) in self.rises.windows(2).enumerate() {
            let is_clear = contacts
                .last()
                .is_none_or(|last| at + WINDOW >= last + CLOSEST);
            if pair[0] <= rise && pair[1] > rise && is_clear {
                // The filter rings ahead of a strong contact, so look for where it truly starts.
                let near = &self.high[at..(at + CLOSEST).min(self.high.len())];
                let least = 0.5 * peak(near);
                contacts.push(at + near.iter().position(|x| x.abs() >= least).unwrap_or(0));
            }
        }
        contacts
    }
}
