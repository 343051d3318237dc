//! A column of air, cut open: a bore with its holes, or the vocal tract.

use std::f32::consts::FRAC_PI_2;

use antinode_dsp::picture::{Form, Hole, POINTS};
use egui::{Align2, Pos2, Rect, Stroke, Vec2, pos2, vec2};

use super::figure::{Figure, charged, stations};
use super::motion::{along, largest};
use crate::editor::theme::{self, BRASS, DIM, FAINT, INK, STEEL, WELL};
use crate::editor::widgets::paint::{arc, glowing_line, mix, round_line, sheet};

const WALL: f32 = 4.0;
/// The shares of the tract that run up the throat, and round into the mouth.
const THROAT: f32 = 0.12;
const BEND: f32 = 0.4;

/// The middle of the air at a place from 0 to 1, and the way to its upper wall.
fn axis(figure: &Figure, place: f32) -> (Pos2, Vec2) {
    let rect = figure.rect;
    if figure.motion.picture.form == Form::Bore {
        let x = egui::lerp(rect.left() + 44.0..=rect.right() - 56.0, place);
        return (pos2(x, rect.center().y + 4.0), Vec2::UP);
    }
    let length = (1.7 * rect.height()).min(0.9 * rect.width());
    let radius = BEND * length / FRAC_PI_2;
    let mouth = (1.0 - THROAT - BEND) * length;
    let pivot = pos2(
        rect.center().x + (radius - mouth) / 2.0,
        rect.top() + 0.26 * rect.height() + radius,
    );
    let angle = ((place - THROAT) / BEND).clamp(0.0, 1.0) * FRAC_PI_2;
    let outward = -Vec2::angled(angle);
    let straight = vec2((place - THROAT - BEND).max(0.0), (THROAT - place).max(0.0));
    (pivot + outward * radius + straight * length, outward)
}

pub fn locate(figure: &Figure, point: Pos2) -> f32 {
    let distance = |place: f32| axis(figure, place).0.distance(point);
    let places = stations(2 * POINTS).map(|(_, place)| place);
    (places.min_by(|a, b| distance(*a).total_cmp(&distance(*b)))).unwrap_or_default()
}

/// Returns the point of contact, unless the exciter is a mouthpiece and is drawn already.
pub fn paint(figure: &Figure) -> Option<Pos2> {
    let Figure {
        painter,
        motion,
        rect,
        ..
    } = *figure;
    let picture = &motion.picture;
    let is_bore = picture.form == Form::Bore;
    // A narrow bore is drawn wider than it is, to leave room for the wave.
    let widest = largest(&picture.profile).max(0.01);
    let radius = |place: f32| {
        let share = (along(&picture.profile, place) / widest).max(0.0);
        let mean = picture.profile.iter().sum::<f32>() / (POINTS as f32 * widest);
        let most = if is_bore { 0.36 - 0.2 * mean } else { 0.17 };
        share.powf(if is_bore { 0.6 } else { 1.0 }) * most * rect.height() + 1.5
    };
    let at = |place: f32, offset: f32| {
        let (middle, up) = axis(figure, place);
        middle + up * offset
    };
    let curve = |offset: &dyn Fn(usize, f32) -> f32| -> Vec<Pos2> {
        let points = stations(POINTS).map(|(index, place)| at(place, offset(index, place)));
        points.collect()
    };

    sheet(painter, [7, POINTS], |row, column| {
        let (place, side) = (column as f32 / (POINTS - 1) as f32, row as f32 / 3.0 - 1.0);
        let shade = figure.stuff(0.08 + 0.17 * side * side - 0.04 * side);
        let pressure = motion.now[column] * (0.5 - 0.2 * side * side);
        (at(place, side * radius(place)), charged(shade, pressure))
    });
    let haze = mix(DIM, BRASS, motion.life).gamma_multiply(0.4);
    for side in [-1.0, 1.0] {
        let envelope = curve(&|index, place| side * 0.8 * radius(place) * motion.reach[index]);
        painter.line(envelope, Stroke::new(1.0, haze));
        let wall = curve(&|_, place| side * (radius(place) + WALL / 2.0));
        round_line(painter, wall, WALL, figure.stuff(0.7 + 0.15 * side));
    }
    let wave = curve(&|index, place| 0.8 * radius(place) * motion.now[index]);
    let color = mix(BRASS, INK, 0.4).gamma_multiply((3.0 * motion.life).min(1.0));
    glowing_line(painter, wave, 1.6, color, motion.life);

    for hole in picture.holes.iter().flatten() {
        tonehole(figure, hole, at(hole.position, radius(hole.position)));
    }
    for ring in 1..=3 {
        let strength = (0.12 + 0.5 * motion.life) / ring as f32;
        let reach = radius(1.0).min(30.0) + 0.1 * rect.height();
        let centre = at(1.0, 0.0) - vec2(reach, 0.0);
        let front = arc(
            centre,
            reach + 4.0 + (0.05 * rect.height()).min(12.0) * ring as f32,
            1.1,
            2.04,
        );
        round_line(
            painter,
            front,
            1.5,
            mix(DIM, BRASS, motion.life).gamma_multiply(strength),
        );
    }
    if !is_bore {
        let name =
            |text, point, anchor| painter.text(point, anchor, text, theme::font(10.5), FAINT);
        name("Glottis", at(0.0, radius(0.0) + 14.0), Align2::RIGHT_BOTTOM);
        name("Lips", at(1.0, -radius(1.0) - 14.0), Align2::RIGHT_TOP);
    }
    if matches!(figure.exciter, "reed" | "jet" | "lips" | "glottis") {
        mouthpiece(figure, radius(0.0) + WALL / 2.0);
        return None;
    }
    let place = picture.contact[0];
    Some(at(place, radius(place) + WALL))
}

/// A chimney in the wall, under a pad that lifts as it opens.
fn tonehole(figure: &Figure, hole: &Hole, foot: Pos2) {
    let painter = figure.painter;
    let chimney = Rect::from_min_max(foot + vec2(-5.5, -11.0), foot + vec2(5.5, 1.0));
    painter.rect_filled(
        chimney,
        0.0,
        mix(WELL, BRASS, 0.35 * hole.opening * figure.motion.life),
    );
    for x in [chimney.left(), chimney.right()] {
        painter.vline(x, chimney.top()..=foot.y - 1.0, (2.0, figure.stuff(0.85)));
    }
    let pad = chimney.center_top() - vec2(0.0, 2.5 + 11.0 * hole.opening);
    let color = mix(INK, STEEL, hole.opening);
    painter.rect_filled(Rect::from_center_size(pad, vec2(18.0, 5.0)), 2.5, color);
}

/// Two blades that close on the breath, and move with the pressure behind them.
fn mouthpiece(figure: &Figure, radius: f32) {
    let (start, up) = axis(figure, 0.0);
    let (back, gap) = (up.rot90(), 3.0 + 2.5 * figure.motion.now[0]);
    let length = if figure.motion.picture.form == Form::Bore {
        32.0
    } else {
        12.0
    };
    for side in [-1.0, 1.0] {
        let blade = stations(10).map(|(_, along)| {
            let width = egui::lerp(radius..=gap, along * along * (3.0 - 2.0 * along));
            start + back * length * along + up * side * width
        });
        let color = if side < 0.0 { BRASS } else { DIM };
        round_line(figure.painter, blade.collect(), 3.0, color);
    }
}
