//! Uniform Euler-Bernoulli bars.

use std::f64::consts::PI;

use super::geometry::{Geometry, Profile, Tuning, rows};
use crate::picture::Form;

/// The last of these is 1,800 times the first: out of hearing on any note that has a pitch.
const MODES: usize = 64;
const SPANS: usize = 256;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ends {
    Free,
    Clamped,
    /// Free at position 0 and clamped at 1.
    Cantilever,
}

impl Ends {
    /// The value of cos β · cosh β at a mode.
    fn sign(self) -> f64 {
        if self == Self::Cantilever { -1.0 } else { 1.0 }
    }

    /// A mode's wavenumber times the length.
    fn root(self, mode: usize) -> f64 {
        let mut beta = PI * (mode as f64 + 1.0 + self.sign() / 2.0);
        for _ in 0..8 {
            let excess = beta.cos() - self.sign() / beta.cosh();
            beta -= excess / (self.sign() * beta.tanh() / beta.cosh() - beta.sin());
        }
        beta
    }

    /// The mode shape in decaying exponentials, since cosh and sinh cancel to noise in high modes.
    fn shape(self, beta: f64) -> impl Fn(f64) -> f64 {
        let (s, q) = (self.sign(), (-beta).exp());
        let g = (s * (beta.cos() - beta.sin()) - q) / (1.0 - q * q - 2.0 * s * q * beta.sin());
        move |x| {
            let x = if self == Self::Cantilever { 1.0 - x } else { x };
            let ends = g * (beta * (x - 1.0)).exp() + (1.0 - q * g) * (-beta * x).exp();
            let wave = (1.0 - 2.0 * q * g) * (beta * x).sin() - (beta * x).cos();
            ends + if self == Self::Free { -wave } else { wave }
        }
    }
}

pub(super) fn uniform(ends: Ends) -> Geometry {
    let roots: Vec<f64> = (0..MODES).map(|mode| ends.root(mode)).collect();
    let shapes: Vec<_> = roots.iter().map(|&beta| ends.shape(beta)).collect();
    Geometry {
        form: Form::Bar,
        count: MODES,
        tuning: Tuning::Fixed(rows(roots.iter().map(|beta| (beta / roots[0]).powi(2)))),
        profile: Profile::sampled(MODES, SPANS, |mode, x| shapes[mode](x)),
        across: Vec::new(),
    }
}
