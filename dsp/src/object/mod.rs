//! Shapes and materials: the frequencies, decays and mode shapes of a vibrating object.
//!
//! A resonator keeps one [`Objects`] and updates it at each tick. Within a voice the lanes hold
//! eight neighbouring modes, which make a *row*. Mode shapes are signed, with a mean square of one.

mod bar;
mod bessel;
mod catalogue;
mod disc;
mod drawing;
mod ell;
mod geometry;
mod listing;
mod material;
mod modes;
mod profile;
mod rectangle;
mod settings;
mod shell;
#[cfg(test)]
mod tests;
mod undercut;

use crate::controls::Controls;
use crate::patch::{ModeList, Param, Shape};
use crate::port::Hold;
use crate::primitive::lanes::*;
use material::Losses;
#[cfg(test)]
pub(crate) use modes::Mode;
pub(crate) use modes::Object;
use modes::Source;
pub(crate) use settings::Changes;
use settings::Settings;

const SHAPE: Param = Param::named("shape");
const MODES: Param = Param::named("modes");
const SEED: Param = Param::named("object.seed");

/// The most modes of one object.
pub(crate) const MOST_MODES: usize = ModeList::MOST_MODES;

/// The decay rate of the mode that lasts the longest in any active lane, among the first 32.
#[inline(always)]
pub(crate) fn slowest_decay_per_s<S: Simd>(c: &Controls<S>) -> f32 {
    let mut settings = Settings::new(c.simd);
    let mut object = Object::<S, 4>::new(c.simd);
    settings.follow(c, &Hold::plain(c), true);
    let source = begin(&mut object, c, settings.build[0][0], playing_list(c));
    object.tune(source, in_lane(&settings.build, 0));
    let losses = Losses::new(settings.losses, settings.pitch_hz, c.splat(object.root_hz));
    let mut slowest_per_s = f32::INFINITY;
    for lane in each(c.active) {
        object.damp(&losses, lane);
        let modes = (0..object.count).map(|index| object.mode(index).decay_per_s);
        slowest_per_s = modes.fold(slowest_per_s, f32::min);
    }
    slowest_per_s
}

/// Makes an object the list's, or else that of the patch's shape.
#[inline(always)]
fn begin<'a, S: Simd, const ROWS: usize>(
    object: &mut Object<S, ROWS>,
    c: &Controls<S>,
    aspect: f32,
    list: Option<&'a ModeList>,
) -> Source<'a> {
    let source = match list {
        Some(list) => Source::Listed(list),
        None => Source::Built(catalogue::geometry(c.patch.choice(SHAPE), aspect)),
    };
    object.begin(
        source,
        c.patch.get(MODES) as usize,
        c.patch.get(SEED) as u32,
    );
    source
}

#[inline(always)]
fn playing_list<'a, S: Simd>(c: &Controls<'a, S>) -> Option<&'a ModeList> {
    let is_custom = c.patch.choice::<Shape>(SHAPE) == Shape::Custom;
    c.assets.modes.as_ref().filter(|_| is_custom)
}

/// The objects of a group's eight voices, with up to `ROWS` rows of modes each.
pub(crate) struct Objects<S: Simd, const ROWS: usize> {
    voices: Vec<Object<S, ROWS>>,
    /// What the voices were last worked out from.
    settings: Settings<S>,
    losses: Losses<S>,
    /// The stamp of the mode list that they last saw.
    stamp: Option<u64>,
}

impl<S: Simd, const ROWS: usize> Objects<S, ROWS> {
    pub fn new(simd: S) -> Self {
        Self {
            voices: vec![Object::new(simd); LANES],
            settings: Settings::new(simd),
            losses: Losses::plain(simd, 0.0, 1.0),
            stamp: None,
        }
    }

    #[inline(always)]
    pub fn voice(&self, lane: usize) -> &Object<S, ROWS> {
        &self.voices[lane]
    }

    /// The decay rates that one voice's material and damping give to modes at any ratios.
    #[inline(always)]
    pub fn decays_per_s(&self, lane: usize, ratios: Lanes<S>) -> Lanes<S> {
        self.losses
            .decays_per_s(lane, ratios, splat(ratios.simd, 1.0))
    }

    /// The part of each decay rate that comes from `object.damping` and the damper.
    #[inline(always)]
    pub fn damping_per_s(&self, lane: usize) -> f32 {
        self.losses.damping_per_s[lane]
    }

    /// Brings the active voices up to date, and says which of them changed in what.
    #[inline(never)]
    pub fn update(&mut self, c: &Controls<S>, hold: &Hold<S>) -> Changes<S> {
        let list = playing_list(c);
        let stamp = list.map(|list| list.stamp);
        let edited = std::mem::replace(&mut self.stamp, stamp) != stamp;
        c.simd.vectorize(
            #[inline(always)]
            || {
                let changes = self.settings.follow(c, hold, edited);
                if changes.any().any_true() {
                    self.apply(c, &changes, list);
                }
                changes
            },
        )
    }

    #[inline(always)]
    fn apply(&mut self, c: &Controls<S>, changes: &Changes<S>, list: Option<&ModeList>) {
        let starting = c.started & c.active;
        for lane in each(starting) {
            let aspect = self.settings.build[0][lane];
            begin(&mut self.voices[lane], c, aspect, list);
        }
        let mut last = None;
        for lane in each(changes.any()) {
            self.voices[lane].pitch_hz = self.settings.pitch_hz[lane];
            if (changes.ratios | changes.contact | changes.pickups).test(lane) {
                self.shape(lane, changes, list, last.replace(lane));
            }
            if starting.test(lane) {
                self.voices[lane].find_keynote();
            }
        }
        if changes.decays.any_true() {
            let mut roots_hz = c.splat(1.0);
            for (lane, object) in self.voices.iter().enumerate() {
                roots_hz[lane] = object.root_hz;
            }
            self.losses = Losses::new(self.settings.losses, self.settings.decay_pitch_hz, roots_hz);
            for lane in each(changes.decays) {
                self.voices[lane].damp(&self.losses, lane);
            }
        }
    }

    /// Works out what changed in one voice's shape. The voices of a chord, or under one knob,
    /// mostly agree, so each copies what it can from the `last` that was worked out.
    #[inline(always)]
    fn shape(
        &mut self,
        lane: usize,
        changes: &Changes<S>,
        list: Option<&ModeList>,
        last: Option<usize>,
    ) {
        let (settings, (before, rest)) = (&self.settings, self.voices.split_at_mut(lane));
        let object = &mut rest[0];
        let Some(source) = object.source(list) else {
            return;
        };
        let twin = last.filter(|&last| object.is_twin_of(&before[last]));
        let agrees = |values: &[Lanes<S>], twin: usize| {
            values.iter().all(|value| value[twin] == value[lane])
        };
        let rows = object.rows();
        if changes.ratios.test(lane) {
            object.tune(source, in_lane(&settings.build, lane));
        }
        if changes.contact.test(lane) {
            match twin.filter(|&twin| agrees(&settings.contact, twin)) {
                Some(twin) => object.contact[..rows].copy_from_slice(&before[twin].contact[..rows]),
                None => object.touch(source, in_lane(&settings.contact, lane)),
            }
        }
        if changes.pickups.test(lane) {
            match twin
                .filter(|&twin| agrees(&settings.pickups, twin) && agrees(&settings.build, twin))
            {
                Some(twin) => object.pickups[..rows].copy_from_slice(&before[twin].pickups[..rows]),
                None => object.listen(source, in_lane(&settings.pickups, lane)),
            }
        }
    }
}

#[inline(always)]
fn in_lane<S: Simd, const N: usize>(values: &[Lanes<S>; N], lane: usize) -> [f32; N] {
    std::array::from_fn(|index| values[index][lane])
}
