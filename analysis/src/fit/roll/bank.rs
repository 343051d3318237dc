//! A tree of quadrature mirror filters, with edges at an eighth, a quarter and a half of the band
//! (Lee 2013, section 2.5). Each split takes off its own delay, so the bands stay in line.

use std::f64::consts::PI;

use crate::fit::texture::filtered;

pub(super) const BANDS: usize = 4;
/// From the lowest band to the highest.
pub(super) const DECIMATIONS: [usize; BANDS] = [8, 8, 4, 2];
const TAPS: usize = 32;
/// With this cutoff and Kaiser window, the two halves' powers sum to one within -60 dB.
const CUTOFF: f64 = 0.533;
const KAISER_BETA: f64 = 8.5;

pub(super) struct Bank {
    low: Vec<f64>,
    high: Vec<f64>,
}

impl Bank {
    pub fn new() -> Self {
        let middle = (TAPS - 1) as f64 / 2.0;
        let tap = |tap: usize| {
            let x = tap as f64 - middle;
            (PI * CUTOFF * x).sin() / x * bessel(KAISER_BETA * (1.0 - (x / middle).powi(2)).sqrt())
        };
        let sum: f64 = (0..TAPS).map(tap).sum();
        let low: Vec<f64> = (0..TAPS).map(|at| tap(at) / sum).collect();
        let high = low
            .iter()
            .zip([1.0, -1.0].iter().cycle())
            .map(|(x, sign)| x * sign)
            .collect();
        Self { low, high }
    }

    pub fn split(&self, signal: &[f64]) -> [Vec<f64>; BANDS] {
        let half = |signal: &[f64], taps| {
            filtered(signal, taps, TAPS / 2 - 1)
                .into_iter()
                .step_by(2)
                .collect()
        };
        let mut bands = [signal.to_vec(), vec![], vec![], vec![]];
        for band in (1..BANDS).rev() {
            (bands[0], bands[band]) = (half(&bands[0], &self.low), half(&bands[0], &self.high));
        }
        bands
    }

    pub fn join(&self, bands: [Vec<f64>; BANDS]) -> Vec<f64> {
        let doubled = |band: &[f64], taps| {
            let spaced: Vec<f64> = band.iter().flat_map(|x| [2.0 * x, 0.0]).collect();
            filtered(&spaced, taps, TAPS / 2)
        };
        let merge = |low: Vec<f64>, high: Vec<f64>| {
            let halves = doubled(&low, &self.low)
                .into_iter()
                .zip(doubled(&high, &self.high));
            halves.map(|(low, high)| low - high).collect()
        };
        bands.into_iter().reduce(merge).unwrap_or_default()
    }
}

/// The modified Bessel function of order zero.
fn bessel(x: f64) -> f64 {
    (1..30)
        .rev()
        .fold(1.0, |sum, k| 1.0 + sum * (0.5 * x / f64::from(k)).powi(2))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::energy;

    #[test]
    fn the_bands_hold_their_own_tones_and_join_up_again() {
        let bank = Bank::new();
        for (band, share) in [0.05, 0.19, 0.37, 0.75].into_iter().enumerate() {
            let tone: Vec<f64> = (0..4_096)
                .map(|n| (PI * share * f64::from(n)).sin())
                .collect();
            let bands = bank.split(&tone);
            let own = energy(&bands[band]) * DECIMATIONS[band] as f64;
            assert!((own / energy(&tone) - 1.0).abs() < 0.02, "{band}");
            let errors: Vec<f64> = bank
                .join(bands)
                .iter()
                .zip(&tone)
                .map(|(a, b)| a - b)
                .collect();
            assert!(energy(&errors[512..3_584]) < 1e-5 * energy(&tone), "{band}");
        }
    }
}
