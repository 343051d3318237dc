//! The host's hold on an open window.

use super::closing::Waiter;
use super::resize_hint;
use super::sizing::Granter;
use crate::shared::Shared;
use baseview::{Error, Window};
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle};
use std::sync::Arc;

/// Fields are dropped in order, so the window is told to close before the wait.
pub struct Open {
    window: Window,
    _waiter: Waiter,
    granter: Option<Granter>,
}

impl Open {
    pub(super) fn new(
        window: Window,
        _waiter: Waiter,
        granter: Option<Granter>,
    ) -> Result<Self, Error> {
        let open = Self {
            window,
            _waiter,
            granter,
        };
        if cfg!(target_os = "linux") {
            // It is hidden already, but the answer shows that its thread is listening. Told to close
            // any sooner, the thread would miss it and the host would hang.
            open.window.hide()?;
        }
        Ok(open)
    }
}

pub struct Handle(pub(super) Arc<Shared>);

impl EditorHandle for Handle {
    type Window = Open;
    type Error = Error;

    fn run_until_closed(open: Open) -> Result<(), Error> {
        open.window.run_until_closed()
    }

    fn set_parent(&self, parent: ParentWindowHandle, open: &Open) -> Result<(), Error> {
        open.window.set_parent(&parent)
    }

    fn show(&self, open: &Open) -> Result<(), Error> {
        self.state_changed();
        open.window.show()
    }

    fn hide(&self, open: &Open) -> Result<(), Error> {
        open.window.hide()
    }

    fn host_main_thread_callback(&self, open: &Open) {
        if let Some(granter) = &open.granter {
            granter.serve(&open.window);
        }
    }

    fn set_size(&self, size: NativeSize<u32>, open: &Open) -> Result<(), Error> {
        open.window.resize(size)
    }

    fn set_fallback_scale_factor(&self, scale: f64, open: &Open) -> Result<(), Error> {
        open.window.suggest_fallback_scale_factor(scale)
    }

    fn adjust_size(&self, size: NativeSize<u32>, open: &Open) -> Option<NativeSize<u32>> {
        let now = open.window.size();
        let native = NativeSize::from_logical_or_physical(now.logical, now.physical);
        Some(resize_hint().adjust_size(size, native, now.scale_factor))
    }

    fn state_changed(&self) {
        self.0.display.repaint.request_repaint();
    }

    fn param_value_changed(&self, _: &str, _: f32) {
        self.state_changed();
    }

    fn param_modulation_changed(&self, _: &str, _: f32) {
        self.state_changed();
    }
}
