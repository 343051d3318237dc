//! Keeps the window from staying blank on X11.
//!
//! The framework asks the server to announce the time for each frame, and asks for no other until
//! it has heard. But it listens only once the window is shown. In a host that took more than a frame
//! to show it, the first announcement was lost, and nothing was ever drawn.
#![expect(
    unsafe_code,
    reason = "the framework lends its connection as a pointer"
)]

use nice_plug_egui::baseview::PlatformHandle;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::present::{ConnectionExt, EventMask};
use x11rb::xcb_ffi::XCBConnection;

/// Starts listening at once. The framework ignores what it then hears twice. None means that the
/// server makes no announcements, and then the framework uses a timer.
pub(super) fn listen_for_frames(platform: &PlatformHandle) -> Option<()> {
    let display = platform.display_handle().ok()?.as_raw();
    let window = platform.window_handle().ok()?.as_raw();
    let (RawDisplayHandle::Xcb(display), RawWindowHandle::Xcb(window)) = (display, window) else {
        return None;
    };
    let lent = display.connection?.as_ptr();
    // SAFETY: `platform` keeps the connection open, and this wrapper is told not to close it.
    let server = unsafe { XCBConnection::from_raw_xcb_connection(lent, false) }.ok()?;
    let (listener, window) = (server.generate_id().ok()?, window.window.get());
    let request = server.present_select_input(listener, window, EventMask::COMPLETE_NOTIFY);
    request.ok()?.check().ok()
}
