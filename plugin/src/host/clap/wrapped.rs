//! The framework's extensions that ours call, each id with its type.

use clap_sys::ext::{audio_ports, audio_ports_config, gui, note_ports, params, state};
use std::ffi::CStr;
use std::marker::PhantomData;

pub(super) struct Extension<T>(&'static CStr, PhantomData<T>);

impl<T> Extension<T> {
    pub fn id(&self) -> &'static CStr {
        self.0
    }
}

pub(super) const AUDIO_PORTS: Extension<audio_ports::clap_plugin_audio_ports> =
    Extension(audio_ports::CLAP_EXT_AUDIO_PORTS, PhantomData);
pub(super) const CONFIGS: Extension<audio_ports_config::clap_plugin_audio_ports_config> =
    Extension(audio_ports_config::CLAP_EXT_AUDIO_PORTS_CONFIG, PhantomData);
pub(super) const GUI: Extension<gui::clap_plugin_gui> = Extension(gui::CLAP_EXT_GUI, PhantomData);
pub(super) const NOTE_PORTS: Extension<note_ports::clap_plugin_note_ports> =
    Extension(note_ports::CLAP_EXT_NOTE_PORTS, PhantomData);
pub(super) const PARAMS: Extension<params::clap_plugin_params> =
    Extension(params::CLAP_EXT_PARAMS, PhantomData);
pub(super) const STATE: Extension<state::clap_plugin_state> =
    Extension(state::CLAP_EXT_STATE, PhantomData);
