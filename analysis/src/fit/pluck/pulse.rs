//! The Liljencrants-Fant pulse as a pluck's acceleration, fitted by two extended Kalman filters
//! (Lee 2013, section 4.9). Times are shares of the pulse's length.

use std::f64::consts::PI;

use crate::signal::greatest;

/// The filters start from every whole number up to these.
const MOST_GROWTH: u8 = 100;
const MOST_RETURN: u8 = 200;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pulse {
    /// Where the draw turns to slipping, and where the slip is sharpest.
    pub turn: f64,
    pub release: f64,
    /// The size there.
    depth: f64,
    /// The effective length of the return.
    return_time: f64,
    pub growth: f64,
    pub return_rate: f64,
}

impl Pulse {
    /// Reads the timings off a pulse whose greatest swing is downward, and fits the two rates.
    pub fn fit(pulse: &[f64], noise_variance: f64) -> Self {
        let length = pulse.len() as f64;
        let lowest = greatest(pulse.iter().map(|x| -x)).max(2);
        let depth = (-pulse[lowest]).max(f64::MIN_POSITIVE);
        let above = pulse[..lowest].iter().rposition(|&x| x >= 0.0);
        let crossing = above.map_or(0.0, |at| {
            at as f64 + pulse[at] / (pulse[at] - pulse[at + 1] + 1e-12)
        });
        let recovered = pulse[lowest..].iter().position(|x| -x < depth / 1f64.exp());
        let release = lowest as f64 / length;
        let timed = Self {
            turn: (crossing / length).clamp(0.55 * release, 0.99 * release),
            release,
            depth,
            return_time: recovered.map_or(1.0 - release, |samples| samples.max(1) as f64 / length),
            growth: 1.0,
            return_rate: 1.0,
        };
        timed.with_rates(pulse, noise_variance)
    }

    fn with_rates(self, pulse: &[f64], noise_variance: f64) -> Self {
        let timed = pulse
            .iter()
            .enumerate()
            .map(|(n, &x)| (n as f64 / pulse.len() as f64, x));
        let (draw, back): (Vec<_>, Vec<_>) = timed.partition(|sample| sample.0 <= self.release);
        Self {
            growth: track(&draw, MOST_GROWTH, noise_variance, |time, rate| {
                self.drawing(time, rate)
            }),
            return_rate: track(&back, MOST_RETURN, noise_variance, |time, rate| {
                self.returning(time, rate)
            }),
            ..self
        }
    }

    /// The pulse up to the release, and its slope by the growth.
    fn drawing(&self, time: f64, growth: f64) -> (f64, f64) {
        let sine = |time: f64| (PI * time / self.turn).sin();
        let value =
            -self.depth * (growth * (time - self.release)).exp() * sine(time) / sine(self.release);
        (value, (time - self.release) * value)
    }

    /// The pulse after the release, and its slope by the rate of return.
    fn returning(&self, time: f64, rate: f64) -> (f64, f64) {
        let size = self.depth / (rate * self.return_time);
        let [(now, now_slope), (end, end_slope)] = [time, 1.0].map(|time| {
            let left = (rate * (self.release - time)).exp();
            (left, (rate.recip() + time - self.release) * left)
        });
        (size * (end - now), size * (now_slope - end_slope))
    }
}

/// Runs a scalar filter from each start, and keeps the rate that leaves the least error.
fn track(
    samples: &[(f64, f64)],
    most: u8,
    noise_variance: f64,
    model: impl Fn(f64, f64) -> (f64, f64),
) -> f64 {
    let filtered = |start: u8| {
        let (mut rate, mut variance) = (f64::from(start), 1.0);
        for &(time, sample) in samples {
            let (value, slope) = model(time, rate);
            let gain = variance * slope / (slope * slope * variance + noise_variance);
            rate = (rate + gain * (sample - value)).clamp(0.1, 1e3);
            variance *= 1.0 - gain * slope;
        }
        rate
    };
    let rates: Vec<f64> = (1..=most).map(filtered).collect();
    let fitness = |&rate: &f64| {
        -samples
            .iter()
            .map(|&(time, x)| (x - model(time, rate).0).powi(2))
            .sum::<f64>()
    };
    rates[greatest(rates.iter().map(fitness))]
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::testing::gaussian;

    /// Lee's table 4.2, with each pulse's peak and its value just after the release.
    const TABLE: [[f64; 7]; 4] = [
        [0.7983, 0.8448, 0.0690, 10.9179, 11.2937, 0.430, -1.061],
        [0.7607, 0.8036, 0.0536, 23.9384, 21.0114, 0.128, -0.874],
        [0.8298, 0.8696, 0.0797, 18.1079, 9.5485, 0.247, -0.936],
        [0.7018, 0.7345, 0.0655, 12.9454, 16.4931, 0.560, -0.914],
    ];

    fn example(
        [turn, release, return_time, growth, return_rate, ..]: [f64; 7],
    ) -> (Pulse, Vec<f64>) {
        let pulse = Pulse {
            turn,
            release,
            depth: 1.0,
            return_time,
            growth,
            return_rate,
        };
        let at = |n: u8| match f64::from(n) / 200.0 {
            time if time <= release => pulse.drawing(time, growth).0,
            time => pulse.returning(time, return_rate).0,
        };
        (pulse, (0..200).map(at).collect())
    }

    #[test]
    fn the_pulses_have_their_known_shape() {
        for row in TABLE {
            let (pulse, samples) = example(row);
            assert!((samples[greatest(samples.iter().copied())] - row[5]).abs() < 2e-3);
            assert!((pulse.returning(pulse.release, pulse.return_rate).0 - row[6]).abs() < 1e-3);
        }
        assert!((example(TABLE[0]).0.returning(0.9, 11.2937).1 - 0.04469).abs() < 1e-5);
    }

    #[test]
    fn the_filters_recover_the_table() {
        let mut rng = Rng::with_seed(3);
        for (row, (noise, most_error)) in TABLE
            .into_iter()
            .flat_map(|row| [(row, (0.0, 1e-4)), (row, (0.01, 0.02))])
        {
            let (truth, mut samples) = example(row);
            samples
                .iter_mut()
                .for_each(|x| *x += noise * gaussian(&mut rng));
            let found = Pulse {
                growth: 1.0,
                return_rate: 1.0,
                ..truth
            }
            .with_rates(&samples, 1e-4);
            assert!(
                (found.growth / truth.growth - 1.0).abs() < most_error,
                "{found:?}"
            );
            assert!(
                (found.return_rate / truth.return_rate - 1.0).abs() < most_error,
                "{found:?}"
            );
        }
    }

    #[test]
    fn timings_are_read_from_the_pulse() {
        for row in TABLE {
            let (truth, samples) = example(row);
            let found = Pulse::fit(&samples, 1e-4);
            assert!(
                (found.turn - truth.turn).abs() < 0.002
                    && (found.release - truth.release).abs() < 0.006
            );
            assert!(
                (found.return_rate / truth.return_rate).ln().abs() < 0.4,
                "{found:?}"
            );
        }
    }
}
