//! Tools that several fits share. Signals are `f64`, at [`RATE_HZ`] unless a rate is given.

pub(crate) mod bands;
pub(crate) mod fft;
pub(crate) mod toeplitz;

use std::f64::consts::TAU;

pub(crate) use realfft::num_complex::Complex64 as Complex;

/// The rate at which notes are analysed.
pub(crate) const RATE_HZ: f64 = 48_000.0;

pub(crate) fn samples_in(seconds: f64) -> usize {
    (seconds * RATE_HZ).round() as usize
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Separate sums let the additions overlap.
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<8>(), b[..length].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub(crate) fn energy(signal: &[f64]) -> f64 {
    dot(signal, signal)
}

pub(crate) fn peak(signal: &[f64]) -> f64 {
    signal.iter().fold(0.0, |peak, x| x.abs().max(peak))
}

/// The index of the greatest value; zero if there is none.
pub(crate) fn greatest(values: impl IntoIterator<Item = f64>) -> usize {
    let best = values
        .into_iter()
        .enumerate()
        .max_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(0, |(index, _)| index)
}

/// The value that this share of the others lies under; zero if there is none.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    if values.is_empty() {
        return 0.0;
    }
    let rank = ((values.len() - 1) as f64 * share).round() as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// The periodic Hann window.
pub(crate) fn hann(length: usize) -> Vec<f64> {
    (0..length)
        .map(|n| 0.5 - 0.5 * (TAU * n as f64 / length as f64).cos())
        .collect()
}

/// Brings the first `length` samples smoothly up from zero.
pub(crate) fn fade_in(signal: &mut [f64], length: usize) {
    for (sample, gain) in signal.iter_mut().zip(&hann(2 * length)[..length]) {
        *sample *= gain;
    }
}

pub(crate) fn scale(signal: &mut [f64], gain: f64) {
    signal.iter_mut().for_each(|sample| *sample *= gain);
}

/// Takes the last `length` samples smoothly to zero.
pub(crate) fn fade_out(signal: &mut [f64], length: usize) {
    for (sample, gain) in signal.iter_mut().rev().zip(&hann(2 * length)[..length]) {
        *sample *= gain;
    }
}

/// Where the parabola through three evenly spaced values peaks, from -0.5 to 0.5 about the middle.
pub(crate) fn vertex([before, top, after]: [f64; 3]) -> f64 {
    let bend = before - 2.0 * top + after;
    if bend == 0.0 {
        0.0
    } else {
        (0.5 * (before - after) / bend).clamp(-0.5, 0.5)
    }
}

pub(crate) fn widen(samples: &[f32]) -> Vec<f64> {
    samples.iter().map(|&x| x.into()).collect()
}

pub(crate) fn narrow(signal: &[f64]) -> Vec<f32> {
    signal.iter().map(|&x| x as f32).collect()
}

pub(crate) fn note_of(hz: f64) -> f64 {
    69.0 + 12.0 * (hz / 440.0).log2()
}

pub(crate) fn hz_of(note: f64) -> f64 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}
