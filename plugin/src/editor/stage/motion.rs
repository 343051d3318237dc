//! Turns glimpses of a vibration into motion that the eye can follow.
//!
//! Pictures come in step with the note's period, which slows a string or a bore as a stroboscope
//! does. The modes of other objects are in no such step and would only flicker. So the principal
//! components of the latest pictures, which are the shapes of the strongest modes, are each swung
//! at a slow pace of their own.

use std::collections::VecDeque;
use std::f32::consts::TAU;

use antinode_dsp::picture::{Form, Picture};

const KEPT_PICTURES: usize = 24;
/// How fast each of the strongest shapes swings.
const SWINGS_HZ: [f32; 3] = [0.7, 1.13, 1.71];
const TRAILS: usize = 7;
/// With no picture for this long, the voice has ended or the host has stopped.
const STALE_S: f32 = 0.25;
const FADE_S: f32 = 0.12;
/// How long a loud moment goes on setting the scale.
const SCALE_MEMORY_S: f32 = 6.0;

#[derive(Default)]
pub struct Motion {
    pub picture: Picture,
    /// The line, or the surface row by row, from about -1 to 1.
    pub now: Vec<f32>,
    /// The line as it lately was, newest first.
    pub trails: VecDeque<Vec<f32>>,
    /// How far each point swings, from 0 to 1.
    pub reach: Vec<f32>,
    /// How strongly the object moves, from 0 at rest to 1.
    pub life: f32,
    recent: VecDeque<Vec<f32>>,
    /// Each of unit length, with its strength.
    shapes: [(Vec<f32>, f32); SWINGS_HZ.len()],
    /// The largest value in the recent pictures, and in the note so far.
    amplitude: f32,
    loudest: f32,
    stale_s: f32,
    phases: [f32; SWINGS_HZ.len()],
}

impl Motion {
    /// An object at rest that remembers how it moved in these pictures.
    pub fn resting(pictures: Vec<Picture>) -> Self {
        let mut motion = Self::default();
        motion.take(Picture::default());
        pictures
            .into_iter()
            .for_each(|picture| motion.take(picture));
        motion.stale_s = STALE_S;
        motion
    }

    pub fn is_moving(&self) -> bool {
        self.life > 0.0 || self.stale_s < STALE_S && !self.recent.is_empty()
    }

    pub fn take(&mut self, picture: Picture) {
        let values = match picture.form {
            Form::Rectangle | Form::Ell | Form::Disc => picture.surface.as_flattened(),
            _ => &picture.line,
        };
        let finite = |&value: &f32| if value.is_finite() { value } else { 0.0 };
        let values: Vec<f32> = values.iter().map(finite).collect();
        if picture.form != self.picture.form || !self.is_moving() {
            *self = Self {
                now: vec![0.0; values.len()],
                reach: vec![0.0; values.len()],
                ..Self::default()
            };
        }
        self.recent.truncate(KEPT_PICTURES - 1);
        self.recent.push_front(values);
        (self.picture, self.stale_s) = (picture, 0.0);
        self.measure_reach();
        self.loudest = self.loudest.max(self.amplitude);
        if self.amplitude > f32::MIN_POSITIVE && !self.is_strobed() {
            self.refine_shapes();
        }
    }

    fn is_strobed(&self) -> bool {
        matches!(self.picture.form, Form::String | Form::Bore | Form::Tract)
    }

    fn measure_reach(&mut self) {
        // A strobed cycle outlasts the recent pictures, so its reach must be remembered longer.
        let kept = self.amplitude * if self.is_strobed() { 0.995 } else { 0.97 };
        self.amplitude = kept.max(largest(&self.recent[0]));
        for (reach, value) in self.reach.iter_mut().zip(&self.recent[0]) {
            *reach = (*reach * kept).max(value.abs()) / self.amplitude.max(f32::MIN_POSITIVE);
        }
    }

    /// One step of orthogonal iteration, which keeps each shape's sign from picture to picture.
    fn refine_shapes(&mut self) {
        for index in 0..self.shapes.len() {
            let (found, rest) = self.shapes.split_at_mut(index);
            let (shape, strength) = &mut rest[0];
            let mut next = vec![0.0; self.now.len()];
            for values in &self.recent {
                let share = dot(values, shape) / self.amplitude;
                add(&mut next, values, share / self.amplitude);
            }
            // A trace of the newest picture starts a shape, and lets a new mode in.
            add(&mut next, &self.recent[0], 1e-3 / self.amplitude);
            for (other, _) in found {
                let overlap = dot(&next, other);
                add(&mut next, other, -overlap);
            }
            let length = dot(&next, &next).sqrt();
            next.iter_mut().for_each(|value| *value /= length.max(1e-6));
            (*shape, *strength) = (next, length.sqrt());
        }
    }

    pub fn advance(&mut self, elapsed_s: f32) {
        if !self.is_moving() {
            return;
        }
        self.stale_s += elapsed_s;
        self.loudest = (self.loudest * (-elapsed_s / SCALE_MEMORY_S).exp()).max(self.amplitude);
        let target = match self.stale_s < STALE_S && self.amplitude > f32::MIN_POSITIVE {
            true => (self.amplitude / self.loudest).powf(0.6),
            false => 0.0,
        };
        self.life = target.max(self.life * (-elapsed_s / FADE_S).exp());
        if self.life < 0.004 {
            self.life = 0.0;
        }
        let (mut next, lag_s) = (vec![0.0; self.now.len()], 0.03);
        if self.is_strobed() {
            let scale = self.life / self.amplitude.max(f32::MIN_POSITIVE);
            add(&mut next, &self.recent[0], scale);
        } else {
            self.swing(&mut next, elapsed_s);
        }
        let share = 1.0 - (-elapsed_s / lag_s).exp();
        for (now, next) in self.now.iter_mut().zip(next) {
            *now += (next - *now) * share;
        }
        self.trails.truncate(2 * TRAILS);
        self.trails.push_front(self.now.clone());
    }

    fn swing(&mut self, sum: &mut [f32], elapsed_s: f32) {
        let peaks = (self.shapes.iter()).map(|(shape, strength)| strength * largest(shape));
        let scale = self.life / peaks.sum::<f32>().max(f32::MIN_POSITIVE);
        for (((shape, strength), phase), hz) in
            self.shapes.iter().zip(&mut self.phases).zip(SWINGS_HZ)
        {
            *phase = (*phase + hz * elapsed_s).fract();
            add(sum, shape, (TAU * *phase).cos() * strength * scale);
        }
    }

    /// The strongest shape that has both crests and troughs, and so has nodes.
    pub fn nodal_shape(&self) -> Option<&[f32]> {
        let strongest = self.shapes[0].1;
        let has_nodes = |(shape, strength): &&(Vec<f32>, f32)| {
            let floor = 0.2 * largest(shape);
            let reaches = |sign: f32| shape.iter().any(|value| sign * value > floor);
            *strength > 0.02 * strongest && reaches(1.0) && reaches(-1.0)
        };
        self.shapes
            .iter()
            .find(has_nodes)
            .map(|(shape, _)| &**shape)
    }
}

pub fn largest<'a>(values: impl IntoIterator<Item = &'a f32>) -> f32 {
    values.into_iter().fold(0.0, |most, x| x.abs().max(most))
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add(sum: &mut [f32], values: &[f32], scale: f32) {
    for (sum, value) in sum.iter_mut().zip(values) {
        *sum += value * scale;
    }
}

/// The value at a place from 0 to 1 along a line.
pub fn along(values: &[f32], place: f32) -> f32 {
    let place = place.clamp(0.0, 1.0) * (values.len() - 1) as f32;
    let index = (place as usize).min(values.len() - 2);
    egui::lerp(values[index]..=values[index + 1], place - index as f32)
}

#[cfg(test)]
mod tests {
    use antinode_dsp::picture::POINTS;

    use super::*;

    fn mode(number: f32) -> [f32; POINTS] {
        std::array::from_fn(|at| (number * TAU / 2.0 * at as f32 / (POINTS - 1) as f32).sin())
    }

    fn glimpse(frame: usize, scale: f32) -> Picture {
        let mut picture = Picture::default();
        picture.form = Form::Bar;
        add(
            &mut picture.line,
            &mode(2.0),
            scale * (2.1 * frame as f32).cos(),
        );
        add(
            &mut picture.line,
            &mode(5.0),
            scale * 0.3 * (0.77 * frame as f32).cos(),
        );
        picture
    }

    #[test]
    fn flickering_modes_are_found_and_move_smoothly_at_any_scale() {
        for scale in [1e-9, 1.0, 1e6] {
            let (mut motion, mut widest) = (Motion::default(), 0.0f32);
            for frame in 0..200 {
                motion.take(glimpse(frame, scale));
                let before = motion.now.clone();
                motion.advance(1.0 / 60.0);
                let jump = motion.now.iter().zip(before).map(|(a, b)| (a - b).abs());
                assert!(frame < 30 || jump.fold(0.0, f32::max) < 0.12);
                widest = widest.max(largest(&motion.now));
            }
            assert!((0.7..=1.01).contains(&widest), "{widest}");
            for ((shape, _), number) in motion.shapes.iter().zip([2.0, 5.0]) {
                let truth = mode(number);
                assert!(dot(shape, &truth).abs() > 0.98 * dot(&truth, &truth).sqrt());
            }
        }
    }

    #[test]
    fn it_comes_to_rest_when_the_pictures_stop() {
        let mut motion = Motion::default();
        motion.take(glimpse(0, 1.0));
        motion.advance(0.02);
        assert!(motion.life > 0.9);
        (0..60).for_each(|_| motion.advance(0.02));
        assert!(!motion.is_moving());
    }
}
