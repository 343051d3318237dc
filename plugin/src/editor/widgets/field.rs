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

/// What a passing box holds.
#[derive(Clone, Default)]
struct Draft {
    text: String,
    offered: String,
    is_new: bool,
    /// The last pass in which it was drawn.
    pass: u64,
}

impl Draft {
    fn keep(mut self, ui: &Ui, id: Id) -> Entry {
        self.pass = ui.cumulative_pass_nr();
        ui.data_mut(|data| data.insert_temp(id, self));
        Entry::Open
    }
}

/// Opens a passing box over a value, with `text` selected in it.
pub fn open_entry(ui: &Ui, name: &str, text: String) {
    let draft = Draft {
        offered: text.clone(),
        text,
        is_new: true,
        pass: 0,
    };
    draft.keep(ui, id(ui, name));
    ui.request_repaint();
}

pub enum Entry {
    Closed,
    Open,
    /// The text differs from what was offered.
    Done(String),
}

/// Shows the passing box, if it is open. Enter or a click elsewhere ends it. Escape gives it up, and
/// so does going out of sight, since it might come back over another sound.
pub fn entry(ui: &mut Ui, rect: Rect, name: &str) -> Entry {
    let id = id(ui, name);
    let kept = ui.data_mut(|data| data.remove_temp::<Draft>(id));
    let Some(mut draft) = kept.filter(|draft| draft.pass + 1 >= ui.cumulative_pass_nr()) else {
        return Entry::Closed;
    };
    if draft.is_new && ui.input(|input| input.pointer.any_click()) {
        // The click that opened it would count as one elsewhere.
        return draft.keep(ui, id);
    }
    if std::mem::take(&mut draft.is_new) {
        let mut state = TextEdit::load_state(ui, id).unwrap_or_default();
        let all = CCursorRange::two(CCursor::new(0), CCursor::new(draft.text.chars().count()));
        state.cursor.set_char_range(Some(all));
        state.store(ui, id);
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    field(ui, rect, name, &mut draft.text);
    if ui.input(|input| input.key_pressed(Key::Escape)) {
        Entry::Closed
    } else if ui.memory(|memory| memory.has_focus(id)) {
        draft.keep(ui, id)
    } else if draft.text == draft.offered {
        Entry::Closed
    } else {
        Entry::Done(draft.text)
    }
}
