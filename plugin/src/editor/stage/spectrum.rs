//! The spectrum of the output, with the object's modes marked.

use std::f32::consts::TAU;
use std::sync::Arc;

use antinode_dsp::picture::Picture;
use egui::{Color32, Rect, Stroke, Ui, pos2};
use realfft::{RealFftPlanner, RealToComplex};

use crate::editor::theme::{BLUE, BRASS, DIM};
use crate::editor::widgets::graph::{FrequencyAxis, filled_curve};
use crate::editor::widgets::layout::Cut;
use crate::editor::widgets::paint::mix;
use crate::shared::RECENT_SAMPLES;

const BANDS: usize = 320;
const FLOOR_DB: f32 = -96.0;
const CEILING_DB: f32 = -6.0;
const FALL_DB_PER_S: f32 = 110.0;

/// Levels in dB, at even steps along the frequency axis.
pub type Levels = [f32; BANDS];
pub const SILENCE: Levels = [FLOOR_DB; BANDS];

pub struct Analyser {
    transform: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
}

impl Analyser {
    pub fn new() -> Self {
        // Blackman's, scaled so that a full-scale sine reads 0 dB.
        let weight = |at: usize| {
            let phase = TAU * at as f32 / RECENT_SAMPLES as f32;
            (0.42 - 0.5 * phase.cos() + 0.08 * (2.0 * phase).cos()) / (0.21 * RECENT_SAMPLES as f32)
        };
        Self {
            transform: RealFftPlanner::new().plan_fft_forward(RECENT_SAMPLES),
            window: (0..RECENT_SAMPLES).map(weight).collect(),
        }
    }

    /// Of the first [`RECENT_SAMPLES`] samples.
    pub fn levels(&self, samples: &[f32], rate_hz: f32) -> Levels {
        let mut input: Vec<f32> = samples
            .iter()
            .zip(&self.window)
            .map(|(x, w)| x * w)
            .collect();
        let mut bins = self.transform.make_output_vec();
        if self.transform.process(&mut input, &mut bins).is_err() {
            return SILENCE;
        }
        let decibels = |power: f32| (10.0 * power.log10()).max(FLOOR_DB);
        let power = |bin: usize| bins.get(bin).map_or(0.0, |bin| bin.norm_sqr());
        let bin_at = |band: f32| {
            FrequencyAxis::hz_at(band / (BANDS - 1) as f32) / rate_hz * RECENT_SAMPLES as f32
        };
        std::array::from_fn(|band| {
            let (from, to) = (bin_at(band as f32 - 0.5), bin_at(band as f32 + 0.5));
            let between = decibels(power(from as usize))..=decibels(power(from as usize + 1));
            let inside = (from.ceil() as usize..=to as usize)
                .map(power)
                .fold(0.0, f32::max);
            egui::lerp(between, from.fract()).max(decibels(inside))
        })
    }
}

/// Lets `shown` jump up to `levels`, and sink to them slowly.
pub fn follow(shown: &mut Levels, levels: &Levels, elapsed_s: f32) {
    for (shown, level) in shown.iter_mut().zip(levels) {
        *shown = level.max(*shown - FALL_DB_PER_S * elapsed_s);
    }
}

/// `life` runs from 0 for a rehearsed sound to 1 for one that is heard.
pub fn show(ui: &Ui, mut rect: Rect, levels: &Levels, picture: &Picture, life: f32) {
    let scale = rect.cut_bottom(16.0);
    let marks = rect.cut_bottom(9.0);
    let axis = FrequencyAxis(rect.x_range());
    axis.rule(ui, rect);
    axis.number(ui, scale);
    let partials = picture.partials.iter().flatten();
    let mut places: Vec<_> = partials
        .filter_map(|partial| axis.shown_x(partial.hz))
        .collect();
    places.sort_by(f32::total_cmp);
    places.dedup_by(|next, last| *next - *last < 2.5);
    for x in places {
        let tick = marks.top() + 3.0..=marks.bottom();
        ui.painter().vline(x, tick, Stroke::new(1.0, BLUE));
    }
    curve(ui, rect, levels, mix(DIM.gamma_multiply(0.7), BRASS, life));
}

pub fn curve(ui: &Ui, rect: Rect, levels: &Levels, color: Color32) {
    let point = |(band, &level): (usize, &f32)| {
        let x = egui::lerp(rect.x_range(), band as f32 / (BANDS - 1) as f32);
        pos2(
            x,
            egui::remap_clamp(level, FLOOR_DB..=CEILING_DB, rect.bottom()..=rect.top()),
        )
    };
    let points: Vec<_> = levels.iter().enumerate().map(point).collect();
    filled_curve(ui.painter(), rect, &points, color);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sine_peaks_at_its_frequency_and_level() {
        for (hz, rate_hz) in [(110.0, 44_100.0), (5_000.0, 96_000.0)] {
            let sine = |at| 0.1 * (TAU * hz * at as f32 / rate_hz).sin();
            let samples: Vec<f32> = (0..RECENT_SAMPLES).map(sine).collect();
            let levels = Analyser::new().levels(&samples, rate_hz);
            let peak = (0..BANDS)
                .max_by(|&a, &b| levels[a].total_cmp(&levels[b]))
                .unwrap();
            let found_hz = FrequencyAxis::hz_at(peak as f32 / (BANDS - 1) as f32);
            assert!((found_hz / hz - 1.0).abs() < 0.04, "{found_hz}");
            assert!((levels[peak] + 20.0).abs() < 1.2, "{}", levels[peak]);
        }
    }
}
