//! The exciters and resonators on offer.

use super::choice::choices;

choices! {
    /// What sets the resonator moving.
    ExciterKind {
        Scrape = "scrape",
    }
}

choices! {
    /// What vibrates.
    ResonatorKind {
        String = "string",
    }
}
