//! A plain pipe ahead of the tract, as in a talk box. It gives the key's pitch to exciters that
//! have none of their own, and leaves the formants where the vowel puts them.

use std::f32::consts::LN_2;

use crate::controls::{Controls, LOWEST_HZ};
use crate::patch::Param;
use crate::port::{Hold, Load};
use crate::primitive::delay::{DelayLine, DelayMemory};
use crate::primitive::glissable::{Glissable, SHORTEST_SAMPLES};
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::math::{exp, exp2, log2, sin_cos_turns};
use crate::primitive::phasor::Phasor;
use crate::primitive::ramp::Ramp;

const MATERIAL: Param = Param::named("material");

const DAMPER_PER_S: f32 = 25.0;
/// The range of the contact point, within which every exciter finds the first mode.
const PLACES: [f32; 2] = [0.2, 0.5];
/// The harmonic above which the pipe's end absorbs.
const LAST_HARMONIC: f32 = 6.0;

/// Two round trips to open ends, which meet at the contact point.
pub(super) struct Pipe<S: Simd> {
    trips: [Glissable<S>; 2],
    arriving: [Lanes<S>; 2],
    gain: Ramp<S>,
    end: OnePole<S>,
}

impl<S: Simd> Pipe<S> {
    pub fn new(simd: S) -> Self {
        Self {
            trips: [Glissable::new(simd, DelayLine::new(simd, 0, 4)); 2],
            arriving: [splat(simd, 0.0); 2],
            gain: Ramp::new(simd),
            end: OnePole::new(simd),
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.trips[0].clear(lanes);
        self.trips[1].clear(lanes);
        self.end.clear(lanes);
    }

    #[inline(always)]
    pub fn control(
        &mut self,
        c: &Controls<S>,
        hold: &Hold<S>,
        memory: &mut DelayMemory<S>,
    ) -> Load<S> {
        if c.opening {
            let rows = (c.rate_hz / LOWEST_HZ) as u32;
            self.trips[0] = Glissable::new(c.simd, DelayLine::new(c.simd, 0, rows));
            self.trips[1] = Glissable::new(c.simd, DelayLine::new(c.simd, rows, rows));
        }
        let pitch_hz = hold.pitch_hz;
        let walls = exp2(c.get(MATERIAL) * -4.5) * 0.2;
        let loss = walls + (hold.damper * DAMPER_PER_S / pitch_hz).min(1.0);
        c.aim(&mut self.gain, -exp(-loss));
        self.end.tune(pitch_hz * LAST_HARMONIC, c.rate_hz);

        let period = c.rate_hz / pitch_hz;
        let end = self.end.response(Phasor::delay(1.0 / period));
        let both = period * (1.0 - end.lag_turns());
        let place = hold.position.mul_add(PLACES[1] - PLACES[0], PLACES[0]);
        let near = (period * place).max(SHORTEST_SAMPLES);
        self.trips[0].set(memory, c.length(near, pitch_hz));
        self.trips[1].set(memory, c.length(both - near, pitch_hz));
        let (shape, _) = sin_cos_turns(near / period * 0.5);
        Load {
            pitch_hz,
            decay_per_s: (loss - log2(end.power()) * (0.5 * LN_2)) * pitch_hz,
            coupling: shape * shape * 2.0,
            admittance: c.splat(1.0),
            harmonic: c.splat(1.0),
            register: c.splat(1.0),
        }
    }

    /// Begins a sample, and returns the contact point's free motion.
    #[inline(always)]
    pub fn sense(&mut self, memory: &DelayMemory<S>) -> Lanes<S> {
        let far = flushed(self.end.step(self.trips[1].read(memory))) * self.gain.next();
        self.arriving = [-self.trips[0].read(memory), far];
        self.arriving[0] + far
    }

    /// Ends the sample, and returns the wave that enters the tract.
    #[inline(always)]
    pub fn advance(&mut self, push: Lanes<S>, memory: &mut DelayMemory<S>) -> Lanes<S> {
        let outgoing = self.arriving[0] + push;
        self.trips[0].write(memory, self.arriving[1] + push);
        self.trips[1].write(memory, outgoing);
        outgoing
    }
}
