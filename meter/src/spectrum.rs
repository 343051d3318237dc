//! Partials: where they lie, and how fast they die.

use realfft::RealFftPlanner;

/// A Hann-windowed spectrum, padded for interpolation.
pub struct Spectrum {
    /// The amplitude of a sine at each bin.
    pub levels: Vec<f64>,
    pub bin_hz: f32,
}

impl Spectrum {
    pub fn of(samples: &[f32], rate_hz: f32) -> Self {
        let (length, size) = (
            samples.len() as f64,
            (4 * samples.len()).next_power_of_two(),
        );
        let fft = RealFftPlanner::<f64>::new().plan_fft_forward(size);
        let (mut input, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
        for (n, (slot, &sample)) in input.iter_mut().zip(samples).enumerate() {
            *slot = f64::from(sample) * (std::f64::consts::PI * n as f64 / length).sin().powi(2);
        }
        fft.process(&mut input, &mut bins).unwrap();
        Self {
            levels: bins.iter().map(|bin| bin.norm() * 4.0 / length).collect(),
            bin_hz: rate_hz / size as f32,
        }
    }

    /// The frequency and amplitude of the strongest peak within `cents` of `hz`.
    pub fn peak_near(&self, hz: f32, cents: f32) -> (f32, f32) {
        let bin = |side: f32| (hz * (side * cents / 1200.0).exp2() / self.bin_hz).round() as usize;
        let bins = bin(-1.0).max(1)..=bin(1.0).min(self.levels.len() - 2);
        let top = bins
            .max_by(|&a, &b| self.levels[a].total_cmp(&self.levels[b]))
            .unwrap();
        let [before, at, after] = [top - 1, top, top + 1].map(|k| self.levels[k].max(1e-30).ln());
        let offset = (0.5 * (before - after) / (before - 2.0 * at + after)).clamp(-1.0, 1.0);
        (
            (top as f64 + offset) as f32 * self.bin_hz,
            self.levels[top] as f32,
        )
    }

    /// The power-weighted mean frequency.
    pub fn centroid_hz(&self) -> f32 {
        let powers = self.levels.iter().map(|level| level * level);
        let moment: f64 = powers
            .clone()
            .enumerate()
            .map(|(k, power)| k as f64 * power)
            .sum();
        (moment / powers.sum::<f64>()) as f32 * self.bin_hz
    }
}

/// The amplitude decay rate of the partial near `hz`, from the two halves of `samples`.
pub fn decay_per_s(samples: &[f32], rate_hz: f32, hz: f32) -> f32 {
    let half = samples.len() / 2;
    let level = |part: &[f32]| Spectrum::of(part, rate_hz).peak_near(hz, 20.0).1;
    (level(&samples[..half]) / level(&samples[half..2 * half])).ln() * rate_hz / half as f32
}
