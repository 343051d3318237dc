//! Uniform Euler-Bernoulli bars.

use std::f64::consts::PI;

use super::geometry::{Field, Geometry, Tuning};
use super::profile::{Profile, rows};
use crate::picture::Form;

/// The last of these is 1,800 times the first: out of hearing on any note that has a pitch.
const MODES: usize = 64;
const SPANS: usize = 256;

/// The chime's modes, of which the fourth lies an octave above the strike note.
const CHIME_MODES: usize = 32;
const CHIME_NOMINAL: usize = 3;
/// Fitted to a tubular bell (recorded by Versilian Studios, CC0).
const CHIME_SHEAR: f64 = 0.0058;
/// Below this ratio a tube is too thin to move the air.
const CHIME_RADIATES_RATIO: f64 = 4.5;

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
    pub fn root(self, mode: usize) -> f64 {
        let mut beta = PI * (mode as f64 + 1.0 + self.sign() / 2.0);
        for _ in 0..8 {
            let excess = beta.cos() - self.sign() / beta.cosh();
            beta -= excess / (self.sign() * beta.tanh() / beta.cosh() - beta.sin());
        }
        beta
    }

    /// The mode shape in decaying exponentials, since cosh and sinh cancel to noise in high modes.
    pub fn shape(self, beta: f64) -> impl Fn(f64) -> f64 {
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
    assemble(ends, MODES, |ratio| ratio)
}

/// A tubular bell. Its fourth to sixth modes lie near 2 : 3 : 4, and the ear supplies the 1.
pub(super) fn chime() -> Geometry {
    let plain = |mode| (Ends::Free.root(mode) / Ends::Free.root(0)).powi(2);
    let nominal = softened(plain(CHIME_NOMINAL), CHIME_SHEAR);
    let tuned = |ratio| 2.0 * softened(ratio, CHIME_SHEAR) / nominal;
    let level = |mode| {
        1.0 / (CHIME_RADIATES_RATIO / tuned(plain(mode)))
            .powi(2)
            .hypot(1.0)
    };
    Geometry {
        levels: rows((0..CHIME_MODES).map(level)),
        ..assemble(Ends::Free, CHIME_MODES, tuned)
    }
}

/// A thin bar's ratio, flattened as shear and rotary inertia flatten a thick one's.
pub(super) fn softened(ratio: f64, shear: f64) -> f64 {
    ratio / (1.0 + shear * ratio).sqrt()
}

fn assemble(ends: Ends, count: usize, tuned: impl Fn(f64) -> f64) -> Geometry {
    let roots: Vec<f64> = (0..count).map(|mode| ends.root(mode)).collect();
    let shapes: Vec<_> = roots.iter().map(|&beta| ends.shape(beta)).collect();
    let ratios = rows(roots.iter().map(|beta| tuned((beta / roots[0]).powi(2))));
    let profile = Profile::new(count, SPANS, |mode, x| shapes[mode](x));
    Geometry::new(
        Form::Bar,
        count,
        Tuning::Fixed(ratios),
        Field::DelayLine(profile),
    )
}
