//! The sound as the editor holds it.

use std::sync::Arc;

use antinode_dsp::{Assets, Param, Patch};
use antinode_files::{Info, Preset};

/// A preset that is cheap to copy.
#[derive(Clone, Default)]
pub struct Sound {
    pub info: Info,
    pub patch: Patch,
    pub assets: Arc<Assets>,
}

impl From<Preset> for Sound {
    fn from(preset: Preset) -> Self {
        Self {
            info: preset.info,
            patch: preset.patch,
            assets: Arc::new(preset.assets),
        }
    }
}

impl PartialEq for Sound {
    /// Assets can be large, so they count as changed whenever they are replaced.
    fn eq(&self, other: &Self) -> bool {
        self.patch == other.patch
            && self.info == other.info
            && Arc::ptr_eq(&self.assets, &other.assets)
    }
}

impl Sound {
    /// Sets a choice by its name.
    pub fn choose(&mut self, param: Param, name: &str) {
        self.patch
            .set(param, param.parse(name).unwrap_or(param.default()));
    }

    /// Gives the sound assets of its own to change.
    pub fn assets_mut(&mut self) -> &mut Assets {
        Arc::make_mut(&mut self.assets)
    }

    pub fn to_preset(&self) -> Preset {
        Preset {
            info: self.info.clone(),
            patch: self.patch.clone(),
            assets: Assets::clone(&self.assets),
        }
    }
}
