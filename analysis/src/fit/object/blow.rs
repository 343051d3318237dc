//! Parts a hit into an object's answer to an impulse, and the force that it was given.

use std::f64::consts::TAU;

use crate::fit::excitation;
use crate::fit::hit::Hit;
use crate::fit::ringing::Ringing;
use crate::modes::{self, Mode};
use crate::signal::fft::Filter;
use crate::signal::{RATE_HZ, fade_out, samples_in};

/// The estimate is judged over this much of the hit.
const JUDGED_S: f64 = 1.0;
/// The lowest corner whose tail fits.
const LEAST_CORNER_HZ: f64 = 150.0;

/// A plain blow, which rises at once and falls away. One recording cannot tell a soft mallet from
/// a dull object, so the mallet is taken to be just hard enough for the modes that are heard.
#[derive(Clone, Copy)]
pub(super) struct Blow {
    kept: f64,
}

impl Blow {
    pub fn that_suits(ringing: &Ringing, keynote_hz: f64) -> Self {
        let energies = ringing
            .modes
            .iter()
            .map(|mode| (mode.energy(0.1 * RATE_HZ), mode.hz()));
        let (total, moment) = energies.fold((0.0, 0.0), |sums, (energy, hz)| {
            (sums.0 + energy, sums.1 + energy * hz)
        });
        let corner_hz = (moment / total).max(3.0 * keynote_hz).max(LEAST_CORNER_HZ);
        Self {
            kept: (-TAU * corner_hz / RATE_HZ).exp(),
        }
    }

    /// The mode that this blow, of an area of one sample, turns into `heard`.
    pub fn undo(self, heard: &Mode) -> Mode {
        let gain = (1.0 - self.kept) / (1.0 - self.kept * (-heard.pole).exp());
        Mode {
            amplitude: heard.amplitude / gain,
            ..*heard
        }
    }

    fn soften(self, signal: &mut [f64]) {
        let mut state = 0.0;
        for sample in signal {
            state = self.kept * state + (1.0 - self.kept) * *sample;
            *sample = state;
        }
    }

    /// The force that makes `object` sound most like `hit`, drawn toward the plain blow.
    pub fn estimate(self, object: &[Mode], hit: &Hit) -> Vec<f64> {
        let mut response = response(object, hit.signal.len().min(samples_in(JUDGED_S)));
        self.soften(&mut response);
        let mut plain = vec![0.0; hit.lead + 1];
        plain[hit.lead] = 1.0;
        let mut force = excitation::improve(&response, &hit.signal[..response.len()], &plain);
        self.soften(&mut force);
        fade_out(&mut force, samples_in(0.001));
        force
    }
}

fn response(object: &[Mode], length: usize) -> Vec<f64> {
    let mut response = modes::render(object, length);
    // The resonator integrates by trapezoids.
    response[0] *= 0.5;
    response
}

/// The sound of an object under a force.
pub(super) fn sound(object: &[Mode], force: &[f64], length: usize) -> Vec<f64> {
    Filter::new(&response(object, length), force.len()).convolve(force, length)
}
