//! Parts of graphs.

use egui::{Align2, Color32, Painter, Pos2, Rangef, Rect, Stroke, Ui, pos2};

use super::paint::sheet;
use super::text::Text;
use crate::editor::theme::{GRID, RULE};

const LOWEST_HZ: f32 = 30.0;
const HIGHEST_HZ: f32 = 20_000.0;

pub const DECADES: [(f32, &str); 3] = [(100.0, "100 Hz"), (1_000.0, "1 kHz"), (10_000.0, "10 kHz")];

/// The range of hearing, with an even step for each octave.
#[derive(Clone, Copy)]
pub struct FrequencyAxis(pub Rangef);

impl FrequencyAxis {
    /// The frequency at a share of the way along.
    pub fn hz_at(share: f32) -> f32 {
        LOWEST_HZ * (HIGHEST_HZ / LOWEST_HZ).powf(share)
    }

    pub fn x(self, hz: f32) -> f32 {
        egui::lerp(self.0, (hz / LOWEST_HZ).log(HIGHEST_HZ / LOWEST_HZ))
    }

    pub fn shown_x(self, hz: f32) -> Option<f32> {
        (LOWEST_HZ..=HIGHEST_HZ).contains(&hz).then(|| self.x(hz))
    }

    pub fn rule(self, ui: &Ui, plot: Rect) {
        for hz in [50.0, 200.0, 500.0, 2_000.0, 5_000.0] {
            ui.painter().vline(self.x(hz), plot.y_range(), (1.0, GRID));
        }
        for (hz, _) in DECADES {
            ui.painter().vline(self.x(hz), plot.y_range(), (1.0, RULE));
        }
    }

    /// Writes the numbers along a strip.
    pub fn number(self, ui: &Ui, strip: Rect) {
        for (hz, name) in DECADES {
            Text::note(name).at(ui, pos2(self.x(hz), strip.bottom()), Align2::CENTER_BOTTOM);
        }
    }
}

/// A curve over a glow that fades toward the bottom of `rect`.
pub fn filled_curve(painter: &Painter, rect: Rect, points: &[Pos2], color: Color32) {
    sheet(painter, [2, points.len()], |row, column| {
        let y = [points[column].y, rect.bottom()][row];
        let strength = 0.04 + 0.4 * (rect.bottom() - y) / rect.height();
        (pos2(points[column].x, y), color.gamma_multiply(strength))
    });
    painter.line(points.to_vec(), Stroke::new(1.1, color));
}
