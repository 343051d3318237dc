//! What the tests share.

use std::f64::consts::TAU;

use fastrand::Rng;

use crate::signal::energy;

pub fn gaussian(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos()
}

/// White noise, this far under the signal's mean power.
pub fn add_noise(signal: &mut [f64], snr_db: f64, rng: &mut Rng) {
    let level = (energy(signal) / signal.len() as f64).sqrt() * 10f64.powf(-snr_db / 20.0);
    signal.iter_mut().for_each(|x| *x += level * gaussian(rng));
}
