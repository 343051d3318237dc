//! Sets controls out in rows and columns.

use egui::{Rect, Ui, vec2};

use super::control::{self, HEIGHT};
use super::groups::Labelled;
use super::session::Session;

/// The narrowest column of controls.
const COLUMN: f32 = 62.0;

#[derive(Clone, Copy)]
struct Cell {
    control: Labelled,
    columns: (usize, usize),
}

/// Controls set out in rows. One with long text takes several columns.
pub struct Grid {
    column_width: f32,
    rows: Vec<Vec<Cell>>,
}

impl Grid {
    pub fn new(ui: &Ui, controls: &[Labelled], width: f32) -> Self {
        Self::with_columns(ui, controls, width, ((width / COLUMN) as usize).max(1))
    }

    pub fn with_columns(ui: &Ui, controls: &[Labelled], width: f32, count: usize) -> Self {
        let column_width = width / count as f32;
        let mut rows: Vec<Vec<Cell>> = Vec::new();
        let used = |row: &[Cell]| row.last().map_or(0, |cell| cell.columns.1);
        for &control in controls {
            let needed = control::width(ui, control.0, control.1);
            let span = ((needed / column_width).ceil() as usize).clamp(1, count);
            let cell = |first: usize| Cell {
                control,
                columns: (first, first + span),
            };
            match rows.iter_mut().find(|row| used(row) + span <= count) {
                Some(row) => row.push(cell(used(row))),
                None => rows.push(vec![cell(0)]),
            }
        }
        Self { column_width, rows }
    }

    pub fn height(&self) -> f32 {
        self.rows.len() as f32 * HEIGHT
    }

    /// Splits it into grids of at most this many rows.
    pub fn pages(&self, rows: usize) -> impl Iterator<Item = Self> {
        self.rows.chunks(rows.max(1)).map(|rows| Self {
            column_width: self.column_width,
            rows: rows.to_vec(),
        })
    }

    pub fn show(&self, ui: &mut Ui, session: &mut Session, rect: Rect) {
        for (row, cells) in self.rows.iter().enumerate() {
            for cell in cells {
                let ((param, label), (first, end)) = (cell.control, cell.columns);
                let corner = vec2(first as f32 * self.column_width, row as f32 * HEIGHT);
                let size = vec2((end - first) as f32 * self.column_width, HEIGHT);
                let place = Rect::from_min_size(rect.min + corner, size);
                control::control(ui, session, place, param, label);
            }
        }
    }
}
