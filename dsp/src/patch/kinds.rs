//! The exciters and resonators on offer.

use super::choice::choices;

choices! {
    /// What sets the resonator moving.
    ExciterKind {
        Mallet = "mallet",
        Pluck = "pluck",
        Bow = "bow",
        Reed = "reed",
        Scrape = "scrape",
    }
}

choices! {
    /// What vibrates.
    ResonatorKind {
        String = "string",
        Tube = "tube",
        Modal = "modal",
        Banded = "banded",
    }
}
