//! The controllers of one MIDI channel.

#[derive(Clone, Copy, Default)]
pub(super) struct Channel {
    /// From -1 to 1.
    pub bend: f32,
    pub sustain: bool,
}
