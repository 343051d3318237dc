//! What the drawings of all objects share.

use antinode_dsp::picture::Form;
use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, vec2};

use super::motion::Motion;
use super::{bar, bore, rim, string, surface};
use crate::editor::theme::{BLUE, BRASS, DIM, INK, STEEL, WELL};
use crate::editor::widgets::paint::{mix, pool, round_line};

/// Rubber, wood, glass and steel.
const MATERIALS: [Color32; 4] = [
    Color32::from_rgb(0x6a, 0x64, 0x68),
    Color32::from_rgb(0xa8, 0x74, 0x48),
    Color32::from_rgb(0x86, 0xb4, 0xb8),
    Color32::from_rgb(0xa4, 0xac, 0xba),
];

/// An object in its place.
pub struct Figure<'a> {
    pub painter: &'a Painter,
    pub rect: Rect,
    pub motion: &'a Motion,
    /// From 0 to 1, like the parameter.
    pub material: f32,
    /// The names of the exciter and of the object's shape.
    pub exciter: &'a str,
    pub shape: &'a str,
}

impl Figure<'_> {
    pub fn paint(&self) {
        let light = mix(STEEL, BRASS, self.motion.life).gamma_multiply(0.09);
        pool(
            self.painter,
            self.rect.center(),
            self.rect.size() * 0.56,
            light,
        );
        let contact = match self.motion.picture.form {
            Form::Bar => Some(bar::paint(self)),
            Form::Bore | Form::Tract => bore::paint(self),
            Form::Rectangle | Form::Ell | Form::Disc => Some(surface::paint(self)),
            Form::Rim => Some(rim::paint(self)),
            _ => Some(string::paint(self)),
        };
        if let Some(contact) = contact {
            self.paint_exciter(contact);
        }
    }

    /// The point of the object that lies under a point of the window, as a picture's contact.
    pub fn locate(&self, point: Pos2) -> [f32; 2] {
        let place = match self.motion.picture.form {
            Form::Bar => [bar::locate(self, point), 0.5],
            Form::Bore | Form::Tract => [bore::locate(self, point), 0.5],
            Form::Rectangle | Form::Ell | Form::Disc => surface::locate(self, point),
            Form::Rim => rim::locate(self, point),
            _ => [string::locate(self, point), 0.5],
        };
        place.map(|share| share.clamp(0.0, 1.0))
    }

    /// The colour of the material, in a light from 0 to 1.
    pub fn stuff(&self, light: f32) -> Color32 {
        let place = self.material.clamp(0.0, 1.0) * 3.0;
        let below = (place as usize).min(2);
        let color = mix(MATERIALS[below], MATERIALS[below + 1], place - below as f32);
        mix(WELL, color, light)
    }

    fn paint_exciter(&self, contact: Pos2) {
        let painter = self.painter;
        // Near the top it is drawn smaller, to keep clear of the words above.
        let headroom = (contact.y - self.rect.top()) / 78.0;
        let scale = (self.rect.height() / 220.0).min(headroom).clamp(0.4, 1.4);
        let at = |x: f32, y: f32| contact + vec2(x, y) * scale;
        let line = |points: &[(f32, f32)], width: f32, color| {
            let points = points.iter().map(|&(x, y)| at(x, y)).collect();
            round_line(painter, points, width * scale, color);
        };
        let wood = mix(WELL, MATERIALS[1], 0.85);
        match self.exciter {
            "bow" => {
                line(&[(-9.0, 62.0), (11.0, -76.0)], 2.0, INK.gamma_multiply(0.8));
                line(
                    &[
                        (-3.0, 80.0),
                        (0.0, 56.0),
                        (7.0, -5.0),
                        (18.0, -68.0),
                        (11.0, -78.0),
                    ],
                    2.4,
                    wood,
                );
                line(&[(-7.0, 64.0), (-5.5, 54.0)], 7.0, STEEL);
            }
            "mallet" | "sample" => {
                line(&[(0.0, -17.0), (52.0, -68.0)], 2.6, wood);
                painter.circle_filled(at(0.0, -17.0), 9.0 * scale, DIM);
                pool(painter, at(-2.5, -20.0), vec2(7.0, 7.0) * scale, INK);
            }
            "pluck" => {
                let outline = [
                    (0, -5),
                    (-7, -16),
                    (-10, -26),
                    (-6, -31),
                    (6, -31),
                    (10, -26),
                    (7, -16),
                ];
                let points = outline.map(|(x, y)| at(x as f32, y as f32)).to_vec();
                painter.add(Shape::convex_polygon(points, DIM, Stroke::new(1.0, INK)));
            }
            "roll" => {
                painter.circle_filled(at(0.0, -10.0), 9.0 * scale, mix(BLUE, WELL, 0.35));
                pool(painter, at(-2.5, -13.0), vec2(6.0, 6.0) * scale, INK);
            }
            "scrape" => {
                line(&[(0.0, -2.0), (8.0, -15.0)], 1.5, INK);
                line(&[(8.0, -15.0), (34.0, -57.0)], 5.0, STEEL);
            }
            _ => {
                line(&[(0.0, -40.0), (0.0, -11.0)], 1.5, DIM);
                line(&[(-4.5, -16.0), (0.0, -10.0), (4.5, -16.0)], 1.5, DIM);
            }
        }
        pool(
            painter,
            contact,
            vec2(14.0, 14.0),
            BRASS.gamma_multiply(0.5 * self.motion.life),
        );
        painter.circle(contact, 3.2, BRASS, (1.0, WELL));
    }
}

/// Tints a colour brass for a crest and blue for a trough.
pub fn charged(color: Color32, value: f32) -> Color32 {
    mix(color, if value > 0.0 { BRASS } else { BLUE }, value.abs())
}

/// Each index of a line, with its place from 0 to 1.
pub fn stations(count: usize) -> impl DoubleEndedIterator<Item = (usize, f32)> + Clone {
    (0..count).map(move |index| (index, index as f32 / (count - 1) as f32))
}
