//! How notes are played, whatever the instrument.

use crate::patch::spec::{Scale, Section, Spec};

pub(super) const VIBRATO: Section = Section {
    name: "Vibrato",
    per_voice: true,
    applies: |_| true,
    rows: &[
        Spec::measure(
            "vibrato.depth",
            "Vibrato Depth",
            "cents",
            [0.0, 0.0, 100.0],
            Scale::Squared,
        )
        .help("How far the pitch swings each way. Zero is a steady pitch."),
        Spec::measure(
            "vibrato.rate",
            "Vibrato Rate",
            "Hz",
            [0.5, 5.6, 12.0],
            Scale::Logarithmic,
        )
        .help("How fast the pitch swings."),
        Spec::measure(
            "vibrato.delay",
            "Vibrato Delay",
            "s",
            [0.0, 0.25, 3.0],
            Scale::Squared,
        )
        .help("How long a note stays steady before the vibrato has grown."),
        Spec::amount("vibrato.drift", "Vibrato Drift", 0.3)
            .help("Lets the rate and depth wander from swing to swing, as a hand does."),
    ],
};

pub(super) const VOICES: Section = Section {
    name: "Voices",
    per_voice: false,
    applies: |_| true,
    rows: &[
        Spec::measure(
            "polyphony",
            "Polyphony",
            "",
            [1.0, 32.0, 64.0],
            Scale::Whole,
        )
        .help("How many notes sound at once. One is monophonic, with legato."),
        Spec::measure(
            "bend.range",
            "Bend Range",
            "semitones",
            [0.0, 2.0, 48.0],
            Scale::Whole,
        )
        .help("How far the pitch wheel bends each way."),
    ],
};
