//! The two envelopes.

use crate::patch::{Param, Patch};

/// A decay or release covers all but 1% of its way in its set time.
const TIME_CONSTANTS: f32 = 4.6;
/// Closer than this to its goal, an envelope is there.
const ARRIVED: f32 = 1e-6;

pub(super) struct Contour {
    attack: Param,
    decay: Param,
    sustain: Param,
    release: Param,
}

pub(super) const ENVELOPES: [Contour; 2] = [
    params!(Contour "envelope1": attack, decay, sustain, release),
    params!(Contour "envelope2": attack, decay, sustain, release),
];

#[derive(Clone, Copy, Default)]
pub(super) struct Envelope {
    pub level: f32,
    peaked: bool,
}

impl Envelope {
    pub fn step(&mut self, contour: &Contour, patch: &Patch, held: bool, elapsed_s: f32) {
        if held && !self.peaked {
            let attack_s = patch.get(contour.attack);
            self.level = if attack_s > 0.0 {
                (self.level + elapsed_s / attack_s).min(1.0)
            } else {
                1.0
            };
            self.peaked = self.level == 1.0;
            return;
        }
        let (goal, time) = if held {
            (patch.get(contour.sustain), contour.decay)
        } else {
            (0.0, contour.release)
        };
        let left =
            (self.level - goal) * (-TIME_CONSTANTS * elapsed_s / patch.get(time).max(1e-4)).exp();
        self.level = if left.abs() < ARRIVED {
            goal
        } else {
            goal + left
        };
    }
}
