//! The sampled strike's controls.

use crate::patch::ExciterKind;
use crate::patch::spec::{Scale, Section, Spec};

pub(super) const SAMPLE: Section = Section {
    name: "Sample",
    per_voice: true,
    applies: |patch| patch.exciter() == ExciterKind::Sample,
    rows: &[
        Spec::amount("sample.hardness", "Sample Hardness", 0.5)
            .help("Softens or hardens the strike. In the middle it is as it was captured."),
        Spec::measure(
            "sample.noise",
            "Sample Noise",
            "x",
            [0.0, 1.0, 8.0],
            Scale::Squared,
        )
        .help("The rattle and wash that die away after the strike."),
        Spec::measure(
            "sample.length",
            "Sample Length",
            "x",
            [0.25, 1.0, 8.0],
            Scale::Logarithmic,
        )
        .help("Plays the strike slower and duller, or quicker and thinner."),
        Spec::amount("sample.touch", "Sample Touch", 1.0)
            .help("How much velocity changes loudness and brightness."),
        Spec::amount("sample.tracking", "Sample Tracking", 1.0)
            .help("How far the strike and its noise follow the pitch. At one, all keys match."),
    ],
};
