//! The corner that resizes the window.

use egui::{CursorIcon, Id, Rect, Sense, Ui, Vec2, ViewportCommand, vec2};

use super::SMALLEST_SIZE;
use super::theme::{DIM, STEEL};

pub fn show(ui: &Ui) {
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
