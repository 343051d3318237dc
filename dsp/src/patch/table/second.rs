//! The second resonator.

use super::Shape;
use crate::patch::choice::choices;
use crate::patch::spec::{Scale, Section, Spec};
use crate::patch::{Patch, ResonatorKind};

choices! {
    /// How the second resonator is joined to the first.
    Link {
        Off = "off",
        Parallel = "parallel",
        Series = "series",
        Coupled = "coupled",
    }
}

fn is_on(patch: &Patch) -> bool {
    patch.second().is_some()
}

fn has_shape(patch: &Patch) -> bool {
    patch.second().is_some_and(ResonatorKind::has_shape)
}

pub(super) const SECOND: Section = Section {
    name: "Second Resonator",
    per_voice: true,
    applies: |_| true,
    rows: &[
        Spec::choice::<Link>("second.link", "Second Link", "off")
            .latched()
            .help("Adds a resonator: driven by the exciter too, driven by the first one's sound, or trading energy with it."),
        Spec::choice::<ResonatorKind>("second.resonator", "Second Resonator", "modal")
            .latched()
            .when(is_on)
            .help("Its type. Controls that it lacks here, it takes from that type's own group."),
        Spec::amount("second.mix", "Second Mix", 0.4).when(is_on).help("From the first resonator alone to the second alone."),
        Spec::measure("second.tune", "Second Tune", "semitones", [-36.0, 0.0, 36.0], Scale::Linear).when(is_on).help("Its pitch, from the key's."),
        Spec::amount("second.material", "Second Material", 0.7)
            .marks(&["rubber", "wood", "glass", "steel"])
            .when(is_on)
            .help("What it is made of."),
        Spec::amount("second.position", "Second Position", 0.2).when(is_on).help("Where it is driven."),
        Spec::amount("second.coupling", "Second Coupling", 0.25)
            .when(|patch| patch.link() == Link::Coupled)
            .help("How fast energy passes between the two: a slow bloom, then beats, then split pitches."),
        Spec::choice::<Shape>("second.shape", "Second Shape", "plate").latched().when(has_shape).help("Its outline."),
        Spec::measure("second.modes", "Second Modes", "", [1.0, 24.0, 256.0], Scale::Whole).latched().when(has_shape).help("How many of its overtones sound."),
    ],
};
