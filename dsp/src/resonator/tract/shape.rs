//! The shape of a vocal tract: five vowels, and what a singer does to them.

use crate::controls::{Controls, Nuance};
use crate::patch::{Param, Throat};
use crate::port::Hold;
use crate::primitive::lanes::*;
use crate::primitive::math::{exp2, log2, pitch_to_hz, smoothstep};

const VOWEL: Param = Param::named("tract.vowel");
const SIZE: Param = Param::named("tract.size");
const TRACKING: Param = Param::named("tract.tracking");
const CAPTURED: Param = Param::named("tract.captured");
const RING: Param = Param::named("tract.ring");
const TUNING: Param = Param::named("tract.tuning");
const MATERIAL: Param = Param::named("material");

/// Sections of equal length, from the glottis to the lips.
pub(super) const SECTIONS: usize = Throat::SECTIONS;

/// A man's tract is 17.5 cm long, and its round trip takes this long.
pub(super) const ROUND_TRIP_S: f32 = 1e-3;
/// The smallest tract, against a man's.
pub(super) const LEAST_SIZE: f32 = 0.6;

/// Areas in cm² at a man's size, and the first formant that they give.
struct Vowel {
    areas: [f32; SECTIONS],
    first_formant_hz: f32,
}

/// U, O, A, E and I. Each is a sketch of the tongue and lips, bent by least squares until its first
/// three formants were the averages that Peterson and Barney measured in men.
#[rustfmt::skip]
const VOWELS: [Vowel; 5] = [
    Vowel { first_formant_hz: 300.0, areas: [
        0.70, 0.54, 1.19, 3.37, 3.01, 1.62, 1.84, 4.10, 4.44, 1.52,
        0.48, 0.54, 1.75, 3.43, 2.35, 2.89, 5.70, 4.64, 0.81, 0.18,
    ] },
    Vowel { first_formant_hz: 570.0, areas: [
        0.70, 0.40, 0.58, 1.55, 1.70, 0.78, 0.27, 0.24, 0.51, 1.46,
        2.19, 2.71, 4.13, 5.69, 5.41, 6.39, 12.2, 12.7, 4.18, 1.30,
    ] },
    Vowel { first_formant_hz: 730.0, areas: [
        0.70, 0.40, 0.52, 1.09, 0.96, 0.48, 0.34, 0.46, 0.92, 1.76,
        2.43, 3.10, 4.22, 5.26, 5.65, 6.64, 8.91, 8.97, 5.52, 3.03,
    ] },
    Vowel { first_formant_hz: 530.0, areas: [
        0.70, 0.48, 0.87, 1.93, 2.56, 2.79, 2.93, 3.18, 3.27, 3.01,
        2.40, 1.98, 1.83, 1.64, 1.55, 1.84, 2.82, 4.18, 4.42, 3.60,
    ] },
    Vowel { first_formant_hz: 270.0, areas: [
        0.70, 0.43, 1.18, 3.25, 5.00, 5.27, 4.67, 4.06, 3.62, 2.94,
        2.02, 1.22, 0.69, 0.47, 0.33, 0.31, 0.53, 1.18, 2.06, 2.35,
    ] },
];
/// The vowel that a dropped jaw leads to.
const OPENEST: usize = 2;

/// The keys over which a tracking tract shrinks from a man's to a woman's, and by how much.
const TRACKED_KEYS: [f32; 2] = [53.0, 69.0];
const TRACKED_SHRINKING: f32 = 0.16;
/// How much of the position's effect each of the lowest sections takes.
const THROAT: [f32; 3] = [1.0, 1.0, 0.5];
/// What a full ring does to the lowest sections, in octaves of area. A narrow larynx that opens into
/// a wide throat draws the fourth formant down to the third (Sundberg 1974).
const RINGING: [f32; 5] = [0.0, 0.0, -1.1, 0.0, 0.75];
/// A tuned first formant lies this far over the pitch.
const TUNED_RATIO: f32 = 1.05;
/// The formant rises as about the inverse of this power of the jaw's drop.
const JAW_POWER: f32 = 1.65;
/// With the jaw fully down, a raised larynx and spread lips shorten the tract to this.
const SHORTEST_TUNED: f32 = 0.8;
/// The position that leaves the throat as it is.
const PLAIN_POSITION: f32 = 0.14;
/// The tongue and jaw take about this long to follow.
const FOLLOW_S: f32 = 0.012;

/// Everything that decides a tract's response.
#[derive(Clone, Copy)]
pub(super) struct Posture<S: Simd> {
    vowel: Lanes<S>,
    size: Lanes<S>,
    tracking: Lanes<S>,
    ring: Lanes<S>,
    tuning: Lanes<S>,
    position: Lanes<S>,
    material: Lanes<S>,
    key: Lanes<S>,
    /// How far the mouth has moved to the captured one, and that one's areas.
    captured: Lanes<S>,
    captured_areas: [f32; SECTIONS],
}

impl<S: Simd> Posture<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            vowel: zero,
            size: zero,
            tracking: zero,
            ring: zero,
            tuning: zero,
            position: zero,
            material: zero,
            key: zero,
            captured: zero,
            captured_areas: *Throat::PLAIN.areas_cm2(),
        }
    }

    /// Moves towards what the controls ask, and says whether anything moved.
    #[inline(always)]
    pub fn follow(&mut self, c: &Controls<S>, hold: &Hold<S>) -> bool {
        let position = if hold.keyed {
            c.splat(PLAIN_POSITION)
        } else {
            hold.position
        };
        let share = c.share_within(FOLLOW_S);
        let mut moved = c.started;
        for (value, target) in [
            (&mut self.vowel, c.get(VOWEL)),
            (&mut self.size, c.get(SIZE) * c.nuance(Nuance::Build)),
            (&mut self.ring, c.get(RING)),
            (&mut self.tuning, c.get(TUNING)),
            (&mut self.tracking, c.get(TRACKING)),
            (&mut self.position, position),
            (&mut self.material, c.get(MATERIAL)),
            (&mut self.captured, c.get(CAPTURED)),
            (&mut self.key, c.key),
        ] {
            moved |= value.simd_ne(target);
            let near = (target - *value)
                .abs()
                .simd_lt(target.abs().mul_add(1e-5, 1e-4));
            *value = (c.started | near).select(target, lerp(*value, target, share));
        }
        self.follow_capture(c, share[0]) || moved.any_true()
    }

    /// A mouth that is loaded under a note is taken up as smoothly as a new vowel.
    #[inline(always)]
    fn follow_capture(&mut self, c: &Controls<S>, share: f32) -> bool {
        let throat = c.assets.throat.as_ref().unwrap_or(&Throat::PLAIN);
        let moves = self.captured_areas != *throat.areas_cm2();
        if moves {
            for (area, &target) in self.captured_areas.iter_mut().zip(throat.areas_cm2()) {
                let arrives = c.opening || (target - *area).abs() < 1e-3;
                *area = if arrives {
                    target
                } else {
                    *area + (target - *area) * share
                };
            }
        }
        moves
    }

    #[inline(always)]
    pub fn pitch_hz(&self) -> Lanes<S> {
        pitch_to_hz(self.key)
    }

    /// The length against a man's.
    #[inline(always)]
    pub fn size(&self) -> Lanes<S> {
        let [low, high] = TRACKED_KEYS;
        let height = smoothstep((self.key - low) * (high - low).recip());
        let size = self.size * (1.0 - height * self.tracking * TRACKED_SHRINKING);
        let tuned = VOWELS[OPENEST].first_formant_hz / (self.pitch_hz() * TUNED_RATIO);
        lerp(
            size,
            tuned.min(size).max(size * SHORTEST_TUNED),
            self.tuning,
        )
        .max(LEAST_SIZE)
    }

    /// What the walls add to the width of every formant.
    #[inline(always)]
    pub fn bandwidth_hz(&self) -> Lanes<S> {
        exp2(self.material * -3.0) * 200.0
    }

    /// Each section's area in cm².
    #[inline(always)]
    pub fn areas(&self) -> [Lanes<S>; SECTIONS] {
        let zero = splat(self.key.simd, 0.0);
        let mut areas = [zero; SECTIONS];
        for (vowel, weight) in VOWELS.iter().zip(self.weights()) {
            for (area, own) in areas.iter_mut().zip(vowel.areas) {
                *area = weight.mul_add(own, *area);
            }
        }
        for (area, own) in areas.iter_mut().zip(self.captured_areas) {
            *area = (own - *area).mul_add(self.captured, *area);
        }
        let widening = (self.position - PLAIN_POSITION) * 2.0;
        for (area, share) in areas.iter_mut().zip(THROAT) {
            *area *= exp2(widening * share);
        }
        for (area, octaves) in areas.iter_mut().zip(RINGING) {
            *area *= exp2(self.ring * octaves);
        }
        areas
    }

    /// Each vowel's share. Above the first formant, a tracking singer drops the jaw to raise it.
    #[inline(always)]
    fn weights(&self) -> [Lanes<S>; VOWELS.len()] {
        let place = self.vowel * (VOWELS.len() - 1) as f32;
        let mut weights = [place; VOWELS.len()];
        let mut formant_hz = splat(place.simd, 0.0);
        for (index, weight) in weights.iter_mut().enumerate() {
            *weight = (1.0 - (place - index as f32).abs()).max(0.0);
            formant_hz = weight.mul_add(VOWELS[index].first_formant_hz, formant_hz);
        }
        let octaves_above = log2(self.pitch_hz() * self.size() / formant_hz);
        let dropped = (octaves_above * 0.4).clamp(0.0, 0.6) * self.tracking;
        let wanted_hz = self.pitch_hz() * self.size() * TUNED_RATIO;
        let way =
            (wanted_hz - formant_hz) / (VOWELS[OPENEST].first_formant_hz - formant_hz).max(1.0);
        let tuned = exp2(log2(way.clamp(1e-6, 1.0)) * JAW_POWER);
        let dropped = lerp(dropped, tuned, self.tuning);
        for weight in &mut weights {
            *weight *= 1.0 - dropped;
        }
        weights[OPENEST] += dropped;
        weights
    }
}
