//! Asks the host for a new size. If it refuses, the editor scrolls.
//!
//! Baseview first resizes its own window, and then tells the host. On X11 a host's window may
//! decide the size of its children, as Ardour's does, so there the host is asked first.

use baseview::dpi::LogicalSize;
use baseview::host::Host;
use baseview::{HandlerError, Window, WindowContext, WindowSize};
use crossbeam::atomic::AtomicCell;
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};
use std::cell::RefCell;
use std::sync::Arc;

type Wish = Arc<AtomicCell<Option<LogicalSize<f32>>>>;

/// The window's side.
pub(super) struct Asker(Option<(Wish, Box<dyn HostMainThreadCaller>)>);

/// The host's thread's side.
pub(super) struct Granter {
    wish: Wish,
    host: RefCell<Box<dyn HostCallbacks>>,
}

/// The first part is for baseview.
pub(super) fn link(host: Option<HostMethods>) -> (Option<Host>, Asker, Option<Granter>) {
    match host {
        Some(host) if cfg!(target_os = "linux") => {
            let wish = Wish::default();
            let asker = Asker(Some((wish.clone(), host.main_thread_caller)));
            let host = host.callbacks.into();
            (None, asker, Some(Granter { wish, host }))
        }
        Some(host) => {
            let linked = Host::new().with_callbacks(Linked(host.callbacks));
            (Some(linked), Asker(None), None)
        }
        None => (None, Asker(None), None),
    }
}

impl Asker {
    pub fn ask(&mut self, window: &WindowContext, size: LogicalSize<f32>) {
        match &mut self.0 {
            Some((wish, host)) => {
                wish.store(Some(size));
                host.call_main_thread();
            }
            None => drop(window.resize(size)),
        }
    }
}

impl Granter {
    pub fn serve(&self, window: &Window) {
        if let Ok(mut host) = self.host.try_borrow_mut()
            && let Some(size) = self.wish.take()
            && (host.request_resize(size.into(), window.size().scale_factor)).is_ok()
        {
            // A host that agrees need not set the size itself.
            let _ = window.resize(size);
        }
    }
}

struct Linked(Box<dyn HostCallbacks>);

impl baseview::host::HostCallbacks for Linked {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        let asked = (self.0).request_resize(size.physical.into(), size.scale_factor);
        asked.map_err(HandlerError::from_boxed)
    }

    fn destroyed(&mut self) {
        self.0.destroyed();
    }
}
