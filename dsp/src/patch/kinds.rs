//! The exciters and resonators on offer.

use super::choice::choices;

choices! {
    /// What sets the resonator moving.
    ExciterKind {
        Pluck = "pluck",
        Bow = "bow",
        Scrape = "scrape",
    }
}

choices! {
    /// What vibrates.
    ResonatorKind {
        String = "string",
    }
}
