//! One voice's modes.

use super::catalogue;
use super::geometry::Geometry;
use super::material::Losses;
use super::profile::numbers;
use crate::patch::{ListedMode, ModeList, Shape};
use crate::picture::Form;
use crate::primitive::lanes::*;
use crate::primitive::math::{DB_PER_DOUBLING, MIDDLE_C_HZ, exp2, log2};

/// The tone's slope levels off toward these ratios.
const TONE_RATIOS: [f32; 2] = [0.5, 24.0];
/// A brighter tone turns about this many octaves above the note, so that it gets no louder.
const BRIGHT_PIVOT_OCTAVES: f32 = 1.5;

/// One mode of one voice.
#[derive(Clone, Copy)]
pub(crate) struct Mode {
    pub hz: f32,
    pub decay_per_s: f32,
    pub contact: f32,
    pub pickups: [f32; 2],
}

/// What modes are read from.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Built(&'static Geometry),
    Listed(&'a ModeList),
}

/// One voice's modes: a shape's roughly from the lowest up, or a list's in its own order. They
/// keep their places while the note lasts. The rest of the last row has no contact and no sound,
/// but a harmless ratio and decay.
#[derive(Clone)]
pub(crate) struct Object<S: Simd, const ROWS: usize> {
    simd: S,
    /// A list has no outline, and is drawn as a bar.
    pub(super) geometry: &'static Geometry,
    /// The lineage of the list that it plays, if it plays one.
    lineage: Option<u64>,
    pub(super) seed: u32,
    /// The pitch whose decays every key has when they do not track the keys.
    pub(super) root_hz: f32,
    /// How much faster each mode decays than its material would have it.
    losses: [Lanes<S>; ROWS],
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
    /// How far each mode's sound leads its velocity, where any does.
    pub phases_turns: Option<[Lanes<S>; ROWS]>,
}

impl<S: Simd, const ROWS: usize> Object<S, ROWS> {
    pub(super) fn new(simd: S) -> Self {
        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        Self {
            simd,
            geometry: catalogue::geometry(Shape::Custom, 1.0),
            lineage: None,
            seed: 0,
            root_hz: MIDDLE_C_HZ,
            losses: [one; ROWS],
            count: 0,
            keynote: 0,
            pitch_hz: 1.0,
            ratios: [one; ROWS],
            decays_per_s: [one; ROWS],
            contact: [zero; ROWS],
            pickups: [[zero; 2]; ROWS],
            phases_turns: None,
        }
    }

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

    /// Becomes another object, which has yet to be tuned, damped, touched and listened to.
    #[inline(always)]
    pub(super) fn begin(&mut self, source: Source, wanted: usize, seed: u32) {
        let count;
        (self.geometry, self.lineage, self.root_hz, count) = match source {
            Source::Built(geometry) => (geometry, None, MIDDLE_C_HZ, geometry.count),
            Source::Listed(list) => (
                catalogue::geometry(Shape::Custom, 1.0),
                Some(list.lineage),
                list.root_hz(),
                list.modes().len(),
            ),
        };
        (self.count, self.seed) = (count.min(wanted).min(ROWS * LANES), seed);
        self.phases_turns = None;
    }

    /// None once its list has made way for another object.
    #[inline(always)]
    pub(super) fn source<'a>(&self, list: Option<&'a ModeList>) -> Option<Source<'a>> {
        match self.lineage {
            None => Some(Source::Built(self.geometry)),
            Some(lineage) => list
                .filter(|list| list.lineage == lineage)
                .map(Source::Listed),
        }
    }

    /// Whether the same settings give both the same modes.
    #[inline(always)]
    pub(super) fn is_twin_of(&self, other: &Self) -> bool {
        std::ptr::eq(self.geometry, other.geometry)
            && (self.lineage, self.count, self.seed) == (other.lineage, other.count, other.seed)
    }

    /// Which modes of a row are in use.
    #[inline(always)]
    fn used(&self, row: usize) -> Mask<S> {
        numbers(self.simd, row).simd_lt(self.count as f32)
    }

    /// One number from each mode of a list's row.
    #[inline(always)]
    fn gather(&self, list: &ModeList, row: usize, pick: impl Fn(&ListedMode) -> f32) -> Lanes<S> {
        let last = self.count - 1;
        let values: [f32; LANES] =
            std::array::from_fn(|lane| pick(&list.modes()[(row * LANES + lane).min(last)]));
        values.simd_into(self.simd)
    }

    #[inline(always)]
    pub(super) fn tune(&mut self, source: Source, [aspect, split_cents, stretch]: [f32; 3]) {
        let (simd, rows) = (self.simd, self.rows());
        match source {
            Source::Built(geometry) => {
                for row in 0..rows {
                    self.ratios[row] = geometry.ratios(simd, row, aspect, split_cents, self.seed);
                    self.losses[row] = geometry.losses(simd, row, self.seed);
                }
            }
            Source::Listed(list) => self.read(list),
        }
        if stretch != 1.0 {
            for ratios in &mut self.ratios[..rows] {
                *ratios = exp2(log2(*ratios) * stretch);
            }
        }
    }

    #[inline(always)]
    fn read(&mut self, list: &ModeList) {
        let measured = Losses::plain(self.simd, list.material(), list.root_hz());
        let mut phases_turns = [splat(self.simd, 0.0); ROWS];
        for (row, phases_turns) in phases_turns.iter_mut().enumerate().take(self.rows()) {
            self.ratios[row] = self.gather(list, row, |mode| mode.ratio);
            self.losses[row] = self.gather(list, row, |mode| mode.decay_per_s)
                / measured.inner_per_s(0, self.ratios[row]);
            *phases_turns = self.gather(list, row, |mode| mode.phase_turns);
        }
        let phased = list.modes().iter().any(|mode| mode.phase_turns != 0.0);
        self.phases_turns = phased.then_some(phases_turns);
    }

    /// Finds the first of the modes that lie nearest to the pitch.
    #[inline(always)]
    pub(super) fn find_keynote(&mut self) {
        let mut least = f32::INFINITY;
        for (row, ratios) in self.ratios[..self.count.div_ceil(LANES)].iter().enumerate() {
            let distances = self
                .used(row)
                .select(ratios.max(1.0 / *ratios), splat(self.simd, least));
            if distances.reduce_min() < least {
                least = distances.reduce_min();
                self.keynote = row * LANES + each(distances.simd_eq(least)).next().unwrap_or(0);
            }
        }
    }

    #[inline(always)]
    pub(super) fn damp(&mut self, losses: &Losses<S>, lane: usize) {
        for row in 0..self.rows() {
            self.decays_per_s[row] = losses.decays_per_s(lane, self.ratios[row], self.losses[row]);
        }
    }

    #[inline(always)]
    pub(super) fn touch(&mut self, source: Source, point: [f32; 2]) {
        let rows = self.rows();
        match source {
            Source::Built(geometry) => {
                geometry.shapes(self.simd, point, self.seed, &mut self.contact[..rows]);
            }
            Source::Listed(list) => {
                for (index, shape) in list.shapes_at(point[0]).take(self.count).enumerate() {
                    self.contact[index / LANES][index % LANES] = shape;
                }
            }
        }
        self.contact[rows - 1] = only(self.contact[rows - 1], self.used(rows - 1));
    }

    #[inline(always)]
    pub(super) fn listen(&mut self, source: Source, [left, right, across, tone_db]: [f32; 4]) {
        let (simd, rows) = (self.simd, self.rows());
        let mut heard = [splat(simd, 0.0); ROWS];
        for (side, along) in [left, right].into_iter().enumerate() {
            if let Source::Built(geometry) = source {
                geometry.shapes(
                    simd,
                    geometry.pickup(along, across),
                    self.seed,
                    &mut heard[..rows],
                );
            }
            for (row, heard) in heard.iter().enumerate().take(rows) {
                let level = match source {
                    Source::Built(geometry) => *heard * geometry.levels(simd, row),
                    Source::Listed(list) => self.gather(list, row, |mode| mode.levels[side]),
                };
                self.pickups[row][side] = only(level, self.used(row));
            }
        }
        if tone_db != 0.0 {
            for (pickups, ratios) in self.pickups.iter_mut().zip(&self.ratios).take(rows) {
                let gain = tone(*ratios, tone_db / DB_PER_DOUBLING);
                *pickups = [pickups[0] * gain, pickups[1] * gain];
            }
        }
    }
}

/// Gains that go as the `slope`th power of the frequency.
#[inline(always)]
fn tone<S: Simd>(ratios: Lanes<S>, slope: f32) -> Lanes<S> {
    let ratios = ratios.max(TONE_RATIOS[0]);
    let octaves = log2(ratios / ratios.mul_add(TONE_RATIOS[1].recip(), 1.0));
    exp2(
        (octaves
            - if slope > 0.0 {
                BRIGHT_PIVOT_OCTAVES
            } else {
                0.0
            })
            * slope,
    )
}
