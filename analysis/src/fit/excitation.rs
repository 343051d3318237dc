//! Estimates what drove a known system (Fink 2013, section 5.2).

use antinode_dsp::Strike;

use crate::signal::fft::Filter;
use crate::signal::{dot, energy, fade_out, samples_in, toeplitz};

const MOST_STEPS: usize = 40;
/// An estimate ends here, which leaves a strike room for a tail.
const ESTIMATE_S: f64 = 0.042;
/// The price of departing from a guess. A lower one reproduces the recording better, with a force
/// that rings more through any other resonator.
const PRICE: f64 = 0.01;
const WHITENER_ORDER: usize = 24;
/// Errors count alike at all frequencies down to 55 dB under the attack's mean.
const WHITENED_RANGE: f64 = 3e-6;

/// The input, as long as a strike, that explains `output` while staying near `guess`. Errors are
/// weighed against the attack's own spectrum, since a faint click is heard beside a dull thud.
pub(super) fn improve(response: &[f64], output: &[f64], guess: &[f64]) -> Vec<f64> {
    let length = samples_in(ESTIMATE_S).min(output.len());
    let mut attack = output[..output.len().min(2 * length)].to_vec();
    fade_out(&mut attack, length);
    let mut lags: Vec<f64> = (0..=WHITENER_ORDER)
        .map(|lag| dot(&attack, &attack[lag..]))
        .collect();
    lags[0] *= 1.0 + WHITENED_RANGE;
    let whitener = Filter::new(&toeplitz::whitener(&lags), output.len());
    let [response, mut miss] =
        [response, output].map(|signal| whitener.convolve(signal, output.len()));
    let ridge = PRICE * energy(&miss[..length]) * energy(guess).recip();
    add(
        &mut miss,
        &Filter::new(&response, guess.len()).convolve(guess, output.len()),
        -1.0,
    );
    let mut input = constrained(
        &response,
        &miss,
        length,
        ridge.max(1e-9 * energy(&response)),
        0.01,
    );
    input.resize(samples_in(Strike::LONGEST_S.into()) - 1, 0.0);
    add(&mut input, guess, 1.0);
    input
}

/// The input of `length` samples that best explains the whole of `output`, at a price of `ridge`
/// on its own energy. Steps end when the gradient has fallen by the factor `tolerance`.
///
/// The normal equations are Toeplitz but for the recording's end, so conjugate gradients that are
/// steered by the Toeplitz solution need only a few steps.
fn constrained(
    response: &[f64],
    output: &[f64],
    length: usize,
    ridge: f64,
    tolerance: f64,
) -> Vec<f64> {
    let system = Filter::new(response, length);
    let mut row = system.correlate(response, length);
    row[0] += ridge;
    let mut descent = system.correlate(output, length);
    let mut direction = toeplitz::solve(&row, &descent);
    let (mut input, mut size) = (vec![0.0; length], dot(&descent, &direction));
    let enough = size * tolerance * tolerance;
    for _ in 0..MOST_STEPS {
        if size <= enough {
            break;
        }
        let mut bend = system.correlate(&system.convolve(&direction, output.len()), length);
        add(&mut bend, &direction, ridge);
        let step = size / dot(&direction, &bend);
        add(&mut input, &direction, step);
        add(&mut descent, &bend, -step);
        let mut steered = toeplitz::solve(&row, &descent);
        let next_size = dot(&descent, &steered);
        add(&mut steered, &direction, next_size / size);
        (direction, size) = (steered, next_size);
    }
    input
}

fn add(to: &mut [f64], signal: &[f64], gain: f64) {
    to.iter_mut()
        .zip(signal)
        .for_each(|(sum, x)| *sum += gain * x);
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use fastrand::Rng;

    use super::*;
    use crate::signal::Complex;
    use crate::testing::{add_noise, gaussian};

    const RATE_HZ: f64 = 44_100.0;
    const LENGTH: usize = 22_050;
    const BURST: usize = 882;

    fn partials_hz() -> impl Iterator<Item = (f64, f64)> {
        (1..=12)
            .map(f64::from)
            .map(|k| (k, 440.0 * k * (1.0 + 0.0004 * k * k).sqrt()))
    }

    /// A stiff string, a decaying burst of noise, and the sound of the two.
    fn trial(rng: &mut Rng) -> [Vec<f64>; 3] {
        let ring = |n: usize| {
            let time_s = n as f64 / RATE_HZ;
            partials_hz()
                .map(|(k, hz)| (-(2.0 + 0.6 * k) * time_s).exp() * (TAU * hz * time_s).cos() / k)
                .sum()
        };
        let response: Vec<f64> = (0..LENGTH).map(ring).collect();
        let burst: Vec<f64> = (0..BURST)
            .map(|n| gaussian(rng) * (-(n as f64) / 200.0).exp())
            .collect();
        let sound = Filter::new(&response, BURST).convolve(&burst, LENGTH);
        [response, burst, sound]
    }

    /// The spread in decibels of the estimate's errors at the modes (Fink 2013, equation 5.30).
    fn deviation_db(estimate: &[f64], truth: &[f64]) -> f64 {
        let level = |signal: &[f64], hz: f64| {
            let turn = Complex::cis(TAU * hz / RATE_HZ);
            10.0 * signal
                .iter()
                .fold(Complex::ZERO, |sum, x| sum * turn + x)
                .norm_sqr()
                .log10()
        };
        let errors: Vec<f64> = partials_hz()
            .map(|(_, hz)| level(estimate, hz) - level(truth, hz))
            .collect();
        (energy(&errors) / 12.0 - (errors.iter().sum::<f64>() / 12.0).powi(2)).sqrt()
    }

    #[test]
    fn without_noise_the_input_returns_exactly() {
        let [response, burst, sound] = trial(&mut Rng::with_seed(1));
        let estimate = constrained(&response, &sound, BURST, 0.0, 1e-13);
        assert!(
            estimate
                .iter()
                .zip(&burst)
                .all(|(a, b)| (a - b).abs() < 1e-8)
        );
    }

    #[test]
    fn a_constraint_beats_cutting_a_longer_estimate() {
        const TRIALS: u32 = 12;
        // At each ratio of signal to noise: 20 ms, 40 ms, and 40 ms cut to 20.
        for (snr_db, expected) in [(20.0, [0.12, 0.13, 1.03]), (-6.0, [2.6, 2.8, 6.7])] {
            let (mut rng, mut means) = (Rng::with_seed(2), [0.0; 3]);
            for _ in 0..TRIALS {
                let [response, burst, mut sound] = trial(&mut rng);
                add_noise(&mut sound, snr_db, &mut rng);
                let [short, long] = [BURST, 2 * BURST]
                    .map(|length| constrained(&response, &sound, length, 0.0, 1e-6));
                for (mean, estimate) in means.iter_mut().zip([&short[..], &long, &long[..BURST]]) {
                    *mean += deviation_db(estimate, &burst) / f64::from(TRIALS);
                }
            }
            for (mean, expected) in means.iter().zip(expected) {
                assert!(
                    (0.6..1.6).contains(&(mean / expected)),
                    "{means:?} at {snr_db} dB"
                );
            }
        }
    }
}
