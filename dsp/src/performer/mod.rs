//! The musician: what a player adds to the notes that are sent. It moves pitch, force, speed and
//! breath, and never a gain.

mod vibrato;

pub(crate) use vibrato::Vibrato;
