//! Early reflections: the first images of the source in the floor, walls and ceiling of a box.
//!
//! Every image has the source's own polarity, and reaches both sides at once. So the sum of the
//! sides is the same room as either, and nothing cancels in mono.

use super::ring::{Rings, Taps};
use super::{Fader, Frame, flush};
use crate::patch::{Param, Patch};

const SIZE: Param = Param::named("room.size");
const EARLY: Param = Param::named("room.early");
const DISTANCE: Param = Param::named("room.distance");

const SOUND_M_S: f32 = 343.0;
/// The largest room's length, width and height, and the smallest's share of them.
const HALL_M: [f32; 3] = [31.0, 19.0, 12.0];
const SMALLEST_SCALE: f32 = 0.2;
/// Off the room's axis, so that no two images arrive together: shares of its length and width.
const SOURCE: [f32; 2] = [0.17, 0.44];
const LISTENER_WIDTH: f32 = 0.53;
/// The heights of the instrument and the listener.
const HEIGHTS_M: [f32; 2] = [1.1, 1.5];
/// The listener's distance as a share of the length, from no `room.distance` to full.
const DISTANCES: [f32; 2] = [0.1, 0.55];
/// How often each image is mirrored along the length, the width and the height. The floor's own is
/// left out, since a microphone is placed to avoid its comb.
const IMAGES: [[i8; 3]; 12] = [
    [-1, 0, 0],
    [1, 0, 0],
    [0, -1, 0],
    [0, 1, 0],
    [0, 0, 1],
    [-1, -1, 0],
    [-1, 1, 0],
    [0, -1, 1],
    [0, 1, 1],
    [-1, 0, 1],
    [0, 2, 0],
    [0, -2, 0],
];
/// What a wall keeps of a wave's amplitude, and above where it keeps less.
const WALL_GAIN: f32 = 0.8;
const WALL_HZ: f32 = 6000.0;
/// The reflections' amplitude for each unit of `room.mix`, at full `room.early`.
const LEVEL: f32 = 2.5;

pub(super) struct Early {
    rate_hz: f32,
    ring: Rings<1>,
    taps: [Taps<1>; IMAGES.len()],
    /// The size and the distance that the images were found for.
    found_for: [f32; 2],
    delays: [usize; IMAGES.len()],
    gains: [Frame; IMAGES.len()],
    level: Fader,
    low: f32,
    low_share: f32,
}

/// Where a point lies after so many mirrorings between zero and `span`.
fn mirrored(place: f32, span: f32, times: i8) -> f32 {
    f32::from(times) * span + if times % 2 == 0 { place } else { span - place }
}

impl Early {
    pub fn new(rate_hz: f32) -> Self {
        Self {
            rate_hz,
            ring: Rings::new(2.0 * HALL_M[0] / SOUND_M_S * rate_hz),
            taps: [Taps::new(rate_hz); IMAGES.len()],
            found_for: [f32::NAN; 2],
            delays: [1; IMAGES.len()],
            gains: [[0.0; 2]; IMAGES.len()],
            level: Fader::default(),
            low: 0.0,
            low_share: 1.0 - (-std::f32::consts::TAU * WALL_HZ / rate_hz).exp(),
        }
    }

    pub fn control(&mut self, patch: &Patch, waking: bool) {
        let starting = waking || self.level.is_shut();
        let level = patch.get(EARLY) * (LEVEL * super::room::mix(patch)).min(1.0);
        self.level.aim(level, waking);
        if self.level.is_shut() {
            return;
        }
        if starting {
            self.ring.clear();
            self.low = 0.0;
        }
        let settings = [patch.get(SIZE), patch.get(DISTANCE)];
        if std::mem::replace(&mut self.found_for, settings) != settings {
            self.find_images(settings);
        }
        for (taps, delay) in self.taps.iter_mut().zip(self.delays) {
            taps.aim([delay], starting);
        }
        self.low = flush(self.low);
    }

    fn find_images(&mut self, [size, distance]: [f32; 2]) {
        let room_m = HALL_M.map(|span| span * SMALLEST_SCALE.powf(1.0 - size));
        let away = DISTANCES[0] + (DISTANCES[1] - DISTANCES[0]) * distance;
        let source_m = [SOURCE[0] * room_m[0], SOURCE[1] * room_m[1], HEIGHTS_M[0]];
        let listener_m = [
            (SOURCE[0] + away) * room_m[0],
            LISTENER_WIDTH * room_m[1],
            HEIGHTS_M[1],
        ];
        let path = |times: [i8; 3]| {
            let offset = |axis: usize| {
                mirrored(source_m[axis], room_m[axis], times[axis]) - listener_m[axis]
            };
            (offset(0).hypot(offset(1)).hypot(offset(2)), offset(1))
        };
        let (direct_m, _) = path([0; 3]);
        for ((delay, gains), times) in self.delays.iter_mut().zip(&mut self.gains).zip(IMAGES) {
            let (length_m, aside_m) = path(times);
            *delay = (((length_m - direct_m) / SOUND_M_S * self.rate_hz) as usize).max(1);
            let bounces: i32 = times.iter().map(|&times| i32::from(times.abs())).sum();
            let gain = WALL_GAIN.powi(bounces) / length_m;
            *gains = [-1.0, 1.0].map(|side| gain * (1.0 + side * aside_m / length_m).sqrt());
        }
        // Together they have the source's power, whatever the room.
        let power: f32 = self
            .gains
            .as_flattened()
            .iter()
            .map(|gain| gain * gain)
            .sum();
        for gain in self.gains.as_flattened_mut() {
            *gain /= (0.5 * power).sqrt();
        }
    }

    pub fn process(&mut self, frames: &mut [Frame]) {
        if self.level.is_shut() {
            return;
        }
        for frame in frames {
            let mut reflected = [0.0; 2];
            for (taps, gains) in self.taps.iter_mut().zip(&self.gains) {
                let [image] = taps.read(&self.ring);
                reflected = [
                    reflected[0] + image * gains[0],
                    reflected[1] + image * gains[1],
                ];
            }
            let sent = 0.5 * (frame[0] + frame[1]) * self.level.next();
            self.low += (sent - self.low) * self.low_share;
            self.ring.push([self.low]);
            *frame = [frame[0] + reflected[0], frame[1] + reflected[1]];
        }
    }
}
