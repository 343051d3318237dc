//! Voices: an exciter joined to a resonator, eight at a time in vector lanes.

mod bank;
mod ear;
mod gestures;
mod group;
mod mixer;
mod mount;
mod rack;
mod second;
mod slot;
mod tail;
mod vibrato;

pub(crate) use bank::{Bank, GROUPS, new_bank};
pub(crate) use gestures::{Gestures, Report};
pub(crate) use tail::ring_s;
