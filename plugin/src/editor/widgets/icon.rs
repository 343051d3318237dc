//! Line icons, drawn on a grid that runs from -8 to 8.

use std::f32::consts::{PI, TAU};

use egui::{Color32, Painter, Pos2, Rect, Shape, StrokeKind, Vec2, vec2};

use super::paint::{arc, heading, round_line};

const PEN: f32 = 1.5;

#[derive(Clone, Copy, PartialEq)]
pub enum Icon {
    Left,
    Right,
    Down,
    Up,
    Undo,
    Redo,
    Star,
    FullStar,
    Dice,
    Blank,
    Save,
    Close,
    Plus,
    Play,
    Stop,
    Folder,
    Keys,
}

impl Icon {
    pub fn paint(self, painter: &Painter, centre: Pos2, color: Color32) {
        let place = |points: &[(f32, f32)]| -> Vec<Pos2> {
            points.iter().map(|&(x, y)| centre + vec2(x, y)).collect()
        };
        let line = |points: &[(f32, f32)]| round_line(painter, place(points), PEN, color);
        let outline = |points| painter.extend([Shape::closed_line(points, (PEN - 0.2, color))]);
        let fill = |points| painter.extend([Shape::convex_polygon(points, color, (0.0, color))]);
        let frame = |size: Vec2| {
            let rect = Rect::from_center_size(centre, size);
            painter.rect_stroke(rect, 3.0, (PEN - 0.2, color), StrokeKind::Inside);
        };
        let dots = |points: &[(f32, f32)], radius: f32| {
            for point in place(points) {
                painter.circle_filled(point, radius, color);
            }
        };
        match self {
            Self::Left => line(&[(2.0, -4.5), (-2.5, 0.0), (2.0, 4.5)]),
            Self::Right => line(&[(-2.0, -4.5), (2.5, 0.0), (-2.0, 4.5)]),
            Self::Down => line(&[(-3.5, -1.5), (0.0, 2.0), (3.5, -1.5)]),
            Self::Up => {
                line(&[(-4.0, -1.0), (0.0, -5.0), (4.0, -1.0)]);
                line(&[(0.0, -5.0), (0.0, 5.0)]);
            }
            Self::Undo | Self::Redo => {
                let side = if self == Self::Undo { 1.0 } else { -1.0 };
                let mut path = place(&[(-6.0 * side, -3.0)]);
                path.extend(arc(centre + vec2(2.0 * side, 1.0), 4.0, 0.0, PI * side));
                path.extend(place(&[(-2.0 * side, 5.0)]));
                round_line(painter, path, PEN, color);
                line(&[(-3.0 * side, -6.0), (-6.0 * side, -3.0), (-3.0 * side, 0.0)]);
            }
            Self::Star | Self::FullStar => {
                let corner = |n: usize| centre + heading(n as f32 * TAU / 10.0) * [6.5, 3.0][n % 2];
                outline((0..10).map(corner).collect());
                for n in (1..10).step_by(2).filter(|_| self == Self::FullStar) {
                    fill(vec![centre, corner(n), corner(n + 1), corner(n + 2)]);
                }
            }
            Self::Dice => {
                frame(Vec2::splat(15.0));
                dots(&[(-3.0, -3.0), (0.0, 0.0), (3.0, 3.0)], 1.2);
                dots(&[(3.0, -3.0), (-3.0, 3.0)], 1.2);
            }
            Self::Blank => outline(place(&[
                (-5.0, -6.5),
                (1.5, -6.5),
                (5.0, -3.0),
                (5.0, 6.5),
                (-5.0, 6.5),
            ])),
            Self::Save => {
                line(&[(0.0, -6.0), (0.0, 2.0)]);
                line(&[(-3.0, -1.0), (0.0, 2.0), (3.0, -1.0)]);
                line(&[(-6.0, 2.0), (-6.0, 6.0), (6.0, 6.0), (6.0, 2.0)]);
            }
            Self::Close => {
                line(&[(-3.5, -3.5), (3.5, 3.5)]);
                line(&[(3.5, -3.5), (-3.5, 3.5)]);
            }
            Self::Plus => {
                line(&[(-4.5, 0.0), (4.5, 0.0)]);
                line(&[(0.0, -4.5), (0.0, 4.5)]);
            }
            Self::Play => fill(place(&[(-3.5, -5.0), (5.0, 0.0), (-3.5, 5.0)])),
            Self::Stop => fill(place(&[(-4.0, -4.0), (4.0, -4.0), (4.0, 4.0), (-4.0, 4.0)])),
            Self::Folder => outline(place(&[
                (-6.5, -5.0),
                (-2.0, -5.0),
                (0.0, -3.0),
                (6.5, -3.0),
                (6.5, 5.0),
                (-6.5, 5.0),
            ])),
            Self::Keys => {
                frame(vec2(17.0, 13.0));
                dots(&[(-4.5, -2.0), (-1.5, -2.0), (1.5, -2.0), (4.5, -2.0)], 0.9);
                line(&[(-3.0, 2.2), (3.0, 2.2)]);
            }
        }
    }
}
