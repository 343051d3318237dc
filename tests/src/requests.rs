//! What the plugin asks of the host. A call from a thread that CLAP forbids is kept as a fault.

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::note_name::{HostNoteName, HostNoteNameImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::preset_discovery::prelude::Location;
use clack_extensions::preset_discovery::{HostPresetLoad, HostPresetLoadImpl};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_extensions::voice_info::{HostVoiceInfo, HostVoiceInfoImpl};
use clack_host::prelude::*;
use std::cell::Cell;
use std::ffi::CStr;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{ThreadId, current};

thread_local!(static IS_AUDIO: Cell<bool> = const { Cell::new(false) });

/// Makes this the audio thread for a while.
pub(crate) fn as_audio_thread<T>(work: impl FnOnce() -> T) -> T {
    IS_AUDIO.set(true);
    let result = work();
    IS_AUDIO.set(false);
    result
}

pub(crate) struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Requests;
    type MainThread<'a> = Ear<'a>;
    type AudioProcessor<'a> = Ear<'a>;

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Requests) {
        builder
            .register::<HostGui>()
            .register::<HostLatency>()
            .register::<HostNoteName>()
            .register::<HostParams>()
            .register::<HostPresetLoad>()
            .register::<HostState>()
            .register::<HostTail>()
            .register::<HostThreadCheck>()
            .register::<HostVoiceInfo>();
    }
}

pub(crate) struct Requests {
    main_thread: ThreadId,
    pub callback: AtomicBool,
    pub restart: AtomicBool,
    pub size: Mutex<Option<GuiSize>>,
    /// What the plugin has said on the main thread.
    pub news: Mutex<Vec<String>>,
    pub tail_changed: AtomicBool,
    pub faults: Mutex<Vec<&'static str>>,
}

impl Requests {
    /// To be called on the main thread.
    pub fn new() -> Self {
        Self {
            main_thread: current().id(),
            callback: false.into(),
            restart: false.into(),
            size: Mutex::default(),
            news: Mutex::default(),
            tail_changed: false.into(),
            faults: Mutex::default(),
        }
    }

    fn require(&self, is_right_thread: bool, call: &'static str) {
        if !is_right_thread {
            self.faults.lock().unwrap().push(call);
        }
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.restart.store(true, Ordering::SeqCst);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback.store(true, Ordering::SeqCst);
    }
}

impl HostThreadCheckImpl for Requests {
    fn is_main_thread(&self) -> bool {
        !IS_AUDIO.get() && current().id() == self.main_thread
    }

    fn is_audio_thread(&self) -> bool {
        IS_AUDIO.get()
    }
}

impl HostParamsImplShared for Requests {
    fn request_flush(&self) {
        self.require(!self.is_audio_thread(), "request_flush");
    }
}

/// The host's window is large enough for any size.
impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.size.lock().unwrap() = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}

/// Hears the calls that belong to one thread.
pub(crate) struct Ear<'a>(pub &'a Requests);

impl Ear<'_> {
    fn hear(&self, call: &'static str, detail: &str) {
        self.0.require(self.0.is_main_thread(), call);
        self.0.news.lock().unwrap().push(format!("{call}{detail}"));
    }
}

impl<'a> MainThreadHandler<'a> for Ear<'a> {}

impl<'a> AudioProcessorHandler<'a> for Ear<'a> {}

impl HostTailImpl for Ear<'_> {
    fn changed(&mut self) {
        self.0.require(self.0.is_audio_thread(), "tail");
        self.0.tail_changed.store(true, Ordering::SeqCst);
    }
}

impl HostParamsImplMainThread for Ear<'_> {
    fn rescan(&self, flags: ParamRescanFlags) {
        match flags.contains(ParamRescanFlags::INFO) {
            true => self.hear("parameter names", ""),
            false => self.hear("parameter values", ""),
        }
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {
        self.hear("clear", "");
    }
}

impl HostLatencyImpl for Ear<'_> {
    fn changed(&self) {
        self.hear("latency", "");
    }
}

impl HostNoteNameImpl for Ear<'_> {
    fn changed(&self) {
        self.hear("note names", "");
    }
}

impl HostVoiceInfoImpl for Ear<'_> {
    fn changed(&self) {
        self.hear("voices", "");
    }
}

impl HostStateImpl for Ear<'_> {
    fn mark_dirty(&self) {
        self.hear("dirty", "");
    }
}

impl HostPresetLoadImpl for Ear<'_> {
    fn on_error(&self, _: Location, _: Option<&CStr>, _: i32, message: Option<&CStr>) {
        self.hear(
            "preset failed: ",
            &message.unwrap_or_default().to_string_lossy(),
        );
    }

    fn loaded(&self, _: Location, _: Option<&CStr>) {
        self.hear("preset loaded", "");
    }
}
