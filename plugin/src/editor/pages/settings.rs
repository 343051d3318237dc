//! The Settings page.

use egui::{Rect, Ui};

use crate::editor::groups::{self, Grid, Place};
use crate::editor::session::Session;
use crate::editor::theme::{GAP, ROW};
use crate::editor::widgets::layout::{Cut, panel};
use crate::editor::widgets::text::Text;

pub fn show(ui: &mut Ui, session: &mut Session, mut rect: Rect) {
    for group in groups::gather(groups::acting(Place::Settings, session.patch())) {
        let grid = Grid::new(ui, &group.labelled(), rect.width() - 3.0 * GAP);
        let mut inside = panel(ui, rect.cut_top(grid.height() + ROW + 2.0 * GAP));
        Text::heading(group.name).left(ui, inside.cut_top(ROW));
        grid.show(ui, session, inside);
        rect.cut_top(GAP);
    }
}
