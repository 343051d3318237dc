//! The controls that an object depends on, and the watch for when they move.

use crate::controls::{Controls, HIGHEST_PITCH_SHARE, LOWEST_HZ};
use crate::patch::Param;
use crate::port::Hold;
use crate::primitive::lanes::*;
use crate::primitive::math::exp2;

pub(super) const ASPECT: Param = Param::named("object.aspect");
pub(super) const SPLIT: Param = Param::named("object.split");
pub(super) const STRETCH: Param = Param::named("object.stretch");
pub(super) const ACROSS: Param = Param::named("strike.across");
pub(super) const TUNE: Param = Param::named("object.tune");
const PITCH_TRACKING: Param = Param::named("object.pitch_tracking");
pub(super) const MATERIAL: Param = Param::named("material");
pub(super) const DECAY: Param = Param::named("object.decay");
pub(super) const DECAY_TRACKING: Param = Param::named("object.decay_tracking");
pub(super) const DAMPING: Param = Param::named("object.damping");
const DAMPER: Param = Param::named("object.damper");
pub(super) const LEFT: Param = Param::named("pickup.left");
pub(super) const RIGHT: Param = Param::named("pickup.right");
pub(super) const PICKUP_ACROSS: Param = Param::named("pickup.across");
pub(super) const TONE: Param = Param::named("pickup.tone");

/// Key tracking turns about middle C.
const PIVOT_KEY: f32 = 60.0;
/// The decay rate that each of the two dampings adds at its fullest.
pub(super) const MOST_DAMPING_PER_S: f32 = 100.0;
/// Decays are worked out afresh once the pitch has moved by this share.
const DECAY_PITCH_SLACK: f32 = 0.02;

/// The voices that changed at a tick. A started voice is in every mask.
#[derive(Clone, Copy)]
pub(crate) struct Changes<S: Simd> {
    /// The pitch or the ratios.
    pub tuning: Mask<S>,
    pub ratios: Mask<S>,
    pub decays: Mask<S>,
    pub contact: Mask<S>,
    pub pickups: Mask<S>,
}

impl<S: Simd> Changes<S> {
    #[inline(always)]
    pub fn any(&self) -> Mask<S> {
        self.tuning | self.decays | self.contact | self.pickups
    }
}

/// A voice in each lane.
pub(super) struct Settings<S: Simd> {
    pub pitch_hz: Lanes<S>,
    /// Aspect, split in cents, and stretch.
    pub build: [Lanes<S>; 3],
    /// The pitch that the decays were worked out for.
    pub decay_pitch_hz: Lanes<S>,
    /// Material, decay, decay tracking, and external damping per second.
    pub losses: [Lanes<S>; 4],
    /// Along and across.
    pub contact: [Lanes<S>; 2],
    /// Left, right, across, and tone in decibels an octave.
    pub pickups: [Lanes<S>; 4],
}

impl<S: Simd> Settings<S> {
    pub fn new(simd: S) -> Self {
        let one = splat(simd, 1.0);
        Self {
            pitch_hz: one,
            build: [one; 3],
            decay_pitch_hz: one,
            losses: [one; 4],
            contact: [one; 2],
            pickups: [one; 4],
        }
    }

    /// Where the object itself was `edited`, every voice changes in everything.
    #[inline(always)]
    pub fn follow(&mut self, c: &Controls<S>, hold: &Hold<S>, edited: bool) -> Changes<S> {
        let semitones = (c.get(PITCH_TRACKING) - 1.0).mul_add(c.key - PIVOT_KEY, c.get(TUNE));
        let pitch_hz = (hold.pitch_hz * exp2(semitones * (1.0 / 12.0)))
            .clamp(LOWEST_HZ, HIGHEST_PITCH_SHARE * c.rate_hz);
        let (damping, damper) = (c.get(DAMPING), c.get(DAMPER));
        let external = (damper * damper).mul_add(hold.damper, damping * damping);
        let losses = [
            c.get(MATERIAL),
            c.get(DECAY),
            c.get(DECAY_TRACKING),
            external * MOST_DAMPING_PER_S,
        ];
        let pickups = [c.get(LEFT), c.get(RIGHT), c.get(PICKUP_ACROSS), c.get(TONE)];

        let new = c.started | Mask::splat(c.simd, edited);
        let ratios = new
            | replace_all(
                &mut self.build,
                [c.get(ASPECT), c.get(SPLIT), c.get(STRETCH)],
            );
        let tuning = ratios | replace(&mut self.pitch_hz, pitch_hz);
        let strayed = (pitch_hz - self.decay_pitch_hz).abs();
        let decays = ratios
            | strayed.simd_gt(pitch_hz * DECAY_PITCH_SLACK)
            | replace_all(&mut self.losses, losses);
        self.decay_pitch_hz = decays.select(pitch_hz, self.decay_pitch_hz);
        let contact = new | replace_all(&mut self.contact, [hold.position, c.get(ACROSS)]);
        let pickups = ratios | replace_all(&mut self.pickups, pickups);
        Changes {
            tuning: tuning & c.active,
            ratios: ratios & c.active,
            decays: decays & c.active,
            contact: contact & c.active,
            pickups: pickups & c.active,
        }
    }
}

/// Stores `new`, and returns the lanes in which it differs.
#[inline(always)]
fn replace<S: Simd>(kept: &mut Lanes<S>, new: Lanes<S>) -> Mask<S> {
    !std::mem::replace(kept, new).simd_eq(new)
}

#[inline(always)]
fn replace_all<S: Simd, const N: usize>(kept: &mut [Lanes<S>; N], new: [Lanes<S>; N]) -> Mask<S> {
    let mut differs = Mask::splat(new[0].simd, false);
    for (kept, new) in kept.iter_mut().zip(new) {
        differs |= replace(kept, new);
    }
    differs
}
