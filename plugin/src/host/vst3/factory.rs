//! Describes and makes the two plugins.

use super::component::Component;
use crate::host::Antinode;
use crate::host::role::Role;
use nice_plug::wrapper::vst3::PluginInfo;
use std::ffi::c_void;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

pub(super) struct Factory;

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

/// Windows stores an id's bytes in another order.
fn class_id(role: Role) -> TUID {
    let id = u128::from_be_bytes(role.vst3_id());
    vst3::uid(
        (id >> 96) as u32,
        (id >> 64) as u32,
        (id >> 32) as u32,
        id as u32,
    )
}

/// # Safety
/// `out` is null, or has room for one.
unsafe fn describe<T>(index: int32, out: *mut T, make: fn(PluginInfo, TUID) -> T) -> tresult {
    let Some(&role) = (Role::ALL.get(index as usize)).filter(|_| !out.is_null()) else {
        return kInvalidArgument;
    };
    let mut info = PluginInfo::for_plugin::<Antinode>();
    if role == Role::Effect {
        (info.name, info.subcategories) = (role.name(), "Fx|Filter|Stereo".into());
    }
    // SAFETY: the caller vouches for it.
    unsafe { out.write(make(info, class_id(role))) };
    kResultOk
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, out: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host gives room for one.
        unsafe { describe(0, out, |info, _| info.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> int32 {
        Role::ALL.len() as int32
    }

    unsafe fn getClassInfo(&self, index: int32, out: *mut PClassInfo) -> tresult {
        let make = |info: PluginInfo, cid| PClassInfo {
            cid,
            ..info.create_class_info()
        };
        // SAFETY: the host gives room for one.
        unsafe { describe(index, out, make) }
    }

    unsafe fn createInstance(
        &self,
        id: FIDString,
        interface: FIDString,
        out: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: the host passes two ids of sixteen bytes, and room for a pointer.
        unsafe {
            let id = id.cast::<TUID>().as_ref();
            let role = (Role::ALL.into_iter()).find(|&role| Some(&class_id(role)) == id);
            let role = role.filter(|_| !interface.is_null() && !out.is_null());
            let made = role
                .and_then(|role| ComWrapper::new(Component::new(role)).to_com_ptr::<FUnknown>());
            made.map_or(kInvalidArgument, |made| {
                ((*(*made.as_ptr()).vtbl).queryInterface)(made.as_ptr(), interface.cast(), out)
            })
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, out: *mut PClassInfo2) -> tresult {
        let make = |info: PluginInfo, cid| PClassInfo2 {
            cid,
            ..info.create_class_info_2()
        };
        // SAFETY: the host gives room for one.
        unsafe { describe(index, out, make) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, out: *mut PClassInfoW) -> tresult {
        let make = |info: PluginInfo, cid| PClassInfoW {
            cid,
            ..info.create_class_info_unicode()
        };
        // SAFETY: the host gives room for one.
        unsafe { describe(index, out, make) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
