//! The objects' modes turned sideways: a row for each band, with a voice in each lane.

use crate::controls::Controls;
use crate::object::{Changes, Objects};
use crate::port::Hold;
use crate::primitive::lanes::*;
use crate::primitive::ramp::Ramp;
use crate::resonator::ceiling::under_ceiling;

pub(super) const MOST_BANDS: usize = 32;

/// The level of one band, which leaves room for the others.
const GAIN: f32 = 0.35;
/// A pickup's gain that is this near its target has arrived.
const ARRIVED: f32 = 1e-6;

#[derive(Clone, Copy)]
pub(super) struct Band<S: Simd> {
    pub ratio: Lanes<S>,
    pub hz: Lanes<S>,
    pub decay_per_s: Lanes<S>,
    /// The mode's shape where the exciter touches.
    pub contact: Lanes<S>,
    /// One for a mode that exists and can be heard, falling to zero at the ceiling.
    pub presence: Lanes<S>,
    pickups: Stereo<S>,
}

pub(super) struct Bands<S: Simd> {
    pub objects: Objects<S, { MOST_BANDS / LANES }>,
    pub rows: [Band<S>; MOST_BANDS],
    /// The most modes of any voice.
    pub count: usize,
    /// The rows from here on are silent in every voice.
    pub live: usize,
    pub pitch_hz: Lanes<S>,
    pub position: Lanes<S>,
    counts: Lanes<S>,
    gains: [[Ramp<S>; 2]; MOST_BANDS],
    gliding: bool,
}

impl<S: Simd> Bands<S> {
    pub fn new(simd: S) -> Self {
        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        let band = Band {
            ratio: one,
            hz: one,
            decay_per_s: one,
            contact: zero,
            presence: zero,
            pickups: [zero; 2],
        };
        Self {
            objects: Objects::new(simd),
            rows: [band; MOST_BANDS],
            count: 0,
            live: 0,
            pitch_hz: splat(simd, 880.0),
            position: splat(simd, 0.5),
            counts: zero,
            gains: [[Ramp::new(simd); 2]; MOST_BANDS],
            gliding: false,
        }
    }

    /// Follows the controls. Returns whether any band's tuning, decay or contact has changed.
    #[inline(always)]
    pub fn update(&mut self, c: &Controls<S>, hold: &Hold<S>) -> bool {
        let changes = self.objects.update(c, hold);
        self.position = hold.position;
        if c.opening {
            self.count = 0;
        }
        if changes.any().any_true() {
            self.copy(&changes);
        }
        if changes.tuning.any_true() {
            self.fade(c);
        }
        if self.gliding || (changes.tuning | changes.pickups).any_true() {
            self.aim_pickups(c);
        }
        (changes.tuning | changes.decays | changes.contact).any_true()
    }

    #[inline(always)]
    fn copy(&mut self, changes: &Changes<S>) {
        for lane in each(changes.tuning) {
            let object = self.objects.voice(lane);
            self.pitch_hz[lane] = object.pitch_hz;
            self.counts[lane] = object.count as f32;
            self.count = self.count.max(object.count);
        }
        for lane in each(changes.ratios | changes.decays | changes.contact | changes.pickups) {
            let object = self.objects.voice(lane);
            for (index, band) in self.rows.iter_mut().enumerate().take(object.count) {
                let mode = object.mode(index);
                band.ratio[lane] = object.ratios[index / LANES][index % LANES];
                band.decay_per_s[lane] = mode.decay_per_s;
                band.contact[lane] = mode.contact;
                band.pickups[0][lane] = mode.pickups[0];
                band.pickups[1][lane] = mode.pickups[1];
            }
        }
    }

    #[inline(always)]
    fn fade(&mut self, c: &Controls<S>) {
        self.live = 0;
        for (index, band) in self.rows.iter_mut().enumerate().take(self.count) {
            let (hz, presence) = under_ceiling(band.ratio * self.pitch_hz, c.rate_hz);
            let exists = self.counts.simd_gt(index as f32) & c.active;
            (band.hz, band.presence) = (hz, only(presence, exists));
            if band.presence.simd_gt(0.0).any_true() {
                self.live = index + 1;
            }
        }
    }

    #[inline(always)]
    fn aim_pickups(&mut self, c: &Controls<S>) {
        let mut moving = Mask::splat(c.simd, false);
        for (index, band) in self.rows.iter().enumerate().take(self.count) {
            // A band that no longer runs cannot glide.
            let stopped = Mask::splat(c.simd, index >= self.live);
            for (gain, pickup) in self.gains[index].iter_mut().zip(band.pickups) {
                let target = pickup * band.presence * GAIN;
                let near = (target - gain.value()).abs();
                let jump = c.started | stopped | near.simd_le((target.abs() + 1.0) * ARRIVED);
                gain.aim(target, c.tick_samples, jump);
                moving |= !jump;
            }
        }
        self.gliding = moving.any_true();
    }

    /// Adds a band's velocity to the sound. Call it once a sample for each live band.
    #[inline(always)]
    pub fn hear(&mut self, index: usize, velocity: Lanes<S>, sound: &mut Stereo<S>) {
        for (gain, side) in self.gains[index].iter_mut().zip(sound) {
            let gain = match self.gliding {
                true => gain.next(),
                false => gain.value(),
            };
            *side = velocity.mul_add(gain, *side);
        }
    }

    /// The band of each voice that carries its pitch.
    #[inline(always)]
    pub fn keynote(&self, c: &Controls<S>) -> Band<S> {
        let mut keynote = self.rows[0];
        for lane in each(c.active) {
            let band = &self.rows[self.objects.voice(lane).keynote.min(MOST_BANDS - 1)];
            keynote.ratio[lane] = band.ratio[lane];
            keynote.decay_per_s[lane] = band.decay_per_s[lane];
            keynote.contact[lane] = band.contact[lane];
        }
        keynote
    }
}
