//! Antinode's files: presets, models, tunings, songs, audio and lists of places.
#![warn(missing_docs)]

mod audio;
mod disk;
mod error;
pub mod factory;
mod model;
mod preset;
pub mod scala;
mod song;
mod survey;
mod text;
mod wav;

pub use audio::{AudioStream, Recording};
pub use disk::{save_atomically, save_together};
pub use error::{Error, Result};
pub use preset::{Info, Preset, parse_setting};
pub use song::{Cue, Song};
pub use survey::{Site, Survey};
pub use text::parse_note;
pub use wav::WavWriter;
