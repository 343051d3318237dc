//! What belongs to the window and not to a page: keys, notices and the corner that resizes it.

use egui::{
    Align2, Area, CursorIcon, Event, Id, Key, Modifiers, Order, Rect, Sense, Ui, Vec2,
    ViewportCommand, vec2,
};
use nice_plug_egui::KeyCapture;

use super::session::{NoticeKind, Session};
use super::theme::{ALERT, BLUE, BRASS, DIM, GAP, PANEL_RADIUS, RAISED, ROW, STEEL};
use super::widgets::button::Button;
use super::widgets::icon::Icon;
use super::widgets::layout::Cut;
use super::widgets::text::Text;
use super::{SMALLEST_SIZE, footer};

const NOTICE_S: f64 = 3.0;
const WIDEST_NOTICE: f32 = 640.0;

fn is_typing(ui: &Ui) -> bool {
    let focused = ui.memory(|memory| memory.focused());
    focused.is_some_and(|id| egui::TextEdit::load_state(ui, id).is_some())
}

/// Obeys the shortcuts, and keeps the space bar from pressing buttons.
pub fn take_keys(ui: &Ui, session: &mut Session) {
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
pub fn key_capture(ui: &Ui) -> KeyCapture {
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

pub fn notice(ui: &Ui, session: &mut Session) {
    let Some(notice) = &mut session.notice else {
        return;
    };
    let now_s = ui.input(|input| input.time);
    let left_s = *notice.shown_s.get_or_insert(now_s) + NOTICE_S - now_s;
    let passes = notice.kind == NoticeKind::Passing;
    let mut ended = passes && !(0.0..=NOTICE_S + 1.0).contains(&left_s);
    if passes {
        ui.request_repaint_after_secs(left_s.max(0.0) as f32);
    }
    let text = Text::body(&notice.text);
    let width = text.width(ui) + 2.0;
    // Wrapping at words wastes some of each line.
    let lines = if width > WIDEST_NOTICE {
        (1.15 * width / WIDEST_NOTICE).ceil().min(8.0)
    } else {
        1.0
    };
    let size = vec2(
        width.min(WIDEST_NOTICE) + 2.0 * GAP + 1.5 * ROW,
        18.0 * lines + 2.0 * GAP,
    );
    let area = Area::new(Id::unique("notice")).order(Order::Tooltip);
    let above_keys = vec2(0.0, -footer::HEIGHT - 3.0 * GAP);
    area.anchor(Align2::CENTER_BOTTOM, above_keys)
        .show(ui, |ui| {
            let (_, mut rect) = ui.allocate_space(size);
            let edge = match notice.kind {
                NoticeKind::Passing => (1.0, BRASS),
                NoticeKind::Failure => (1.0, ALERT),
                NoticeKind::Learning(_) => (1.0, BLUE),
            };
            ui.painter()
                .add(ui.visuals().popup_shadow.as_shape(rect, PANEL_RADIUS));
            ui.painter()
                .rect(rect, PANEL_RADIUS, RAISED, edge, egui::StrokeKind::Inside);
            let corner = rect.cut_right(ROW + 5.0).cut_left(ROW).middle(ROW);
            ended |= Button::icon(Icon::Close, "Dismiss")
                .show(ui, corner)
                .clicked();
            text.paragraph(
                ui,
                rect.with_min_x(rect.left() + 1.5 * GAP)
                    .shrink2(vec2(0.0, GAP - 0.5)),
            );
        });
    if ended {
        session.notice = None;
        ui.request_repaint();
    }
}

pub fn grip(ui: &Ui) {
    let window = ui.content_rect();
    let corner = Rect::from_min_max(window.max - Vec2::splat(16.0), window.max);
    let response = ui.interact(corner, Id::unique("grip"), Sense::DRAG);
    if response.drag_started() {
        ui.data_mut(|data| data.insert_temp(response.id, window.size()));
    }
    let start = ui.data(|data| data.get_temp::<Vec2>(response.id));
    if let Some((start, moved)) = start.zip(response.total_drag_delta()) {
        let size = (start + moved).round().max(SMALLEST_SIZE.into());
        if size != window.size().round() {
            ui.send_viewport_cmd(ViewportCommand::InnerSize(size));
        }
    }
    let color = if response.hovered() { DIM } else { STEEL };
    for reach in [7.0, 11.0] {
        let ends = [vec2(reach, 2.0), vec2(2.0, reach)].map(|end| window.max - end);
        ui.painter().line_segment(ends, (1.0, color));
    }
    response.on_hover_cursor(CursorIcon::ResizeNwSe);
}
