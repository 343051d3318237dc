//! One decaying sine.

use std::f64::consts::TAU;

use crate::signal::{Complex, RATE_HZ};

/// A mode is left off once it is this weak.
const NEGLIGIBLE: f64 = 1e-7;

/// The real part of `amplitude` · e^(`pole` · n), at sample n.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mode {
    pub pole: Complex,
    pub amplitude: Complex,
}

impl Mode {
    pub fn new(hz: f64, decay_per_s: f64, amplitude: Complex) -> Self {
        Self {
            pole: Complex::new(-decay_per_s, TAU * hz) / RATE_HZ,
            amplitude,
        }
    }

    pub fn hz(&self) -> f64 {
        self.pole.im * RATE_HZ / TAU
    }

    pub fn decay_per_s(&self) -> f64 {
        -self.pole.re * RATE_HZ
    }

    /// The same sound, timed from so many samples later.
    pub fn after(&self, samples: f64) -> Self {
        Self {
            amplitude: self.amplitude * (self.pole * samples).exp(),
            ..*self
        }
    }

    /// The sum of its squares over its first so many samples.
    pub fn energy(&self, samples: f64) -> f64 {
        let rate = 2.0 * self.pole.re;
        0.5 * self.amplitude.norm_sqr() * (rate * samples).exp_m1() / rate
    }

    /// How alike two modes are over so many samples, from 0 to 1.
    pub fn likeness(&self, other: &Self, samples: usize) -> f64 {
        let [a, b] = [self, other].map(|mode| 1.0 / samples as f64 - mode.pole.re);
        4.0 * a * b / ((a + b).powi(2) + (self.pole.im - other.pole.im).powi(2))
    }

    /// The one mode that is most like two close ones over so many samples, and the share of their
    /// energy that it misses.
    pub fn merged(&self, other: &Self, samples: f64) -> (Self, f64) {
        let amplitude = self.amplitude + other.amplitude;
        let mut pole = (self.amplitude * self.pole + other.amplitude * other.pole) / amplitude;
        pole.re = pole.re.min(self.pole.re.max(other.pole.re));
        let parts = [
            *self,
            *other,
            Self {
                pole,
                amplitude: -amplitude,
            },
        ];
        let overlap = |a: &Self, b: &Self| {
            let rate = a.pole + b.pole.conj();
            (a.amplitude * b.amplitude.conj() * ((rate * samples).exp() - 1.0) / rate).re
        };
        let energy = |modes: &[Self]| -> f64 {
            modes
                .iter()
                .flat_map(|a| modes.iter().map(move |b| overlap(a, b)))
                .sum()
        };
        (
            Self { pole, amplitude },
            energy(&parts) / energy(&parts[..2]),
        )
    }

    /// Adds itself to a signal, times `gain`.
    pub fn add_to(&self, signal: &mut [f64], gain: f64) {
        // Eight recurrences in turn do not wait for each other.
        const STRIDE: usize = 8;
        let lasts = (NEGLIGIBLE / self.amplitude.norm()).ln() / self.pole.re;
        let length = signal.len().min(lasts as usize);
        let stretch = |start: usize| -> [f64; STRIDE] {
            std::array::from_fn(|n| gain * self.after((start + n) as f64).amplitude.re)
        };
        let leap = (self.pole * STRIDE as f64).exp();
        let (mut now, mut next) = (stretch(0), stretch(STRIDE));
        let (chunks, rest) = signal[..length].as_chunks_mut::<STRIDE>();
        for chunk in chunks {
            let mut later = [0.0; STRIDE];
            for n in 0..STRIDE {
                chunk[n] += now[n];
                later[n] = 2.0 * leap.re * next[n] - leap.norm_sqr() * now[n];
            }
            (now, next) = (next, later);
        }
        rest.iter_mut()
            .zip(now)
            .for_each(|(sample, own)| *sample += own);
    }
}

/// The sound of modes together.
pub(crate) fn render(modes: &[Mode], length: usize) -> Vec<f64> {
    let mut signal = vec![0.0; length];
    modes.iter().for_each(|mode| mode.add_to(&mut signal, 1.0));
    signal
}
