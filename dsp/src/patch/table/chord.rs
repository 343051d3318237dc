//! What the audio input plays while no key is held.

use crate::patch::choice::choices;
use crate::patch::spec::{Scale, Section, Spec};
use crate::patch::{ExciterKind, Param};

choices! {
    Chord {
        Off = "off",
        Single = "single",
        Octaves = "octaves",
        Fifths = "fifths",
        Major = "major",
        Minor = "minor",
        Suspended = "suspended",
        MajorSeventh = "major 7",
        MinorNinth = "minor 9",
        Pentatonic = "pentatonic",
        Guitar = "guitar",
    }
}

impl Chord {
    /// Keys above the root.
    pub fn steps(self) -> &'static [u8] {
        match self {
            Self::Off => &[],
            Self::Single => &[0],
            Self::Octaves => &[0, 12, 24],
            Self::Fifths => &[0, 7, 12, 19],
            Self::Major => &[0, 7, 12, 16, 19],
            Self::Minor => &[0, 7, 12, 15, 19],
            Self::Suspended => &[0, 7, 12, 14, 17],
            Self::MajorSeventh => &[0, 7, 11, 16, 19],
            Self::MinorNinth => &[0, 7, 10, 14, 15],
            Self::Pentatonic => &[0, 7, 12, 14, 16, 19, 21, 24],
            Self::Guitar => &[0, 5, 10, 15, 19, 24],
        }
    }
}

pub(super) const CHORD: Section = Section {
    name: "Input Chord",
    per_voice: false,
    applies: |patch| patch.exciter() == ExciterKind::Input,
    rows: &[
        Spec::choice::<Chord>("input.chord", "Input Chord", "fifths")
            .help("The notes that the input sets ringing while no key is held."),
        Spec::measure(
            "input.root",
            "Input Root",
            "",
            [12.0, 48.0, 96.0],
            Scale::Whole,
        )
        .when(|patch| patch.is_on(const { Param::named("input.chord") }))
        .help("The chord's lowest key, as a MIDI number: 48 is the C below middle C."),
        Spec::amount("input.dry", "Input Dry", 0.0)
            .help("How much of the input itself is heard, through the effects."),
    ],
};
