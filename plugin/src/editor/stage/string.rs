//! A string between its bridge and its nut.

use antinode_dsp::picture::POINTS;
use egui::{Color32, Pos2, Rangef, Shape, Stroke, pos2, vec2};

use super::figure::{Figure, stations};
use super::motion::along;
use crate::editor::theme::{BRASS, DIM, INK, STEEL};
use crate::editor::widgets::paint::{glowing_line, mix, sheet};

fn span(figure: &Figure) -> Rangef {
    figure.rect.x_range().shrink(38.0)
}

pub fn locate(figure: &Figure, point: Pos2) -> f32 {
    egui::remap(point.x, span(figure), 0.0..=1.0)
}

/// Returns the point of contact.
pub fn paint(figure: &Figure) -> Pos2 {
    let Figure {
        painter,
        motion,
        rect,
        ..
    } = *figure;
    let (span, swing) = (span(figure), rect.height() * 0.3);
    let at =
        |place: f32, value: f32| pos2(egui::lerp(span, place), rect.center().y - value * swing);
    // The ends are fixed, whatever has drifted in between.
    let pinned = |values: &[f32], place: f32| {
        let ends = values[0] + (values[POINTS - 1] - values[0]) * place;
        along(values, place) - ends
    };
    let curve = |values: &[f32]| -> Vec<Pos2> {
        let points = stations(POINTS).map(|(_, place)| at(place, pinned(values, place)));
        points.collect()
    };

    // The blur that the eye sees of a real string.
    let (width, haze) = (
        0.55 + 0.45 * motion.life,
        mix(DIM, BRASS, 2.0 * motion.life),
    );
    sheet(painter, [5, POINTS], |row, column| {
        let (place, side) = (column as f32 / (POINTS - 1) as f32, row as f32 / 2.0 - 1.0);
        let strength = 0.04 + 0.1 * side * side;
        let value = pinned(&motion.reach, place) * side * width;
        (at(place, value), haze.gamma_multiply(strength))
    });
    for side in [-width, width] {
        let edge =
            stations(POINTS).map(|(_, place)| at(place, pinned(&motion.reach, place) * side));
        painter.line(edge.collect(), Stroke::new(1.0, haze.gamma_multiply(0.22)));
    }
    for (age, trail) in motion.trails.iter().enumerate().skip(2).step_by(2) {
        let strength = 0.4 * (1.0 - age as f32 / 16.0).powi(2);
        painter.line(
            curve(trail),
            Stroke::new(1.0, BRASS.gamma_multiply(strength)),
        );
    }

    for (place, outward) in [(0.0, -1.0), (1.0, 1.0)] {
        support(figure, at(place, 0.0), outward);
    }
    let color = mix(mix(figure.stuff(1.0), INK, 0.3), BRASS, 2.0 * motion.life);
    glowing_line(painter, curve(&motion.now), 2.0, color, motion.life);
    let place = motion.picture.contact[0];
    at(place, pinned(&motion.now, place))
}

/// A saddle, and the string's end from there to its pin.
fn support(figure: &Figure, top: Pos2, outward: f32) {
    let painter = figure.painter;
    let corners = [(-2.5, 0.0), (2.5, 0.0), (8.0, 30.0), (-8.0, 30.0)];
    let corners = corners.map(|(x, y)| top + vec2(x, y)).to_vec();
    let shade = mix(Color32::BLACK, STEEL, 0.7);
    painter.add(Shape::convex_polygon(
        corners,
        shade,
        Stroke::new(1.0, STEEL),
    ));
    let foot = Rangef::new(top.x - 14.0 * outward, top.x + 34.0 * outward).as_positive();
    painter.hline(foot, top.y + 31.0, (2.0, STEEL));
    let pin = top + vec2(26.0 * outward, 27.0);
    painter.line_segment([top, pin], (1.5, figure.stuff(0.7)));
    painter.circle_filled(pin, 3.0, DIM);
}
