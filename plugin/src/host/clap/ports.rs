//! Adds the side chain and MPE to the framework's ports.

use super::instance::Instance;
use super::write_name;
use clap_sys::ext::audio_ports::{clap_audio_port_info, clap_plugin_audio_ports};
use clap_sys::ext::audio_ports_config::{clap_audio_ports_config, clap_plugin_audio_ports_config};
use clap_sys::ext::note_ports::{
    CLAP_NOTE_DIALECT_MIDI_MPE, clap_note_port_info, clap_plugin_note_ports,
};
use clap_sys::id::{CLAP_INVALID_ID, clap_id};
use clap_sys::plugin::clap_plugin;

/// Projects know the main input as 0 and the output as 1.
const SIDE_CHAIN_ID: clap_id = 2;

pub(super) static AUDIO: clap_plugin_audio_ports = clap_plugin_audio_ports {
    count: Some(count_audio),
    get: Some(describe_audio),
};

pub(super) static CONFIGS: clap_plugin_audio_ports_config = clap_plugin_audio_ports_config {
    count: Some(count_configs),
    get: Some(describe_config),
    select: Some(select_config),
};

pub(super) static NOTES: clap_plugin_note_ports = clap_plugin_note_ports {
    count: Some(count_notes),
    get: Some(describe_notes),
};

unsafe extern "C" fn count_audio(plugin: *const clap_plugin, is_input: bool) -> u32 {
    // SAFETY: see `Instance::of`.
    unsafe {
        let ports = wrapped!(plugin, AUDIO_PORTS.count(is_input));
        ports
            * if is_input {
                Instance::of(plugin).role.inputs() as u32
            } else {
                1
            }
    }
}

unsafe extern "C" fn describe_audio(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_audio_port_info,
) -> bool {
    // SAFETY: see `Instance::of`. The framework succeeds only by filling `info`.
    unsafe {
        let found = index < count_audio(plugin, is_input)
            && wrapped!(plugin, AUDIO_PORTS.get(0, is_input, info));
        if found && index > 0 {
            let info = &mut *info;
            (info.id, info.flags, info.in_place_pair) = (SIDE_CHAIN_ID, 0, CLAP_INVALID_ID);
            write_name(&mut info.name, "Side Chain");
        }
        found
    }
}

unsafe extern "C" fn count_configs(plugin: *const clap_plugin) -> u32 {
    // SAFETY: see `Instance::of`.
    unsafe { wrapped!(plugin, CONFIGS.count()) }
}

unsafe extern "C" fn describe_config(
    plugin: *const clap_plugin,
    index: u32,
    config: *mut clap_audio_ports_config,
) -> bool {
    // SAFETY: see `Instance::of`. The framework succeeds only by filling `config`.
    unsafe {
        let found = wrapped!(plugin, CONFIGS.get(index, config));
        if found {
            (*config).input_port_count *= Instance::of(plugin).role.inputs() as u32;
        }
        found
    }
}

unsafe extern "C" fn select_config(plugin: *const clap_plugin, id: clap_id) -> bool {
    // SAFETY: see `Instance::of`.
    unsafe { wrapped!(plugin, CONFIGS.select(id)) }
}

extern "C" fn count_notes(_: *const clap_plugin, is_input: bool) -> u32 {
    is_input.into()
}

unsafe extern "C" fn describe_notes(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_note_port_info,
) -> bool {
    // SAFETY: see `Instance::of`. The framework succeeds only by filling `info`.
    unsafe {
        let found = wrapped!(plugin, NOTE_PORTS.get(index, is_input, info));
        if found {
            (*info).supported_dialects |= CLAP_NOTE_DIALECT_MIDI_MPE;
        }
        found
    }
}
