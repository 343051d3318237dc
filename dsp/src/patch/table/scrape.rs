//! The scrape's controls.

use crate::patch::ExciterKind;
use crate::patch::spec::{Scale, Section, Spec};

pub(super) const SCRAPE: Section = Section {
    name: "Scrape",
    per_voice: true,
    applies: |patch| patch.exciter() == ExciterKind::Scrape,
    rows: &[
        Spec::amount("scrape.speed", "Scrape Speed", 0.75)
            .help("A faster stroke is brighter and louder. At zero it stands still."),
        Spec::amount("scrape.force", "Scrape Force", 0.5).help("How hard the scraper is pressed."),
        Spec::amount("scrape.roughness", "Scrape Roughness", 0.5)
            .help("The surface: polished and dark, or coarse and hissing."),
        Spec::amount("scrape.grit", "Scrape Grit", 0.3)
            .help("Bumps that make the scraper catch and skip."),
        Spec::measure(
            "scrape.attack",
            "Scrape Attack",
            "s",
            [0.001, 0.01, 8.0],
            Scale::Logarithmic,
        )
        .help("How long the stroke takes to bear down."),
        Spec::measure(
            "scrape.release",
            "Scrape Release",
            "s",
            [0.001, 0.02, 8.0],
            Scale::Logarithmic,
        )
        .help("How long the stroke takes to lift once the key is released."),
    ],
};
