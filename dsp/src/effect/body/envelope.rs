//! A body's response with the ripple of its modes averaged out: a chain of state-variable filters.

use std::f32::consts::PI;

use super::designs::{Design, HILLS};
use crate::effect::{Frame, flush};
use crate::primitive::math::db_to_gain;

/// Two high-passes, the hills and a low-pass.
const SECTIONS: usize = HILLS + 3;
/// Corners stay under this share of the rate.
const HIGHEST_TURNS: f32 = 0.47;
/// The Qs of a fourth-order Butterworth filter.
const CUT_QS: [f32; 2] = [0.54, 1.31];

/// A trapezoidal state-variable filter, which can be retuned while it sounds.
#[derive(Clone, Copy, Default)]
struct Section {
    gains: [f32; 3],
    /// The shares of the input, the band-pass and the low-pass in the output.
    blend: [f32; 3],
    state: [Frame; 2],
}

impl Section {
    fn tune(&mut self, turns: f32, damping: f32, blend: [f32; 3]) {
        let warped = (PI * turns.min(HIGHEST_TURNS)).tan();
        let first = (1.0 + warped * (warped + damping)).recip();
        self.gains = [first, first * warped, first * warped * warped];
        self.blend = blend;
    }

    #[inline(always)]
    fn step(&mut self, input: Frame) -> Frame {
        let ([first, second, third], [bands, lows]) = (self.gains, &mut self.state);
        std::array::from_fn(|side| {
            let drive = input[side] - lows[side];
            let band = first * bands[side] + second * drive;
            let low = lows[side] + second * bands[side] + third * drive;
            (bands[side], lows[side]) = (2.0 * band - bands[side], 2.0 * low - lows[side]);
            self.blend[0] * input[side] + self.blend[1] * band + self.blend[2] * low
        })
    }
}

#[derive(Default)]
pub(super) struct Envelope([Section; SECTIONS]);

impl Envelope {
    pub fn tune(&mut self, design: &Design, turns_per_hz: f32) {
        let [first, second, hills @ .., last] = &mut self.0;
        for ((section, hz), q) in [first, second]
            .into_iter()
            .zip(design.low_cuts_hz)
            .zip(CUT_QS)
        {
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
            section.state = [[0.0; 2]; 2];
        }
    }

    pub fn flush(&mut self) {
        for section in &mut self.0 {
            section.state = section.state.map(|state| state.map(flush));
        }
    }

    pub fn process(&mut self, frames: &mut [Frame]) {
        for frame in frames {
            for section in &mut self.0 {
                *frame = section.step(*frame);
            }
        }
    }
}
