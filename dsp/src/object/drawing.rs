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
        picture.aspect = self.settings.aspect[lane];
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
        let simd = self.settings.aspect.simd;
        let rows = &displacements[..object.rows().min(DRAWN_ROWS)];
        let height = |point: [f32; 2]| {
            simd.vectorize(
                #[inline(always)]
                || {
                    let (place, mut sum) = (object.geometry.locate(point), splat(simd, 0.0));
                    for (row, &moved) in rows.iter().enumerate() {
                        sum += object.geometry.shapes(simd, row, &place)
                            * Lanes::simd_from(simd, moved);
                    }
                    sum.reduce_sum()
                },
            )
        };
        trace(&height, picture);
    }
}

fn trace(height: &dyn Fn([f32; 2]) -> f32, picture: &mut Picture) {
    let share = |index: usize, count: usize| index as f32 / (count - 1) as f32;
    if matches!(picture.form, Form::Rectangle | Form::Ell | Form::Disc) {
        for (down, line) in picture.surface.iter_mut().enumerate() {
            for (along, drawn) in line.iter_mut().enumerate() {
                *drawn = height([share(along, GRID), share(down, GRID)]);
            }
        }
    } else {
        for (along, drawn) in picture.line.iter_mut().enumerate() {
            *drawn = height([share(along, POINTS), 0.5]);
        }
    }
}
