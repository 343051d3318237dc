//! Stretches noise by keeping its spectrum's envelope and drawing new phases.

use std::f64::consts::TAU;

use fastrand::Rng;

use crate::signal::{Complex, fft, hann};
use crate::{Progress, Result};

const WINDOW_S: f64 = 0.02;
const HOPS: usize = 4;
/// Makes up for the two windows, whose frames add in power.
const GAIN: f64 = 4.0 / 3.0;

/// Each stretch between two attacks is made from itself alone, so nothing leaks ahead of one.
pub(super) fn stretched(
    noise: &[f32],
    attacks: &[usize],
    rate_hz: f64,
    stretch: f64,
    progress: Progress,
) -> Result<Vec<f32>> {
    let window = hann(fft::size_at_least((WINDOW_S * rate_hz) as usize));
    let (size, mut rng) = (window.len(), Rng::with_seed(0));
    let place = |sample: usize| (sample as f64 * stretch).round() as usize;
    let (mut output, mut start) = (Vec::new(), 0);
    for &end in attacks.iter().chain(&[noise.len()]) {
        let (part, length) = (&noise[start..end], place(end) - place(start));
        // A window's length comes before the part and after it.
        let mut made = vec![0.0f32; length + 2 * size];
        for first in (0..length + size).step_by(size / HOPS) {
            progress.check((place(start) + first) as f32 / place(noise.len()) as f32)?;
            let middle = (first.saturating_sub(size / 2) as f64 / stretch) as usize;
            let read = middle
                .saturating_sub(size / 2)
                .min(part.len().saturating_sub(size));
            let frame: Vec<f64> = part[read..]
                .iter()
                .zip(&window)
                .map(|(&x, w)| f64::from(x) * w)
                .collect();
            let scramble =
                |bin: Complex| Complex::from_polar(GAIN * bin.norm_sqr().sqrt(), TAU * rng.f64());
            let scrambled = fft::inverse(
                fft::forward(&frame, size)
                    .into_iter()
                    .map(scramble)
                    .collect(),
            );
            for ((sum, sample), weight) in made[first..].iter_mut().zip(scrambled).zip(&window) {
                *sum += (sample * weight) as f32;
            }
        }
        output.extend_from_slice(&made[size..size + length]);
        start = end;
    }
    Ok(output)
}
