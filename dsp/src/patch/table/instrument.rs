//! What every sound has.

use crate::patch::spec::{Scale, Section, Spec};
use crate::patch::{ExciterKind, ResonatorKind};

pub(super) const INSTRUMENT: Section = Section {
    name: "Instrument",
    per_voice: true,
    applies: |_| true,
    rows: &[
        Spec::choice::<ExciterKind>("exciter", "Exciter", "pluck")
            .latched()
            .help("What sets the resonator moving."),
        Spec::choice::<ResonatorKind>("resonator", "Resonator", "string")
            .latched()
            .help("What vibrates."),
        Spec::amount("strike.position", "Strike Position", 0.14)
            .help("Where the exciter touches: thin and bright near an end, hollow in the middle."),
        Spec::amount("material", "Material", 0.6)
            .marks(&["rubber", "wood", "glass", "steel"])
            .help("What the resonator is made of, from dull and short to bright and ringing."),
        Spec::measure(
            "pitch",
            "Pitch",
            "semitones",
            [-12.0, 0.0, 12.0],
            Scale::Linear,
        )
        .help("Detunes each voice. Route an LFO or an envelope here to bend it."),
        Spec::measure("level", "Level", "dB", [-48.0, 0.0, 24.0], Scale::Linear)
            .help("The level of each voice, ahead of the effects."),
        Spec::amount("resonator.level", "Resonator Level", 1.0).help(
            "How much of the resonators is heard. At zero only an exciter's own sound is left.",
        ),
        Spec::measure("pan", "Pan", "", [-1.0, 0.0, 1.0], Scale::Linear)
            .help("Where each voice stands, from left to right."),
        Spec::amount("spread", "Key Spread", 0.2)
            .help("Places low notes to the left and high notes to the right."),
    ],
};
