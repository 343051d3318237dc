//! Whole sounds, played through the public engine and measured.

mod bands;
mod controllers;
mod formats;
mod models;
mod modulation;
mod notes;
mod objects;
mod rig;
mod strings;
mod timing;
mod tunings;
mod winds;
