//! Bessel functions of every order that a disc needs, from one table.
//!
//! Each is divided by its leading term (x/2)^m / m!, which leaves a smooth function that starts
//! at one.

use super::profile::cubic;

pub(super) const ORDERS: usize = 52;
pub(super) const LARGEST: f64 = 50.0;
const STEP: f64 = 0.1;
/// The recurrence starts at this order, where the power series has little to cancel.
const TOP_ORDER: usize = 120;
const SERIES_TERMS: usize = 40;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// J, which waves.
    Ordinary,
    /// I, which grows.
    Modified,
}

impl Kind {
    fn sign(self) -> f64 {
        match self {
            Self::Ordinary => -1.0,
            Self::Modified => 1.0,
        }
    }

    fn all_orders(self, x: f64) -> [f64; ORDERS + 1] {
        let quarter = self.sign() * x * x / 4.0;
        let series = |order: usize| {
            let nest = |sum: f64, k: usize| 1.0 + sum * quarter / (k * (order + k)) as f64;
            (1..=SERIES_TERMS).rev().fold(1.0, nest)
        };
        let (mut here, mut above) = (series(TOP_ORDER), series(TOP_ORDER + 1));
        let mut values = [0.0; ORDERS + 1];
        for order in (1..=TOP_ORDER).rev() {
            (here, above) = (
                here + above * (quarter / (order * (order + 1)) as f64),
                here,
            );
            if let Some(value) = values.get_mut(order - 1) {
                *value = here;
            }
        }
        values
    }
}

/// For each kind, all orders at each step from one below zero.
pub(super) struct Bessel([Vec<[f64; ORDERS + 1]>; 2]);

impl Bessel {
    pub fn new() -> Self {
        let steps = 0..(LARGEST / STEP) as usize + 4;
        let table = |kind: Kind| {
            let at = |step: usize| kind.all_orders((step as f64 - 1.0) * STEP);
            steps.clone().map(at).collect()
        };
        Self([table(Kind::Ordinary), table(Kind::Modified)])
    }

    pub fn value(&self, kind: Kind, order: usize, x: f64) -> f64 {
        let place = x * STEP.recip();
        let first = place as usize;
        let near = self.0[kind as usize][first..]
            .iter()
            .zip(cubic(place - first as f64));
        near.map(|(values, weight)| values[order] * weight).sum()
    }

    /// x times the function's derivative, divided by the same leading term.
    pub fn slope(&self, kind: Kind, order: usize, x: f64) -> f64 {
        let above = kind.sign() * x * x / (2 * order + 2) as f64 * self.value(kind, order + 1, x);
        order as f64 * self.value(kind, order, x) + above
    }
}
