//! Layout by cutting strips off a rectangle.

use egui::{Rect, ScrollArea, Ui, UiBuilder, vec2};

use crate::editor::theme::{GAP, PAD, PANEL, PANEL_RADIUS, RULE, WELL};

/// Each cut returns a strip, and leaves the rest.
pub trait Cut {
    fn cut_left(&mut self, width: f32) -> Rect;
    fn cut_right(&mut self, width: f32) -> Rect;
    fn cut_top(&mut self, height: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32) -> Rect;
    /// The strip of this height across the middle.
    fn middle(&self, height: f32) -> Rect;
}

impl Cut for Rect {
    fn cut_left(&mut self, width: f32) -> Rect {
        let strip;
        (strip, *self) = self.split_left_right_at_x(self.left() + width);
        strip
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let strip;
        (*self, strip) = self.split_left_right_at_x(self.right() - width);
        strip
    }

    fn cut_top(&mut self, height: f32) -> Rect {
        let strip;
        (strip, *self) = self.split_top_bottom_at_y(self.top() + height);
        strip
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let strip;
        (*self, strip) = self.split_top_bottom_at_y(self.bottom() - height);
        strip
    }

    fn middle(&self, height: f32) -> Rect {
        Rect::from_center_size(self.center(), vec2(self.width(), height))
    }
}

/// Columns whose widths are in these proportions, with a gap between them.
pub fn columns<const N: usize>(mut rect: Rect, shares: [f32; N]) -> [Rect; N] {
    let unit = (rect.width() - GAP * (N - 1) as f32) / shares.iter().sum::<f32>();
    shares.map(|share| {
        let column = rect.cut_left(share * unit);
        rect.cut_left(GAP);
        column
    })
}

/// Draws a panel for controls, and returns the room inside it.
pub fn panel(ui: &Ui, rect: Rect) -> Rect {
    ui.painter().rect_filled(rect, PANEL_RADIUS, PANEL);
    rect.shrink2(vec2(PAD, GAP))
}

/// Draws a dark panel for a picture, and returns the room inside it.
pub fn well(ui: &Ui, rect: Rect) -> Rect {
    let edge = (1.0, RULE.gamma_multiply(0.7));
    ui.painter()
        .rect(rect, PANEL_RADIUS, WELL, edge, egui::StrokeKind::Inside);
    rect.shrink2(vec2(PAD, GAP))
}

/// A part of the window with names of its own.
pub fn region(ui: &mut Ui, name: &str, rect: Rect) -> Ui {
    let id = ui.scope_id().with(name);
    ui.new_child(UiBuilder::new().scope_id(id).max_rect(rect))
}

/// Gives `contents` a place of this height, which scrolls if `rect` is too short for it.
pub fn scrolling(
    ui: &mut Ui,
    name: &str,
    rect: Rect,
    height: f32,
    contents: impl FnOnce(&mut Ui, Rect),
) {
    // The bar runs in the panel's margin, clear of the contents.
    let mut ui = region(ui, name, rect.with_max_x(rect.right() + GAP));
    if height <= rect.height() {
        return contents(&mut ui, rect);
    }
    ScrollArea::vertical()
        .auto_shrink(false)
        .show(&mut ui, |ui| {
            let (_, place) = ui.allocate_space(vec2(rect.width(), height));
            contents(ui, place);
        });
}

/// Whether the mouse wheel is needed here for scrolling.
pub fn scrolls(ui: &Ui) -> bool {
    ui.clip_rect().height() < ui.content_rect().height()
}
