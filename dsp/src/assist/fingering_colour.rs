//! What each fingering radiates: a peak or a dip on every partial, and a level.
//!
//! A real bore's holes and bell interfere, so that its partials lie unevenly, and differently for
//! each fingering. The model's three holes cannot, so these filters stand for that. Their gains
//! come from recordings.

use crate::controls::Controls;
use crate::patch::{Fingering, Param};
use crate::primitive::lanes::*;
use crate::primitive::math::{DB_PER_DOUBLING, exp2, log2, within};
use crate::primitive::ramp::Ramp;
use crate::primitive::svf::Svf;

const COLOUR: Param = Param::named("tube.colour");
const BANDS: usize = Fingering::BANDS;

/// It follows a slur this slowly, as the old note dies.
const FOLLOW_S: f32 = 0.01;
/// While a slur mixes two notes, neither's colour fits. Lifts are withdrawn, and the upper partials
/// dip, as they do in a real transition. These are its time constant, how quickly a gain can fall,
/// and the dip from the fourth partial up.
const MIXED_S: f32 = 0.06;
const FALL_S: f32 = 0.002;
const DIP_DB: f32 = 6.0;
const UNDIPPED_BANDS: usize = 3;
/// A band fades out between these, where no recording says what it should be.
const HIGHEST_HZ: [f32; 2] = [13_000.0, 17_000.0];

/// One over each band's Q: it reaches half way to its neighbours.
const WIDTHS: [f32; BANDS] = {
    let (mut widths, mut band) = ([0.8; BANDS], 1);
    while band < BANDS {
        let (centres, above) = (Fingering::PARTIALS, (band < BANDS - 1) as usize);
        let apart = (centres[band + above] - centres[band - 1]) / (1 + above) as f32;
        widths[band] = apart / centres[band];
        band += 1;
    }
    widths
};

#[derive(Clone, Copy)]
struct Band<S: Simd> {
    filter: Svf<S>,
    gain_db: Lanes<S>,
    share: Ramp<S>,
}

pub(crate) struct FingeringColour<S: Simd> {
    bands: [Band<S>; BANDS],
    /// How many of them any voice needs.
    count: usize,
    pitch_hz: Lanes<S>,
    /// One at a slur, and dying away.
    mixed: Lanes<S>,
    level_db: Lanes<S>,
    level: Ramp<S>,
}

/// A figure of each lane's fingering, between its soft and its loud value.
#[inline(always)]
fn figure_db<S: Simd>(
    rows: &[Fingering; LANES],
    loudness: Lanes<S>,
    read: impl Fn(&Fingering, usize) -> f32,
) -> Lanes<S> {
    let at = |dynamic| {
        rows.each_ref()
            .map(|row| within(read(row, dynamic), Fingering::GAINS_DB))
    };
    let simd = loudness.simd;
    lerp(at(0).simd_into(simd), at(1).simd_into(simd), loudness)
}

impl<S: Simd> FingeringColour<S> {
    pub fn new(simd: S) -> Self {
        let (zero, ramp) = (splat(simd, 0.0), Ramp::new(simd));
        let band = Band {
            filter: Svf::new(simd),
            gain_db: zero,
            share: ramp,
        };
        Self {
            bands: [band; BANDS],
            count: 0,
            pitch_hz: zero,
            mixed: zero,
            level_db: zero,
            level: ramp,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        for band in &mut self.bands {
            band.filter.clear(lanes);
            band.gain_db = cleared(band.gain_db, lanes);
        }
        self.pitch_hz = cleared(self.pitch_hz, lanes);
        self.level_db = cleared(self.level_db, lanes);
    }

    #[inline(always)]
    pub fn control(
        &mut self,
        c: &Controls<S>,
        rows: Option<&[Fingering; LANES]>,
        hz: Lanes<S>,
        lingering_s: Lanes<S>,
    ) {
        let ran = std::mem::take(&mut self.count);
        let Some(rows) = rows else {
            return;
        };
        let share = c.started.select(c.splat(1.0), c.share_within(FOLLOW_S));
        let last_hz = self.pitch_hz.max(1.0);
        self.pitch_hz = last_hz * exp2(log2(hz / last_hz) * share);
        let [soft, loud] = Fingering::VELOCITIES.map(|velocity| f32::from(velocity) / 127.0);
        // A wind's treble grows fastest out of its softest playing.
        let softness = ((loud - c.dynamics) / (loud - soft)).clamp(0.0, 1.0);
        let loudness = 1.0 - softness * softness;
        let amount = c.get(COLOUR);
        let level_db = figure_db(rows, loudness, |row, dynamic| row.levels_db[dynamic]);
        // The last note goes on for a round trip, and must not be made louder meanwhile.
        let rises = (level_db * amount).simd_gt(self.level_db) & !c.started;
        let slowed = share / lingering_s.mul_add(FOLLOW_S.recip(), 1.0);
        self.level_db = lerp(
            self.level_db,
            level_db * amount,
            rises.select(slowed, share),
        );
        c.aim(&mut self.level, exp2(self.level_db / DB_PER_DOUBLING));

        let mixed = flushed(self.mixed * (1.0 - c.share_within(MIXED_S)));
        self.mixed = cleared(c.slurred.select(c.splat(1.0), mixed), c.started);
        // A slur's own tick has no time behind it, so a fall looks at the tick ahead.
        let ahead_s = c.tick_samples / c.rate_hz;
        let falling = share.max(self.mixed * (1.0 - (-ahead_s / FALL_S).exp()));
        let [whole_hz, gone_hz] = HIGHEST_HZ.map(|hz| hz.min(hz * c.rate_hz / 44_100.0));
        for (index, band) in self.bands.iter_mut().enumerate() {
            let centre_hz = self.pitch_hz * Fingering::PARTIALS[index];
            let kept = ((gone_hz - centre_hz) / (gone_hz - whole_hz)).clamp(0.0, 1.0);
            let is_heard =
                (kept * amount).simd_gt(0.0) | band.share.value().abs().simd_gt(1e-4) & !c.started;
            if index > 0 && !(is_heard & c.active).any_true() {
                break;
            }
            if index >= ran {
                band.filter.clear(Mask::splat(c.simd, true));
                (band.gain_db, band.share) = (c.splat(0.0), Ramp::new(c.simd));
            }
            self.count = index + 1;
            let gain_db = figure_db(rows, loudness, |row, dynamic| {
                row.colours_db[dynamic][index]
            });
            let dip_db = gain_db.max(0.0) + f32::from(index >= UNDIPPED_BANDS) * DIP_DB;
            let gain_db = (gain_db - dip_db * self.mixed) * amount;
            let share = gain_db.simd_lt(band.gain_db).select(falling, share);
            band.gain_db = lerp(band.gain_db, gain_db, share);
            let root = exp2(band.gain_db * kept * (0.5 / DB_PER_DOUBLING));
            let width = WIDTHS[index] / root;
            band.filter.tune(centre_hz, width, c.rate_hz);
            c.aim(&mut band.share, root.mul_sub(root, 1.0) * width);
        }
    }

    #[inline(always)]
    pub fn step(&mut self, mut sound: Lanes<S>) -> Lanes<S> {
        if self.count == 0 {
            return sound;
        }
        for band in &mut self.bands[..self.count] {
            // Arranged so that each band waits for the one before it by a single operation.
            let (filter, share) = (&mut band.filter, band.share.next());
            let ringing = filter.peek(splat(sound.simd, 0.0)) * share;
            let through = filter.feedthrough().mul_add(share, 1.0);
            filter.step(sound);
            sound = sound.mul_add(through, ringing);
        }
        sound * self.level.next()
    }
}
