//! The players of a section: how many take a note, and how each differs.

use crate::patch::{Param, Patch};
use crate::primitive::noise::chance;

const PLAYERS: Param = Param::named("section.players");
const SCATTER: Param = Param::named("section.scatter");
const POLYPHONY: Param = Param::named("polyphony");

/// At full scatter: how far a player's tuning lies off, and how much later one starts.
const TUNING_CENTS: f32 = 16.0;
const LATE_S: f32 = 0.09;
/// How far to each side the outermost players sit.
const SEATS: f32 = 0.6;
const STREAM: u32 = 0x7365;

/// One player's part in a note.
#[derive(Clone, Copy)]
pub(crate) struct Desk {
    /// From one; zero for a soloist.
    pub player: u8,
    pub cents: f32,
    pub late_s: f32,
    pub pan: f32,
    /// Keeps the section as loud as one player.
    pub gain: f32,
}

impl Desk {
    pub const SOLO: Self = Self {
        player: 0,
        cents: 0.0,
        late_s: 0.0,
        pan: 0.0,
        gain: 1.0,
    };

    /// The players of one note. Where `keys` are too many for the polyphony, the section divides.
    pub fn all(patch: &Patch, keys: usize, serial: u32) -> impl Iterator<Item = Self> + use<> {
        let (players, scatter) = (patch.get(PLAYERS) as usize, patch.get(SCATTER));
        let count = (patch.get(POLYPHONY) as usize / keys.max(4)).clamp(1, players);
        let luck = move |index: usize| chance(serial, STREAM + index as u32);
        // The section as a whole stays in tune, and its first player on time.
        let mean = (0..count).map(luck).sum::<f32>() / count as f32;
        (0..count).map(move |index| match count {
            1 => Self::SOLO,
            _ => Self {
                player: index as u8 + 1,
                cents: (luck(index) - mean) * scatter * TUNING_CENTS,
                late_s: f32::from(index > 0) * luck(index + players).abs() * scatter * LATE_S,
                pan: SEATS * (2.0 * index as f32 / (count - 1) as f32 - 1.0),
                gain: (count as f32).sqrt().recip(),
            },
        })
    }
}
