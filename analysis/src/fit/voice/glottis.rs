//! Finds the flow through the glottis by inverse filtering, and the polynomial that gives it from
//! the folds' swing (Avanzini 2001, section 4.2).

use std::f64::consts::TAU;

use antinode_dsp::Throat;
use nalgebra::{DMatrix, DVector};

use super::take::{Harmonics, between};
use crate::signal::{Complex, dot, energy, fft, greatest, peak, toeplitz};

/// The tract is taken out by a predictor of this order, at this rate.
const ORDER: usize = 18;
const PREDICTOR_RATE_HZ: f64 = 16_000.0;
const POINTS: usize = 512;
const SHIFTS: usize = 128;
/// Higher harmonics have their phases from the room.
const MOST_HARMONICS: usize = 14;
/// The flow's peak, as the other models of the folds have it.
const PEAK_FLOW: f64 = 0.5;

/// A rest, and the weights that go with it.
pub(super) type Folds = (f32, [f32; Throat::TERMS]);

/// The harmonics of the flow's derivative.
pub(super) fn inverse_filter(voice: &Harmonics) -> Vec<Complex> {
    // The predictor sees an envelope, or it would lock on to the harmonics of a high voice. Tilting
    // that up leaves the glottis its own slope.
    let levels = voice.levels();
    let power = |bin: usize| {
        let number = bin as f64 * PREDICTOR_RATE_HZ / POINTS as f64 / voice.pitch_hz;
        Complex::from((2.0 * between(&levels, number)).exp() * number.max(1.0).powi(2))
    };
    let mut lags = fft::inverse((0..=POINTS / 2).map(power).collect());
    lags[0] *= 1.0 + 1e-6;
    let whitener = toeplitz::whitener(&lags[..=ORDER]);
    let filtered = |(term, number): (&Complex, u16)| {
        let delay = Complex::cis(-TAU * f64::from(number) * voice.pitch_hz / PREDICTOR_RATE_HZ);
        term * whitener
            .iter()
            .rev()
            .fold(Complex::ZERO, |sum, weight| sum * delay + weight)
    };
    voice
        .terms
        .iter()
        .zip(1..)
        .take(MOST_HARMONICS)
        .map(filtered)
        .collect()
}

/// One period of the flow that these folds let through.
fn flow((rest, weights): Folds) -> Vec<f64> {
    let at = |point: usize| {
        let (sine, cosine) = (TAU * point as f64 / POINTS as f64).sin_cos();
        f64::from(Throat::flow(&weights, rest + cosine as f32, -sine as f32))
    };
    (0..POINTS).map(at).collect()
}

/// The real and imaginary parts of so many harmonics of the flow's derivative.
fn slope(folds: Folds, count: usize) -> Vec<f64> {
    let bins = fft::forward(&flow(folds), POINTS);
    (1..=count)
        .flat_map(|number| [-bins[number].im, bins[number].re].map(|part| part * number as f64))
        .collect()
}

/// Lines the derivative up with the plain pulse at this rest, and brings it to that one's scale.
fn align(derivative: &[Complex], rest: f32) -> Vec<f64> {
    let shifted = |shift: usize| -> Vec<f64> {
        let turned = |(term, number): (&Complex, u16)| {
            term * Complex::cis(TAU * f64::from(number) * shift as f64 / SHIFTS as f64)
        };
        derivative
            .iter()
            .zip(1..)
            .map(turned)
            .flat_map(|term| [term.re, term.im])
            .collect()
    };
    let shifts: Vec<Vec<f64>> = (0..SHIFTS).map(shifted).collect();
    let plain = slope((rest, Throat::PLAIN_WEIGHTS), derivative.len());
    // A microphone may be wired either way round.
    let found = &shifts[greatest(shifts.iter().map(|found| dot(&plain, found).abs()))];
    let gain = energy(&plain) / dot(&plain, found);
    found.iter().map(|part| part * gain).collect()
}

/// The folds whose flow has most nearly this derivative. `caution` draws them toward a plain pulse.
/// None if they would suck air back.
pub(super) fn identify(derivative: &[Complex], rest: f32, caution: f64) -> Option<Folds> {
    let wanted = align(derivative, rest);
    let alone = |term: usize| {
        slope(
            (rest, std::array::from_fn(|index| f32::from(index == term))),
            derivative.len(),
        )
    };
    let terms = DMatrix::from_vec(
        wanted.len(),
        Throat::TERMS,
        (0..Throat::TERMS).flat_map(alone).collect(),
    );
    let plain = DVector::from_iterator(Throat::TERMS, Throat::PLAIN_WEIGHTS.map(f64::from));
    let mut normal = terms.tr_mul(&terms);
    normal.set_diagonal(&(normal.diagonal() * (1.0 + caution)));
    let weights = normal
        .cholesky()?
        .solve(&terms.tr_mul(&(DVector::from_vec(wanted) - &terms * &plain)))
        + plain;
    let flow = flow((rest, std::array::from_fn(|term| weights[term] as f32)));
    let most = peak(&flow);
    let is_outward = flow.iter().all(|&flow| flow > -0.02 * most);
    is_outward.then(|| {
        (
            rest,
            std::array::from_fn(|term| {
                (1e4 * weights[term] * PEAK_FLOW / most).round() as f32 / 1e4
            }),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_known_flow_is_identified_whatever_its_delay_and_sign() {
        let truth = (0.3, [1.0, 0.2, -0.7, 0.0, 0.1, 0.15, -0.1, 0.0, 0.0, 0.0]);
        let known = slope(truth, MOST_HARMONICS);
        let moved = |(parts, number): (&[f64], u16)| {
            Complex::new(parts[0], parts[1]) * -3.0 * Complex::cis(1.3 * f64::from(number))
        };
        let derivative: Vec<Complex> = known.chunks(2).zip(1..).map(moved).collect();
        let (found, truth) = (flow(identify(&derivative, 0.3, 1e-3).unwrap()), flow(truth));
        let shifted = |shift| dot(&found, &[&truth[shift..], &truth[..shift]].concat());
        let likeness = (0..POINTS).map(shifted).fold(0.0, f64::max);
        assert!(likeness > 0.998 * (energy(&found) * energy(&truth)).sqrt());
    }
}
