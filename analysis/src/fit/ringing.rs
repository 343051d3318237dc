//! The modes of one hit, without what belongs to the room.

use super::hit::{Hit, LEAD_S};
use crate::modes::{self, Mode};
use crate::signal::{Complex, RATE_HZ, greatest, hann, samples_in};
use crate::{Error, Progress, Result};

/// Modes are fitted from this long after the onset, when the sharpest of the blow is over.
const SETTLING_S: f64 = 0.001;
const LOWEST_HZ: f64 = 20.0;
const MAINS_HZ: [f64; 2] = [50.0, 60.0];
/// Hum lies within this share of one of the first so many harmonics of the mains.
const MAINS_SLACK: f64 = 0.006;
const MAINS_HARMONICS: f64 = 20.0;
/// A tone that falls by less than this through the hit, and more slowly than this, is steady.
const STEADY_NEPERS: f64 = 0.35;
const STEADY_PER_S: f64 = 0.3;
/// A steady tone that has less than this share of the strongest mode's amplitude is not the object.
const FAINT: f64 = 0.03;
/// Pitch is judged over this stretch.
const PITCH_SPAN_S: [f64; 2] = [0.02, 0.77];

pub(super) struct Ringing {
    /// With the hum taken out and the clipping mended.
    pub hit: Hit,
    /// Timed from the onset, the most important first. There is at least one.
    pub modes: Vec<Mode>,
}

impl Ringing {
    pub fn of(mut hit: Hit, most: usize, progress: Progress) -> Result<Self> {
        let settling = samples_in(SETTLING_S);
        let start = samples_in(LEAD_S) + settling;
        let found = modes::find(&hit.signal[start..], hit.limits, most, progress)?;
        if hit.limits.iter().any(|limit| limit.is_finite()) {
            let model = modes::render(&found, hit.signal.len() - start);
            for (sample, model) in hit.signal[start..].iter_mut().zip(model) {
                *sample = modes::declipped(*sample, model, hit.limits);
            }
        }
        let strongest = found
            .iter()
            .fold(0.0, |most, mode| mode.amplitude.norm().max(most));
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
        let modes = own
            .iter()
            .map(|mode| mode.after(-(settling as f64)))
            .collect();
        Ok(Self { hit, modes })
    }

    /// How loud each mode is to a listener who judges the pitch.
    pub fn strengths(&self) -> Vec<f64> {
        let weights = hann(32);
        let strength = |mode: &Mode| {
            let at = |(index, weight): (usize, &f64)| {
                let time_s =
                    PITCH_SPAN_S[0] + (PITCH_SPAN_S[1] - PITCH_SPAN_S[0]) * index as f64 / 32.0;
                weight * (-mode.decay_per_s() * time_s).exp()
            };
            mode.amplitude.norm() * weights.iter().enumerate().map(at).sum::<f64>()
        };
        self.modes.iter().map(strength).collect()
    }

    /// The strongest mode of each cluster that is heard as one partial, the strongest first.
    pub fn partials(&self) -> Vec<Partial> {
        const CLUSTER: f64 = 0.025;
        let strengths = self.strengths();
        let mut order: Vec<usize> = (0..self.modes.len()).collect();
        order.sort_by(|&a, &b| strengths[b].total_cmp(&strengths[a]));
        let mut partials: Vec<Partial> = Vec::new();
        for mode in order {
            let hz = self.modes[mode].hz();
            let reach_hz = (CLUSTER * hz).min(15.0);
            if partials
                .iter()
                .all(|partial| (partial.hz - hz).abs() > reach_hz)
            {
                partials.push(Partial {
                    mode,
                    hz,
                    strength: strengths[mode],
                });
            }
        }
        partials
    }

    /// The partial that carries the pitch, and its share of all that is heard.
    pub fn keynote(&self) -> (Partial, f64) {
        const WEAKEST: f64 = 0.04;
        let mut partials = self.partials();
        let least = WEAKEST * partials[0].strength;
        partials.retain(|partial| partial.strength >= least);
        // Low partials count for more, down to where the ear gives out.
        let weight = |partial: &Partial| {
            (partial.strength / partial.hz).sqrt() / (1.0 + (45.0 / partial.hz).powi(4))
        };
        let support = |root: &Partial| {
            let given = |partial: &Partial| {
                let number = (partial.hz / root.hz).round().max(1.0);
                let error = (partial.hz / (number * root.hz) - 1.0) / 0.02;
                weight(partial) * number.powf(-0.4) * (-error * error).exp()
            };
            partials.iter().map(given).sum::<f64>() * (root.strength / least).min(5.0).powf(0.15)
        };
        let best = partials[greatest(partials.iter().map(support))];
        let power = |partial: &Partial| partial.strength.powi(2);
        let is_overtone = |partial: &&Partial| {
            let ratio = partial.hz / best.hz;
            ratio > 1.3 || (ratio - 1.0).abs() < 0.02
        };
        let share = partials.iter().filter(is_overtone).map(power).sum::<f64>()
            / partials.iter().map(power).sum::<f64>();
        (best, share)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Partial {
    /// Its place among the modes.
    pub mode: usize,
    pub hz: f64,
    pub strength: f64,
}

/// Hum, a whine or rumble.
fn is_foreign(mode: &Mode, hit: &Hit, strongest: f64) -> bool {
    let nepers = -mode.pole.re * hit.signal.len() as f64;
    let is_steady = nepers < STEADY_NEPERS && mode.decay_per_s() < STEADY_PER_S;
    let is_mains = |mains_hz: f64| {
        let number = (mode.hz() / mains_hz).round().clamp(1.0, MAINS_HARMONICS);
        (mode.hz() / (number * mains_hz) - 1.0).abs() < MAINS_SLACK
    };
    let size = mode.amplitude.norm();
    let is_suspect = || {
        size < FAINT * strongest
            || MAINS_HZ.map(is_mains).contains(&true) && (size < strongest || mode.hz() < 125.0)
            || amplitude_in(&hit.before, mode) > 0.6 * size
    };
    mode.hz() < LOWEST_HZ || is_steady && is_suspect()
}

/// The amplitude of a steady tone at the mode's frequency, if the signal is long enough to tell.
fn amplitude_in(signal: &[f64], mode: &Mode) -> f64 {
    if (signal.len() as f64) < 0.05 * RATE_HZ {
        return 0.0;
    }
    let turn = Complex::cis(-mode.pole.im);
    let weighted = signal
        .iter()
        .zip(hann(signal.len()))
        .map(|(x, weight)| x * weight);
    4.0 * weighted.fold(Complex::ZERO, |sum, x| sum * turn + x).norm() / signal.len() as f64
}
