//! A few periods of the output.

use std::f32::consts::TAU;

use egui::{Rect, Ui, Vec2, pos2};

use super::figure::stations;
use super::motion::{along, largest};
use crate::editor::theme::{BRASS, DIM, RULE};
use crate::editor::widgets::paint::{glowing_line, mix};

const PERIODS: f32 = 3.0;
const POINTS: usize = 200;
/// Quieter sound than this is drawn smaller.
const FULL_HEIGHT: f32 = 0.03;

/// Shows the end of `samples`, from where the fundamental rises through zero.
pub fn show(ui: &Ui, rect: Rect, samples: &[f32], period_samples: f32, life: f32) {
    let painter = ui.painter();
    painter.hline(rect.x_range(), rect.center().y, (1.0, RULE));
    let longest = samples.len() as f32 / (PERIODS + 2.0);
    if longest < 4.0 {
        return;
    }
    let period = period_samples.max(4.0).min(longest);
    let latest = &samples[samples.len() - ((PERIODS + 1.0) * period) as usize - 2..];
    let fundamental = (latest.iter().enumerate())
        .map(|(at, &x)| Vec2::angled(TAU * at as f32 / period) * x)
        .fold(Vec2::ZERO, |sum, term| sum + term);
    let start = (fundamental.angle() / TAU - 0.25).rem_euclid(1.0) * period;
    let scale = 0.4 * rect.height() / largest(latest).max(FULL_HEIGHT);
    let point = |(_, share): (usize, f32)| {
        let value = along(
            latest,
            (start + share * PERIODS * period) / (latest.len() - 1) as f32,
        );
        pos2(
            egui::lerp(rect.x_range(), share),
            rect.center().y - value * scale,
        )
    };
    let color = mix(DIM.gamma_multiply(0.7), BRASS, life);
    let painter = painter.with_clip_rect(rect.expand(4.0));
    glowing_line(
        &painter,
        stations(POINTS).map(point).collect(),
        1.4,
        color,
        0.6 * life,
    );
}
