//! Measures sound for the tests and the manual. It shares no code with the engine that it judges.

mod level;
mod pitch;
mod spectrum;
mod timbre;

pub use level::{attack_s, band, db, loudness_lufs, peak, rms};
pub use pitch::{Tone, cents, cents_off, key_hz};
pub use spectrum::{Spectrum, decay_per_s};
pub use timbre::timbre_distance_db;
