//! Antinode as a CLAP and VST3 instrument, and as an effect.
//!
//! `audio` runs on the host's audio thread and `editor` in its window. They meet only in `shared`,
//! which is also what the host reads, automates and saves.
//!
//! Imports run one way: `host` → `window` → `editor` → `presets` → `shared`, and `host` → `audio`
//! → `shared`.

mod audio;
mod editor;
mod host;
mod presets;
mod shared;
mod window;

pub use host::Antinode;
pub use host::clap::clap_entry;
pub use host::vst3::entry::*;
