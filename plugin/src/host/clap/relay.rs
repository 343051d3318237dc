//! The host as the framework sees it: the same, but for which thread is the main one.
//!
//! Qtractor calls its audio thread the main one while it exports. The framework would believe it,
//! reach for the editor there, and abort.

use super::{erased, extension, read_text};
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_host_params};
use clap_sys::ext::thread_check::{CLAP_EXT_THREAD_CHECK, clap_host_thread_check};
use clap_sys::ext::voice_info::{CLAP_EXT_VOICE_INFO, clap_host_voice_info};
use clap_sys::host::clap_host;
use std::ffi::{c_char, c_void};
use std::ptr::null;
use std::sync::OnceLock;

/// The framework is given the first field.
#[repr(C)]
pub(super) struct Relay {
    shown: clap_host,
    pub real: *const clap_host,
    known: OnceLock<Known>,
}

struct Known {
    main_thread: usize,
    host: Option<clap_host>,
    gui: Option<clap_host_gui>,
    params: Option<clap_host_params>,
    voices: Option<clap_host_voice_info>,
    threads: Option<clap_host_thread_check>,
}

/// Unlike the standard library's id, this allocates nothing on a host's thread.
fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

/// A function that passes its arguments to the real host's, if that has one.
macro_rules! relayed {
    ($extension:ident.$function:ident($($argument:ident: $type:ty),*) -> $result:ty) => {{
        unsafe extern "C" fn relay(host: *const clap_host, $($argument: $type),*) -> $result {
            // SAFETY: the framework passes what it was given, and the function is the host's own.
            unsafe {
                let relay = &*host.cast::<Relay>();
                let function = relay.known.get().and_then(|known| known.$extension?.$function);
                (function.map(|function| function(relay.real, $($argument),*))).unwrap_or_default()
            }
        }
        Some(relay)
    }};
}

static GUI: clap_host_gui = clap_host_gui {
    resize_hints_changed: relayed!(gui.resize_hints_changed() -> ()),
    request_resize: relayed!(gui.request_resize(width: u32, height: u32) -> bool),
    request_show: relayed!(gui.request_show() -> bool),
    request_hide: relayed!(gui.request_hide() -> bool),
    closed: relayed!(gui.closed(was_destroyed: bool) -> ()),
};

static PARAMS: clap_host_params = clap_host_params {
    rescan: relayed!(params.rescan(flags: u32) -> ()),
    clear: relayed!(params.clear(id: u32, flags: u32) -> ()),
    request_flush: relayed!(params.request_flush() -> ()),
};

static VOICES: clap_host_voice_info = clap_host_voice_info {
    changed: relayed!(voices.changed() -> ()),
};

static THREADS: clap_host_thread_check = clap_host_thread_check {
    is_main_thread: Some(is_main_thread),
    is_audio_thread: relayed!(threads.is_audio_thread() -> bool),
};

impl Relay {
    /// # Safety
    /// The host outlives the result.
    pub unsafe fn new(real: *const clap_host) -> Box<Self> {
        let shown = clap_host {
            get_extension: Some(get_extension),
            request_restart: relayed!(host.request_restart() -> ()),
            request_process: relayed!(host.request_process() -> ()),
            request_callback: relayed!(host.request_callback() -> ()),
            // SAFETY: the caller vouches for it.
            ..unsafe { *real }
        };
        let known = OnceLock::new();
        Box::new(Self { shown, real, known })
    }

    /// To be called as the host initialises the plugin, which is on its main thread.
    pub fn connect(&self) {
        // SAFETY: the host is alive, and each id goes with its type.
        self.known.get_or_init(|| unsafe {
            Known {
                main_thread: this_thread(),
                host: Some(*self.real),
                gui: extension(self.real, CLAP_EXT_GUI),
                params: extension(self.real, CLAP_EXT_PARAMS),
                voices: extension(self.real, CLAP_EXT_VOICE_INFO),
                threads: extension(self.real, CLAP_EXT_THREAD_CHECK),
            }
        });
    }
}

unsafe extern "C" fn get_extension(_: *const clap_host, id: *const c_char) -> *const c_void {
    // SAFETY: the framework passes a C string.
    match unsafe { read_text(id) }.unwrap_or_default() {
        id if id == CLAP_EXT_GUI => erased(&GUI),
        id if id == CLAP_EXT_PARAMS => erased(&PARAMS),
        id if id == CLAP_EXT_VOICE_INFO => erased(&VOICES),
        id if id == CLAP_EXT_THREAD_CHECK => erased(&THREADS),
        _ => null(),
    }
}

unsafe extern "C" fn is_main_thread(host: *const clap_host) -> bool {
    // SAFETY: the framework passes what it was given, and the function is the host's own.
    unsafe {
        let relay = &*host.cast::<Relay>();
        relay.known.get().is_some_and(|known| {
            let ask = known.threads.and_then(|threads| threads.is_main_thread);
            known.main_thread == this_thread() && ask.is_none_or(|ask| ask(relay.real))
        })
    }
}
