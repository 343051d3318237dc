//! A body's response with the ripple of its modes averaged out: a chain of state-variable filters.

use std::f32::consts::PI;

use fearless_simd::{Level, dispatch};

use super::designs::{Design, HILLS};
use crate::effect::{Frame, flush};
use crate::primitive::lanes::*;
use crate::primitive::math::db_to_gain;

/// Two high-passes, the hills and a low-pass.
const SECTIONS: usize = HILLS + 3;
/// Corners stay under this share of the rate.
const HIGHEST_TURNS: f32 = 0.47;

/// A trapezoidal state-variable filter, which can be retuned while it sounds.
#[derive(Clone, Copy, Default)]
struct Section {
    gains: [f32; 3],
    /// The shares of the input, the band-pass and the low-pass in the output.
    blend: [f32; 3],
    /// The first two lanes are left and right.
    state: [[f32; LANES]; 2],
}

impl Section {
    fn tune(&mut self, turns: f32, damping: f32, blend: [f32; 3]) {
        let warped = (PI * turns.min(HIGHEST_TURNS)).tan();
        let first = (1.0 + warped * (warped + damping)).recip();
        self.gains = [first, first * warped, first * warped * warped];
        self.blend = blend;
    }

    #[inline(always)]
    fn step<S: Simd>(&self, input: Lanes<S>, state: &mut [Lanes<S>; 2]) -> Lanes<S> {
        let ([first, second, third], [bands, lows]) = (self.gains, *state);
        let drive = input - lows;
        let band = drive.mul_add(second, bands * first);
        let low = drive.mul_add(third, bands.mul_add(second, lows));
        *state = [band.mul_sub(2.0, bands), low.mul_sub(2.0, lows)];
        band.mul_add(
            self.blend[1],
            low.mul_add(self.blend[2], input * self.blend[0]),
        )
    }
}

#[derive(Default)]
pub(super) struct Envelope([Section; SECTIONS]);

impl Envelope {
    pub fn tune(&mut self, design: &Design, turns_per_hz: f32) {
        let [first, second, hills @ .., last] = &mut self.0;
        for (section, (hz, q)) in [first, second].into_iter().zip(design.low_cuts()) {
            section.tune(hz * turns_per_hz, q.recip(), [1.0, -q.recip(), -1.0]);
        }
        for (section, [hz, q, db]) in hills.iter_mut().zip(design.hills) {
            let root = db_to_gain(0.5 * db);
            let damping = (q * root).recip();
            let blend = [1.0, damping * (root * root - 1.0), 0.0];
            section.tune(hz * turns_per_hz, damping, blend);
        }
        let [hz, q] = design.high_cut;
        last.tune(
            hz * turns_per_hz,
            q.recip(),
            [0.0, 0.0, db_to_gain(design.level_db)],
        );
    }

    pub fn clear(&mut self) {
        for section in &mut self.0 {
            section.state = Default::default();
        }
    }

    pub fn flush(&mut self) {
        for section in &mut self.0 {
            for state in &mut section.state {
                (state[0], state[1]) = (flush(state[0]), flush(state[1]));
            }
        }
    }

    pub fn process(&mut self, level: Level, frames: &mut [Frame]) {
        dispatch!(level, simd => self.filter(simd, frames));
    }

    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, frames: &mut [Frame]) {
        let mut states = [[splat(simd, 0.0); 2]; SECTIONS];
        for (state, Section { state: kept, .. }) in states.iter_mut().zip(&self.0) {
            *state = [
                Lanes::simd_from(simd, kept[0]),
                Lanes::simd_from(simd, kept[1]),
            ];
        }
        for frame in frames {
            let mut sound =
                Lanes::simd_from(simd, [frame[0], frame[1], 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
            for (section, state) in self.0.iter().zip(&mut states) {
                sound = section.step(sound, state);
            }
            *frame = [sound[0], sound[1]];
        }
        for (section, [bands, lows]) in self.0.iter_mut().zip(states) {
            section.state = [*bands, *lows];
        }
    }
}
