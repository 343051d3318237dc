//! Gives a fitted roll its recording's overall spectrum. Predictors of short segments smear a
//! steep one, and the bands no longer cancel each other's aliases.

use super::{RESPONSE, Responses};
use crate::fit::texture::{power_spectrum, tapered};
use crate::signal::{fade_out, fft};

const SIZE: usize = 4_096;
/// A bin is judged together with those within this ratio of it: a third of an octave in all.
const REACH: f64 = 1.12;
const MOST_NEPERS: f64 = 3.0;
/// Cutting the responses back to their length undoes a little of each correction.
const PASSES: usize = 2;

pub(super) fn restore(responses: &mut Responses, signal: &[f64]) {
    let wanted = power_spectrum(&tapered(signal, SIZE / 8), SIZE);
    for _ in 0..PASSES {
        let own = spectrum(responses, signal.len());
        let gain = |bin: usize| {
            let last = ((bin as f64 * REACH) as usize + 1).min(SIZE / 2);
            let near = |powers: &[f64]| {
                powers[(bin as f64 / REACH) as usize..=last]
                    .iter()
                    .sum::<f64>()
                    + 1e-30
            };
            (0.5 * (near(&wanted) / near(&own)).ln()).clamp(-MOST_NEPERS, MOST_NEPERS)
        };
        let correction = fft::minimum_phase(&(0..=SIZE / 2).map(gain).collect::<Vec<_>>());
        for response in responses.contacts.iter_mut().chain(&mut responses.noise) {
            let bins = fft::forward(response, SIZE).into_iter().zip(&correction);
            *response = fft::inverse(bins.map(|(bin, gain)| bin * gain).collect());
            response.truncate(RESPONSE);
            fade_out(response, RESPONSE / 4);
        }
    }
}

/// The power in each bin when the roll is played, with the contacts spread over `length` samples.
fn spectrum(responses: &Responses, length: usize) -> Vec<f64> {
    let mut powers = vec![0.0; SIZE / 2 + 1];
    for (all, count) in [
        (&responses.contacts, length),
        (&responses.noise, responses.noise.len()),
    ] {
        for response in all {
            let mut response = response.clone();
            fade_out(&mut response, RESPONSE / 4);
            for (power, bin) in powers.iter_mut().zip(fft::forward(&response, SIZE)) {
                *power += bin.norm_sqr() / count as f64;
            }
        }
    }
    powers
}
