//! The modes of one hit, without what belongs to the room.

use super::hit::Hit;
use crate::modes::{self, Mode};
use crate::signal::{Complex, RATE_HZ, greatest, hann, samples_in};
use crate::{Error, Progress, Result};

/// Modes are fitted from this long after the onset, when the sharpest of the blow is over.
const SETTLING_S: f64 = 0.001;
const LOWEST_HZ: f64 = 20.0;
const MAINS_HZ: [f64; 2] = [50.0, 60.0];
/// Hum lies within this share of one of the first so many harmonics of the mains.
const MAINS_SLACK: f64 = 0.004;
const MAINS_HARMONICS: f64 = 20.0;
/// Under this it is hum even if it is the loudest, or a gate kept it out before the blow.
const DRONE_HZ: f64 = 125.0;
/// A tone that falls by less than this through the hit, and more slowly than this, is steady.
const STEADY_NEPERS: f64 = 0.25;
const STEADY_PER_S: f64 = 0.3;
/// A steady tone with less than this share of the strongest mode's energy is not the object's.
const FAINT: f64 = 1e-3;

pub(super) struct Ringing {
    /// With the hum taken out and the clipping mended.
    pub hit: Hit,
    /// Timed from the onset, the most important first. There is at least one.
    pub modes: Vec<Mode>,
}

impl Ringing {
    pub fn of(mut hit: Hit, most: usize, progress: Progress) -> Result<Self> {
        let settling = samples_in(SETTLING_S);
        let start = hit.lead + settling;
        let found = modes::find(&hit.signal[start..], hit.limits, most, progress)?;
        if hit.limits.iter().any(|limit| limit.is_finite()) {
            let model = modes::render(&found, hit.signal.len() - start);
            for (sample, model) in hit.signal[start..].iter_mut().zip(model) {
                *sample = modes::declipped(*sample, model, hit.limits);
            }
        }
        let length = hit.signal.len() as f64;
        let strongest = found
            .iter()
            .fold(0.0, |most, mode| mode.energy(length).max(most));
        let (foreign, own): (Vec<Mode>, Vec<Mode>) = found
            .into_iter()
            .partition(|mode| is_foreign(mode, &hit, strongest));
        for mode in foreign {
            mode.after(-(start as f64)).add_to(&mut hit.signal, -1.0);
        }
        if own.is_empty() {
            return Err(Error::new(
                "nothing in the recording rings above its noise and hum",
            ));
        }
        // A decay that is too slow to measure must not hold a voice for minutes.
        let main = &own[greatest(own.iter().map(|mode| mode.energy(length)))];
        let slowest = (0.5 * main.pole.re).max(-STEADY_PER_S / RATE_HZ);
        let mortal = |mode: &Mode| {
            let mut mode = mode.after(-(settling as f64));
            if -mode.pole.re * length < STEADY_NEPERS {
                mode.pole.re = mode.pole.re.min(slowest);
            }
            mode
        };
        let modes = own.iter().map(mortal).collect();
        Ok(Self { hit, modes })
    }
}

/// Hum, a whine or rumble.
fn is_foreign(mode: &Mode, hit: &Hit, strongest: f64) -> bool {
    let nepers = -mode.pole.re * hit.signal.len() as f64;
    let is_steady = nepers < STEADY_NEPERS && mode.decay_per_s() < STEADY_PER_S;
    let is_mains = |mains_hz: f64| {
        let number = (mode.hz() / mains_hz).round().clamp(1.0, MAINS_HARMONICS);
        (mode.hz() / (number * mains_hz) - 1.0).abs() < MAINS_SLACK
    };
    let is_on_mains = MAINS_HZ.into_iter().any(is_mains);
    let share = mode.energy(hit.signal.len() as f64) / strongest;
    // What came before the hit settles it, if enough did.
    let is_suspect = || match amplitude_in(&hit.before, mode) {
        Some(before) => before > 0.5 * mode.amplitude.norm(),
        None => share < FAINT || is_on_mains && share < 1.0,
    };
    mode.hz() < LOWEST_HZ || is_steady && (is_on_mains && mode.hz() < DRONE_HZ || is_suspect())
}

/// The amplitude of a steady tone at the mode's frequency, if the signal is long enough to tell.
fn amplitude_in(signal: &[f64], mode: &Mode) -> Option<f64> {
    // Silence that was edited in tells nothing.
    let signal = &signal[signal.len().saturating_sub(samples_in(0.3))..];
    if signal.len() < samples_in(0.08) || signal[0] == signal[1] && signal[1] == signal[2] {
        return None;
    }
    let turn = Complex::cis(-mode.pole.im);
    let weighted = signal
        .iter()
        .zip(hann(signal.len()))
        .map(|(x, weight)| x * weight);
    Some(4.0 * weighted.fold(Complex::ZERO, |sum, x| sum * turn + x).norm() / signal.len() as f64)
}
