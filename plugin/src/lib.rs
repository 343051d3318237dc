//! Antinode as a CLAP and VST3 instrument.
//!
//! `audio` runs on the host's audio thread and `editor` in its window. They meet only in `shared`,
//! which is also what the host reads, automates and saves.

mod audio;
mod editor;
mod host;
mod shared;
mod window;
mod worker;

pub use host::Antinode;

nice_plug::nice_export_clap!(Antinode);
nice_plug::nice_export_vst3!(Antinode);
