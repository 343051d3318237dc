//! Whole sounds, played through the public engine and measured.

mod bands;
mod formats;
mod models;
mod notes;
mod objects;
mod rig;
mod strings;
mod timing;
mod winds;
