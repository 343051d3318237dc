//! The built command, from outside.

mod capture;
mod convert;
mod desk;
mod lists;
mod render;
mod soundscape;
