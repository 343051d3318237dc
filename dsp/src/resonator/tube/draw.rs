//! The picture of a tube.

use super::Tube;
use super::lattice::OPEN_HOLES;
use crate::patch::TubeEnd;
use crate::picture::{Form, Hole, POINTS, Partial, Picture};
use crate::primitive::delay::DelayMemory;
use crate::primitive::lanes::*;
use crate::primitive::loss::DECAY_NEPERS;

/// The share of the picture that the sounding bore takes, above the open holes.
const SOUNDING_SHARE: f32 = 0.7;
const HOLES_APART: f32 = 0.08;
const CLOSED_HOLES: usize = 4;
const VENT_POSITION: f32 = 0.2;

impl<S: Simd> Tube<S> {
    pub(super) fn draw_lane(&self, lane: usize, memory: &DelayMemory<S>, picture: &mut Picture) {
        picture.form = Form::Bore;
        let holes = self.end == TubeEnd::Holes;
        let sounding = if holes { SOUNDING_SHARE } else { 1.0 };
        let reflection = if self.end == TubeEnd::Stopped {
            1.0
        } else {
            -1.0
        };
        let (trip, cone) = (self.lengths[0][lane], self.geometry.cone[lane]);
        let wave = |delay: f32| self.bore.line.peek(memory, lane, (delay as u32).max(1));
        for point in 0..POINTS {
            let x = point as f32 / (POINTS - 1) as f32;
            let travelled = 0.5 * trip * (x / sounding).min(1.0);
            picture.line[point] = wave(travelled) + reflection * wave(trip - travelled);
            let body = 0.4 + cone * (0.5 * x - 0.25);
            let flare = if reflection > 0.0 { 0.0 } else { x.powi(16) };
            picture.profile[point] = body + (1.0 - body) * flare;
        }
        let mut hole = |index: usize, position, opening| {
            picture.holes[index] = Some(Hole { position, opening });
        };
        hole(0, VENT_POSITION, self.geometry.vent[lane]);
        for index in (0..CLOSED_HOLES + OPEN_HOLES).filter(|_| holes) {
            let position = SOUNDING_SHARE + HOLES_APART * (index as f32 - CLOSED_HOLES as f32);
            let open = index.checked_sub(CLOSED_HOLES);
            let opening = open.map_or(0.0, |open| self.geometry.openings[open][lane]);
            hole(index + 1, position, opening);
        }
        self.list_partials(lane, picture);
    }

    /// The modes that the mouthpiece reaches, up to a little above the cutoff.
    fn list_partials(&self, lane: usize, picture: &mut Picture) {
        let (pitch_hz, stub) = (picture.pitch_hz, self.geometry.stub[lane]);
        let step = if self.end == TubeEnd::Stopped { 2 } else { 1 };
        let modes = (1..=picture.partials.len())
            .step_by(step)
            .map(|mode| mode as f32);
        let partials = modes
            .take_while(|mode| mode * pitch_hz < 2.0 * self.geometry.cutoff_hz[lane])
            .filter(|mode| (std::f32::consts::PI * mode * stub).sin().abs() > 0.1)
            .map(|mode| Partial {
                hz: mode * pitch_hz,
                level: 0.0,
                decay_s: DECAY_NEPERS / (self.decay_per_s[lane] * mode.sqrt()),
            });
        for (slot, partial) in picture.partials.iter_mut().zip(partials) {
            *slot = Some(partial);
        }
    }
}
