//! Lists the factory's presets and the user's for the host's browser.

use super::{c_text, read_text};
use crate::host::role::Role;
use crate::presets;
use antinode_files::{Preset, factory};
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT, CLAP_PRESET_DISCOVERY_IS_USER_CONTENT,
    CLAP_PRESET_DISCOVERY_LOCATION_FILE, CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN,
    clap_preset_discovery_factory as Factory, clap_preset_discovery_filetype as FileType,
    clap_preset_discovery_indexer as Indexer, clap_preset_discovery_location as Location,
    clap_preset_discovery_metadata_receiver as Receiver,
    clap_preset_discovery_provider as Provider,
    clap_preset_discovery_provider_descriptor as Descriptor,
};
use clap_sys::universal_plugin_id::clap_universal_plugin_id;
use clap_sys::version::CLAP_VERSION;
use std::ffi::{CStr, CString, c_char, c_void};
use std::path::PathBuf;
use std::ptr::null;

const ID: &CStr = c"antinode.presets";

pub(super) static FACTORY: Factory = Factory {
    count: Some(count),
    get_descriptor: Some(describe),
    create: Some(create),
};

static DESCRIPTOR: Descriptor = Descriptor {
    clap_version: CLAP_VERSION,
    id: ID.as_ptr(),
    name: c"Antinode".as_ptr(),
    vendor: c"Antinode".as_ptr(),
};

/// A file's name need not be Unicode, where the system allows that.
pub(super) fn read_path(text: &CStr) -> PathBuf {
    #[cfg(unix)]
    let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(text.to_bytes());
    #[cfg(not(unix))]
    let path = text.to_string_lossy().into_owned();
    path.into()
}

extern "C" fn count(_: *const Factory) -> u32 {
    1
}

extern "C" fn describe(_: *const Factory, index: u32) -> *const Descriptor {
    if index == 0 { &DESCRIPTOR } else { null() }
}

unsafe extern "C" fn create(
    _: *const Factory,
    indexer: *const Indexer,
    id: *const c_char,
) -> *const Provider {
    // SAFETY: the host passes a C string.
    if indexer.is_null() || unsafe { read_text(id) } != Some(ID) {
        return null();
    }
    Box::into_raw(Box::new(Provider {
        desc: &DESCRIPTOR,
        provider_data: indexer.cast_mut().cast(),
        init: Some(init),
        destroy: Some(destroy),
        get_metadata: Some(list),
        get_extension: Some(get_extension),
    }))
}

unsafe extern "C" fn destroy(provider: *const Provider) {
    // SAFETY: `create` made the box, and the host is done with it.
    drop(unsafe { Box::from_raw(provider.cast_mut()) });
}

extern "C" fn get_extension(_: *const Provider, _: *const c_char) -> *const c_void {
    null()
}

unsafe extern "C" fn init(provider: *const Provider) -> bool {
    // SAFETY: the indexer that `create` was given outlives its provider.
    let indexer = unsafe { &*(*provider).provider_data.cast::<Indexer>() };
    let (Some(declare_type), Some(declare)) = (indexer.declare_filetype, indexer.declare_location)
    else {
        return false;
    };
    let ending = c_text(Preset::EXTENSION);
    let file_type = FileType {
        name: c"Antinode preset".as_ptr(),
        description: c"".as_ptr(),
        file_extension: ending.as_ptr(),
    };
    let text = |folder: PathBuf| CString::new(folder.into_os_string().into_encoded_bytes()).ok();
    // Files come first, since clap-validator 0.4.1 hangs on any list of presets inside a plugin.
    let files = presets::factory_folder().and_then(text);
    let factorys = Location {
        flags: CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT,
        name: c"Factory".as_ptr(),
        kind: match files {
            Some(_) => CLAP_PRESET_DISCOVERY_LOCATION_FILE,
            None => CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN,
        },
        location: files.as_deref().map_or(null(), CStr::as_ptr),
    };
    // A host can watch only a folder that is there.
    let is_there = |folder: &PathBuf| std::fs::create_dir_all(folder).is_ok();
    let folder = presets::usual_folder().filter(is_there).and_then(text);
    let users = folder.as_ref().map(|folder| Location {
        flags: CLAP_PRESET_DISCOVERY_IS_USER_CONTENT,
        name: c"User".as_ptr(),
        kind: CLAP_PRESET_DISCOVERY_LOCATION_FILE,
        location: folder.as_ptr(),
    });
    // SAFETY: the functions are the indexer's own, and it copies what it is given.
    unsafe {
        declare_type(indexer, &file_type);
        for location in [factorys].iter().chain(&users) {
            declare(indexer, location);
        }
    }
    true
}

unsafe extern "C" fn list(
    _: *const Provider,
    kind: u32,
    location: *const c_char,
    receiver: *const Receiver,
) -> bool {
    // SAFETY: the host passes its receiver and a C string, which last for this call.
    unsafe {
        let Some(receiver) = receiver.as_ref() else {
            return false;
        };
        if kind == CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN {
            // The host may have had enough before the end.
            let _ = (factory::all().iter()).try_for_each(|preset| tell(receiver, preset, true));
            return true;
        }
        let preset = Preset::load(&read_path(read_text(location).unwrap_or_default()));
        match (&preset, receiver.on_error) {
            (Ok(preset), _) => drop(tell(receiver, preset, false)),
            (Err(error), Some(fail)) => fail(receiver, 0, c_text(&error.to_string()).as_ptr()),
            (Err(_), None) => {}
        }
        preset.is_ok()
    }
}

/// None if the host wants no more. A file's preset has no key.
///
/// # Safety
/// The receiver is a host's, during the call that it came with.
unsafe fn tell(receiver: &Receiver, preset: &Preset, is_built_in: bool) -> Option<()> {
    let (info, name) = (&preset.info, c_text(&preset.info.name));
    let key = if is_built_in { name.as_ptr() } else { null() };
    let roles = Role::ALL.into_iter();
    // SAFETY: the functions are the receiver's own, and it copies what it is given.
    unsafe {
        receiver.begin_preset?(receiver, name.as_ptr(), key).then_some(())?;
        for role in roles.filter(|&role| role == Role::Instrument || presets::is_effect(preset)) {
            let id = clap_universal_plugin_id {
                abi: c"clap".as_ptr(),
                id: role.clap_id().as_ptr(),
            };
            receiver.add_plugin_id?(receiver, &id);
        }
        for (set, text) in [
            (receiver.set_description, &info.description),
            (receiver.add_feature, &info.category.to_lowercase()),
        ] {
            (set.filter(|_| !text.is_empty())).inspect(|set| set(receiver, c_text(text).as_ptr()));
        }
    }
    Some(())
}
