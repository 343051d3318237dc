//! A membrane or a plate in perspective, with sand on its nodal lines.

use std::f32::consts::TAU;

use antinode_dsp::picture::{Form, GRID};
use egui::{Color32, Pos2, Stroke, Vec2, vec2};

use super::figure::{Figure, charged, stations};
use super::motion::{along, largest};
use crate::editor::theme::INK;
use crate::editor::widgets::paint::{heading, mix, pool, sheet};

/// How much of its depth a surface shows, at this tilt.
const TILT: f32 = 0.46;
/// How much wider the near edge is than the far one.
const PERSPECTIVE: f32 = 0.26;
const THICKNESS: f32 = 6.0;
const SAND_GRAINS: usize = 2600;

/// The surface's width and its foreshortened depth.
fn size(figure: &Figure) -> Vec2 {
    let picture = &figure.motion.picture;
    let aspect = match picture.form {
        Form::Rectangle => picture.aspect.clamp(0.2, 8.0),
        _ => 1.0,
    };
    let room = figure.rect.size() * vec2(0.8, 0.76);
    let width = room.x.min(room.y / TILT * aspect);
    vec2(width, width / aspect * TILT)
}

/// Where a place on the surface, from 0 to 1 each way, lies at rest.
fn project(figure: &Figure, place: Vec2) -> Pos2 {
    let from_centre = place - Vec2::splat(0.5);
    let nearness = vec2(1.0 + PERSPECTIVE * from_centre.y, 1.0);
    figure.rect.center() + from_centre * nearness * size(figure)
}

pub fn locate(figure: &Figure, point: Pos2) -> [f32; 2] {
    let Vec2 { x, y } = (point - figure.rect.center()) / size(figure);
    let y = y.clamp(-0.5, 0.5);
    [x / (1.0 + PERSPECTIVE * y) + 0.5, y + 0.5]
}

fn sample(values: &[f32], place: Vec2) -> f32 {
    let down = place.y.clamp(0.0, 1.0) * (GRID - 1) as f32;
    let row = (down as usize).min(GRID - 2);
    let across = |row: usize| along(&values[row * GRID..][..GRID], place.x);
    egui::lerp(across(row)..=across(row + 1), down - row as f32)
}

fn covers(form: Form, place: Vec2, margin: f32) -> bool {
    let from_centre = place - Vec2::splat(0.5);
    let square = from_centre.abs().max_elem() <= 0.5 - margin;
    match form {
        Form::Disc => from_centre.length() <= 0.5 - margin,
        Form::Ell => square && from_centre.min_elem() <= -margin,
        _ => square,
    }
}

fn outline(form: Form) -> Vec<Vec2> {
    let corners: &[[f32; 2]] = match form {
        Form::Disc => {
            let around = stations(97).map(|(_, turn)| Vec2::splat(0.5) + heading(TAU * turn) / 2.0);
            return around.collect();
        }
        Form::Ell => &[
            [0., 0.],
            [1., 0.],
            [1., 0.5],
            [0.5, 0.5],
            [0.5, 1.],
            [0., 1.],
            [0., 0.],
        ],
        _ => &[[0., 0.], [1., 0.], [1., 1.], [0., 1.], [0., 0.]],
    };
    let side = |ends: &[[f32; 2]]| {
        let (from, to) = (Vec2::from(ends[0]), Vec2::from(ends[1]));
        stations(GRID)
            .skip(1)
            .map(move |(_, share)| from + (to - from) * share)
    };
    [Vec2::ZERO]
        .into_iter()
        .chain(corners.windows(2).flat_map(side))
        .collect()
}

/// Returns the point of contact.
pub fn paint(figure: &Figure) -> Pos2 {
    let Figure {
        painter,
        motion,
        rect,
        ..
    } = *figure;
    let form = motion.picture.form;
    let height = |place| sample(&motion.now, place);
    let at = |place| project(figure, place) - vec2(0.0, height(place) * 0.15 * rect.height());
    let vertex = |place: Vec2| {
        let step = vec2(0.03, 0.04);
        let slope = height(place + step) - height(place - step);
        let sheen = 0.12 * (1.0 - 1.6 * (place - vec2(0.35, 0.4)).length());
        let color = figure.stuff(0.3 + sheen + 0.35 * slope);
        (at(place), charged(color, 0.8 * height(place)))
    };

    let shadow = rect.center() + vec2(0.0, 0.12 * rect.height());
    pool(painter, shadow, size(figure) * 0.66, Color32::BLACK);
    let rim: Vec<Pos2> = outline(form).into_iter().map(at).collect();
    let under = |point: &Pos2| *point + vec2(0.0, THICKNESS);
    sheet(painter, [2, rim.len()], |row, column| {
        (
            [rim[column], under(&rim[column])][row],
            figure.stuff([0.4, 0.2][row]),
        )
    });
    painter.line(
        rim.iter().map(under).collect(),
        Stroke::new(1.0, figure.stuff(0.3)),
    );
    const STEPS: usize = 36;
    let share = |step: usize| step as f32 / STEPS as f32;
    let patch = |corner: Vec2, size: Vec2| {
        sheet(painter, [STEPS + 1; 2], |row, column| {
            vertex(corner + size * vec2(share(column), share(row)))
        });
    };
    match form {
        Form::Disc => sheet(painter, [STEPS / 2 + 1, 2 * STEPS + 1], |ring, spoke| {
            vertex(Vec2::splat(0.5) + heading(TAU * share(spoke) / 2.0) * share(ring))
        }),
        Form::Ell => {
            patch(Vec2::ZERO, vec2(1.0, 0.5));
            patch(vec2(0.0, 0.5), vec2(0.5, 0.5));
        }
        _ => patch(Vec2::ZERO, vec2(1.0, 1.0)),
    }

    let thread = Stroke::new(1.0, INK.gamma_multiply(0.07));
    for (_, across) in stations(13).skip(1).take(11) {
        for place in [|a, b| vec2(a, b), |a, b| vec2(b, a)] {
            let places = stations(2 * STEPS + 1).map(|(_, along)| place(across, along));
            let covered = places.filter(|&place| covers(form, place, 0.0));
            painter.line(covered.map(at).collect(), thread);
        }
    }
    sand(figure, &at);
    painter.line(rim, Stroke::new(1.5, mix(figure.stuff(0.9), INK, 0.15)));
    at(motion.picture.contact.into())
}

/// Grains strewn evenly, each of which has slid most of the way to the nearest nodal line.
fn sand(figure: &Figure, at: &dyn Fn(Vec2) -> Pos2) {
    let Some(shape) = figure.motion.nodal_shape() else {
        return;
    };
    let (form, peak) = (figure.motion.picture.form, largest(shape));
    let mut mesh = egui::Mesh::default();
    for grain in 0..SAND_GRAINS {
        // Steps by powers of the plastic number, which never fall into rows.
        let spread = |step: f32| (grain as f32 * step).fract();
        let mut place = vec2(spread(0.754_877_7), spread(0.569_840_3));
        let mut slope = Vec2::ZERO;
        for _ in 0..3 {
            let rise = |step: Vec2| sample(shape, place + step) - sample(shape, place - step);
            slope = vec2(rise(vec2(0.02, 0.0)), rise(vec2(0.0, 0.02))) / 0.04;
            let slide = slope * sample(shape, place) / slope.length_sq().max(1e-12);
            place -= slide * (0.06 / slide.length().max(1e-6)).min(1.0);
        }
        let settled = sample(shape, place).abs() < 0.01 * slope.length() && slope.length() > peak;
        let scatter = vec2(
            spread(0.414_213_6) - spread(0.302_775_6),
            spread(0.732_050_8) - spread(0.236_068),
        );
        if settled && covers(form, place, 0.035) {
            let speck = egui::Rect::from_center_size(at(place + scatter * 0.012), Vec2::splat(1.3));
            mesh.add_colored_rect(speck, INK.gamma_multiply(0.55));
        }
    }
    figure.painter.add(mesh);
}
