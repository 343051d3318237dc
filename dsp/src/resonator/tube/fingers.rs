//! Which fingering each voice plays, out of the preset's table.

use crate::controls::{Controls, LOWEST_HZ};
use crate::patch::{Fingering, Param, TubeEnd};
use crate::port::Hold;
use crate::primitive::lanes::*;
use crate::primitive::math::within;

pub(super) const FINGERED: Param = Param::named("tube.fingered");

/// A pad takes 10 to 16 ms to move (Almeida 2009), and changes the bore in the last part of that.
const PAD_S: f32 = 0.004;
/// A note lives on in a long bore for about this many round trips.
const LINGERING_TRIPS: f32 = 3.0;

pub(super) struct Fingers<S: Simd> {
    /// The bore's round trip in periods of the key.
    pub register: Lanes<S>,
    /// How much longer than a first register the bore holds the last note.
    pub lingering_s: Lanes<S>,
    pub vent: Lanes<S>,
    pub holes: Lanes<S>,
    /// Lanes whose register changes now, under a sounding note.
    pub shifted: Mask<S>,
    /// How long one bore takes to give way to the next, if fingers move them.
    pub move_s: Option<f32>,
}

/// Each lane's fingering, or none for a tube that is not played by a table.
#[inline(always)]
pub(super) fn chosen<'a, S: Simd>(
    c: &Controls<'a, S>,
    hold: &Hold<S>,
) -> Option<[&'a Fingering; LANES]> {
    let table = &c.assets.fingerings;
    (hold.blown && c.patch.is_on(FINGERED))
        .then(|| std::array::from_fn(|lane| Fingering::of(table, c.key[lane])))
}

impl<S: Simd> Fingers<S> {
    pub fn new(simd: S) -> Self {
        Self {
            register: splat(simd, 1.0),
            lingering_s: splat(simd, 0.0),
            vent: splat(simd, 0.0),
            holes: splat(simd, 1.0),
            shifted: Mask::splat(simd, false),
            move_s: None,
        }
    }

    #[inline(always)]
    pub fn place(&mut self, c: &Controls<S>, rows: Option<[&Fingering; LANES]>, end: TubeEnd) {
        let last = std::mem::replace(self, Self::new(c.simd));
        let Some(rows) = rows else {
            return;
        };
        let read = |field: fn(&Fingering) -> f32| Lanes::simd_from(c.simd, rows.map(field));
        // A stopped pipe has no mode for every count of periods, and no bore outgrows its memory.
        if end != TubeEnd::Stopped {
            let most = (c.heard_hz * (0.75 / LOWEST_HZ)).floor();
            let most = most.min(f32::from(*Fingering::MODES.end()));
            self.register = read(|row| row.mode.into()).min(most).max(1.0);
        }
        self.lingering_s = (self.register - 1.0) * LINGERING_TRIPS / c.heard_hz;
        self.vent = read(|row| within(row.vent, 0.0..=1.0));
        let holes = read(|row| within(row.holes, 0.0..=1.0));
        let followed = lerp(last.holes, holes, c.share_within(PAD_S));
        self.holes = c.started.select(holes, followed);
        self.move_s = Some(PAD_S);
        self.shifted = self.register.simd_ne(last.register) & !c.started;
    }
}
