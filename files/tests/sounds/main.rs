//! Whole sounds, played through the public engine and measured.

mod rig;
mod strings;
mod timing;
