//! What baseview lacks on X11.
#![expect(unsafe_code, reason = "baseview lends its connection as a pointer")]

use baseview::PlatformHandle;
use egui::{Key, Modifiers};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::present::{self, ConnectionExt as _};
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt as _, EventMask, KeyButMask,
};
use x11rb::rust_connection::RustConnection;
use x11rb::xcb_ffi::XCBConnection;

/// Keeps the window from staying blank.
///
/// Baseview asks the server to announce the time for each frame, and asks for no other until it has
/// heard. But it listens only once the window is shown, so in a slow host the first announcement
/// was lost. This listens at once, and baseview ignores what it then hears twice. None means that
/// the server makes no announcements, and then baseview uses a timer.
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
    let request =
        server.present_select_input(listener, window, present::EventMask::COMPLETE_NOTIFY);
    request.ok()?.check().ok()
}

/// Passes keys on to the host, which baseview does only on other systems.
///
/// Baseview does not tell a key's own code, so a second connection hears each key as well.
pub(super) struct KeyRelay {
    server: RustConnection,
    window: u32,
}

impl KeyRelay {
    pub fn new(platform: &PlatformHandle) -> Option<Self> {
        let RawWindowHandle::Xcb(window) = platform.window_handle().ok()?.as_raw() else {
            return None;
        };
        let (server, window) = (x11rb::connect(None).ok()?.0, window.window.get());
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        let keys = ChangeWindowAttributesAux::new().event_mask(keys);
        let request = server.change_window_attributes(window, &keys).ok()?;
        request.check().ok()?;
        Some(Self { server, window })
    }

    /// Sends the host each key that has come since the last call, unless the editor wants it.
    pub fn pass_on(&self, is_wanted: impl Fn(Option<Key>, Modifiers) -> bool) -> Option<()> {
        // The answer comes after any key that baseview has seen, so that has arrived too.
        let tree = self.server.query_tree(self.window).ok()?.reply().ok()?;
        while let Some(event) = self.server.poll_for_event().ok()? {
            let (mut key, mask) = match event {
                // A key that the host has sent here would go back and forth for ever.
                _ if event.sent_event() || tree.parent == tree.root => continue,
                Event::KeyPress(key) => (key, EventMask::KEY_PRESS),
                Event::KeyRelease(key) => (key, EventMask::KEY_RELEASE),
                _ => continue,
            };
            let modifiers = match key.state.contains(KeyButMask::CONTROL) {
                true => Modifiers::COMMAND,
                false => Modifiers::NONE,
            };
            if !is_wanted(self.name(key.detail), modifiers) {
                // The server takes a press with a sequence number for a repeat.
                (key.event, key.sequence) = (tree.parent, 0);
                self.server.send_event(true, tree.parent, mask, key).ok()?;
            }
        }
        self.server.flush().ok()
    }

    /// Only for letters and the keys that work a control.
    fn name(&self, code: u8) -> Option<Key> {
        let symbols = self.server.get_keyboard_mapping(code, 1).ok()?;
        Some(match *symbols.reply().ok()?.keysyms.first()? {
            0xFF08 => Key::Backspace,
            0xFF09 => Key::Tab,
            0xFF0D | 0xFF8D => Key::Enter,
            0xFF1B => Key::Escape,
            0xFF51 => Key::ArrowLeft,
            0xFF52 => Key::ArrowUp,
            0xFF53 => Key::ArrowRight,
            0xFF54 => Key::ArrowDown,
            0xFFFF => Key::Delete,
            letter => Key::from_name(char::from_u32(letter)?.encode_utf8(&mut [0; 4]))?,
        })
    }
}
