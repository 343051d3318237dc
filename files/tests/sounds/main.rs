//! Whole sounds, played through the public engine and measured.

mod bands;
mod capture;
mod controllers;
mod effects;
mod formats;
mod histories;
mod library;
mod midi;
mod models;
mod modulation;
mod music;
mod notes;
mod objects;
mod pairs;
mod phrases;
mod released;
mod rig;
mod second;
mod songs;
mod strings;
mod timing;
mod tunings;
mod winds;
