//! The two plugins in each bundle.

use antinode_files::{Preset, factory};
use std::ffi::CStr;

/// What the effect plays until another sound is loaded.
const FIRST_EFFECT: &str = "Sympathetic Strings";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Instrument,
    /// The same, under an id that hosts offer as an insert.
    Effect,
}

impl Role {
    pub const ALL: [Self; 2] = [Self::Instrument, Self::Effect];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Instrument => "Antinode",
            Self::Effect => "Antinode FX",
        }
    }

    pub const fn clap_id(self) -> &'static CStr {
        match self {
            Self::Instrument => c"antinode.instrument",
            Self::Effect => c"antinode.effect",
        }
    }

    pub const fn vst3_id(self) -> [u8; 16] {
        match self {
            Self::Instrument => *b"AntinodePhysical",
            Self::Effect => *b"AntinodeInsertFX",
        }
    }

    /// Hosts route audio to an instrument as a side chain, or to its main input, but seldom both.
    pub const fn inputs(self) -> usize {
        match self {
            Self::Instrument => 2,
            Self::Effect => 1,
        }
    }

    pub fn first_sound(self) -> Preset {
        match self {
            Self::Instrument => Preset::default(),
            Self::Effect => factory::find(FIRST_EFFECT).unwrap_or_default(),
        }
    }
}
