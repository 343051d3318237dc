//! Makes closing the editor wait until the window is gone.
//!
//! On X11 the window has a thread of its own, which the framework stops but does not wait for. It
//! would still be drawing while the host destroys the parent window, opens the next one, or exits.

use crossbeam::channel::{Receiver, Sender, bounded};
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, Modifiers, ParentWindowHandle, VirtualKeyCode};
use nice_plug_egui::EguiEditorHandle;
use nice_plug_egui::baseview::{Error, Window};
use std::cell::Cell;
use std::time::Duration;

const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// Disconnects as the window's thread ends.
pub(super) struct Alive(Sender<()>);

/// Waits for that when it is dropped.
pub(super) struct Waiter(Receiver<()>);

pub(super) fn watch() -> (Alive, Waiter) {
    let (sender, receiver) = bounded(0);
    (Alive(sender), Waiter(receiver))
}

impl Alive {
    /// To be called on the thread that draws.
    pub fn bind_to_thread(self) {
        thread_local!(static ALIVE: Cell<Option<Sender<()>>> = const { Cell::new(None) });
        // Elsewhere that thread is the host's own.
        if cfg!(target_os = "linux") {
            ALIVE.set(Some(self.0));
        }
    }
}

impl Drop for Waiter {
    fn drop(&mut self) {
        // Nothing is ever sent.
        let _ = self.0.recv_timeout(LONGEST_WAIT);
    }
}

/// Fields are dropped in order, so the window is told to close before the wait.
pub struct Awaited {
    pub(super) window: Window,
    pub(super) _waiter: Waiter,
}

/// The framework's handle, for an [`Awaited`] window.
pub struct Handle(pub(super) EguiEditorHandle);

impl EditorHandle for Handle {
    type Window = Awaited;
    type Error = Error;

    fn run_until_closed(open: Awaited) -> Result<(), Error> {
        EguiEditorHandle::run_until_closed(open.window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, open: &Awaited) -> Result<(), Error> {
        self.0.set_parent(parent, &open.window)
    }

    fn show(&self, open: &Awaited) -> Result<(), Error> {
        self.0.show(&open.window)
    }

    fn hide(&self, open: &Awaited) -> Result<(), Error> {
        self.0.hide(&open.window)
    }

    fn host_main_thread_callback(&self, open: &Awaited) {
        self.0.host_main_thread_callback(&open.window);
    }

    fn set_size(&self, size: NativeSize<u32>, open: &Awaited) -> Result<(), Error> {
        self.0.set_size(size, &open.window)
    }

    fn set_fallback_scale_factor(&self, scale: f64, open: &Awaited) -> Result<(), Error> {
        self.0.set_fallback_scale_factor(scale, &open.window)
    }

    fn adjust_size(&self, size: NativeSize<u32>, open: &Awaited) -> Option<NativeSize<u32>> {
        self.0.adjust_size(size, &open.window)
    }

    fn on_virtual_key_from_host(&self, key: VirtualKeyCode, down: bool, held: Modifiers) -> bool {
        self.0.on_virtual_key_from_host(key, down, held)
    }

    fn state_changed(&self) {
        self.0.state_changed();
    }

    fn param_value_changed(&self, id: &str, travel: f32) {
        self.0.param_value_changed(id, travel);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.0.param_modulation_changed(id, offset);
    }
}
