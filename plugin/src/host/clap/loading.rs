//! Loads the host's states and the presets of its browser, each as one change.

use super::discovery::read_path;
use super::instance::Instance;
use super::read_text;
use crate::shared::browsed_state;
use antinode_files::{Preset, factory};
use clap_sys::ext::preset_load::clap_plugin_preset_load;
use clap_sys::ext::state::clap_plugin_state;
use clap_sys::factory::preset_discovery::CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};
use std::ffi::{c_char, c_void};

pub(super) static STATE: clap_plugin_state = clap_plugin_state {
    save: Some(save),
    load: Some(load),
};

pub(super) static PRESETS: clap_plugin_preset_load = clap_plugin_preset_load {
    from_location: Some(load_preset),
};

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: see `Instance::of`.
    unsafe { wrapped!(plugin, STATE.save(stream)) }
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: see `Instance::of`.
    unsafe {
        let this = Instance::of(plugin);
        // The framework sets each parameter before it hands over the rest.
        let loaded = (this.link.shared.loading).during(|| wrapped!(plugin, STATE.load(stream)));
        this.announce();
        loaded
    }
}

unsafe extern "C" fn load_preset(
    plugin: *const clap_plugin,
    kind: u32,
    location: *const c_char,
    key: *const c_char,
) -> bool {
    // SAFETY: see `Instance::of`, and the host passes C strings.
    unsafe {
        let preset = match kind {
            CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN => {
                factory::find(&read_text(key).unwrap_or_default().to_string_lossy())
            }
            _ => Preset::load(&read_path(read_text(location).unwrap_or_default())),
        };
        let result = preset
            .map_err(|error| error.to_string())
            .and_then(|preset| {
                let state = browsed_state(&preset);
                let framed = [&(state.len() as u64).to_le_bytes(), state.as_bytes()].concat();
                let mut rest = &framed[..];
                let stream = clap_istream {
                    ctx: (&raw mut rest).cast(),
                    read: Some(read),
                };
                (load(plugin, &stream).then_some(())).ok_or("the preset was refused".to_owned())
            });
        if let Some(host) = Instance::of(plugin).host.get() {
            host.preset_loaded((kind, location, key), &result);
        }
        result.is_ok()
    }
}

unsafe extern "C" fn read(stream: *const clap_istream, buffer: *mut c_void, room: u64) -> i64 {
    // SAFETY: `load_preset` made the stream around a slice, and the reader gives this much room.
    unsafe {
        let rest = &mut *(*stream).ctx.cast::<&[u8]>();
        let taken;
        (taken, *rest) = rest.split_at(rest.len().min(room as usize));
        buffer.cast::<u8>().copy_from(taken.as_ptr(), taken.len());
        taken.len() as i64
    }
}
