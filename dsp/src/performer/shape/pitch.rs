//! What a musician does to a note's pitch: the glide, scoop and landing, the wandering, and vibrato.

use super::{BLOOM_KEY, NoteShape, eased};
use crate::primitive::noise::chance;

/// How slowly an error of intonation is mended.
const INTONATION_S: f32 = 0.8;
/// The rates of drift, tremor and jitter.
const WANDER_HZ: [f32; 3] = [2.5, 13.0, 45.0];
/// A full scoop, and its time constant.
const SCOOP_CENTS: f32 = 100.0;
const SCOOP_S: f32 = 0.05;
/// A singer's glide passes the new pitch and comes back: this is its share of critical damping.
const GLIDE_DAMPING: f32 = 0.62;

/// Vibrato rests on notes that follow at a quick pace.
const VIBRATO_PACES_S: [f32; 2] = [0.12, 0.3];
/// How far its width differs from note to note, in octaves.
const VIBRATO_OCTAVES: f32 = 0.5;

impl NoteShape {
    /// What is left of a glide from the note before.
    pub(super) fn glide(&self) -> f32 {
        if self.glide_cents == 0.0 {
            return 0.0;
        }
        let time_s = self
            .plan
            .style
            .glide_s
            .min(0.5 * self.plan.pace_s.unwrap_or(1.0));
        let (radians, damping) = (4.0 * self.age_s / time_s, GLIDE_DAMPING);
        let ringing = (1.0 - damping * damping).sqrt();
        let (sin, cos) = (radians * ringing).sin_cos();
        self.glide_cents * (-damping * radians).max(-20.0).exp() * (cos + damping / ringing * sin)
    }

    pub(super) fn cents(&self) -> f32 {
        let style = self.plan.style;
        let luck = |stream| chance(self.seed, stream);
        // A long, heavy string evens out what is quick.
        let lightness = ((f32::from(self.plan.key) - BLOOM_KEY) / 18.0)
            .exp2()
            .min(1.0);
        let jitter = self.wander(4, WANDER_HZ[2]) * style.jitter_cents * lightness;
        if self.plan.is_open() {
            return jitter;
        }
        let side = if self.plan.step == 0.0 {
            -0.5
        } else {
            -self.plan.step.signum()
        };
        let landing = (0.5 * side + 0.5 * luck(5)) * style.landing_cents;
        let fading = |time_s: f32| (-self.age_s / time_s).max(-20.0).exp();
        let afresh = if self.plan.approach.is_slur() {
            0.3
        } else {
            1.0
        };
        let scoop = self.plan.scoop * SCOOP_CENTS * afresh * (0.6 + 0.4 * luck(9));
        self.glide() - scoop * fading(SCOOP_S)
            + landing * fading(style.settle_s)
            + luck(6) * style.intonation_cents * fading(INTONATION_S)
            + self.wander(2, WANDER_HZ[0]) * style.drift_cents
            + self.wander(3, WANDER_HZ[1]) * style.tremor_cents * lightness.sqrt()
            + jitter
    }

    /// Its depth, as a share of `vibrato.depth`.
    pub(super) fn vibrato(&self, effort: f32) -> f32 {
        let style = self.plan.style;
        if self.plan.is_open() {
            return 0.0;
        }
        let [quick_s, slow_s] = VIBRATO_PACES_S;
        let pace_s = self
            .plan
            .pace_s
            .map_or(slow_s, |pace_s| pace_s.max(self.age_s));
        let grown = eased((self.age_s - style.vibrato_delay_s) / style.vibrato_growth_s);
        // It widens with the dynamics, and up the string.
        let position = self
            .plan
            .stop
            .map_or(0.3, |stop| f32::from(stop.semitones) / 12.0);
        let octaves = chance(self.seed, 7) * VIBRATO_OCTAVES
            + (self.plan.velocity * effort - 0.6)
            + 0.5 * (position.min(1.5) - 0.3);
        grown * eased((pace_s - quick_s) / (slow_s - quick_s)) * octaves.exp2()
    }
}
