//! Estimates what drove a known system (Fink 2013, section 5.2).

use crate::signal::fft::Filter;
use crate::signal::{dot, toeplitz};

const MOST_STEPS: usize = 40;

/// The input of `length` samples that best explains the whole of `output`, at a price of `ridge`
/// on its own energy. Steps end when the gradient has fallen by the factor `tolerance`.
///
/// The normal equations are Toeplitz but for the recording's end, so conjugate gradients that are
/// steered by the Toeplitz solution need only a few steps.
pub(super) fn constrained(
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
