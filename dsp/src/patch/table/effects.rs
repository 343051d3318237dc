//! The equaliser, the chorus and the delay.

use crate::patch::Param;
use crate::patch::spec::{Scale, Section, Spec};
use crate::patch::timing::Division;

const GAIN_DB: [f32; 3] = [-18.0, 0.0, 18.0];

pub(super) const EQUALISER: Section = Section {
    name: "EQ",
    per_voice: false,
    applies: |_| true,
    rows: &[
        Spec::measure("eq.low", "EQ Low", "dB", GAIN_DB, Scale::Linear)
            .help("Adds or removes weight."),
        Spec::measure("eq.mid", "EQ Mid", "dB", GAIN_DB, Scale::Linear)
            .help("Lifts or hollows one band."),
        Spec::measure("eq.high", "EQ High", "dB", GAIN_DB, Scale::Linear)
            .help("Adds or removes brilliance."),
        Spec::measure(
            "eq.low_frequency",
            "EQ Low Corner",
            "Hz",
            [30.0, 200.0, 1000.0],
            Scale::Logarithmic,
        )
        .help("The low shelf acts below this."),
        Spec::measure(
            "eq.mid_frequency",
            "EQ Mid Centre",
            "Hz",
            [100.0, 1200.0, 10_000.0],
            Scale::Logarithmic,
        )
        .help("The centre of the middle band."),
        Spec::measure(
            "eq.high_frequency",
            "EQ High Corner",
            "Hz",
            [800.0, 4000.0, 16_000.0],
            Scale::Logarithmic,
        )
        .help("The high shelf acts above this."),
        Spec::measure(
            "eq.width",
            "EQ Mid Width",
            "octaves",
            [0.2, 1.5, 4.0],
            Scale::Logarithmic,
        )
        .help("How wide the middle band is."),
    ],
};

pub(super) const CHORUS: Section = Section {
    name: "Chorus",
    per_voice: false,
    applies: |_| true,
    rows: &[
        Spec::amount("chorus.mix", "Chorus Mix", 0.0)
            .help("Adds detuned copies, as of more players. Zero is off."),
        Spec::measure(
            "chorus.rate",
            "Chorus Rate",
            "Hz",
            [0.05, 0.5, 8.0],
            Scale::Logarithmic,
        )
        .help("How fast the copies drift sharp and flat."),
        Spec::amount("chorus.depth", "Chorus Depth", 0.4)
            .help("How far the copies drift: up to about 40 cents."),
    ],
};

pub(super) const DELAY: Section = Section {
    name: "Delay",
    per_voice: false,
    applies: |_| true,
    rows: &[
        Spec::amount("delay.mix", "Delay Mix", 0.0).help("How loud the echoes are. Zero is off."),
        Spec::choice::<Division>("delay.sync", "Delay Sync", "1/8d")
            .help("The time between echoes, on the host's clock."),
        Spec::measure(
            "delay.time",
            "Delay Time",
            "ms",
            [10.0, 300.0, 4000.0],
            Scale::Logarithmic,
        )
        .when(|patch| !patch.is_on(const { Param::named("delay.sync") }))
        .help("The time between echoes, when not synced."),
        Spec::amount("delay.feedback", "Delay Feedback", 0.35)
            .help("How much of each echo returns."),
        Spec::measure(
            "delay.tone",
            "Delay Tone",
            "Hz",
            [400.0, 5000.0, 20_000.0],
            Scale::Logarithmic,
        )
        .help("Each echo loses some of what lies above this."),
        Spec::amount("delay.cross", "Delay Cross", 0.7)
            .help("Bounces the echoes from side to side."),
    ],
};
