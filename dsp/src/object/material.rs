//! How fast modes decay: internal friction plus external damping (van den Doel 1998, section 4.5).

use std::f32::consts::PI;

use super::settings::Settings;
use crate::primitive::lanes::*;
use crate::primitive::math::{exp2, log2};

const REFERENCE_HZ: f32 = 1000.0;
const PIVOT_HZ: f32 = 261.625_58;

/// The quality factor at the reference frequency of rubber, wood, glass and steel.
const QUALITY: [f32; 4] = [12.0, 480.0, 2000.0, 10_000.0];
/// Internal friction's decay rate goes as this power of the frequency.
const POWER: [f32; 4] = [1.1, 1.1, 1.15, 0.9];
/// The decay rate left by the air and the supports.
const SUPPORT_PER_S: [f32; 4] = [4.0, 0.25, 0.2, 0.15];

/// Nothing rings for more than 100 s, which is as long as an `f32` can time at 192 kHz.
const LEAST_PER_S: f32 = 0.069;

/// The decay laws of eight voices.
pub(super) struct Losses<S: Simd> {
    /// Internal friction's decay rate at a ratio of one.
    friction_per_s: Lanes<S>,
    power: Lanes<S>,
    external_per_s: Lanes<S>,
}

impl<S: Simd> Losses<S> {
    #[inline(always)]
    pub fn new(settings: &Settings<S>) -> Self {
        let [material, decay, tracking, damping_per_s] = settings.losses;
        let power = blend(material, POWER);
        // Without tracking, every key decays as middle C does.
        let octaves = log2(settings.decay_pitch_hz * PIVOT_HZ.recip())
            .mul_add(tracking, (PIVOT_HZ / REFERENCE_HZ).log2());
        let friction = exp2(octaves * power - blend(material, QUALITY.map(f32::log2)));
        let support_per_s = exp2(blend(material, SUPPORT_PER_S.map(f32::log2)));
        Self {
            friction_per_s: friction * (PI * REFERENCE_HZ) / decay,
            power,
            external_per_s: (support_per_s / decay + damping_per_s).max(LEAST_PER_S),
        }
    }

    /// The amplitude decay rates of a row of one voice's modes.
    #[inline(always)]
    pub fn decays_per_s(&self, lane: usize, ratios: Lanes<S>) -> Lanes<S> {
        exp2(log2(ratios) * self.power[lane])
            .mul_add(self.friction_per_s[lane], self.external_per_s[lane])
    }
}

/// Joins the four materials' values with straight lines.
#[inline(always)]
fn blend<S: Simd>(material: Lanes<S>, values: [f32; 4]) -> Lanes<S> {
    let mut sum = splat(material.simd, values[0]);
    for step in 0..3 {
        let share = material.mul_add(3.0, -(step as f32)).clamp(0.0, 1.0);
        sum = share.mul_add(values[step + 1] - values[step], sum);
    }
    sum
}
