//! Drop-down lists and context menus.

use egui::{Popup, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

use super::button::{Button, focus_ring};
use super::icon::Icon;
use super::layout::{Cut, region};
use super::text::Text;
use crate::editor::theme::{BUTTON_RADIUS, DIM, HOVERED, RAISED};

const ITEM_HEIGHT: f32 = 24.0;
/// A longer list goes on in another column, so that nothing needs scrolling.
const LONGEST_COLUMN: usize = 20;
/// What a drop-down needs beside its text.
pub const TRIM: f32 = 30.0;

/// The closed face of a drop-down list.
pub fn face(ui: &Ui, rect: Rect, name: &str, value: &str, shown: Text) -> Response {
    let response = ui.interact(rect, ui.scope_id().with(name), Sense::click());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(value.into()),
        ..WidgetInfo::labeled(Role::ComboBox, true, name)
    });
    let fill = if response.hovered() { HOVERED } else { RAISED };
    ui.painter().rect_filled(rect, BUTTON_RADIUS, fill);
    let mut inside = rect.with_min_x(rect.left() + 9.0);
    let arrow = inside.cut_right(TRIM - 9.0).center() - vec2(1.0, 0.0);
    Icon::Down.paint(ui.painter(), arrow, DIM);
    shown.left(ui, inside);
    focus_ring(ui, &response);
    response
}

/// Whether [`pick`] has anything to do, for a list that is dear to make.
pub fn is_wanted(response: &Response) -> bool {
    response.clicked() || Popup::is_id_open(&response.ctx, Popup::default_response_id(response))
}

/// Opens a list under `response` when it is clicked, and returns the place of what is picked.
pub fn pick(response: &Response, chosen: Option<usize>, names: &[String]) -> Option<usize> {
    let width = response.rect.width() - 12.0;
    let shown = Popup::menu(response)
        .gap(4.0)
        .show(|ui| items(ui, width, chosen, names));
    shown?.inner
}

/// Opens a list at the pointer on a right click, and returns the place of what is picked.
pub fn context(response: &Response, names: &[String]) -> Option<usize> {
    let shown = Popup::context_menu(response).show(|ui| items(ui, 0.0, None, names));
    shown?.inner
}

fn items(ui: &mut Ui, least_width: f32, chosen: Option<usize>, names: &[String]) -> Option<usize> {
    let columns = names.len().div_ceil(LONGEST_COLUMN).max(1);
    let rows = names.len().div_ceil(columns);
    let widths = names.iter().map(|name| Button::row(name).width(ui));
    let item = vec2(
        widths.fold(least_width / columns as f32, f32::max),
        ITEM_HEIGHT,
    );
    let (_, all) = ui.allocate_space(item * vec2(columns as f32, rows as f32));
    let mut picked = None;
    for (index, name) in names.iter().enumerate() {
        let cell = vec2((index / rows) as f32, (index % rows) as f32);
        let rect = Rect::from_min_size(all.min + item * cell, item);
        let button = Button::row(name).chosen(chosen == Some(index));
        // Names may repeat, as when two macros are called alike.
        let ui = region(ui, &index.to_string(), rect);
        if button.show(&ui, rect).clicked() {
            picked = Some(index);
            ui.close();
        }
    }
    picked
}

/// A whole drop-down list.
pub fn drop_down(
    ui: &Ui,
    rect: Rect,
    name: &str,
    chosen: usize,
    names: &[String],
) -> Option<usize> {
    let value = names.get(chosen).map_or("", String::as_str);
    let response = face(ui, rect, name, value, Text::body(value));
    pick(&response, Some(chosen), names)
}
