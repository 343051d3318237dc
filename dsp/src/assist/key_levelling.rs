//! Key levelling: a gain for each note that makes up for the body's response at its pitch.
//!
//! A high note is little more than its fundamental, so one that falls in a dip between two modes
//! would be 10 dB under its neighbour. Only the note's level is changed, and its colour stays.

/// The share of the difference in dB that is made up.
const SHARE: f32 = 0.85;
/// The most gain or loss under a drawn body, and under a measured one, whose broad shape counts too.
const MOST_GAINS: [f32; 2] = [2.0, 5.0];

/// The gain for a note whose power the body's modes multiply by `ripple`.
pub(crate) fn levelling_gain(ripple: f32, is_measured: bool) -> f32 {
    let most = MOST_GAINS[usize::from(is_measured)];
    ripple.powf(-0.5 * SHARE).clamp(most.recip(), most)
}

/// One note's gain. It holds under vibrato, which should make the level flicker.
#[derive(Clone, Copy, Default)]
pub(crate) struct KeyLevelling {
    first_pitch: Option<f32>,
    /// The whole semitones from there to the pitch that the gain is for, and the gain.
    latest: Option<(f32, f32)>,
}

impl KeyLevelling {
    /// `carried` says how much of a bend counts as a move to another note.
    pub fn gain(
        &mut self,
        pitch: f32,
        carried: impl Fn(f32) -> f32,
        gain_at: impl Fn(f32) -> f32,
    ) -> f32 {
        let first_pitch = *self.first_pitch.get_or_insert(pitch);
        let steps = carried(pitch - first_pitch).round();
        self.latest.take_if(|latest| latest.0 != steps);
        let fresh = || (steps, gain_at(first_pitch + steps));
        self.latest.get_or_insert_with(fresh).1
    }
}
