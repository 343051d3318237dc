//! The editor, driven as a user drives it.

mod capture;
mod controls;
mod history;
mod host;
mod looks;
mod pages;
mod playing;
mod presets;
mod rig;
mod screenshots;
