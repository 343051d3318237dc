//! Band-limited interpolation between any two rates, as a stream.

use std::f64::consts::PI;

/// Half the kernel's length, in samples at the lower rate.
const REACH: f64 = 40.0;
/// The middle of the transition band, as a share of the lower Nyquist frequency.
const CUTOFF: f64 = 0.94;
/// Kernels per sample at the lower rate; those between are interpolated.
const PHASES: f64 = 256.0;

pub(super) struct Resampler {
    /// Input samples per output sample.
    step: f64,
    taps: usize,
    phases: usize,
    kernels: Vec<f32>,
    /// Input that is still needed, after half a kernel of leading zeros.
    pending: Vec<f32>,
    dropped: u64,
    read: u64,
    written: u64,
}

impl Resampler {
    pub fn new(from_hz: f64, to_hz: f64) -> Self {
        let step = from_hz / to_hz;
        let widening = step.max(1.0);
        let half = ((REACH * widening).ceil() as usize).next_multiple_of(4);
        let phases = (PHASES / widening).ceil() as usize;
        let kernel = |index: usize| {
            let (phase, tap) = (index / (2 * half), index % (2 * half));
            let offset = tap as f64 + 1.0 - half as f64 - phase as f64 / phases as f64;
            let band = CUTOFF / widening;
            (band * sinc(band * offset) * nuttall(offset / half as f64)) as f32
        };
        Self {
            step,
            taps: 2 * half,
            phases,
            kernels: (0..(phases + 1) * 2 * half).map(kernel).collect(),
            pending: vec![0.0; half - 1],
            dropped: 0,
            read: 0,
            written: 0,
        }
    }

    /// Appends all the output that this input completes.
    pub fn push(&mut self, input: &[f32], output: &mut Vec<f32>) {
        if self.step == 1.0 {
            output.extend_from_slice(input);
            return;
        }
        self.read += input.len() as u64;
        self.pending.extend_from_slice(input);
        self.drain(output);
    }

    /// Appends the rest of the output.
    pub fn finish(&mut self, output: &mut Vec<f32>) {
        self.pending.resize(self.pending.len() + self.taps, 0.0);
        self.drain(output);
    }

    fn drain(&mut self, output: &mut Vec<f32>) {
        loop {
            let time = self.written as f64 * self.step;
            let start = (time as u64 - self.dropped) as usize;
            let window = self.pending.get(start..start + self.taps);
            let Some(window) = window.filter(|_| time < self.read as f64) else {
                let spent = start.min(self.pending.len());
                self.pending.drain(..spent);
                self.dropped += spent as u64;
                return;
            };
            let phase = time.fract() * self.phases as f64;
            let kernels = &self.kernels[phase as usize * self.taps..];
            let (early, late) = (dot(window, kernels), dot(window, &kernels[self.taps..]));
            output.push(early + (late - early) * phase.fract() as f32);
            self.written += 1;
        }
    }
}

/// Four running sums, which the compiler keeps in a vector.
fn dot(mut window: &[f32], mut kernel: &[f32]) -> f32 {
    let mut sums = [0.0; 4];
    while let ([a, b, c, d, samples @ ..], [e, f, g, h, weights @ ..]) = (window, kernel) {
        sums = [
            sums[0] + a * e,
            sums[1] + b * f,
            sums[2] + c * g,
            sums[3] + d * h,
        ];
        (window, kernel) = (samples, weights);
    }
    sums.iter().sum()
}

fn sinc(x: f64) -> f64 {
    if x == 0.0 {
        1.0
    } else {
        (PI * x).sin() / (PI * x)
    }
}

/// A window from -1 to 1 whose side lobes are 93 dB down.
fn nuttall(x: f64) -> f64 {
    let weights = [0.355_768, 0.487_396, 0.144_232, 0.012_604];
    let term = |(order, weight): (usize, &f64)| weight * (PI * x * order as f64).cos();
    weights.iter().enumerate().map(term).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sine(hz: f64, rate_hz: f64) -> Vec<f32> {
        let sample = |index| (2.0 * PI * hz * f64::from(index) / rate_hz).sin() as f32;
        (0..rate_hz as u32 / 10).map(sample).collect()
    }

    fn convert(input: &[f32], from_hz: f64, to_hz: f64, chunk: usize) -> Vec<f32> {
        let (mut resampler, mut output) = (Resampler::new(from_hz, to_hz), Vec::new());
        input
            .chunks(chunk)
            .for_each(|chunk| resampler.push(chunk, &mut output));
        resampler.finish(&mut output);
        output
    }

    #[test]
    fn a_sine_keeps_its_time_and_level_however_it_is_fed() {
        for (from_hz, to_hz) in [
            (44_100.0, 48_000.0),
            (192_000.0, 8_000.0),
            (8_000.0, 96_000.0),
        ] {
            let output = convert(&sine(3_000.0, from_hz), from_hz, to_hz, 7);
            assert_eq!(
                output,
                convert(&sine(3_000.0, from_hz), from_hz, to_hz, 999)
            );
            let wanted = sine(3_000.0, to_hz);
            assert!(output.len().abs_diff(wanted.len()) <= 1);
            let middle = wanted.len() / 4..wanted.len() * 3 / 4;
            assert!(
                middle
                    .into_iter()
                    .all(|at| (output[at] - wanted[at]).abs() < 1e-4)
            );
        }
    }

    #[test]
    fn what_the_new_rate_cannot_hold_is_removed() {
        let output = convert(&sine(25_000.0, 96_000.0), 96_000.0, 48_000.0, 512);
        assert!(output[200..4_600].iter().all(|sample| sample.abs() < 1e-4));
    }
}
