//! Text that stays inside its place.

use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat, TextWrapping};
use egui::{Align, Align2, Color32, FontId, Galley, Pos2, Rect, Role, Sense, Ui, WidgetInfo};

use crate::editor::theme::{self, DIM, FAINT, INK};

/// One line of text.
pub struct Text {
    text: String,
    format: TextFormat,
}

impl Text {
    pub fn new(text: impl Into<String>, font: FontId, color: Color32) -> Self {
        Self {
            text: text.into(),
            format: TextFormat::simple(font, color),
        }
    }

    pub fn body(text: impl Into<String>) -> Self {
        Self::new(text, theme::font(12.5), INK)
    }

    pub fn label(text: impl Into<String>) -> Self {
        Self::new(text, theme::font(11.0), DIM)
    }

    /// For the scales of graphs, and for hints.
    pub fn note(text: impl Into<String>) -> Self {
        Self::new(text, theme::font(10.5), FAINT)
    }

    /// Small capitals, for the heading of a panel.
    pub fn heading(text: &str) -> Self {
        Self::new(text.to_uppercase(), theme::strong(10.0), FAINT).spaced(1.1)
    }

    pub fn title(text: impl Into<String>) -> Self {
        Self::new(text, theme::strong(15.0), INK)
    }

    pub fn color(mut self, color: Color32) -> Self {
        self.format.color = color;
        self
    }

    pub fn spaced(mut self, spacing: f32) -> Self {
        self.format.extra_letter_spacing = spacing;
        self
    }

    fn galley(&self, ui: &Ui, wrap: TextWrapping) -> Arc<Galley> {
        let mut job = LayoutJob::single_section(self.text.clone(), self.format.clone());
        job.wrap = wrap;
        job.break_on_newline = job.wrap.max_rows > 1;
        ui.painter().layout_job(job)
    }

    pub fn width(&self, ui: &Ui) -> f32 {
        let wrap = TextWrapping::truncate_at_width(f32::INFINITY);
        self.galley(ui, wrap).size().x.ceil()
    }

    /// Draws it at a point, and returns where it went.
    pub fn at(self, ui: &Ui, point: Pos2, anchor: Align2) -> Rect {
        let galley = self.galley(ui, TextWrapping::truncate_at_width(f32::INFINITY));
        paint(ui, anchor.anchor_size(point, galley.size()), galley)
    }

    /// Text that is a little too long is set smaller, and any longer is cut short.
    fn within(mut self, ui: &Ui, rect: Rect, align: Align) -> Rect {
        const SMALLER: f32 = 0.85;
        let width = self.width(ui);
        if width > rect.width() + 1.0 && SMALLER * width <= rect.width() {
            self.format.font_id.size *= SMALLER;
        }
        let galley = self.galley(ui, TextWrapping::truncate_at_width(rect.width() + 1.0));
        let place = Align2([align, Align::Center]).align_size_within_rect(galley.size(), rect);
        paint(ui, place, galley)
    }

    pub fn left(self, ui: &Ui, rect: Rect) -> Rect {
        self.within(ui, rect, Align::Min)
    }

    pub fn centred(self, ui: &Ui, rect: Rect) -> Rect {
        self.within(ui, rect, Align::Center)
    }

    pub fn right(self, ui: &Ui, rect: Rect) -> Rect {
        self.within(ui, rect, Align::Max)
    }

    /// Draws as many lines as fit, where a screen reader finds them too.
    pub fn paragraph(mut self, ui: &Ui, rect: Rect) -> Rect {
        let line_height = (self.format.font_id.size * 1.42).round();
        self.format.line_height = Some(line_height);
        let wrap = TextWrapping {
            max_width: rect.width(),
            max_rows: ((rect.height() / line_height) as usize).max(1),
            ..TextWrapping::default()
        };
        let galley = self.galley(ui, wrap);
        let place = Rect::from_min_size(rect.min, galley.size());
        let id = ui.scope_id().with((&self.text, rect.left() as i32));
        ui.interact(place, id, Sense::hover())
            .widget_info(|| WidgetInfo::labeled(Role::Label, true, &self.text));
        paint(ui, place, galley)
    }
}

fn paint(ui: &Ui, place: Rect, galley: Arc<Galley>) -> Rect {
    ui.painter().galley(place.min, galley, INK);
    place
}

/// A name such as `circular-plate`, as a menu shows it.
pub fn sentence(name: &str) -> String {
    let mut letters = name.chars().map(|c| if "-_".contains(c) { ' ' } else { c });
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

/// The name of a MIDI key, where C4 is 60.
pub fn key_name(key: u8) -> String {
    const NAMES: [&str; 12] = [
        "C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B",
    ];
    format!(
        "{}{}",
        NAMES[usize::from(key % 12)],
        i32::from(key / 12) - 1
    )
}

/// The nearest key to a frequency, and how far off it is.
pub fn pitch_name(hz: f32) -> String {
    note_name(69.0 + 12.0 * (hz / 440.0).log2())
}

/// The same for a fractional key.
pub fn note_name(note: f32) -> String {
    let key = note.round().max(0.0);
    match (100.0 * (note - key)).round() {
        0.0 => key_name(key as u8),
        cents @ (-1.0 | 1.0) => format!("{} {cents:+} cent", key_name(key as u8)),
        cents => format!("{} {cents:+} cents", key_name(key as u8)),
    }
}
