//! A bowl or a bell, whose rim bends out of round.

use std::f32::consts::{PI, TAU};

use egui::{Color32, Pos2, Shape, Stroke, pos2, vec2};

use super::figure::{Figure, charged, stations};
use super::motion::along;
use crate::editor::theme::{BRASS, INK};
use crate::editor::widgets::paint::{glowing_line, mix, pool, round_line, sheet};

const RINGS: usize = 20;
const SPOKES: usize = 48;
/// The radius of a bell from its lip to its crown.
const BELL: [f32; 11] = [
    1.0, 0.9, 0.77, 0.67, 0.6, 0.56, 0.535, 0.52, 0.5, 0.42, 0.06,
];

/// The rim's middle and its half axes, and the way from it to the closed end.
struct Vessel {
    centre: Pos2,
    radius: egui::Vec2,
    rise: f32,
    is_bell: bool,
}

impl Vessel {
    fn of(figure: &Figure) -> Self {
        let (rect, is_bell) = (figure.rect, figure.shape.contains("bell"));
        let (level, radius, rise) = match figure.shape {
            _ if is_bell => (0.84, vec2(0.46, 0.13), -0.7),
            "glass" => (0.16, vec2(0.27, 0.08), 0.46),
            _ => (0.32, vec2(0.68, 0.21), 0.56),
        };
        Self {
            centre: pos2(rect.center().x, egui::lerp(rect.y_range(), level)),
            radius: radius * rect.height().min(0.6 * rect.width()),
            rise: rise * rect.height().min(0.6 * rect.width()),
            is_bell,
        }
    }

    fn point(&self, depth: f32, turn: f32, bend: f32) -> Pos2 {
        let (radius, height) = self.ring(depth);
        let radius = self.radius * radius * (1.0 + 0.11 * bend);
        self.centre + egui::Vec2::angled(TAU * turn) * radius + vec2(0.0, self.rise * height)
    }

    /// The radius and the height of a ring, from 0 at the rim to 1 at the closed end.
    fn ring(&self, depth: f32) -> (f32, f32) {
        match self.is_bell {
            true => (along(&BELL, depth), (depth * 1.08).min(0.97 + 0.03 * depth)),
            false => ((1.35 * depth).cos().powf(0.7), (1.35 * depth).sin()),
        }
    }
}

/// The depth and the turn of the nearest point that is in sight. Turns start at the right, and
/// pass along the front.
pub fn locate(figure: &Figure, point: Pos2) -> [f32; 2] {
    let vessel = Vessel::of(figure);
    let front = stations(2 * RINGS)
        .flat_map(|(_, depth)| stations(SPOKES).map(move |(_, half)| [depth, half / 2.0]));
    let back_lip = stations(SPOKES).map(|(_, half)| [0.0, 0.5 + half / 2.0]);
    let places = front.chain(back_lip.filter(|_| !vessel.is_bell));
    let distance = |&[depth, turn]: &[f32; 2]| vessel.point(depth, turn, 0.0).distance(point);
    (places.min_by(|a, b| distance(a).total_cmp(&distance(b)))).unwrap_or_default()
}

/// Returns the point of contact.
pub fn paint(figure: &Figure) -> Pos2 {
    let Figure {
        painter, motion, ..
    } = *figure;
    let vessel = Vessel::of(figure);
    let bend = |depth: f32, turn: f32| along(&motion.now, turn) * (1.0 - depth).powi(2);
    let at = |depth: f32, turn: f32| vessel.point(depth, turn, bend(depth, turn));
    let lip = |from: f32| stations(SPOKES + 1).map(move |(_, half)| from + half / 2.0);
    let edge = mix(mix(figure.stuff(1.0), INK, 0.25), BRASS, 1.5 * motion.life);

    let base = vessel.centre + vec2(0.0, vessel.rise.max(0.0));
    if figure.shape == "glass" {
        let foot = base + vec2(0.0, 0.7 * vessel.rise);
        painter.add(Shape::ellipse_filled(
            foot,
            0.75 * vessel.radius,
            figure.stuff(0.25),
        ));
        painter.add(Shape::ellipse_stroke(
            foot,
            0.75 * vessel.radius,
            (1.0, figure.stuff(0.6)),
        ));
        round_line(painter, vec![base, foot], 5.0, figure.stuff(0.5));
    } else {
        pool(
            painter,
            base + vec2(0.0, 10.0),
            vessel.radius * vec2(1.2, 0.9),
            Color32::BLACK,
        );
    }
    // A mesh has a jagged edge, so its outline is drawn under it with smooth lines.
    let outline = Stroke::new(1.2, figure.stuff(0.22));
    for turn in [0.0, 0.5] {
        painter.line(
            stations(RINGS + 1)
                .map(|(_, depth)| at(depth, turn))
                .collect(),
            outline,
        );
    }
    for (_, depth) in stations(2 * RINGS + 1) {
        let seen = if vessel.is_bell { 0.5 } else { 0.0 };
        painter.line(lip(seen).map(|turn| at(depth, turn)).collect(), outline);
    }
    // The far half first, and of each half the lowest rings first, as they are seen from above.
    for (from, light) in [(0.5, 0.55), (0.0, 1.0)] {
        sheet(painter, [RINGS + 1, SPOKES + 1], |ring, spoke| {
            let ring = if vessel.is_bell { ring } else { RINGS - ring };
            let (depth, half) = (ring as f32 / RINGS as f32, spoke as f32 / SPOKES as f32);
            let turn = from + half / 2.0;
            let sheen = 0.34 * (-((half - 0.66) / 0.11).powi(2)).exp();
            let shade = (0.2 + 0.26 * (PI * half).sin() + sheen) * (1.0 - 0.45 * depth);
            let color = charged(figure.stuff(light * shade), 0.65 * bend(depth, turn));
            (at(depth, turn), color)
        });
        if !vessel.is_bell || from == 0.0 {
            let rim = lip(from).map(|turn| at(0.0, turn)).collect();
            glowing_line(painter, rim, 2.0, edge, motion.life);
        }
    }
    for depth in [0.1, 0.14, if vessel.is_bell { 0.75 } else { 0.18 }] {
        let band = lip(0.0).map(|turn| at(depth, turn)).collect();
        painter.line(band, Stroke::new(1.0, INK.gamma_multiply(0.1)));
    }
    if vessel.is_bell {
        let crown = vessel.centre + vec2(0.0, vessel.rise - 9.0);
        painter.circle_stroke(crown, 7.0, (3.5, figure.stuff(0.5)));
    }
    let [depth, turn] = motion.picture.contact;
    at(depth, turn)
}
