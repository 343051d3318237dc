//! The latency, and what the host has been told of it.
//!
//! It follows from a parameter and the sample rate alone, so a host's own thread knows it before
//! any block has been processed.

use super::Shared;
use antinode_dsp::{Engine, Param};
use std::sync::atomic::Ordering::Relaxed;

/// The one parameter that it depends on.
pub(crate) const LOOKAHEAD: Param = Param::named("performer.lookahead");

impl Shared {
    fn latency_samples(&self) -> u32 {
        let is_on = self.params.modulated(LOOKAHEAD) > 0.0;
        u32::from(is_on) * Engine::lookahead_samples(self.display.rate_hz.load(Relaxed))
    }

    /// Whether the host's figure is out of date.
    pub fn has_new_latency(&self) -> bool {
        self.told_latency_samples.load(Relaxed) != self.latency_samples()
    }

    /// Brings that figure up to date, and says whether the host must now be told to read it.
    pub fn renew_latency(&self) -> bool {
        let samples = self.latency_samples();
        self.told_latency_samples.swap(samples, Relaxed) != samples
    }
}
