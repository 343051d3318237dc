//! Loads the built bundles as a host would.

mod abuse;
#[cfg(target_os = "linux")]
mod browser;
mod buses;
mod controls;
mod daw;
#[cfg(target_os = "linux")]
mod desk;
#[cfg(target_os = "linux")]
mod dropping;
mod expression;
mod fixture;
mod latency;
mod loading;
mod midi;
mod minihost;
mod mts;
mod parameters;
mod realtime;
mod reopening;
mod state;
mod support;
mod vst3;
mod vst3_host;
#[cfg(target_os = "linux")]
mod vst3_window;
#[cfg(target_os = "linux")]
mod window;
