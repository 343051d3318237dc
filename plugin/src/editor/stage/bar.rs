//! A bar, seen from the front and a little above.

use antinode_dsp::picture::POINTS;
use egui::{Color32, Pos2, Rangef, Shape, Stroke, Vec2, pos2, vec2};

use super::figure::{Figure, charged, stations};
use super::motion::along;
use crate::editor::theme::{BRASS, INK, STEEL};
use crate::editor::widgets::paint::{mix, pool, sheet};

/// From the front edge to the back.
fn depth(figure: &Figure) -> Vec2 {
    vec2(0.16, -0.17) * figure.rect.height()
}

fn span(figure: &Figure) -> Rangef {
    let margin = figure.rect.width() * 0.07;
    Rangef::new(
        figure.rect.left() + margin,
        figure.rect.right() - margin - depth(figure).x,
    )
}

pub fn locate(figure: &Figure, point: Pos2) -> f32 {
    egui::remap(point.x - depth(figure).x / 2.0, span(figure), 0.0..=1.0)
}

/// Returns the point of contact.
pub fn paint(figure: &Figure) -> Pos2 {
    let Figure {
        painter,
        motion,
        rect,
        ..
    } = *figure;
    let (span, depth, height) = (span(figure), depth(figure), rect.height());
    let level = rect.center().y + 0.06 * height;
    let at = |place: f32, value: f32| pos2(egui::lerp(span, place), level - value * 0.17 * height);
    let top = |place: f32| at(place, along(&motion.now, place));
    let bottom = |place: f32| {
        let thickness = along(&motion.picture.profile, place).clamp(0.1, 1.0);
        top(place) + vec2(0.0, thickness * 0.11 * height)
    };
    let place_of = |column: usize| column as f32 / (POINTS - 1) as f32;

    let floor = pos2(rect.center().x, level + 0.3 * height);
    pool(
        painter,
        floor,
        vec2(span.span() * 0.6, 0.07 * height),
        Color32::BLACK,
    );
    let haze = mix(STEEL, BRASS, motion.life).gamma_multiply(0.35);
    for side in [-1.0, 1.0] {
        let swing = |(index, place): (usize, f32)| {
            pos2(
                at(place, 0.0).x,
                floor.y + motion.reach[index] * side * 0.06 * height,
            )
        };
        painter.line(
            stations(POINTS).map(swing).collect(),
            Stroke::new(1.0, haze),
        );
    }

    let end = vec![top(1.0), top(1.0) + depth, bottom(1.0) + depth, bottom(1.0)];
    let edge = Stroke::new(1.0, figure.stuff(0.5));
    painter.add(Shape::convex_polygon(end, figure.stuff(0.24), edge));
    sheet(painter, [2, POINTS], |row, column| {
        let place = place_of(column);
        let color = figure.stuff([0.4, 0.26][row]);
        (
            [top(place), bottom(place)][row],
            charged(color, 0.25 * motion.now[column]),
        )
    });
    sheet(painter, [2, POINTS], |row, column| {
        let place = place_of(column);
        let slope = along(&motion.now, place + 0.02) - along(&motion.now, place - 0.02);
        let sheen = 0.12 * (1.0 - (2.4 * place - 0.9 - 0.3 * row as f32).abs()).max(0.0);
        let color = figure.stuff(0.66 - 0.16 * row as f32 + sheen + 0.5 * slope);
        (
            top(place) + depth * row as f32,
            charged(color, 0.7 * motion.now[column]),
        )
    });
    let line =
        |point: &dyn Fn(f32) -> Pos2| stations(POINTS).map(|(_, place)| point(place)).collect();
    painter.line(line(&bottom), edge);
    painter.line(
        line(&|place| top(place) + depth),
        Stroke::new(1.0, figure.stuff(0.7)),
    );
    painter.line(vec![bottom(0.0), top(0.0), top(0.0) + depth], edge);
    painter.line(
        line(&top),
        Stroke::new(1.3, mix(figure.stuff(1.0), INK, 0.3)),
    );
    top(motion.picture.contact[0]) + depth / 2.0
}
