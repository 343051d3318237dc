//! A few numbers that say what a stretch of sound is like (Lee 2013, sections 3.3 and 3.4).

use std::f64::consts::PI;

use super::texture::power_spectrum;
use crate::signal::energy;

const FRAME: usize = 1_024;
const MEL_BANDS: usize = 24;
const MEL_HZ: [f64; 2] = [50.0, 11_000.0];
const CEPSTRA: usize = 12;
/// Sizes under this share of the greatest count as that, so that empty bands do not rule.
const FLOOR: f64 = 1e-4;

pub(super) struct Timbre {
    /// The logarithm of the energy, and the spectrum's centroid, tilt and flatness.
    pub features: [f64; 4],
    /// The mel cepstrum, less the term that is the level.
    cepstrum: [f64; CEPSTRA],
}

impl Timbre {
    pub fn of(signal: &[f64], rate_hz: f64) -> Self {
        let mut sizes: Vec<f64> = power_spectrum(signal, FRAME)
            .iter()
            .map(|x| x.sqrt())
            .collect();
        let floor = FLOOR * sizes.iter().copied().fold(1e-12, f64::max);
        sizes.iter_mut().for_each(|size| *size += floor);
        let count = sizes.len() as f64;
        let mean = sizes.iter().sum::<f64>() / count;
        let moment = (0..)
            .zip(&sizes)
            .map(|(bin, size)| f64::from(bin) / count * size);
        let moment = moment.sum::<f64>() / count;
        // The slope of the regression line through bins that are spread evenly from 0 to 1.
        let tilt = 12.0 * (moment - 0.5 * mean);
        let flatness = (sizes.iter().map(|size| size.ln()).sum::<f64>() / count).exp() / mean;
        Self {
            features: [(energy(signal) + 1e-9).ln(), moment / mean, tilt, flatness],
            cepstrum: cepstrum(&sizes, rate_hz / FRAME as f64, floor),
        }
    }

    /// The root mean square difference of the two spectra's shapes, in nepers.
    pub fn distance(&self, other: &Self) -> f64 {
        let squares = self
            .cepstrum
            .iter()
            .zip(other.cepstrum)
            .map(|(a, b)| (a - b).powi(2));
        (2.0 * squares.sum::<f64>()).sqrt()
    }
}

fn cepstrum(sizes: &[f64], bin_hz: f64, floor: f64) -> [f64; CEPSTRA] {
    let mel = |hz: f64| 2595.0 * (1.0 + hz / 700.0).log10();
    let spacing = (mel(MEL_HZ[1]) - mel(MEL_HZ[0])) / (MEL_BANDS + 1) as f64;
    let mut bands = [floor; MEL_BANDS];
    for (bin, size) in sizes.iter().enumerate() {
        let place = (mel(bin as f64 * bin_hz) - mel(MEL_HZ[0])) / spacing - 1.0;
        for (band, sum) in bands.iter_mut().enumerate() {
            *sum += size * (1.0 - (place - band as f64).abs()).max(0.0);
        }
    }
    std::array::from_fn(|order| {
        let turn = PI * (order + 1) as f64 / MEL_BANDS as f64;
        let term = |(band, sum): (usize, &f64)| sum.ln() * (turn * (band as f64 + 0.5)).cos();
        bands.iter().enumerate().map(term).sum::<f64>() / MEL_BANDS as f64
    })
}
