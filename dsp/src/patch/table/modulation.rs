//! The modulation sources that have controls of their own.

use crate::patch::Param;
use crate::patch::spec::{Scale, Section, Spec};
use crate::patch::timing::{Division, LfoShape};

const MACRO_HELP: &str = "Turns several knobs at once, by the routes that the preset gives it.";

pub(super) const MACROS: Section = Section {
    name: "Macros",
    per_voice: false,
    applies: |_| true,
    rows: &[
        Spec::amount("macro.1", "Macro 1", 0.0).help(MACRO_HELP),
        Spec::amount("macro.2", "Macro 2", 0.0).help(MACRO_HELP),
        Spec::amount("macro.3", "Macro 3", 0.0).help(MACRO_HELP),
        Spec::amount("macro.4", "Macro 4", 0.0).help(MACRO_HELP),
    ],
};

macro_rules! lfo {
    ($id:literal, $name:literal, $rate_hz:literal) => {
        Section {
            name: $name,
            per_voice: false,
            applies: |_| true,
            rows: &[
                Spec::choice::<LfoShape>(concat!($id, ".shape"), concat!($name, " Shape"), "sine")
                    .help("The wave. Steps and drift are random, one jumping and one smooth."),
                Spec::measure(
                    concat!($id, ".rate"),
                    concat!($name, " Rate"),
                    "Hz",
                    [0.01, $rate_hz, 30.0],
                    Scale::Logarithmic,
                )
                .when(|patch| !patch.is_on(const { Param::named(concat!($id, ".sync")) }))
                .help("Cycles a second, when not synced."),
                Spec::choice::<Division>(concat!($id, ".sync"), concat!($name, " Sync"), "free")
                    .help("The length of a cycle on the host's clock."),
                Spec::switch(
                    concat!($id, ".retrigger"),
                    concat!($name, " Retrigger"),
                    false,
                )
                .help("Starts the wave afresh for each note, where otherwise all notes share it."),
            ],
        }
    };
}

macro_rules! envelope {
    ($id:literal, $name:literal, $attack_s:literal, $sustain:literal) => {
        Section {
            name: $name,
            per_voice: false,
            applies: |_| true,
            rows: &[
                Spec::measure(
                    concat!($id, ".attack"),
                    concat!($name, " Attack"),
                    "s",
                    [0.0, $attack_s, 20.0],
                    Scale::Squared,
                )
                .help("How long it takes to rise from the start of a note."),
                Spec::measure(
                    concat!($id, ".decay"),
                    concat!($name, " Decay"),
                    "s",
                    [0.0, 0.5, 20.0],
                    Scale::Squared,
                )
                .help("How long it then takes to fall to the sustain level."),
                Spec::amount(
                    concat!($id, ".sustain"),
                    concat!($name, " Sustain"),
                    $sustain,
                )
                .help("Where it stays while the note is held."),
                Spec::measure(
                    concat!($id, ".release"),
                    concat!($name, " Release"),
                    "s",
                    [0.0, 0.5, 20.0],
                    Scale::Squared,
                )
                .help("How long it takes to fall to zero after the note."),
            ],
        }
    };
}

pub(super) const LFO_1: Section = lfo!("lfo1", "LFO 1", 4.0);
pub(super) const LFO_2: Section = lfo!("lfo2", "LFO 2", 0.25);
pub(super) const ENVELOPE_1: Section = envelope!("envelope1", "Envelope 1", 0.0, 0.0);
pub(super) const ENVELOPE_2: Section = envelope!("envelope2", "Envelope 2", 1.0, 1.0);
