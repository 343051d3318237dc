//! The far end of a woodwind: a row of toneholes, each a three-port junction (Scavone and Smith
//! 1997). Below its cutoff the row reflects like an open end, and above it lets the sound out.

use crate::primitive::lanes::*;
use crate::primitive::phasor::Phasor;
use crate::primitive::ramp::Ramp;

/// The longest round trip between two holes.
pub(super) const MOST_SPACING_SAMPLES: usize = 32;

/// A side branch whose air moves as one mass. Its impedance is matched to that mass, so that it
/// returns each wave inverted a sample later.
#[derive(Clone, Copy)]
struct Hole<S: Simd> {
    /// The junction's reflection coefficient: zero when closed, and -1 for a hole without mass.
    scattering: Ramp<S>,
    aimed: Lanes<S>,
    /// The wave that comes back down the branch.
    returning: Lanes<S>,
}

/// What a sample of the incoming wave gives.
pub(super) struct Scattered<S: Simd> {
    pub reflected: Lanes<S>,
    /// The wave that goes on to the bell.
    pub passed: Lanes<S>,
    /// The pressure under each hole.
    pub pressures: [Lanes<S>; OPEN_HOLES],
}

/// The first open hole and those below it. Further ones would change little, as the wave has died.
pub(super) const OPEN_HOLES: usize = 3;

pub(super) struct Lattice<S: Simd> {
    holes: [Hole<S>; OPEN_HOLES],
    /// The waves on their way back to each hole. They carry the delay of both directions.
    returns: [[Lanes<S>; OPEN_HOLES]; MOST_SPACING_SAMPLES],
    spacing_samples: usize,
    at: usize,
    /// What a branch keeps of a wave, with the inversion.
    kept: f32,
}

impl<S: Simd> Lattice<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        let hole = Hole {
            scattering: Ramp::new(simd),
            aimed: zero,
            returning: zero,
        };
        Self {
            holes: [hole; OPEN_HOLES],
            returns: [[zero; OPEN_HOLES]; MOST_SPACING_SAMPLES],
            spacing_samples: 1,
            at: 0,
            kept: -1.0,
        }
    }

    /// Sets the round trip between holes, and the rate at which the flow in a hole dies away.
    /// Returns the round trip that whole samples allow. The lattice must be silent.
    pub fn build(&mut self, spacing_s: f32, loss_per_s: f32, rate_hz: f32) -> f32 {
        let samples = (spacing_s * rate_hz).round() as usize;
        self.spacing_samples = samples.clamp(1, MOST_SPACING_SAMPLES);
        self.at = 0;
        self.kept = -(-loss_per_s / rate_hz).exp();
        self.spacing_samples as f32 / rate_hz
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        for hole in &mut self.holes {
            hole.returning = cleared(hole.returning, lanes);
        }
        for wave in self.returns.as_flattened_mut() {
            *wave = cleared(*wave, lanes);
        }
    }

    /// Opens a hole by the next tick. `mobility` is the bore's impedance over the hole's
    /// inertance, per sample; it grows with the hole's area.
    #[inline(always)]
    pub fn open(&mut self, index: usize, mobility: Lanes<S>, samples: f32, jump: Mask<S>) {
        let hole = &mut self.holes[index];
        hole.aimed = -mobility / (mobility + 4.0);
        hole.scattering.aim(hole.aimed, samples, jump);
        hole.returning = flushed(hole.returning);
        for waves in &mut self.returns[..self.spacing_samples] {
            waves[index] = flushed(waves[index]);
        }
    }

    /// The reflectance at `turns` a sample, given the bell's.
    #[inline(always)]
    pub fn reflectance(&self, turns: Lanes<S>, bell: Phasor<S>) -> Phasor<S> {
        let one = Phasor::real(splat(turns.simd, 1.0));
        let branch = Phasor::delay(turns).scaled(splat(turns.simd, self.kept));
        let spacing = Phasor::delay(turns * self.spacing_samples as f32);
        let mut reflectance = bell;
        for hole in (0..OPEN_HOLES).rev() {
            let r = self.holes[hole].aimed;
            let own = (one - branch).scaled(r) / (one + branch.scaled(r.mul_add(2.0, 1.0)));
            let (beyond, through) = (reflectance * spacing, one + own);
            reflectance = own + through * through * beyond / (one - own * beyond);
        }
        reflectance
    }

    /// Begins a sample.
    #[inline(always)]
    pub fn scatter(&mut self, incoming: Lanes<S>) -> Scattered<S> {
        let returns = &mut self.returns[self.at % MOST_SPACING_SAMPLES];
        let mut result = Scattered {
            reflected: incoming,
            passed: incoming,
            pressures: [incoming; OPEN_HOLES],
        };
        for index in 0..OPEN_HOLES {
            let (hole, from_below) = (&mut self.holes[index], returns[index]);
            let sum = result.passed + from_below;
            let scattered = hole.returning.mul_add(-2.0, sum) * hole.scattering.next();
            let pressure = sum + scattered;
            hole.returning = (pressure - hole.returning) * self.kept;
            result.pressures[index] = pressure;
            result.passed += scattered;
            match index {
                0 => result.reflected = from_below + scattered,
                _ => returns[index - 1] = from_below + scattered,
            }
        }
        result
    }

    /// Ends the sample with what the bell reflects.
    #[inline(always)]
    pub fn turn(&mut self, from_bell: Lanes<S>) {
        self.returns[self.at % MOST_SPACING_SAMPLES][OPEN_HOLES - 1] = from_bell;
        self.at += 1;
        if self.at == self.spacing_samples {
            self.at = 0;
        }
    }
}

#[cfg(test)]
mod tests;
