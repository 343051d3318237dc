//! The CLAP's entry point, and its factory of plugins.
#![expect(unsafe_code, reason = "CLAP is a C interface")]

/// Calls a function of one of the framework's extensions, which are named in [`wrapped`].
macro_rules! wrapped {
    ($plugin:expr, $extension:ident.$function:ident($($argument:expr),*)) => {
        Instance::of($plugin)
            .wrapped(super::wrapped::$extension)
            .and_then(|extension| extension.$function)
            .map(|function| function($plugin, $($argument),*))
            .unwrap_or_default()
    };
}

mod discovery;
mod host;
mod instance;
mod labels;
mod loading;
mod ports;
mod relay;
mod timer;
mod wrapped;

use super::Antinode;
use super::role::Role;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT,
};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::PluginDescriptor;
use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr::{self, null};
use std::sync::LazyLock;

/// What a CLAP host looks for in the library.
#[unsafe(no_mangle)]
#[used]
pub static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(describe),
    create_plugin: Some(create),
};

static INSTRUMENT: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<Antinode>);

static EFFECT: LazyLock<clap_plugin_descriptor> = LazyLock::new(|| {
    const FEATURES: &[*const c_char] = &[c"audio-effect".as_ptr(), c"stereo".as_ptr(), null()];
    clap_plugin_descriptor {
        id: Role::Effect.clap_id().as_ptr(),
        name: c_text(Role::Effect.name()).into_raw(),
        description: c"Plays audio through physical models".as_ptr(),
        features: FEATURES.as_ptr(),
        ..*INSTRUMENT.clap_plugin_descriptor()
    }
});

fn descriptor(role: Role) -> &'static clap_plugin_descriptor {
    match role {
        Role::Instrument => INSTRUMENT.clap_plugin_descriptor(),
        Role::Effect => &EFFECT,
    }
}

/// C's text cannot hold a zero, so any is left out.
fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', "")).unwrap_or_default()
}

/// Fills one of CLAP's names, with as many whole letters as fit.
fn write_name(name: &mut [c_char], text: &str) {
    name.fill(0);
    let text = &text[..text.floor_char_boundary(name.len() - 1)];
    (name.iter_mut().zip(text.bytes())).for_each(|(place, byte)| *place = byte as c_char);
}

/// # Safety
/// `text` is null, or ends with a zero and lasts as long as the result is used.
unsafe fn read_text<'a>(text: *const c_char) -> Option<&'a CStr> {
    // SAFETY: the caller vouches for it.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })
}

/// # Safety
/// The host is alive, and `T` is the extension of this id.
unsafe fn extension<T: Copy>(host: *const clap_host, id: &CStr) -> Option<T> {
    // SAFETY: the caller vouches for both.
    unsafe {
        (*host).get_extension?(host, id.as_ptr())
            .cast::<T>()
            .as_ref()
    }
    .copied()
}

fn erased<T>(table: &'static T) -> *const c_void {
    ptr::from_ref(table).cast()
}

extern "C" fn init(_: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<Antinode>();
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    // SAFETY: the host passes a C string.
    match unsafe { read_text(id) }.unwrap_or_default() {
        id if id == CLAP_PLUGIN_FACTORY_ID => erased(&FACTORY),
        id if id == CLAP_PRESET_DISCOVERY_FACTORY_ID => erased(&discovery::FACTORY),
        id if id == CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT => erased(&discovery::FACTORY),
        _ => null(),
    }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    Role::ALL.len() as u32
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    (Role::ALL.get(index as usize)).map_or(null(), |&role| descriptor(role))
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the host passes a C string.
    let id = unsafe { read_text(id) };
    match (Role::ALL.into_iter()).find(|role| Some(role.clap_id()) == id) {
        // SAFETY: a host outlives its plugins.
        Some(role) if !host.is_null() => unsafe { instance::create(role, host) },
        _ => null(),
    }
}
