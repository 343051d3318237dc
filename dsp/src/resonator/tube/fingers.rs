//! Which fingering each voice plays, out of the preset's table.

use crate::controls::{Controls, LOWEST_HZ};
use crate::patch::{Fingering, Param, TubeEnd};
use crate::port::Hold;
use crate::primitive::lanes::*;
use crate::primitive::math::within;

pub(super) const FINGERED: Param = Param::named("tube.fingered");

/// A pad takes 10 to 16 ms to move (Almeida 2009), and changes the bore in the last part of that.
pub(super) const PAD_S: f32 = 0.004;
/// A note lives on in a long bore for about this many round trips.
const LINGERING_TRIPS: f32 = 3.0;

pub(super) struct Fingers<S: Simd> {
    /// None for a tube that is not played by a table. They are copies, so that a sounding note
    /// outlasts a change of table.
    pub rows: Option<[Fingering; LANES]>,
    /// The key that each was chosen for.
    keys: Lanes<S>,
    /// The bore's round trip in periods of the key.
    pub register: Lanes<S>,
    /// How much longer than a first register the bore holds the last note.
    pub lingering_s: Lanes<S>,
    pub vent: Lanes<S>,
    pub holes: Lanes<S>,
    /// Lanes whose register changes now, under a sounding note.
    pub shifted: Mask<S>,
}

impl<S: Simd> Fingers<S> {
    pub fn new(simd: S) -> Self {
        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        Self {
            rows: None,
            keys: zero,
            register: one,
            lingering_s: zero,
            vent: zero,
            holes: one,
            shifted: Mask::splat(simd, false),
        }
    }

    #[inline(always)]
    pub fn place(&mut self, c: &Controls<S>, hold: &Hold<S>, end: TubeEnd) {
        if c.opening {
            *self = Self::new(c.simd);
            self.rows =
                (hold.blown && c.patch.is_on(FINGERED)).then_some([Fingering::new(0); LANES]);
        }
        let Some(rows) = &mut self.rows else {
            return;
        };
        let keys = (c.key + 0.5).floor();
        for lane in each(c.started | c.struck | keys.simd_ne(self.keys)) {
            rows[lane] = *Fingering::of(&c.assets.fingerings, keys[lane]);
        }
        self.keys = keys;
        // A stopped pipe has no mode for every count of periods, and no bore outgrows its memory.
        if end != TubeEnd::Stopped {
            let most = (c.heard_hz * (0.75 / LOWEST_HZ)).floor();
            let most = most.min(f32::from(*Fingering::MODES.end()));
            let modes = rows.each_ref().map(|row| f32::from(row.mode));
            let register = Lanes::simd_from(c.simd, modes).min(most).max(1.0);
            self.shifted = register.simd_ne(self.register) & !c.started;
            self.register = register;
        }
        self.lingering_s = (self.register - 1.0) * LINGERING_TRIPS / c.heard_hz;
        self.vent = (rows.each_ref().map(|row| within(row.vent, 0.0..=1.0))).simd_into(c.simd);
        let holes = (rows.each_ref().map(|row| within(row.holes, 0.0..=1.0))).simd_into(c.simd);
        let followed = lerp(self.holes, holes, c.share_within(PAD_S));
        self.holes = c.started.select(holes, followed);
    }
}
