//! A line of typed text.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Frame, Id, Key, Rect, Response, StrokeKind, TextEdit, Ui, vec2};

use crate::editor::theme::{self, BRASS, BUTTON_RADIUS, RULE, WELL};

const LONGEST: usize = 240;

fn id(ui: &Ui, name: &str) -> Id {
    ui.scope_id().with(("field", name))
}

/// A box to type in. Its name shows while it is empty.
pub fn field(ui: &mut Ui, rect: Rect, name: &str, text: &mut String) -> Response {
    let id = id(ui, name);
    let focused = ui.memory(|memory| memory.has_focus(id));
    let edge = (1.0, if focused { BRASS } else { RULE });
    ui.painter()
        .rect(rect, BUTTON_RADIUS, WELL, edge, StrokeKind::Inside);
    let edit = TextEdit::singleline(text)
        .id(id)
        .frame(Frame::NONE)
        .font(theme::font(12.5))
        .hint_text(name.to_owned())
        .char_limit(LONGEST)
        .desired_width(rect.width())
        .align(Align2::LEFT_CENTER);
    ui.place(rect.shrink2(vec2(8.0, 1.0)), edit)
        .accessible_name(name)
}

/// Opens a passing box over a value, with `text` selected in it.
pub fn open_entry(ui: &Ui, name: &str, text: String) {
    ui.data_mut(|data| data.insert_temp(id(ui, name), (text, true)));
    ui.request_repaint();
}

pub enum Entry {
    Closed,
    Open,
    Done(String),
}

/// Shows the passing box, if it is open. Enter or a click elsewhere ends it; Escape gives it up.
pub fn entry(ui: &mut Ui, rect: Rect, name: &str) -> Entry {
    let id = id(ui, name);
    let kept = ui.data_mut(|data| data.remove_temp::<(String, bool)>(id));
    let Some((mut text, is_new)) = kept else {
        return Entry::Closed;
    };
    if is_new && ui.input(|input| input.pointer.any_click()) {
        // The click that opened it would count as one elsewhere.
        ui.data_mut(|data| data.insert_temp(id, (text, true)));
        return Entry::Open;
    } else if is_new {
        let mut state = TextEdit::load_state(ui, id).unwrap_or_default();
        let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
        state.cursor.set_char_range(Some(all));
        state.store(ui, id);
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    let response = field(ui, rect, name, &mut text);
    if ui.input(|input| input.key_pressed(Key::Escape)) {
        Entry::Closed
    } else if !ui.memory(|memory| memory.has_focus(response.id)) {
        Entry::Done(text)
    } else {
        ui.data_mut(|data| data.insert_temp(id, (text, false)));
        Entry::Open
    }
}
