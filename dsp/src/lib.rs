//! Antinode's real-time engine: exciters that touch resonators, played from notes.
//!
//! [`Engine`] makes the sound, a [`Patch`] holds the value of every [`Param`], and [`Assets`]
//! hold what is saved beside them. Only [`Engine::new`] allocates.
#![warn(missing_docs)]

mod controls;
mod effect;
mod engine;
mod exciter;
mod object;
mod patch;
pub mod picture;
mod port;
mod primitive;
mod resonator;
#[cfg(test)]
mod testing;
pub mod texture;
mod voice;

pub use engine::{Engine, Expression, Note, Notes};
pub use patch::{
    Assets, Keymap, Learned, ListedMode, Method, ModeList, ModeListError, NoiseBand, Param, Patch,
    Route, Scale, Source, Strike, Tuning,
};
