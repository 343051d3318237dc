//! A message that floats above the keyboard.

use antinode_dsp::Param;
use egui::{Align2, Area, Id, Order, Ui, vec2};

use super::theme::{ALERT, BLUE, BRASS, GAP, PANEL_RADIUS, RAISED, ROW};
use super::widgets::button::Button;
use super::widgets::icon::Icon;
use super::widgets::layout::Cut;
use super::widgets::text::Text;

const NOTICE_S: f64 = 3.0;
const WIDEST_NOTICE: f32 = 640.0;

/// Something to tell the user.
pub struct Notice {
    pub text: String,
    pub kind: NoticeKind,
    pub shown_s: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum NoticeKind {
    /// The only kind that goes by itself.
    Passing,
    Failure,
    /// This parameter waits for a controller, for as long as the notice shows.
    Learning(Param),
}

/// Shows a notice this far above the window's lower edge, and empties its slot once it has ended.
pub fn show(ui: &Ui, slot: &mut Option<Notice>, raised: f32) {
    let Some(notice) = slot else {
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
    area.anchor(Align2::CENTER_BOTTOM, vec2(0.0, -raised))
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
        *slot = None;
        ui.request_repaint();
    }
}
