//! What hosts see.
//!
//! `plugin` is the framework's plugin. `clap` and `vst3` stand in front of the framework's wrappers
//! for it, and mend or add what those lack.

pub(crate) mod clap;
mod feed;
mod inbox;
mod plugin;
mod role;
mod sysex;
pub(crate) mod vst3;

pub use plugin::Antinode;
