//! The VST3.
//!
//! The framework's wrapper describes the parameters and runs the plugin. Values, events, states
//! and the window pass beside it, since it would call the host and the editor on the wrong threads.
#![expect(unsafe_code, reason = "VST3 is a C++ interface")]

/// Defines an interface's functions as those of the framework's wrapper.
macro_rules! forward {
    ($interface:ident { $(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)* }) => {
        $(unsafe fn $name(&self, $($argument: $type),*) -> $result {
            // SAFETY: the wrapper asks of the host what this function does.
            unsafe { $interface::$name(&self.wrapper, $($argument),*) }
        })*
    };
}

mod buses;
mod component;
mod controller;
mod edits;
pub(crate) mod entry;
mod factory;
mod frame;
mod ids;
mod notes;
mod processor;
mod proxies;
mod rpn;
mod view;

use vst3::Steinberg::Vst::String128;
use vst3::Steinberg::{kResultFalse, kResultOk, tresult};

fn verdict(success: bool) -> tresult {
    if success { kResultOk } else { kResultFalse }
}

/// As many whole letters as fit.
fn name(text: &str) -> String128 {
    let (mut name, mut length) = ([0; 128], 0);
    for letter in text.chars() {
        if length + letter.len_utf16() >= name.len() {
            break;
        }
        length += letter.encode_utf16(&mut name[length..]).len();
    }
    name
}
