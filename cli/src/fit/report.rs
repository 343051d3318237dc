//! Draws a recording and its model side by side.

use antinode_analysis::{Comparison, Fit, Spectrogram};
use anyhow::Result;

use super::canvas::{Canvas, Colour, blend};

const PANEL: [usize; 2] = [560, 480];
const MARGIN: usize = 64;
const TOP: usize = 72;
/// The strip between the panels, where the modes are marked.
const GUTTER: usize = 40;

const PAPER: Colour = [16, 18, 24];
const INK: Colour = [225, 228, 235];
const FAINT: Colour = [140, 146, 160];
const MARK: Colour = [90, 220, 210];
/// From silence to the loudest.
const HEAT: [Colour; 6] = [
    [4, 4, 12],
    [44, 18, 90],
    [130, 36, 120],
    [215, 75, 85],
    [250, 160, 70],
    [252, 248, 190],
];

pub fn draw(fit: &Fit, summary: &str) -> Result<Vec<u8>> {
    let comparison = Comparison::new(fit);
    let [width, height] = PANEL;
    let mut canvas = Canvas::new(2 * width + GUTTER + MARGIN + 24, TOP + height + 40, PAPER)?;
    canvas.write(
        &format!("{}: {summary}", fit.preset.info.name),
        [MARGIN, 30],
        19.0,
        0.0,
        INK,
    );
    for (side, (title, spectrogram)) in ["Recording", "Model"]
        .into_iter()
        .zip(&comparison.spectrograms)
        .enumerate()
    {
        let left = MARGIN + side * (width + GUTTER);
        canvas.write(title, [left, TOP - 10], 16.0, 0.0, INK);
        panel(&mut canvas, left, spectrogram);
        time_axis(&mut canvas, left, comparison.model.seconds());
    }
    let y_of = |hz: f32| {
        let share = comparison.spectrograms[0].height_of(hz);
        (0.0..=1.0)
            .contains(&share)
            .then(|| TOP + ((1.0 - share) * (height - 1) as f32) as usize)
    };
    for (hz, label) in [
        (50.0, "50 Hz"),
        (100.0, "100"),
        (200.0, "200"),
        (500.0, "500"),
        (1e3, "1 kHz"),
        (2e3, "2"),
        (5e3, "5"),
        (1e4, "10"),
    ] {
        if let Some(y) = y_of(hz) {
            canvas.write(label, [MARGIN - 10, y + 5], 14.0, 1.0, FAINT);
            (MARGIN - 5..MARGIN).for_each(|x| canvas.paint(x, y, FAINT, 1.0));
        }
    }
    // The modes that matter most come first, and get the longest marks.
    for (rank, y) in fit.modes_hz.iter().filter_map(|&hz| y_of(hz)).enumerate() {
        let (middle, reach) = (
            MARGIN + width + GUTTER / 2,
            (GUTTER / 2 - 2).saturating_sub(rank / 3).max(3),
        );
        (middle - reach..middle + reach).for_each(|x| canvas.paint(x, y, MARK, 0.8));
    }
    canvas.to_png()
}

fn panel(canvas: &mut Canvas, left: usize, spectrogram: &Spectrogram) {
    let [width, height] = PANEL;
    for (x, y) in (0..width).flat_map(|x| (0..height).map(move |y| (x, y))) {
        let level = spectrogram.level(
            x * spectrogram.columns() / width,
            (height - 1 - y) * spectrogram.rows() / height,
        );
        let place = level * (HEAT.len() - 1) as f32;
        let colour = blend(
            HEAT[place as usize],
            HEAT[place.ceil() as usize],
            place.fract(),
        );
        canvas.paint(left + x, TOP + y, colour, 1.0);
    }
}

fn time_axis(canvas: &mut Canvas, left: usize, seconds: f32) {
    let steps_ms = [10, 20, 50, 100, 200, 500, 1_000, 2_000];
    let step_ms = steps_ms
        .into_iter()
        .find(|&step| seconds * 1e3 < 9.0 * step as f32)
        .unwrap_or(5_000);
    for ms in (0..(seconds * 970.0) as usize).step_by(step_ms) {
        let time_s = ms as f32 / 1e3;
        let (x, bottom) = (
            left + (time_s / seconds * PANEL[0] as f32) as usize,
            TOP + PANEL[1],
        );
        (bottom..bottom + 5).for_each(|y| canvas.paint(x, y, FAINT, 1.0));
        canvas.write(&format!("{time_s} s"), [x, bottom + 22], 14.0, 0.5, FAINT);
    }
}
