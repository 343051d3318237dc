//! Offline work that may allocate: from recordings and reference models to playable ones.
#![warn(missing_docs)]

mod error;
mod fit;
mod modes;
mod progress;
mod signal;

pub use error::{Error, Result};
pub use fit::{Fit, Kind, Options, fit};
use progress::Progress;
