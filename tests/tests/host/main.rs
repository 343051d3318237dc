//! Loads the built bundles as a host would.

mod abuse;
mod controls;
#[cfg(target_os = "linux")]
mod desk;
mod expression;
mod fixture;
mod mts;
mod parameters;
mod realtime;
mod state;
mod support;
mod vst3;
#[cfg(target_os = "linux")]
mod window;
