//! Eight modes side by side.
//!
//! Each mode is a complex rotation (van den Doel 1998, section 4.7), run in a sheared basis that
//! takes two multiplications in place of four:
//!
//! ```text
//! speed' = keep · speed − spring · place + push
//! place' = place + speed'
//! ```
//!
//! `spring` shrinks with the frequency, so an `f32` tunes the lowest mode as finely as the highest.
//! Whenever the coefficients change, the state is carried over as the same complex amplitude, so
//! modulation neither clicks nor adds energy. The mean of two successive speeds is the mode's
//! velocity, and its answer to a push is positive real: the port is passive.

use super::motion::Motion;
use crate::primitive::lanes::*;
use crate::primitive::math::{polynomial, sin_cos_turns};

/// A mode that loses more than this in a sample is gone at once anyway.
const MOST_NEPERS_PER_SAMPLE: f32 = 0.5;
/// The state is divided by the mode shape, so a node is held 100 dB short of silence.
const LEAST_SHAPE: f32 = 1e-5;

/// What a row should become.
pub(super) struct Design<S: Simd> {
    pub turns_per_sample: Lanes<S>,
    pub nepers_per_sample: Lanes<S>,
    /// The velocity that a sample's push of one gives to a mode whose shape is one.
    pub mobility: f32,
    pub contact: Lanes<S>,
    pub pickups: Stereo<S>,
    /// How far each mode's sound leads its velocity, if any does.
    pub phases_turns: Option<Lanes<S>>,
    /// Falls to zero as a mode leaves the audible band.
    pub presence: Lanes<S>,
}

/// The state is that of a mode which takes the push at full weight; `scale` makes it true.
#[derive(Clone, Copy)]
pub(super) struct Row<S: Simd> {
    pub motion: Motion<Lanes<S>>,
    /// How far the contact point yields to a push through each mode.
    pub admittance: Lanes<S>,
    scale: Lanes<S>,
    /// The sine and cosine of half a sample's rotation, which say how the basis is sheared.
    shear: [Lanes<S>; 2],
}

impl<S: Simd> Row<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        Self {
            motion: Motion {
                place: zero,
                speed: zero,
                keep: zero,
                spring: zero,
                gains: [zero; 2],
                steps: [zero; 2],
                blend: [one, zero],
            },
            admittance: zero,
            scale: one,
            shear: [one; 2],
        }
    }

    #[inline(always)]
    pub fn silence(&mut self) {
        self.motion.place = splat(self.motion.place.simd, 0.0);
        self.motion.speed = self.motion.place;
    }

    #[inline(always)]
    pub fn flush(&mut self) {
        let gone = (self.motion.place.abs() + self.motion.speed.abs()).simd_lt(NEGLIGIBLE);
        self.motion.place = cleared(self.motion.place, gone);
        self.motion.speed = cleared(self.motion.speed, gone);
    }

    /// Each mode's true velocity as a complex amplitude. The second part follows displacement.
    #[inline(always)]
    pub fn phasor(&self) -> [Lanes<S>; 2] {
        let middle = self.motion.place.mul_add(2.0, -self.motion.speed);
        [
            self.motion.speed * self.shear[1] * self.scale,
            middle * self.shear[0] * self.scale,
        ]
    }

    /// The square of each mode's true amplitude.
    #[inline(always)]
    pub fn energy(&self) -> Lanes<S> {
        let [real, imaginary] = self.phasor();
        // The square of anything smaller would be subnormal.
        let (real, imaginary) = (real.abs().max(NEGLIGIBLE), imaginary.abs().max(NEGLIGIBLE));
        real.mul_add(real, imaginary * imaginary)
    }

    /// Whether no mode's amplitude reaches `level`, in itself or at a pickup.
    #[inline(always)]
    pub fn is_below(&self, level: f32) -> bool {
        let heard = (self.motion.gains[0].abs() + self.motion.gains[1].abs()) / self.scale;
        let loudest = self.energy() * heard.mul_add(heard, 1.0);
        loudest.simd_lt(level * level).all_true()
    }

    /// Takes up a design, and rings on. The gains glide there over `glide_samples`, if given.
    #[inline(always)]
    pub fn redesign(&mut self, design: &Design<S>, glide_samples: Option<f32>) {
        let [real, imaginary] = self.phasor();
        self.tune(design.turns_per_sample, design.nepers_per_sample);
        let shape = design.contact.abs().max(LEAST_SHAPE);
        let shape = shape.copysign(design.contact);
        let scale = shape * design.mobility;
        self.motion.speed = real / (self.shear[1] * scale);
        self.motion.place = (imaginary / (self.shear[0] * scale) + self.motion.speed) * 0.5;

        let heard = scale * design.presence;
        self.admittance = heard * shape * 0.5;
        for side in 0..2 {
            let target = design.pickups[side] * heard;
            self.motion.gains[side] = match glide_samples {
                Some(_) => self.motion.gains[side] * scale / self.scale,
                None => target,
            };
            self.motion.steps[side] =
                (target - self.motion.gains[side]) * glide_samples.map_or(0.0, f32::recip);
        }
        self.scale = scale;
        self.motion.blend = match design.phases_turns {
            Some(turns) => {
                let (sine, cosine) = sin_cos_turns(turns);
                let lean = sine * self.shear[0] / self.shear[1];
                [cosine + lean, lean * -2.0]
            }
            None => [splat(scale.simd, 1.0), splat(scale.simd, 0.0)],
        };
    }

    #[inline(always)]
    fn tune(&mut self, turns: Lanes<S>, nepers: Lanes<S>) {
        // One less the pole's radius, by its series: the radius itself is too near one for an f32.
        const SERIES: [f32; 6] = [-1.0 / 720.0, 1.0 / 120.0, -1.0 / 24.0, 1.0 / 6.0, -0.5, 1.0];
        let nepers = nepers.min(MOST_NEPERS_PER_SAMPLE);
        let loss = nepers * polynomial(nepers, SERIES);
        let (sine, _) = sin_cos_turns(turns * 0.5);
        self.motion.keep = loss.mul_add(loss - 2.0, 1.0);
        self.motion.spring = (sine * sine).mul_add(loss.mul_add(-4.0, 4.0), loss * loss);
        let square = self.motion.spring / self.motion.keep.mul_add(2.0, 2.0);
        self.shear = [square.sqrt(), (1.0 - square).sqrt()];
    }

    /// Adds each mode's share of the contact point's next velocity, if it is left alone.
    #[inline(always)]
    pub fn add_free(&self, sum: Lanes<S>) -> Lanes<S> {
        self.admittance
            .mul_add(self.motion.next_speed(self.motion.speed), sum)
    }
}
