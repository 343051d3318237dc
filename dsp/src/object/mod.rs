//! Shapes and materials: the frequencies, decays and mode shapes of a vibrating object.
//!
//! A resonator keeps one [`Objects`] and updates it at each tick. Within a voice the lanes hold
//! eight neighbouring modes, which make a *row*. Mode shapes are signed, with a mean square of one.

mod bar;
mod drawing;
mod geometry;
mod material;
mod rectangle;
mod settings;

use crate::controls::Controls;
use crate::patch::{Param, Shape};
use crate::picture::Form;
use crate::port::Hold;
use crate::primitive::lanes::*;
use crate::primitive::math::{exp2, log2};
use geometry::Geometry;
use material::Losses;
pub(crate) use settings::Changes;
use settings::Settings;

const SHAPE: Param = Param::named("shape");
const MODES: Param = Param::named("modes");

/// The most modes of one object.
pub(crate) const MOST_MODES: usize = 256;

const DB_PER_DOUBLING: f32 = 6.0206;

/// One mode of one voice.
#[derive(Clone, Copy)]
pub(crate) struct Mode {
    pub hz: f32,
    pub decay_per_s: f32,
    pub contact: f32,
    pub pickups: [f32; 2],
}

/// One voice's modes, roughly from the lowest up. They keep their places while the note lasts.
/// The rest of the last row has no contact and no sound, but a harmless ratio and decay.
#[derive(Clone)]
pub(crate) struct Object<S: Simd, const ROWS: usize> {
    geometry: &'static Geometry,
    /// How many modes it has. Some may lie above the audible band.
    pub count: usize,
    /// The mode that carries the pitch.
    pub keynote: usize,
    /// The held pitch after key tracking.
    pub pitch_hz: f32,
    /// Frequencies over `pitch_hz`.
    pub ratios: [Lanes<S>; ROWS],
    /// Amplitude decay rates, the damper's included. Always positive.
    pub decays_per_s: [Lanes<S>; ROWS],
    /// Mode shapes where the exciter touches.
    pub contact: [Lanes<S>; ROWS],
    /// How loud each mode's velocity is on each side: its shape at the pickup, times the tone.
    pub pickups: [Stereo<S>; ROWS],
}

impl<S: Simd, const ROWS: usize> Object<S, ROWS> {
    /// The rows in use.
    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.count.div_ceil(LANES).min(ROWS)
    }

    #[inline(always)]
    pub fn mode(&self, index: usize) -> Mode {
        let (row, lane) = (index / LANES, index % LANES);
        Mode {
            hz: self.ratios[row][lane] * self.pitch_hz,
            decay_per_s: self.decays_per_s[row][lane],
            contact: self.contact[row][lane],
            pickups: [self.pickups[row][0][lane], self.pickups[row][1][lane]],
        }
    }

    /// Whether its overtones line up as a string's do.
    #[inline(always)]
    pub fn is_harmonic(&self) -> bool {
        self.geometry.form == Form::String
    }

    /// Which modes of a row are in use.
    #[inline(always)]
    fn used(&self, simd: S, row: usize) -> Mask<S> {
        let places = Lanes::simd_from(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        places.simd_lt(self.count as f32 - (row * LANES) as f32)
    }

    #[inline(always)]
    fn tune(&mut self, simd: S, aspect: f32) {
        for row in 0..self.rows() {
            self.ratios[row] = self.geometry.ratios(simd, row, aspect);
        }
    }

    #[inline(always)]
    fn damp(&mut self, losses: &Losses<S>, lane: usize) {
        for row in 0..self.rows() {
            self.decays_per_s[row] = losses.decays_per_s(lane, self.ratios[row]);
        }
    }

    #[inline(always)]
    fn touch(&mut self, simd: S, point: [f32; 2]) {
        let place = self.geometry.locate(point);
        for row in 0..self.rows() {
            let shapes = self.geometry.shapes(simd, row, &place);
            self.contact[row] = only(shapes, self.used(simd, row));
        }
    }

    #[inline(always)]
    fn listen(&mut self, simd: S, [left, right, across, tone_db]: [f32; 4]) {
        let places = [left, right].map(|along| self.geometry.locate([along, across]));
        for row in 0..self.rows() {
            let tone = exp2(log2(self.ratios[row]) * (tone_db / DB_PER_DOUBLING));
            let tone = only(tone, self.used(simd, row));
            for (side, place) in places.iter().enumerate() {
                self.pickups[row][side] = self.geometry.shapes(simd, row, place) * tone;
            }
        }
    }
}

/// The objects of a group's eight voices, with up to `ROWS` rows of modes each.
pub(crate) struct Objects<S: Simd, const ROWS: usize> {
    voices: Vec<Object<S, ROWS>>,
    /// What the voices were last worked out from.
    settings: Settings<S>,
}

impl<S: Simd, const ROWS: usize> Objects<S, ROWS> {
    pub fn new(simd: S) -> Self {
        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        let object = Object {
            geometry: Geometry::of(Shape::String, 1.0),
            count: 0,
            keynote: 0,
            pitch_hz: 1.0,
            ratios: [one; ROWS],
            decays_per_s: [one; ROWS],
            contact: [zero; ROWS],
            pickups: [[zero; 2]; ROWS],
        };
        Self {
            voices: vec![object; LANES],
            settings: Settings::new(simd),
        }
    }

    #[inline(always)]
    pub fn voice(&self, lane: usize) -> &Object<S, ROWS> {
        &self.voices[lane]
    }

    /// Brings the active voices up to date, and says which of them changed in what.
    #[inline(never)]
    pub fn update(&mut self, c: &Controls<S>, hold: &Hold<S>) -> Changes<S> {
        c.simd.vectorize(
            #[inline(always)]
            || {
                let changes = self.settings.follow(c, hold);
                if changes.any().any_true() {
                    self.apply(c, &changes);
                }
                changes
            },
        )
    }

    #[inline(always)]
    fn apply(&mut self, c: &Controls<S>, changes: &Changes<S>) {
        let settings = &self.settings;
        for lane in each(c.started & c.active) {
            let object = &mut self.voices[lane];
            object.geometry = Geometry::of(c.patch.choice(SHAPE), settings.aspect[lane]);
            let wanted = (c.patch.get(MODES) as usize).min(ROWS * LANES);
            object.count = object.geometry.count.min(wanted);
        }
        for lane in each(changes.tuning) {
            self.voices[lane].pitch_hz = settings.pitch_hz[lane];
        }
        for lane in each(changes.ratios) {
            self.voices[lane].tune(c.simd, settings.aspect[lane]);
        }
        if changes.decays.any_true() {
            let losses = Losses::new(settings);
            for lane in each(changes.decays) {
                self.voices[lane].damp(&losses, lane);
            }
        }
        for lane in each(changes.contact) {
            self.voices[lane].touch(c.simd, in_lane(&settings.contact, lane));
        }
        for lane in each(changes.pickups) {
            self.voices[lane].listen(c.simd, in_lane(&settings.pickups, lane));
        }
    }
}

#[inline(always)]
fn in_lane<S: Simd, const N: usize>(values: &[Lanes<S>; N], lane: usize) -> [f32; N] {
    std::array::from_fn(|index| values[index][lane])
}
