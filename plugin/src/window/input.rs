//! Gathers the window's events in egui's terms.

use baseview::{MouseButton, MouseCursor, MouseEvent, ScrollDelta};
use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{CursorIcon, Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, pos2, vec2};
use keyboard_types::{Code, KeyState, KeyboardEvent};

pub(super) struct Input {
    pub events: Vec<Event>,
    pub modifiers: Modifiers,
    pub is_focused: bool,
    pointer: Option<Pos2>,
    clipboard: Option<ClipboardContext>,
}

impl Input {
    pub fn new() -> Self {
        Self {
            events: Vec::new(),
            modifiers: Modifiers::NONE,
            is_focused: true,
            pointer: None,
            clipboard: ClipboardContext::new().ok(),
        }
    }

    fn hold(&mut self, held: keyboard_types::Modifiers) {
        let mac_cmd = cfg!(target_os = "macos") && held.meta();
        let modifiers = Modifiers {
            alt: held.alt(),
            ctrl: held.ctrl(),
            shift: held.shift(),
            mac_cmd,
            command: mac_cmd || !cfg!(target_os = "macos") && held.ctrl(),
        };
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.events.push(Event::ModifiersChanged(modifiers));
        }
    }

    pub fn focus(&mut self, is_focused: bool) {
        self.is_focused = is_focused;
        self.events.push(Event::WindowFocused(is_focused));
    }

    pub fn mouse(&mut self, event: &MouseEvent, pixels_per_point: f32) {
        match *event {
            MouseEvent::CursorMoved {
                position,
                modifiers,
            } => {
                self.hold(modifiers);
                let point = pos2(position.x as f32, position.y as f32) / pixels_per_point;
                self.pointer = Some(point);
                self.events.push(Event::PointerMoved(point));
            }
            MouseEvent::ButtonPressed { button, modifiers } => self.click(button, true, modifiers),
            MouseEvent::ButtonReleased { button, modifiers } => {
                self.click(button, false, modifiers);
            }
            MouseEvent::WheelScrolled { delta, modifiers } => {
                self.hold(modifiers);
                let (unit, x, y) = match delta {
                    ScrollDelta::Lines { x, y } => (MouseWheelUnit::Line, x, y),
                    ScrollDelta::Pixels { x, y } => (MouseWheelUnit::Point, x, y),
                };
                self.events.push(Event::MouseWheel {
                    unit,
                    delta: vec2(if cfg!(target_os = "macos") { -x } else { x }, y),
                    modifiers: self.modifiers,
                    phase: egui::TouchPhase::Move,
                    source: egui::MouseWheelSource::Unknown,
                });
            }
            // The last point stays known, since a drag may end outside the window.
            MouseEvent::CursorLeft => self.events.push(Event::PointerGone),
            _ => {}
        }
    }

    fn click(&mut self, button: MouseButton, pressed: bool, held: keyboard_types::Modifiers) {
        self.hold(held);
        let button = match button {
            MouseButton::Left => PointerButton::Primary,
            MouseButton::Right => PointerButton::Secondary,
            MouseButton::Middle => PointerButton::Middle,
            _ => return,
        };
        let modifiers = self.modifiers;
        let event = self.pointer.map(|pos| Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers,
        });
        self.events.extend(event);
    }

    /// Returns the key, if egui has a name for it.
    pub fn key(&mut self, event: &KeyboardEvent) -> Option<Key> {
        self.hold(event.modifiers);
        let (pressed, modifiers) = (event.state == KeyState::Down, self.modifiers);
        let is_shortcut = modifiers.command && !modifiers.alt;
        // A shortcut keeps its key on a layout without Latin letters.
        let by_place = || Key::from_name(event.code.to_string().strip_prefix("Key")?);
        let key = Key::from_name(&event.key.to_string()).or_else(by_place);
        self.events.extend(key.map(|key| Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: event.repeat,
            modifiers,
        }));
        let effect = match (&event.key, key) {
            _ if !pressed => None,
            (_, Some(Key::X)) if is_shortcut => Some(Event::Cut),
            (_, Some(Key::C)) if is_shortcut => Some(Event::Copy),
            (_, Some(Key::V)) if is_shortcut => self.paste(),
            _ if modifiers.shift && event.code == Code::Insert => self.paste(),
            (keyboard_types::Key::Character(text), _) if !is_shortcut => {
                Some(Event::Text(text.clone()))
            }
            _ => None,
        };
        self.events.extend(effect);
        key
    }

    fn paste(&mut self) -> Option<Event> {
        let text = self.clipboard.as_mut()?.get_contents().ok()?;
        Some(Event::Paste(text))
    }

    pub fn copy(&mut self, text: String) {
        if let Some(clipboard) = &mut self.clipboard {
            // The text stays where it is, so nothing is lost.
            let _ = clipboard.set_contents(text);
        }
    }
}

pub(super) fn cursor(icon: CursorIcon) -> MouseCursor {
    match icon {
        CursorIcon::None => MouseCursor::Hidden,
        CursorIcon::PointingHand | CursorIcon::Grab => MouseCursor::Hand,
        CursorIcon::Grabbing => MouseCursor::HandGrabbing,
        CursorIcon::Text => MouseCursor::Text,
        CursorIcon::Crosshair => MouseCursor::Crosshair,
        CursorIcon::Move => MouseCursor::Move,
        CursorIcon::ResizeHorizontal => MouseCursor::EwResize,
        CursorIcon::ResizeVertical => MouseCursor::NsResize,
        CursorIcon::ResizeNwSe => MouseCursor::NwseResize,
        _ => MouseCursor::Default,
    }
}
