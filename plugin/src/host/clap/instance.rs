//! One plugin: the framework's, with some of its functions replaced.

use super::host::Host;
use super::labels::{self, Keyswitches};
use super::relay::Relay;
use super::wrapped::Extension;
use super::{descriptor, erased, loading, ports, read_text, timer};
use crate::host::Antinode;
use crate::host::feed::Stereo;
use crate::host::plugin::Link;
use crate::host::role::Role;
use crate::shared::listing::Order;
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_MIDI_SYSEX, clap_event_midi_sysex, clap_input_events,
};
use clap_sys::ext::audio_ports::CLAP_EXT_AUDIO_PORTS;
use clap_sys::ext::audio_ports_config::CLAP_EXT_AUDIO_PORTS_CONFIG;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::note_name::CLAP_EXT_NOTE_NAME;
use clap_sys::ext::note_ports::CLAP_EXT_NOTE_PORTS;
use clap_sys::ext::params::CLAP_EXT_PARAMS;
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT};
use clap_sys::ext::state::CLAP_EXT_STATE;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::ext::timer_support::CLAP_EXT_TIMER_SUPPORT;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{
    CLAP_PROCESS_CONTINUE, CLAP_PROCESS_ERROR, clap_process, clap_process_status,
};
use nice_assert_no_alloc::assert_no_alloc;
use nice_plug::wrapper::clap::Wrapper;
use std::ffi::{c_char, c_void};
use std::ptr::null;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, OnceLock};

/// The host is given the first field. That keeps the framework's `plugin_data`, so any function of
/// the framework's takes the same pointer.
#[repr(C)]
pub(super) struct Instance {
    outer: clap_plugin,
    inner: clap_plugin,
    relay: Box<Relay>,
    gui: OnceLock<Option<clap_plugin_gui>>,
    pub host: OnceLock<Host>,
    pub link: Link,
    pub role: Role,
    pub keyswitches: Keyswitches,
    told_tail_samples: AtomicU32,
    /// Whether the host has been asked for a restart since the last activation.
    awaits_restart: AtomicBool,
}

/// # Safety
/// The host outlives the plugin.
pub(super) unsafe fn create(role: Role, raw_host: *const clap_host) -> *const clap_plugin {
    let link = Link::new(role, Order::FavouritesFirst);
    // SAFETY: the caller vouches for the host.
    let relay = unsafe { Relay::new(raw_host) };
    // SAFETY: the relay starts with a host, and is kept until the wrapper has gone.
    let wrapper = link.give(|| unsafe { Wrapper::<Antinode>::new((&raw const *relay).cast()) });
    let inner = *wrapper.clap_plugin.borrow();
    // The framework's `destroy` takes this count back.
    let _ = Arc::into_raw(wrapper);
    let outer = clap_plugin {
        desc: descriptor(role),
        init: Some(init),
        destroy: Some(destroy),
        activate: Some(activate),
        process: Some(process),
        get_extension: Some(get_extension),
        on_main_thread: Some(on_main_thread),
        ..inner
    };
    let instance = Instance {
        outer,
        inner,
        relay,
        gui: OnceLock::new(),
        host: OnceLock::new(),
        keyswitches: Keyswitches::new(&link.shared),
        link,
        role,
        told_tail_samples: 0.into(),
        awaits_restart: false.into(),
    };
    Box::into_raw(Box::new(instance)).cast()
}

impl Instance {
    /// # Safety
    /// The pointer came from [`create`], and has not been destroyed. CLAP promises this of the
    /// first argument of each of a plugin's functions.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: `outer` is the first field.
        unsafe { &*plugin.cast() }
    }

    /// One of the framework's extensions.
    pub fn wrapped<T>(&self, extension: Extension<T>) -> Option<&T> {
        let id = extension.id().as_ptr();
        // SAFETY: the id goes with the type, and the framework's extensions live as long as it does.
        unsafe {
            self.inner.get_extension?(&self.inner, id)
                .cast::<T>()
                .as_ref()
        }
    }

    /// Tells the host of new names. Only for the main thread.
    pub fn announce(&self) {
        let (Some(host), shared) = (self.host.get(), &self.link.shared) else {
            return;
        };
        if shared.renamed.swap(false, Relaxed) {
            host.param_names_changed();
        }
        if self.keyswitches.catch_up(shared) {
            host.note_names_changed();
        }
    }

    /// Asks for the main thread, if there is something to announce.
    pub fn ask_to_announce(&self) {
        let shared = &self.link.shared;
        let has_news = shared.renamed.load(Relaxed) || self.keyswitches.have_moved(shared);
        if let Some(host) = self.host.get().filter(|_| has_news) {
            host.request_callback();
        }
    }
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    // SAFETY: see `Instance::of`. The host may be asked for extensions from here on.
    unsafe {
        let this = Instance::of(plugin);
        this.relay.connect();
        this.host.get_or_init(|| Host::new(this.relay.real));
        this.inner.init.is_some_and(|init| init(plugin))
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: `create` made the box, and the host is done with it.
    unsafe {
        let this = Box::from_raw(plugin.cast::<Instance>().cast_mut());
        this.host.get().and_then(|host| host.run_timer(false));
        this.inner.destroy.inspect(|destroy| destroy(&this.inner));
    }
}

/// CLAP lets the latency change only here.
unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    rate_hz: f64,
    least: u32,
    most: u32,
) -> bool {
    // SAFETY: see `Instance::of`.
    let this = unsafe { Instance::of(plugin) };
    // SAFETY: the framework takes the same arguments.
    let is_active = (this.inner.activate)
        .is_some_and(|activate| unsafe { activate(plugin, rate_hz, least, most) });
    this.awaits_restart.store(false, Relaxed);
    if this.link.shared.renew_latency() {
        this.host.get().inspect(|host| host.latency_changed());
    }
    is_active
}

pub(super) unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: see `Instance::of`.
    unsafe {
        let this = Instance::of(plugin);
        this.inner.on_main_thread.inspect(|serve| serve(plugin));
        this.announce();
    }
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: see `Instance::of`, and the host passes a C string.
    let (this, id) = unsafe { (Instance::of(plugin), read_text(id).unwrap_or_default()) };
    let gui = this.gui.get_or_init(|| timer::gui(this)).as_ref();
    let ours = [
        (
            CLAP_EXT_GUI,
            gui.map_or(null(), |gui| std::ptr::from_ref(gui).cast()),
        ),
        (CLAP_EXT_TIMER_SUPPORT, erased(&timer::TIMER)),
        (CLAP_EXT_AUDIO_PORTS, erased(&ports::AUDIO)),
        (CLAP_EXT_AUDIO_PORTS_CONFIG, erased(&ports::CONFIGS)),
        (CLAP_EXT_NOTE_PORTS, erased(&ports::NOTES)),
        (CLAP_EXT_PARAMS, erased(&labels::PARAMS)),
        (CLAP_EXT_NOTE_NAME, erased(&labels::NOTE_NAMES)),
        (CLAP_EXT_STATE, erased(&loading::STATE)),
        (CLAP_EXT_PRESET_LOAD, erased(&loading::PRESETS)),
        (CLAP_EXT_PRESET_LOAD_COMPAT, erased(&loading::PRESETS)),
        (CLAP_EXT_TAIL, erased(&TAIL)),
        (CLAP_EXT_LATENCY, erased(&LATENCY)),
    ];
    match (
        ours.into_iter().find(|one| one.0 == id),
        this.inner.get_extension,
    ) {
        (Some((_, extension)), _) => extension,
        // SAFETY: the framework takes the same arguments.
        (None, Some(get)) => unsafe { get(plugin, id.as_ptr()) },
        (None, None) => null(),
    }
}

/// The framework's answers zero until a block has been processed.
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: see `Instance::of`.
    let this = unsafe { Instance::of(plugin) };
    this.link.shared.tail_samples.load(Relaxed)
}

static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };

unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
    // SAFETY: see `Instance::of`.
    let this = unsafe { Instance::of(plugin) };
    this.link.shared.told_latency_samples.load(Relaxed)
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: see `Instance::of`.
    let (this, block) = unsafe { (Instance::of(plugin), block.as_ref()) };
    let (Some(process), Some(block)) = (this.inner.process, block) else {
        return CLAP_PROCESS_ERROR;
    };
    // SAFETY: the host passes this many buses.
    let output = unsafe { bus(block.audio_outputs, block.audio_outputs_count, 0) };
    let Some(output) = output.filter(|output| output.is_wide() && block.frames_count > 0) else {
        // With nowhere to put sound, only the parameters are taken.
        // SAFETY: it takes the same lists, on this thread too.
        unsafe { labels::flush(plugin, block.in_events, block.out_events) };
        return CLAP_PROCESS_CONTINUE;
    };
    // SAFETY: the host's buses hold the block's frames, and they and its events last for this call.
    assert_no_alloc(|| unsafe {
        let inputs = [0, 1].map(|index| bus(block.audio_inputs, block.audio_inputs_count, index));
        output.feed(inputs, block.frames_count as usize);
        if let Some(mut inbox) = this.link.inbox.try_lock() {
            let list = block.in_events.as_ref();
            inbox.expect(list.into_iter().flat_map(|list| exclusives(list)));
        }
    });
    let in_place = clap_process {
        audio_inputs: null(),
        audio_inputs_count: 0,
        ..*block
    };
    // SAFETY: it is the host's block, but for the inputs.
    let status = unsafe { process(plugin, &in_place) };
    this.ask_to_announce();
    if this.link.shared.has_new_latency() && !this.awaits_restart.swap(true, Relaxed) {
        this.host.get().inspect(|host| host.request_restart());
    }
    let tail_samples = this.link.shared.tail_samples.load(Relaxed);
    if this.told_tail_samples.swap(tail_samples, Relaxed) != tail_samples {
        this.host.get().inspect(|host| host.tail_changed());
    }
    status
}

/// # Safety
/// `buses` is null, or leads to `count` of them.
unsafe fn bus(buses: *const clap_audio_buffer, count: u32, index: u32) -> Option<Stereo> {
    if buses.is_null() || index >= count {
        return None;
    }
    // SAFETY: the index is below the count, and a bus knows how many channels it has.
    unsafe {
        let bus = &*buses.add(index as usize);
        Stereo::new(bus.data32, bus.channel_count as usize)
    }
}

/// The system-exclusive messages among a host's events.
///
/// # Safety
/// The list is a host's, during the call that it came with.
unsafe fn exclusives(list: &clap_input_events) -> impl Iterator<Item = &[u8]> {
    // SAFETY: the functions are the list's own.
    let count = list.size.map_or(0, |size| unsafe { size(list) });
    // SAFETY: as above, and an event's header gives its type.
    (0..count).filter_map(move |index| unsafe {
        let raw = list.get?(list, index);
        let kind = raw.as_ref().map(|header| (header.space_id, header.type_));
        (kind == Some((CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_MIDI_SYSEX))).then_some(())?;
        let event = &*raw.cast::<clap_event_midi_sysex>();
        let bytes = || std::slice::from_raw_parts(event.buffer, event.size as usize);
        (!event.buffer.is_null()).then(bytes)
    })
}
