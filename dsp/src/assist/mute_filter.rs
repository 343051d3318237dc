//! Brass mutes, as filters on what the bell radiates. A real mute also loads the bore; these do not.
//!
//! The figures follow computed responses (Alakuijala 2026, notes on mutes).

use crate::controls::Controls;
use crate::patch::{Param, TubeMute};
use crate::primitive::lanes::*;
use crate::primitive::math::{db_to_gain, exp2};
use crate::primitive::svf::Svf;

const MUTE: Param = Param::named("tube.mute");
const HAND: Param = Param::named("tube.hand");

/// How far a closed hand lowers the peak, and the treble's corner.
const HAND_OCTAVES: [f32; 2] = [1.5, 2.5];

/// Corners are in hertz, each with one over its Q.
struct Design {
    bass: (f32, f32),
    peak: (f32, f32),
    peak_db: f32,
    treble_hz: f32,
    level_db: f32,
}

#[rustfmt::skip]
fn design(mute: TubeMute) -> Option<Design> {
    let (bass, peak, peak_db, treble_hz, level_db) = match mute {
        TubeMute::Open => return None,
        TubeMute::Straight => ((450.0, 2.4), (1250.0, 0.4), -8.0, 14_000.0, -1.5),
        TubeMute::Cup => ((700.0, 1.2), (1050.0, 0.5), 3.0, 1500.0, -4.0),
        TubeMute::Harmon => ((1500.0, 1.4), (2070.0, 0.25), 10.0, 12_000.0, -6.0),
    };
    Some(Design { bass, peak, peak_db, treble_hz, level_db })
}

pub(crate) struct MuteFilter<S: Simd> {
    filters: [Svf<S>; 3],
    /// The bass cut's width, the peak's share and the level; none with an open bell.
    gains: Option<[f32; 3]>,
}

impl<S: Simd> MuteFilter<S> {
    pub fn new(simd: S) -> Self {
        Self {
            filters: [Svf::new(simd); 3],
            gains: None,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        for filter in &mut self.filters {
            filter.clear(lanes);
        }
    }

    #[inline(always)]
    pub fn control(&mut self, c: &Controls<S>) {
        self.gains = None;
        let Some(mute) = design(c.patch.choice(MUTE)) else {
            return;
        };
        let lowered = exp2(c.get(HAND) * -HAND_OCTAVES[0]);
        let covered = exp2(c.get(HAND) * -HAND_OCTAVES[1]);
        let [bass, peak, treble] = &mut self.filters;
        bass.tune(lowered * mute.bass.0, c.splat(mute.bass.1), c.rate_hz);
        peak.tune(lowered * mute.peak.0, c.splat(mute.peak.1), c.rate_hz);
        treble.tune(covered * mute.treble_hz, c.splat(1.4), c.rate_hz);
        let share = (db_to_gain(mute.peak_db) - 1.0) * mute.peak.1;
        self.gains = Some([mute.bass.1, share, db_to_gain(mute.level_db)]);
    }

    #[inline(always)]
    pub fn step(&mut self, sound: Lanes<S>) -> Lanes<S> {
        let Some([width, share, level]) = self.gains else {
            return sound;
        };
        let [bass, peak, treble] = &mut self.filters;
        let (band, low) = bass.step(sound);
        let thin = band.mul_add(-width, sound - low);
        treble.step(peak.step(thin).0.mul_add(share, thin)).1 * level
    }
}
