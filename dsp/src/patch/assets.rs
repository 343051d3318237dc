//! What a sound needs beside its parameters.

use super::{Learned, Method, ModeList, Route, Strike, Tuning};

/// Saved data that is not a parameter. It is built off the audio thread and handed to the engine
/// whole.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Assets {
    /// The modulation, up to [`Route::MOST`] routes.
    pub routes: Vec<Route>,
    /// What the four macros are called; empty where one has no name.
    pub macro_names: [String; 4],
    /// The controllers that turn knobs.
    pub learned: Vec<Learned>,
    /// The scale and key map.
    pub tuning: Tuning,
    /// What the arpeggiator rings; plain hunt if None.
    pub method: Option<Method>,
    /// The object that `shape = "custom"` plays.
    pub modes: Option<ModeList>,
    /// What the sample exciter plays; a wooden stick if None.
    pub strike: Option<Strike>,
}
