//! Which of the computer's keys the editor takes, and which go to the host.

use egui::{Event, Key, Modifiers, Ui};
use nice_plug_egui::KeyCapture;

use super::session::Session;

fn is_typing(ui: &Ui) -> bool {
    let focused = ui.memory(|memory| memory.focused());
    focused.is_some_and(|id| egui::TextEdit::load_state(ui, id).is_some())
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

/// The keys that the host does not get while a control has the focus.
pub fn captured(ui: &Ui) -> KeyCapture {
    if is_typing(ui) {
        return KeyCapture::CaptureAll;
    }
    let mut names = vec!["Tab", "Enter", "Escape", "Delete", "Backspace"];
    names.extend(["ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight"]);
    if ui.input(|input| input.modifiers.command) {
        names.extend(["z", "y"]);
    }
    KeyCapture::CaptureKeys(names.iter().filter_map(|name| name.parse().ok()).collect())
}
