//! What a host saves.
#![expect(unsafe_code, reason = "the framework's `Params` is an unsafe trait")]

use super::Shared;
use nice_plug::prelude::{ParamPtr, Params};

// SAFETY: the pointers lead into `self`, whose parameters never move or change in number.
unsafe impl Params for Shared {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        self.params.map()
    }
}
