//! Panels that stand over the window until they are answered.

use egui::{Color32, Frame, Id, Key, Modal, Rect, Ui, Vec2, vec2};

use super::button::Button;
use super::layout::Cut;
use super::text::Text;
use crate::editor::theme::{DIM, GAP, HOVERED, PANEL, PANEL_RADIUS, ROW};

/// How a dialog has ended.
pub enum Answer<T> {
    Given(T),
    Cancelled,
}

/// `contents` gets the room for its body, and the strip for its buttons beside Cancel.
pub fn show<T>(
    ui: &Ui,
    title: &str,
    size: Vec2,
    contents: impl FnOnce(&mut Ui, Rect, Rect) -> Option<T>,
) -> Option<Answer<T>> {
    let frame = Frame::popup(ui.style())
        .fill(PANEL)
        .stroke((1.0, HOVERED))
        .corner_radius(PANEL_RADIUS)
        .inner_margin(20.0);
    let size = size.min(ui.content_rect().size() - Vec2::splat(60.0));
    let menu_open = egui::Popup::is_any_open(ui);
    let modal = Modal::new(Id::unique(title)).frame(frame);
    let shown = modal
        .backdrop_color(Color32::from_black_alpha(150))
        .show(ui, |ui| {
            let (_, mut rect) = ui.allocate_space(size);
            Text::title(title).left(ui, rect.cut_top(20.0));
            let mut buttons = rect.cut_bottom(ROW);
            let escaped = !menu_open && ui.input(|input| input.key_pressed(Key::Escape));
            let cancelled = Button::new("Cancel").at_left(ui, &mut buttons).clicked() || escaped;
            let given = contents(ui, rect.shrink2(vec2(0.0, 1.5 * GAP)), buttons);
            given
                .map(Answer::Given)
                .or(cancelled.then_some(Answer::Cancelled))
        });
    shown.inner
}

/// Asks before something is lost.
pub fn confirm(ui: &Ui, title: &str, question: &str, action: &str) -> Option<Answer<()>> {
    show(ui, title, vec2(380.0, 136.0), |ui, body, mut buttons| {
        Text::body(question).color(DIM).paragraph(ui, body);
        let button = Button::primary(action).at_right(ui, &mut buttons);
        button.clicked().then_some(())
    })
}
