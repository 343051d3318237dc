//! The exciters and resonators on offer.

use super::choice::choices;

choices! {
    /// What sets the resonator moving.
    ExciterKind {
        Mallet = "mallet",
        Pluck = "pluck",
        Bow = "bow",
        Reed = "reed",
        Jet = "jet",
        Lips = "lips",
        Glottis = "glottis",
        Scrape = "scrape",
        Roll = "roll",
        Engine = "engine",
        Rumble = "rumble",
        Grains = "grains",
        Sample = "sample",
        Input = "input",
    }
}

choices! {
    /// What vibrates.
    ResonatorKind {
        String = "string",
        Tube = "tube",
        Tract = "tract",
        Modal = "modal",
        Banded = "banded",
        Coupled = "coupled",
    }
}

impl ExciterKind {
    /// Whether it goes on feeding the resonator for as long as the note is held.
    pub fn sustains(self) -> bool {
        !matches!(self, Self::Mallet | Self::Pluck | Self::Sample)
    }
}

impl ResonatorKind {
    /// Whether it is a solid object, with a `shape`.
    pub fn has_shape(self) -> bool {
        matches!(self, Self::Modal | Self::Banded | Self::Coupled)
    }
}
