//! What an instance tells its host.

use super::{c_text, extension};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency};
use clap_sys::ext::note_name::{CLAP_EXT_NOTE_NAME, clap_host_note_name};
use clap_sys::ext::params::{
    CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_INFO, CLAP_PARAM_RESCAN_VALUES, clap_host_params,
};
use clap_sys::ext::preset_load::{
    CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT, clap_host_preset_load,
};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::ext::timer_support::{CLAP_EXT_TIMER_SUPPORT, clap_host_timer_support};
use clap_sys::host::clap_host;
use clap_sys::id::clap_id;
use crossbeam::atomic::AtomicCell;
use std::ffi::c_char;

const TIMER_MS: u32 = 30;

/// One of the host's functions that takes nothing else.
type Call = Option<unsafe extern "C" fn(*const clap_host)>;

/// Any of the host's extensions may be missing. Each method names the thread that it belongs on.
pub(super) struct Host {
    raw: *const clap_host,
    request_callback: Call,
    request_restart: Call,
    latency_changed: Call,
    note_names_changed: Call,
    tail_changed: Call,
    mark_dirty: Call,
    params: Option<clap_host_params>,
    presets: Option<clap_host_preset_load>,
    timers: Option<clap_host_timer_support>,
    timer: AtomicCell<Option<clap_id>>,
}

impl Host {
    /// # Safety
    /// The host outlives the result, and has begun to initialise the plugin.
    pub unsafe fn new(raw: *const clap_host) -> Self {
        // SAFETY: each id goes with its type.
        unsafe {
            let names = extension::<clap_host_note_name>(raw, CLAP_EXT_NOTE_NAME);
            let latency = extension::<clap_host_latency>(raw, CLAP_EXT_LATENCY);
            let tail = extension::<clap_host_tail>(raw, CLAP_EXT_TAIL);
            let state = extension::<clap_host_state>(raw, CLAP_EXT_STATE);
            Self {
                raw,
                request_callback: (*raw).request_callback,
                request_restart: (*raw).request_restart,
                latency_changed: latency.and_then(|latency| latency.changed),
                note_names_changed: names.and_then(|names| names.changed),
                tail_changed: tail.and_then(|tail| tail.changed),
                mark_dirty: state.and_then(|state| state.mark_dirty),
                params: extension(raw, CLAP_EXT_PARAMS),
                timers: extension(raw, CLAP_EXT_TIMER_SUPPORT),
                timer: AtomicCell::default(),
                presets: extension(raw, CLAP_EXT_PRESET_LOAD)
                    .or_else(|| extension(raw, CLAP_EXT_PRESET_LOAD_COMPAT)),
            }
        }
    }

    fn call(&self, call: Call) {
        if let Some(call) = call {
            // SAFETY: the function is this host's own.
            unsafe { call(self.raw) }
        }
    }

    /// Any thread.
    pub fn request_callback(&self) {
        self.call(self.request_callback);
    }

    /// Any thread.
    pub fn request_restart(&self) {
        self.call(self.request_restart);
    }

    /// The main thread, during an activation.
    pub fn latency_changed(&self) {
        self.call(self.latency_changed);
    }

    /// The audio thread.
    pub fn tail_changed(&self) {
        self.call(self.tail_changed);
    }

    /// The main thread.
    pub fn run_timer(&self, runs: bool) -> Option<()> {
        let (timers, mut id) = (self.timers?, 0);
        // SAFETY: the functions are this host's own.
        unsafe {
            if let Some(old) = self.timer.take() {
                timers.unregister_timer?(self.raw, old);
            }
            let started = runs && timers.register_timer?(self.raw, TIMER_MS, &mut id);
            self.timer.store(started.then_some(id));
        }
        Some(())
    }

    /// The main thread.
    pub fn note_names_changed(&self) {
        self.call(self.note_names_changed);
    }

    /// The main thread.
    pub fn param_names_changed(&self) {
        if let Some(rescan) = self.params.and_then(|params| params.rescan) {
            // Told of the names alone, Qtractor frees the parameters that its automation points to.
            // SAFETY: the function is this host's own.
            unsafe { rescan(self.raw, CLAP_PARAM_RESCAN_INFO | CLAP_PARAM_RESCAN_VALUES) }
        }
    }

    /// The main thread.
    ///
    /// # Safety
    /// The location and the key are those that the host has just passed.
    pub unsafe fn preset_loaded(
        &self,
        (kind, location, key): (u32, *const c_char, *const c_char),
        result: &Result<(), String>,
    ) {
        if result.is_ok() {
            self.call(self.mark_dirty);
        }
        let Some(presets) = self.presets else { return };
        // SAFETY: the functions are this host's own.
        unsafe {
            match (result, presets.loaded, presets.on_error) {
                (Ok(()), Some(loaded), _) => loaded(self.raw, kind, location, key),
                (Err(cause), _, Some(failed)) => {
                    failed(self.raw, kind, location, key, 0, c_text(cause).as_ptr());
                }
                _ => {}
            }
        }
    }
}
