//! Names and flags for the host to show: of parameters, and of keyswitches.

use super::instance::Instance;
use super::write_name;
use crate::shared::{Shared, listing};
use antinode_dsp::Param;
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::note_name::{clap_note_name, clap_plugin_note_name};
use clap_sys::ext::params::{CLAP_PARAM_IS_ENUM, clap_param_info, clap_plugin_params};
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use clap_sys::string_sizes::CLAP_NAME_SIZE;
use std::ffi::c_char;
use std::sync::atomic::AtomicI16;
use std::sync::atomic::Ordering::Relaxed;

const KEYSWITCHES: Param = Param::named("keyswitch.on");
const FIRST_KEYSWITCH: Param = Param::named("keyswitch.key");
const TEN_KEYS: Param = Param::named("keyswitch.articulations");
const ARTICULATION: Param = Param::named("articulation");
/// From the lowest keyswitch, where there are six.
const ARTICULATIONS: [&str; 6] = [
    "As set",
    "Bowed",
    "Pizzicato",
    "Tremolo",
    "Harmonics",
    "Struck",
];
const ANY: i16 = -1;

pub(super) static PARAMS: clap_plugin_params = clap_plugin_params {
    count: Some(count),
    get_info: Some(describe),
    get_value: Some(value),
    value_to_text: Some(to_text),
    text_to_value: Some(from_text),
    flush: Some(flush),
};

pub(super) static NOTE_NAMES: clap_plugin_note_name = clap_plugin_note_name {
    count: Some(count_names),
    get: Some(name),
};

/// Which keyswitches the host was last told of.
pub(super) struct Keyswitches(AtomicI16);

impl Keyswitches {
    pub fn new(shared: &Shared) -> Self {
        Self(Self::code(shared).into())
    }

    fn lowest(shared: &Shared) -> i16 {
        match shared.params.get(KEYSWITCHES) > 0.0 {
            true => shared.params.get(FIRST_KEYSWITCH) as i16,
            false => -1,
        }
    }

    fn names(shared: &Shared) -> &'static [&'static str] {
        match shared.params.get(TEN_KEYS) > 0.0 {
            true => ARTICULATION.choices(),
            false => &ARTICULATIONS,
        }
    }

    /// One number for their place and their count.
    fn code(shared: &Shared) -> i16 {
        (Self::lowest(shared) + 1) * 16 + Self::names(shared).len() as i16
    }

    pub fn have_moved(&self, shared: &Shared) -> bool {
        self.0.load(Relaxed) != Self::code(shared)
    }

    /// Says whether they had moved.
    pub fn catch_up(&self, shared: &Shared) -> bool {
        let code = Self::code(shared);
        self.0.swap(code, Relaxed) != code
    }
}

unsafe extern "C" fn count_names(plugin: *const clap_plugin) -> u32 {
    // SAFETY: see `Instance::of`.
    let shared = &unsafe { Instance::of(plugin) }.link.shared;
    let (lowest, names) = (Keyswitches::lowest(shared), Keyswitches::names(shared));
    u32::from(lowest >= 0) * names.len() as u32
}

unsafe extern "C" fn name(
    plugin: *const clap_plugin,
    index: u32,
    out: *mut clap_note_name,
) -> bool {
    // SAFETY: see `Instance::of`.
    let shared = &unsafe { Instance::of(plugin) }.link.shared;
    let (lowest, names) = (Keyswitches::lowest(shared), Keyswitches::names(shared));
    let Some(text) = (names.get(index as usize)).filter(|_| lowest >= 0 && !out.is_null()) else {
        return false;
    };
    let mut named = clap_note_name {
        name: [0; CLAP_NAME_SIZE],
        port: ANY,
        key: lowest + index as i16,
        channel: ANY,
    };
    write_name(&mut named.name, text);
    // SAFETY: the host gives room for one.
    unsafe { out.write(named) };
    true
}

unsafe extern "C" fn count(plugin: *const clap_plugin) -> u32 {
    // SAFETY: see `Instance::of`.
    unsafe { wrapped!(plugin, PARAMS.count()) }
}

unsafe extern "C" fn describe(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    // SAFETY: see `Instance::of`. The framework succeeds only by filling `info`.
    unsafe {
        let shared = &Instance::of(plugin).link.shared;
        // The framework panics at the index after the last.
        let found = index < count(plugin) && wrapped!(plugin, PARAMS.get_info(index, info));
        if let Some(&param) = (shared.params.listed().get(index as usize)).filter(|_| found) {
            write_name(&mut (*info).name, &listing::title(&shared.assets(), param));
            if !param.choices().is_empty() {
                (*info).flags |= CLAP_PARAM_IS_ENUM;
            }
        }
        found
    }
}

unsafe extern "C" fn value(plugin: *const clap_plugin, id: clap_id, value: *mut f64) -> bool {
    // SAFETY: see `Instance::of`.
    unsafe { wrapped!(plugin, PARAMS.get_value(id, value)) }
}

unsafe extern "C" fn to_text(
    plugin: *const clap_plugin,
    id: clap_id,
    value: f64,
    text: *mut c_char,
    room: u32,
) -> bool {
    // SAFETY: see `Instance::of`.
    unsafe { wrapped!(plugin, PARAMS.value_to_text(id, value, text, room)) }
}

unsafe extern "C" fn from_text(
    plugin: *const clap_plugin,
    id: clap_id,
    text: *const c_char,
    value: *mut f64,
) -> bool {
    // SAFETY: see `Instance::of`.
    unsafe { wrapped!(plugin, PARAMS.text_to_value(id, text, value)) }
}

pub(super) unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    // SAFETY: see `Instance::of`.
    unsafe {
        wrapped!(plugin, PARAMS.flush(input, output));
        Instance::of(plugin).ask_to_announce();
    }
}
