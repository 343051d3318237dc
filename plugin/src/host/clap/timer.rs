//! Serves an open editor from a timer too, since Qtractor ignores requests for its main thread.

use super::instance::{Instance, on_main_thread};
use super::wrapped;
use clap_sys::ext::gui::clap_plugin_gui;
use clap_sys::ext::timer_support::clap_plugin_timer_support;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use std::ffi::c_char;

pub(super) static TIMER: clap_plugin_timer_support = clap_plugin_timer_support {
    on_timer: Some(on_timer),
};

/// The framework's extension, with the timer running for as long as there is a window.
pub(super) fn gui(this: &Instance) -> Option<clap_plugin_gui> {
    Some(clap_plugin_gui {
        create: Some(create),
        destroy: Some(destroy),
        ..*this.wrapped(wrapped::GUI)?
    })
}

unsafe extern "C" fn on_timer(plugin: *const clap_plugin, _: clap_id) {
    // SAFETY: timers run on the main thread.
    unsafe { on_main_thread(plugin) }
}

unsafe extern "C" fn create(plugin: *const clap_plugin, api: *const c_char, floats: bool) -> bool {
    // SAFETY: see `Instance::of`.
    unsafe {
        let created = wrapped!(plugin, GUI.create(api, floats));
        if let Some(host) = Instance::of(plugin).host.get().filter(|_| created) {
            host.run_timer(true);
        }
        created
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: see `Instance::of`.
    unsafe {
        if let Some(host) = Instance::of(plugin).host.get() {
            host.run_timer(false);
        }
        wrapped!(plugin, GUI.destroy());
    }
}
