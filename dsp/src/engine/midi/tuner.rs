//! From keys to pitches.

use super::channel::Channel;
use crate::patch::{Param, Patch, Tuning};

const REFERENCE: Param = Param::named("tuning.reference");
const TRANSPOSE: Param = Param::named("tuning.transpose");
const FOLLOWS_MASTER: Param = Param::named("tuning.mts");

/// Each key's pitch as a MIDI number; None for a silent key.
type Pitches = [Option<f32>; 128];

/// What system-exclusive messages have tuned.
#[derive(Clone)]
pub(crate) struct SentTuning {
    pub fine_semitones: f32,
    pub coarse_semitones: f32,
    /// In place of the scale and the reference pitch, for the keys that have one.
    pub pitches: [Option<f32>; 128],
}

impl SentTuning {
    pub const NONE: Self = Self {
        fine_semitones: 0.0,
        coarse_semitones: 0.0,
        pitches: [None; 128],
    };
}

pub(crate) struct Tuner {
    own: Pitches,
    /// The pitches that an outside master dictates.
    pub master: Option<Pitches>,
    pub sent: SentTuning,
    reference_hz: f32,
    reference_semitones: f32,
}

impl Tuner {
    pub fn new() -> Self {
        Self {
            own: Tuning::default().pitches(),
            master: None,
            sent: SentTuning::NONE,
            reference_hz: 440.0,
            reference_semitones: 0.0,
        }
    }

    /// A new scale takes over from the pitches that were sent.
    pub fn retune(&mut self, tuning: &Tuning) {
        let pitches = tuning.pitches();
        if std::mem::replace(&mut self.own, pitches) != pitches {
            self.sent.pitches = SentTuning::NONE.pitches;
        }
    }

    pub fn follow(&mut self, patch: &Patch) {
        if self.reference_hz != patch.get(REFERENCE) {
            self.reference_hz = patch.get(REFERENCE);
            self.reference_semitones = 12.0 * (self.reference_hz / 440.0).log2();
        }
    }

    /// A key's pitch as a MIDI number, or None if the tuning leaves it silent.
    pub fn pitch(&self, key: u8, channel: &Channel, patch: &Patch) -> Option<f32> {
        let key = usize::from(key);
        let tuned = match (&self.master, self.sent.pitches[key]) {
            (Some(master), _) if patch.is_on(FOLLOWS_MASTER) => master[key]?,
            (_, Some(sent)) => sent,
            _ => self.own[key]? + self.reference_semitones,
        };
        let by_midi = self.sent.fine_semitones
            + self.sent.coarse_semitones
            + channel.fine_semitones
            + channel.coarse_semitones;
        Some(tuned + by_midi + channel.octave_semitones[key % 12] + patch.get(TRANSPOSE))
    }
}
