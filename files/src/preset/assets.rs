//! The parts of a preset that are not parameters. Each has a file that reads and writes its keys.

use antinode_dsp::Assets;
use toml::Table;

use super::fields::Fields;
use crate::Result;

pub(super) fn read(_preset: &mut Fields) -> Result<Assets> {
    Ok(Assets::default())
}

pub(super) fn write(_assets: &Assets, _preset: &mut Table) {}
