//! The coupled resonator's own controls. Its object is in `object.rs`.

use crate::patch::ResonatorKind;
use crate::patch::spec::{Scale, Section, Spec};

pub(super) const COUPLED: Section = Section {
    name: "Coupled",
    per_voice: true,
    applies: |patch| patch.has(ResonatorKind::Coupled),
    rows: &[
        Spec::amount("coupled.coupling", "Mode Coupling", 0.7)
            .help("Lets neighbouring overtones trade energy: they beat, drop fast, then linger."),
        Spec::amount("coupled.wash", "Wash", 0.25)
            .help("The sizzle of overtones too dense to tell apart, as in a cymbal or a drum."),
        Spec::measure(
            "coupled.wash_start",
            "Wash Start",
            "x",
            [1.0, 6.0, 100.0],
            Scale::Logarithmic,
        )
        .help("How far above the note the wash begins."),
        Spec::measure(
            "coupled.wash_tone",
            "Wash Tone",
            "dB/oct",
            [-12.0, 0.0, 6.0],
            Scale::Linear,
        )
        .help("Tilts the wash, darker or brighter."),
        Spec::amount("coupled.bloom", "Bloom", 0.0).help(
            "Lets a hard blow swell from the low overtones up into the wash, as a gong does.",
        ),
        Spec::measure(
            "coupled.bloom_time",
            "Bloom Time",
            "s",
            [0.02, 0.5, 5.0],
            Scale::Logarithmic,
        )
        .help("How long the swell takes to reach the top. Softer blows take longer."),
    ],
};
