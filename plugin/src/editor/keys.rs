//! Which of the computer's keys the editor takes, and which go to the host.

use egui::{Context, Event, Key, Modifiers, Ui};

use super::session::Session;

fn is_typing(window: &Context) -> bool {
    let focused = window.memory(|memory| memory.focused());
    focused.is_some_and(|id| egui::TextEdit::load_state(window, id).is_some())
}

/// Obeys the shortcuts, and keeps the space bar from pressing buttons.
pub fn obey(ui: &Ui, session: &mut Session) {
    if is_typing(ui) {
        return;
    }
    let is_space = |event: &Event| {
        matches!(
            event,
            Event::Key {
                key: Key::Space,
                ..
            }
        )
    };
    ui.input_mut(|input| input.events.retain(|event| !is_space(event)));
    // With no control in focus the host gets the keys too, and would undo a second time.
    if ui.memory(|memory| memory.focused().is_none()) {
        return;
    }
    let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
    if pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z) || pressed(Modifiers::COMMAND, Key::Y)
    {
        session.redo();
    } else if pressed(Modifiers::COMMAND, Key::Z) {
        session.undo();
    }
}

/// Whether the host is not to get a key. None is a key that the editor has no name for.
pub fn is_wanted(window: &Context, key: Option<Key>, modifiers: Modifiers) -> bool {
    let works_a_control = match key {
        Some(Key::Tab | Key::Enter | Key::Escape | Key::Delete | Key::Backspace) => true,
        Some(Key::ArrowUp | Key::ArrowDown | Key::ArrowLeft | Key::ArrowRight) => true,
        Some(Key::Z | Key::Y) => modifiers.command,
        _ => false,
    };
    is_typing(window) || works_a_control && window.egui_wants_keyboard_input()
}
