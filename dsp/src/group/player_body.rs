//! What tells one player's instrument from the next in a section: a few peaks and dips of its own,
//! ahead of the body that all share. They are drawn by the player's number, and not measured.

use crate::controls::Controls;
use crate::primitive::lanes::*;
use crate::primitive::math::exp2;
use crate::primitive::noise::chance;
use crate::primitive::svf::Svf;

/// Each band lies within half an octave of one of these.
const BANDS_HZ: [f32; 4] = [400.0, 900.0, 1800.0, 3400.0];
/// One over their Q.
const WIDTH: f32 = 0.3;
/// A peak doubles the amplitude at the most, and a dip halves it.
const MOST_OCTAVES: f32 = 1.0;

pub(super) struct PlayerBody<S: Simd> {
    /// For each band, a filter on each side.
    filters: [[Svf<S>; 2]; BANDS_HZ.len()],
    gains: [Lanes<S>; BANDS_HZ.len()],
    runs: bool,
}

impl<S: Simd> PlayerBody<S> {
    pub fn new(simd: S) -> Self {
        Self {
            filters: [[Svf::new(simd); 2]; BANDS_HZ.len()],
            gains: [splat(simd, 0.0); BANDS_HZ.len()],
            runs: false,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        for filter in self.filters.as_flattened_mut() {
            filter.clear(lanes);
        }
    }

    /// Player zero is a soloist, and is left alone.
    #[inline(always)]
    pub fn control(&mut self, c: &Controls<S>, players: &[u8; LANES]) {
        let seated = Lanes::simd_from(c.simd, players.map(f32::from)).simd_gt(0.0) & c.active;
        self.runs = seated.any_true();
        if !self.runs {
            return;
        }
        for (band, filters) in self.filters.iter_mut().enumerate() {
            if c.started.any_true() {
                let drawn =
                    |draw| players.map(|player| chance(player.into(), 2 * band as u32 + draw));
                let hz = exp2(Lanes::simd_from(c.simd, drawn(0)) * 0.5) * BANDS_HZ[band];
                let gain = exp2(Lanes::simd_from(c.simd, drawn(1)) * MOST_OCTAVES);
                self.gains[band] = only((gain - 1.0) * WIDTH, seated);
                for filter in filters.iter_mut() {
                    filter.tune(hz, c.splat(WIDTH), c.rate_hz);
                }
            }
            for filter in filters {
                filter.flush();
            }
        }
    }

    #[inline(always)]
    pub fn process(&mut self, sound: &mut [Stereo<S>]) {
        if !self.runs {
            return;
        }
        for sound in sound {
            for (filters, gain) in self.filters.iter_mut().zip(self.gains) {
                for (filter, side) in filters.iter_mut().zip(sound.iter_mut()) {
                    *side = filter.step(*side).0.mul_add(gain, *side);
                }
            }
        }
    }
}
