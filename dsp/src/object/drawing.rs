//! An object's picture, as the sum of its mode shapes.

use super::{Objects, in_lane};
use crate::picture::{Form, GRID, POINTS, Partial, Picture};
use crate::primitive::lanes::*;

/// Higher modes are too fine for the grid, and move too little to see.
const DRAWN_ROWS: usize = 4;
const NEPERS_IN_60_DB: f32 = 6.908;

impl<S: Simd, const ROWS: usize> Objects<S, ROWS> {
    /// Draws one voice. `motion` gives a mode's present displacement and its velocity's amplitude.
    #[inline(never)]
    pub fn draw(&self, lane: usize, motion: &dyn Fn(usize) -> (f32, f32), picture: &mut Picture) {
        let object = self.voice(lane);
        picture.form = object.geometry.form;
        if picture.form == Form::Rectangle {
            picture.aspect = self.settings.build[0][lane];
        }
        picture.contact = in_lane(&self.settings.contact, lane);
        let mut displacements = [[0.0; LANES]; DRAWN_ROWS];
        for (index, partial) in picture.partials.iter_mut().enumerate().take(object.count) {
            let (mode, (displacement, level)) = (object.mode(index), motion(index));
            *partial = Some(Partial {
                hz: mode.hz,
                level: level * (mode.pickups[0].abs() + mode.pickups[1].abs()) / 2.0,
                decay_s: NEPERS_IN_60_DB / mode.decay_per_s,
            });
            if let Some(drawn) = displacements.as_flattened_mut().get_mut(index) {
                *drawn = displacement;
            }
        }
        let simd = self.settings.pitch_hz.simd;
        let rows = object.rows().min(DRAWN_ROWS);
        let height = |point: [f32; 2]| {
            let mut shapes = [splat(simd, 0.0); DRAWN_ROWS];
            object
                .geometry
                .shapes(simd, point, object.seed, &mut shapes[..rows]);
            let mut sums = [0.0; LANES];
            for (shapes, moved) in shapes.iter().zip(&displacements) {
                sums = std::array::from_fn(|lane| sums[lane] + shapes[lane] * moved[lane]);
            }
            sums.iter().sum()
        };
        trace(&height, picture);
        for (drawn, thickness) in picture.profile.iter_mut().zip(&object.geometry.thickness) {
            *drawn = *thickness;
        }
    }
}

fn trace(height: &dyn Fn([f32; 2]) -> f32, picture: &mut Picture) {
    let share = |index: usize, count: usize| index as f32 / (count - 1) as f32;
    let form = picture.form;
    if matches!(form, Form::Rectangle | Form::Ell | Form::Disc) {
        for (down, line) in picture.surface.iter_mut().enumerate() {
            for (along, drawn) in line.iter_mut().enumerate() {
                *drawn = height([share(along, GRID), share(down, GRID)]);
            }
        }
    } else {
        for (point, drawn) in picture.line.iter_mut().enumerate() {
            let x = share(point, POINTS);
            *drawn = height(if form == Form::Rim {
                [0.0, x]
            } else {
                [x, 0.5]
            });
        }
    }
}
