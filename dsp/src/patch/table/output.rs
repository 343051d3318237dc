//! What follows the voices.

use crate::patch::spec::{Scale, Section, Spec};

pub(super) const OUTPUT: Section = Section {
    name: "Output",
    per_voice: false,
    applies: |_| true,
    rows: &[
        Spec::measure("volume", "Volume", "dB", [-60.0, 0.0, 12.0], Scale::Linear)
            .help("The level of the whole instrument, ahead of the limiter."),
        Spec::switch("limiter", "Limiter", true)
            .help("Keeps the output within full scale, without adding latency."),
    ],
};
