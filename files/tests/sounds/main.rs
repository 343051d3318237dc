//! Whole sounds, played through the public engine and measured.

mod bands;
mod capture;
mod controllers;
mod effects;
mod formats;
mod library;
mod models;
mod modulation;
mod notes;
mod objects;
mod pairs;
mod released;
mod rig;
mod second;
mod strings;
mod timing;
mod tunings;
mod winds;
