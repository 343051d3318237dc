//! Offline work that may allocate: from recordings and reference models to playable ones.
#![warn(missing_docs)]
