//! How loud a texture is, so that any of them drives a resonator about equally.

use std::f32::consts::TAU;

/// The band that a resonator near middle C answers most.
const FELT_HZ: [f32; 2] = [150.0, 1_000.0];
/// A sound with nothing in that band still reaches some overtones.
const LEAST_FELT_SHARE: f32 = 0.25;
/// Sparse sounds are not raised until their peaks are more than this far above the usual level.
const MOST_CREST: f32 = 24.0;
const SILENT: f32 = 1e-9;

/// Adds up the sound of a stretch of time.
#[derive(Default)]
pub(super) struct Gauge {
    energy: f64,
    felt_energy: f64,
    peak: f32,
}

impl Gauge {
    pub fn of(samples: impl Iterator<Item = f32>, rate_hz: f32) -> Self {
        let mut gauge = Self::default();
        gauge.add(samples, rate_hz, 1.0);
        gauge
    }

    /// Adds samples that play `times` times in the stretch.
    pub fn add(&mut self, samples: impl Iterator<Item = f32>, rate_hz: f32, times: f32) {
        let shares = FELT_HZ.map(|hz| 1.0 - (-TAU * hz / rate_hz).exp());
        let (mut under, mut felt, weight) = (0.0, 0.0, f64::from(times / rate_hz));
        for sample in samples {
            // The offset keeps both filters out of the subnormal range in a silence.
            under += (sample + SILENT - under) * shares[0];
            felt += (sample + SILENT - under + SILENT - felt) * shares[1];
            self.energy += f64::from(sample).powi(2) * weight;
            self.felt_energy += f64::from(felt).powi(2) * weight;
            self.peak = self.peak.max(sample.abs());
        }
    }

    fn rms(&self, seconds: f32) -> f32 {
        (self.energy as f32 / seconds).sqrt()
    }

    /// The gain that brings the sound to `rms`, unless its peak reaches `peak` first.
    pub fn levelling(&self, seconds: f32, rms: f32, peak: f32) -> f32 {
        (rms / self.rms(seconds).max(SILENT)).min(peak / self.peak.max(SILENT))
    }

    /// The gain that gives the sound a level of one in the band that a resonator answers.
    pub fn drive(&self, seconds: f32) -> f32 {
        let felt = (self.felt_energy as f32 / seconds).sqrt();
        let least = (LEAST_FELT_SHARE * self.rms(seconds)).max(self.peak / MOST_CREST);
        felt.max(least).max(SILENT).recip()
    }
}

pub(super) fn rms(samples: impl ExactSizeIterator<Item = f32>) -> f32 {
    let count = samples.len().max(1) as f32;
    (samples.map(|x| x * x).sum::<f32>() / count).sqrt()
}
