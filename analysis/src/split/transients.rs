//! Transients, by the method of Verma, Levine and Meng (1997). In a cosine transform a click is a
//! steady sine whose frequency is its time, so transients are the peaks of that transform's spectra.

use std::f64::consts::PI;

use crate::signal::{Complex, fade_in, fade_out, fft, hann, quantile, widen};

/// The block that is transformed, with the attack at its middle.
const BLOCK_S: f64 = 0.25;
/// The transform is cut into this many frames, each of which is a band of the sound.
const BANDS: usize = 16;
/// A peak has this many times the median power of its band over the block.
const PROMINENT: f64 = 4.0;
/// A transient is kept from this long before its attack to this long after.
const REACH_S: [f64; 2] = [0.001, 0.04];

pub(super) struct Transient {
    /// The samples ahead of the attack.
    lead: usize,
    samples: Vec<f64>,
}

impl Transient {
    /// What stands out of `residual` at an attack, and ends before `next`.
    pub fn at(residual: &[f32], attack: usize, next: usize, rate_hz: f64) -> Self {
        let half = ((0.5 * BLOCK_S * rate_hz) as usize).next_power_of_two();
        let start = attack.saturating_sub(half);
        let mut block = widen(&residual[start..residual.len().min(start + 2 * half)]);
        block.resize(2 * half, 0.0);
        let block = inverse_cosine(&keep_peaks(&cosine(&block)));
        let [lead, reach] = REACH_S.map(|seconds| (seconds * rate_hz) as usize);
        let (lead, reach) = (lead.min(attack), reach.min(next - attack));
        let mut samples = block[attack - start - lead..attack - start + reach].to_vec();
        fade_in(&mut samples, lead / 2);
        fade_out(&mut samples, reach / 2);
        Self { lead, samples }
    }

    /// Adds it, times `gain`, with its attack at another sample.
    pub fn add_to(&self, signal: &mut [f32], attack: usize, gain: f64) {
        let own = &self.samples[self.lead.saturating_sub(attack)..];
        for (sum, sample) in signal
            .iter_mut()
            .skip(attack.saturating_sub(self.lead))
            .zip(own)
        {
            *sum += (gain * sample) as f32;
        }
    }
}

/// The DCT-II, as the spectrum of the signal and its mirror image.
fn cosine(signal: &[f64]) -> Vec<f64> {
    let mirrored: Vec<f64> = signal.iter().chain(signal.iter().rev()).copied().collect();
    let bins = fft::forward(&mirrored, mirrored.len());
    (0..signal.len())
        .map(|k| (bins[k] * Complex::cis(-PI * k as f64 / mirrored.len() as f64)).re)
        .collect()
}

fn inverse_cosine(terms: &[f64]) -> Vec<f64> {
    let bin = |(k, term): (usize, &f64)| {
        Complex::from_polar(*term, PI * k as f64 / (2 * terms.len()) as f64)
    };
    let mut signal = fft::inverse(terms.iter().chain(&[0.0]).enumerate().map(bin).collect());
    signal.truncate(terms.len());
    signal
}

fn keep_peaks(terms: &[f64]) -> Vec<f64> {
    let size = 2 * terms.len() / BANDS;
    let window: Vec<f64> = hann(size).into_iter().map(f64::sqrt).collect();
    let margin = vec![0.0; size / 2];
    let padded = [&margin, terms, &margin].concat();
    let mut kept = vec![0.0; padded.len()];
    for start in (0..=terms.len()).step_by(size / 2) {
        let frame: Vec<f64> = padded[start..]
            .iter()
            .zip(&window)
            .map(|(x, w)| x * w)
            .collect();
        let mut bins = fft::forward(&frame, size);
        let least = PROMINENT * quantile(bins.iter().map(Complex::norm_sqr), 0.5);
        bins.iter_mut()
            .for_each(|bin| *bin *= (1.0 - least / (bin.norm_sqr() + 1e-30)).max(0.0));
        for ((sum, term), weight) in kept[start..]
            .iter_mut()
            .zip(fft::inverse(bins))
            .zip(&window)
        {
            *sum += term * weight;
        }
    }
    kept[size / 2..size / 2 + terms.len()].to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_click_becomes_a_cosine_and_returns() {
        let click: Vec<f64> = (0..256).map(|n| f64::from(n == 37)).collect();
        let terms = cosine(&click);
        for (k, term) in terms.iter().enumerate() {
            assert!((term - 2.0 * (PI * 37.5 * k as f64 / 256.0).cos()).abs() < 1e-12);
        }
        assert!(
            inverse_cosine(&terms)
                .iter()
                .zip(click)
                .all(|(a, b)| (a - b).abs() < 1e-12)
        );
    }
}
