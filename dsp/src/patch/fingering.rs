//! A wind instrument's table of fingerings: the bore and mode of each key, and what it radiates.

use std::ops::RangeInclusive;

/// How a wind instrument plays the keys from one up to the next fingering's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fingering {
    /// The lowest key that it plays.
    pub key: u8,
    /// The harmonic of its bore that sounds. The bore is that many times as long as the key needs.
    pub mode: u8,
    /// How far the register vent is open, from 0 to 1.
    pub vent: f32,
    /// How far the first toneholes are open, from 0 to 1.
    pub holes: f32,
    /// What is added to its level, at the two [`Self::VELOCITIES`].
    pub levels_db: [f32; 2],
    /// The gain of a band around each of [`Self::PARTIALS`], at the same two.
    pub colours_db: [[f32; Self::BANDS]; 2],
}

impl Fingering {
    /// The most that an instrument has.
    pub const MOST: usize = 128;
    /// The modes that can be played.
    pub const MODES: RangeInclusive<u8> = 1..=16;
    /// What a level or a band's gain may be.
    pub const GAINS_DB: RangeInclusive<f32> = -30.0..=30.0;
    /// The MIDI velocities of a soft and a loud note.
    pub const VELOCITIES: [u8; 2] = [45, 110];
    /// How many bands a colour has.
    pub const BANDS: usize = 24;
    /// Their centres, as multiples of the pitch.
    pub const PARTIALS: [f32; Self::BANDS] = [
        1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.0, 14.0, 15.0, 16.2,
        18.0, 21.0, 25.0, 31.0, 40.0, 54.0, 76.0, 110.0,
    ];

    /// The first mode of a bore with open holes, radiating as the patch does.
    pub const fn new(key: u8) -> Self {
        Self {
            key,
            mode: 1,
            vent: 0.0,
            holes: 1.0,
            levels_db: [0.0; 2],
            colours_db: [[0.0; Self::BANDS]; 2],
        }
    }

    /// The one that plays a key, in a table whose keys rise. Keys under the table take its first.
    pub(crate) fn of(table: &[Self], key: f32) -> &Self {
        const PLAIN: Fingering = Fingering::new(0);
        let above = table.partition_point(|row| f32::from(row.key) <= key);
        table.get(above.saturating_sub(1)).unwrap_or(&PLAIN)
    }
}
