//! One plugin: its life, its buses and its state.

use super::buses::{Inputs, is_audio_input};
use super::edits::Edits;
use super::ids::Ids;
use super::notes::NoteReader;
use super::proxies::Proxies;
use super::rpn::Choices;
use super::verdict;
use crate::host::Antinode;
use crate::host::plugin::Link;
use crate::host::role::Role;
use crate::presets::vstpreset::{self, Copies};
use crate::shared::listing::Order;
use crate::window::Window;
use nice_plug::prelude::Plugin;
use nice_plug::wrapper::vst3::Wrapper;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use try_lock::TryLock;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{
    FUnknown, IBStream, IBStreamTrait, IPluginBaseTrait, TBool, TUID, int32, kInvalidArgument,
    kResultOk, tresult,
};
use vst3::{Class, ComRef};

/// Far above the largest preset, even with every letter escaped.
const LARGEST_STATE_BYTES: usize = 256 << 20;

pub(super) struct Component {
    pub wrapper: Wrapper<Antinode>,
    pub link: Link,
    role: Role,
    pub ids: Arc<Ids>,
    pub edits: Arc<Edits>,
    pub window: Window,
    pub inputs: Inputs,
    pub proxies: Proxies,
    /// Only the audio thread opens it.
    pub readers: TryLock<(NoteReader, Choices)>,
    pub is_processing: AtomicBool,
    pub is_offline: AtomicBool,
}

impl Class for Component {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IProcessContextRequirements,
        IEditController,
        IMidiMapping,
        INoteExpressionController,
        IUnitInfo,
    );
}

impl Component {
    pub fn new(role: Role) -> Self {
        let order = match role {
            Role::Instrument => Order::Released,
            Role::Effect => Order::FavouritesFirst,
        };
        let link = Link::new(role, order);
        let wrapper = link.give(Wrapper::new);
        let ids = Arc::new(Ids::new(&wrapper, &link.shared.params));
        Self {
            edits: Arc::new(Edits::new(link.shared.clone(), ids.clone())),
            window: Window::new(link.shared.clone()),
            inputs: Inputs::new(role),
            proxies: Proxies::new(),
            readers: TryLock::new((NoteReader::new(), Choices::default())),
            is_processing: false.into(),
            is_offline: false.into(),
            wrapper,
            link,
            role,
            ids,
        }
    }
}

impl IPluginBaseTrait for Component {
    unsafe fn initialize(&self, _: *mut FUnknown) -> tresult {
        if let Some(folder) = vstpreset::folder(Antinode::VENDOR, self.role.name()) {
            vstpreset::keep(Copies {
                folder,
                class_id: self.role.vst3_id(),
                only_effects: self.role == Role::Effect,
            });
        }
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        self.edits.set_handler(None);
        kResultOk
    }
}

impl IComponentTrait for Component {
    forward!(IComponentTrait {
        fn getControllerClassId(id: *mut TUID) -> tresult;
        fn setIoMode(mode: IoMode) -> tresult;
        fn getRoutingInfo(from: *mut RoutingInfo, to: *mut RoutingInfo) -> tresult;
        fn setActive(state: TBool) -> tresult;
    });

    unsafe fn getBusCount(&self, media: MediaType, direction: BusDirection) -> int32 {
        match is_audio_input(media, direction) {
            true => self.inputs.count(),
            // SAFETY: it takes only numbers.
            false => unsafe { self.wrapper.getBusCount(media, direction) },
        }
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        info: *mut BusInfo,
    ) -> tresult {
        // SAFETY: the host gives room for one.
        unsafe {
            if !is_audio_input(media, direction) {
                return self.wrapper.getBusInfo(media, direction, index, info);
            }
            let input = self.inputs.get(index).filter(|_| !info.is_null());
            input.map_or(kInvalidArgument, |input| {
                info.write(input.info());
                kResultOk
            })
        }
    }

    unsafe fn activateBus(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        state: TBool,
    ) -> tresult {
        if !is_audio_input(media, direction) {
            // SAFETY: it takes only numbers.
            return unsafe { self.wrapper.activateBus(media, direction, index, state) };
        }
        self.inputs.get(index).map_or(kInvalidArgument, |input| {
            input.is_active.store(state != 0, Relaxed);
            kResultOk
        })
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's stream lasts for this call.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else {
            return kInvalidArgument;
        };
        let (mut bytes, mut part) = (Vec::new(), vec![0u8; 1 << 16]);
        while bytes.len() < LARGEST_STATE_BYTES {
            let mut count = 0;
            // Hosts differ on whether a short read is a success, so only the count is believed.
            // SAFETY: the buffer has the room that is named.
            unsafe { stream.read(part.as_mut_ptr().cast(), part.len() as int32, &mut count) };
            match part.get(..count as usize) {
                None | Some([]) => break,
                Some(read) => bytes.extend_from_slice(read),
            }
        }
        let loaded = self.link.shared.load_json(&bytes);
        self.edits.deliver();
        verdict(loaded)
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's stream lasts for this call.
        let stream = unsafe { ComRef::from_raw(stream) };
        let saved = serde_json::to_vec(&self.link.shared.state());
        let (Some(stream), Ok(mut bytes)) = (stream, saved) else {
            return kInvalidArgument;
        };
        let mut rest = &mut bytes[..];
        while !rest.is_empty() {
            let (length, mut count) = (rest.len() as int32, 0);
            // SAFETY: the buffer has the length that is named.
            let result = unsafe { stream.write(rest.as_mut_ptr().cast(), length, &mut count) };
            if result != kResultOk || !(1..=length).contains(&count) {
                return verdict(false);
            }
            rest = &mut rest[count as usize..];
        }
        kResultOk
    }
}
