//! Fits a string's losses to the fall of its partials (Lee 2013, section 4.5), by playing it.

use antinode_dsp::Param;
use antinode_files::Preset;

use super::series::Series;
use crate::fit::finish::{Player, rounded};
use crate::signal::{Complex, RATE_HZ, fft, hann, quantile, samples_in};
use crate::{Progress, Result};

/// What is tried, with the share of its travel that each first moves by.
const KNOBS: [(Param, f32); 4] = [
    (Param::named("string.decay"), 0.1),
    (Param::named("string.treble_decay"), 0.2),
    (Param::named("string.coupling"), 0.3),
    (Param::named("string.detune"), 0.2),
];
const ROUNDS: usize = 8;
/// The stretch that is compared, which leaves out the pluck itself.
const SPAN_S: [f64; 2] = [0.05, 1.7];
const HIGHEST_HZ: f64 = 12_000.0;
/// In nepers of amplitude, 52 dB: how far under the loudest partial another is still followed.
const RANGE: f64 = 6.0;

/// Each partial's level in nepers, frame by frame.
pub(super) struct Falls {
    /// The frequencies between the partials.
    edges_hz: Vec<f64>,
    window: Vec<f64>,
    length: usize,
    wanted: Vec<Vec<f64>>,
    /// The level under which a partial is not heard, or is lost in noise.
    floor: f64,
}

impl Falls {
    pub fn of(signal: &[f64], series: &Series) -> Self {
        let edges = (0..).map(|number| series.hz(f64::from(number) + 0.5));
        let mut edges_hz: Vec<f64> = edges
            .take_while(|&hz| hz < HIGHEST_HZ.max(2.0 * series.hz(1.0)))
            .collect();
        edges_hz
            .iter_mut()
            .for_each(|hz| *hz = hz.min(0.5 * RATE_HZ));
        let window = hann(fft::size_at_least(
            ((5.0 * RATE_HZ / series.hz(1.0)) as usize).max(2048),
        ));
        let length = signal.len().min(samples_in(SPAN_S[1]));
        let mut falls = Self {
            edges_hz,
            window,
            length,
            wanted: Vec::new(),
            floor: 0.0,
        };
        falls.wanted = falls.measure(&signal[..length]);
        let floor = quantile(falls.wanted.iter().flatten().copied(), 1.0) - RANGE;
        // The top of the band holds little but the recording's noise.
        let top = falls.wanted[falls.wanted.len() * 3 / 4..].iter().flatten();
        let noise = quantile(top.copied(), 0.3) + 1.0;
        falls.floor = floor.max(noise.min(floor + 0.5 * RANGE));
        falls
    }

    fn measure(&self, signal: &[f64]) -> Vec<Vec<f64>> {
        let (size, first) = (
            self.window.len(),
            samples_in(SPAN_S[0]).min(signal.len() / 4),
        );
        let mut levels = vec![Vec::new(); self.edges_hz.len() - 1];
        for start in (first..=signal.len().saturating_sub(size).max(first)).step_by(size * 3 / 4) {
            let frame: Vec<f64> = signal[start..]
                .iter()
                .zip(&self.window)
                .map(|(x, w)| x * w)
                .collect();
            let bins = fft::forward(&frame, size);
            for (levels, edges) in levels.iter_mut().zip(self.edges_hz.windows(2)) {
                let [low, high] =
                    [edges[0], edges[1]].map(|hz| (hz * size as f64 / RATE_HZ).round() as usize);
                levels.push(
                    0.5 * (bins[low..high].iter().map(Complex::norm_sqr).sum::<f64>() + 1e-30).ln(),
                );
            }
        }
        levels
    }

    /// The gain in nepers that each partial of a model needs, where it is heard, and the mean
    /// square error that would be left.
    fn compare(&self, model: &[f64]) -> (Vec<Option<f64>>, f64) {
        let (mut gains, mut error, mut total) = (Vec::new(), 0.0, 0.0);
        for (index, given) in self.measure(model).iter().enumerate() {
            let (floor, pairs) = (self.floor, self.wanted[index].iter().zip(given));
            let heard = pairs.clone().filter(|(wanted, _)| **wanted > floor);
            let count = heard.clone().count() as f64;
            let gain = (count > 0.0)
                .then(|| heard.map(|(wanted, given)| wanted - given).sum::<f64>() / count);
            // The ear has fewer bands to a hertz higher up.
            let weight = (600.0 + self.edges_hz[index]).recip();
            if let Some(gain) = gain {
                error += weight
                    * pairs
                        .map(|(wanted, given)| {
                            (wanted.max(floor) - (given + gain).max(floor)).powi(2)
                        })
                        .sum::<f64>();
                total += weight * count;
            }
            gains.push(gain);
        }
        (gains, error / (total + f64::MIN_POSITIVE))
    }

    /// Turns each knob in turn while that helps, by ever smaller steps.
    pub fn fit(
        &self,
        preset: &mut Preset,
        root: f64,
        player: &mut Player,
        progress: Progress,
    ) -> Result<()> {
        let mut error = |preset: &Preset| self.compare(&player.play(preset, root, self.length)).1;
        let (mut least, mut knobs) = (error(preset), KNOBS);
        for round in 0..ROUNDS {
            progress.check(round as f32 / ROUNDS as f32)?;
            for (knob, step) in &mut knobs {
                let before = preset.patch.get(*knob);
                let has_helped = [1.0, -1.0].into_iter().any(|way| {
                    let travel = (knob.travel_of(before) + way * *step).clamp(0.0, 1.0);
                    preset
                        .patch
                        .set(*knob, rounded(knob.value_at(travel).into(), 3));
                    let tried = if preset.patch.get(*knob) == before {
                        least
                    } else {
                        error(preset)
                    };
                    *step *= if tried < least { way } else { 1.0 };
                    let is_better = tried < least;
                    least = least.min(tried);
                    is_better
                });
                if !has_helped {
                    preset.patch.set(*knob, before);
                    *step *= 0.45;
                }
            }
        }
        Ok(())
    }

    /// The gain in nepers that the model's force needs at each of `size`/2 + 1 bins. `model` is on
    /// the recording's scale.
    pub fn correction(&self, model: &[f64], size: usize) -> Vec<f64> {
        const MOST: f64 = 1.5;
        let (gains, levels) = (
            self.compare(&model[..self.length]).0,
            self.measure(&model[..self.length]),
        );
        // A partial that the recording lacks only has to stay under the floor.
        let needed = |index: usize| {
            gains[index]
                .unwrap_or((self.floor - levels[index][0]).min(0.0))
                .clamp(-MOST, MOST)
        };
        let last = gains.len() - 1;
        let at = |bin: usize| {
            let hz = bin as f64 * RATE_HZ / size as f64;
            let index = self
                .edges_hz
                .partition_point(|&edge| edge <= hz)
                .saturating_sub(1)
                .min(last);
            let place = ((hz - self.edges_hz[index])
                / (self.edges_hz[index + 1] - self.edges_hz[index])
                - 0.5)
                .clamp(-0.5, 0.5);
            let other = if place < 0.0 {
                index.saturating_sub(1)
            } else {
                last.min(index + 1)
            };
            needed(index)
                + (needed(other) - needed(index))
                    * (0.5 * std::f64::consts::PI * place).sin().powi(2)
        };
        (0..=size / 2).map(at).collect()
    }
}
