//! Sketches of the LFOs and envelopes.

use std::f32::consts::TAU;

use egui::{Color32, Rect, Stroke, Ui, pos2};

use crate::editor::theme::RULE;
use crate::editor::widgets::graph::filled_curve;

const STEPS: u16 = 240;

fn shares() -> impl Iterator<Item = f32> {
    (0..=STEPS).map(|step| f32::from(step) / f32::from(STEPS))
}

pub fn lfo(ui: &Ui, rect: Rect, shape: &str, color: Color32) {
    const CHANCES: [f32; 9] = [0.2, 0.9, -0.6, -0.1, -1.0, 0.6, -0.4, 0.4, 0.1];
    let value = |share: f32| {
        let (phase, draws) = ((2.0 * share).min(1.999).fract(), (8.0 * share).min(7.999));
        let (drawn, since) = (&CHANCES[draws as usize..], draws.fract());
        match shape {
            "triangle" => 1.0 - 4.0 * ((phase + 0.25).fract() - 0.5).abs(),
            "saw" => 1.0 - 2.0 * phase,
            "square" => 1f32.copysign(0.5 - phase),
            "steps" => drawn[0],
            "drift" => egui::lerp(drawn[0]..=drawn[1], since * since * (3.0 - 2.0 * since)),
            _ => (TAU * phase).sin(),
        }
    };
    let point = |share| {
        pos2(
            egui::lerp(rect.x_range(), share),
            rect.center().y - value(share) * rect.height() / 2.0,
        )
    };
    ui.painter()
        .hline(rect.x_range(), rect.center().y, (1.0, RULE));
    ui.painter()
        .line(shares().map(point).collect(), Stroke::new(1.5, color));
}

/// Each stage's width goes as the root of its time, so that a short one can still be seen.
pub fn envelope(
    ui: &Ui,
    rect: Rect,
    [attack_s, decay_s, sustain, release_s]: [f32; 4],
    color: Color32,
) {
    let fall = |share: f32| (-4.6 * share).exp();
    let stages: [(f32, &dyn Fn(f32) -> f32); 4] = [
        (attack_s.sqrt(), &|share| share),
        (decay_s.sqrt(), &|share| {
            egui::lerp(sustain..=1.0, fall(share))
        }),
        (0.5, &|_| sustain),
        (release_s.sqrt(), &|share| sustain * fall(share)),
    ];
    let unit = rect.width() / stages.iter().map(|stage| stage.0).sum::<f32>();
    let (mut points, mut left) = (Vec::new(), rect.left());
    for (width, level) in stages {
        let point = |share| {
            pos2(
                left + share * width * unit,
                rect.bottom() - level(share) * rect.height(),
            )
        };
        points.extend(
            shares()
                .step_by(8)
                .skip(usize::from(!points.is_empty()))
                .map(point),
        );
        left += width * unit;
    }
    filled_curve(ui.painter(), rect, &points, color);
}
