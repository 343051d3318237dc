//! Stored sound, and what is known about it.

mod clip;

pub use clip::Clip;
