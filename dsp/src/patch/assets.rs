//! What a sound needs beside its parameters.

use super::ModeList;

/// Saved data that is not a parameter. It is built off the audio thread and handed to the engine
/// whole.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Assets {
    /// The object that `shape = "custom"` plays.
    pub modes: Option<ModeList>,
}
