//! Loads the built bundles as a host would.

mod controls;
mod parameters;
mod realtime;
mod state;
mod support;
mod vst3;
#[cfg(target_os = "linux")]
mod window;
