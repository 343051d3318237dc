//! What MIDI sets up once, and a host expects to outlast a stop.

use super::Engine;
use super::midi::{Channels, SentTuning};
use super::params::Overrides;
use crate::patch::{Param, Patch};
use crate::voice::Controllers;

/// An engine's MPE zones, bend ranges, tuning, volumes, pans, keyswitch and learned controllers'
/// values. It holds nothing that a hand or a foot would have to let go of.
#[derive(Clone)]
pub struct Setup {
    /// The parameters that all this stood in for.
    patch: Patch,
    channels: Channels,
    tuning: SentTuning,
    overrides: Overrides,
}

impl Engine {
    /// What MIDI has set up, to be carried over to another engine.
    pub fn setup(&self) -> Setup {
        let mut channels = self.channels.clone();
        for channel in &mut channels.each {
            channel.controllers = Controllers::default();
        }
        Setup {
            patch: self.patch().clone(),
            channels,
            tuning: self.tuner.sent.clone(),
            overrides: self.knobs.overrides.clone(),
        }
    }

    /// Takes a setup over, once the patch and assets are in. A parameter that has changed since it
    /// was taken wins over what stood in for it.
    pub fn restore(&mut self, setup: &Setup) {
        self.channels.clone_from(&setup.channels);
        self.tuner.sent.clone_from(&setup.tuning);
        self.knobs.restore(&setup.overrides, &self.assets);
        for param in Param::all() {
            if self.patch().get(param) != setup.patch.get(param) {
                self.knobs.take_back(param, &self.assets);
                self.channels.follow(param, self.knobs.asked());
            }
        }
    }

    /// Like [`Self::reset`], but keeps the [`Setup`].
    pub fn stop(&mut self) {
        let setup = self.setup();
        self.reset();
        self.restore(&setup);
    }

    /// If nothing sounds and no key is down, starts the noise and the LFOs afresh, so that a song
    /// plays alike whatever came before it. Every controller stays where it is.
    pub fn rewind(&mut self) {
        if self.is_silent() && self.keys.is_empty() && self.lookahead.due().is_none() {
            let channels = self.channels.clone();
            self.stop();
            self.channels = channels;
        }
    }

    /// The value that a learned controller holds a parameter at, if one does.
    pub fn learned_value(&self, param: Param) -> Option<f32> {
        self.knobs.turned(param)
    }

    /// Sets that value as the controller would. It is ignored if it is not finite, or if no
    /// controller has been learned for the parameter.
    pub fn set_learned_value(&mut self, param: Param, value: f32) {
        let mut learned = self.assets.learned.iter();
        if value.is_finite() && learned.any(|learned| learned.target == param) {
            self.knobs.turn(param, value, &self.assets);
        }
    }
}
