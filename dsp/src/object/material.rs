//! How fast modes decay: internal friction plus external damping (van den Doel 1998, section 4.5).

use std::f32::consts::PI;

use crate::primitive::lanes::*;
use crate::primitive::math::{exp2, log2};

const REFERENCE_HZ: f32 = 1000.0;

/// The quality factor at the reference frequency of rubber, wood, glass and steel.
const QUALITY: [f32; 4] = [12.0, 480.0, 1600.0, 12_000.0];
/// Internal friction's decay rate goes as this power of the frequency.
const POWER: [f32; 4] = [1.1, 1.1, 1.25, 1.1];
/// The decay rate left by the air and the supports.
const SUPPORT_PER_S: [f32; 4] = [4.0, 0.25, 0.25, 0.08];

/// Nothing rings for more than 100 s, which is as long as an `f32` can time at 192 kHz.
const LEAST_PER_S: f32 = 0.069;

/// The decay laws of eight voices.
pub(super) struct Losses<S: Simd> {
    /// Internal friction's decay rate at a ratio of one.
    friction_per_s: Lanes<S>,
    power: Lanes<S>,
    support_per_s: Lanes<S>,
    pub damping_per_s: Lanes<S>,
}

impl<S: Simd> Losses<S> {
    /// Without tracking, every pitch decays as the root does.
    #[inline(always)]
    pub fn new(controls: [Lanes<S>; 4], pitch_hz: Lanes<S>, root_hz: Lanes<S>) -> Self {
        let [material, decay, tracking, damping_per_s] = controls;
        let power = blend(material, POWER);
        let octaves = log2(pitch_hz / root_hz).mul_add(tracking, log2(root_hz / REFERENCE_HZ));
        let friction = exp2(octaves * power - blend(material, QUALITY.map(f32::log2)));
        Self {
            friction_per_s: friction * (PI * REFERENCE_HZ) / decay,
            power,
            support_per_s: exp2(blend(material, SUPPORT_PER_S.map(f32::log2))) / decay,
            damping_per_s,
        }
    }

    /// A material left to itself.
    #[inline(always)]
    pub fn plain(simd: S, material: f32, pitch_hz: f32) -> Self {
        let (one, pitch_hz) = (splat(simd, 1.0), splat(simd, pitch_hz));
        Self::new([one * material, one, one, one * 0.0], pitch_hz, pitch_hz)
    }

    /// The material's own amplitude decay rates, for a row of one voice's modes.
    #[inline(always)]
    pub fn inner_per_s(&self, lane: usize, ratios: Lanes<S>) -> Lanes<S> {
        exp2(log2(ratios) * self.power[lane])
            .mul_add(self.friction_per_s[lane], self.support_per_s[lane])
    }

    /// The whole rates, for modes that lose `factors` times what their material does.
    #[inline(always)]
    pub fn decays_per_s(&self, lane: usize, ratios: Lanes<S>, factors: Lanes<S>) -> Lanes<S> {
        let inner = self.inner_per_s(lane, ratios);
        inner
            .mul_add(factors, self.damping_per_s[lane])
            .max(LEAST_PER_S)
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
