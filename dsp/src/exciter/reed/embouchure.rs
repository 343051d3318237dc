//! The lip on the reed. It plays through tables that come from a finite-difference reed.

use std::f32::consts::TAU;

use super::tables::BITES;
use crate::primitive::lanes::*;

/// A clarinet's bore and the width of its reed channel.
const IMPEDANCE_PA_S_M3: f32 = 2.3e6;
const CHANNEL_M: f32 = 13e-3;
const AIR_KG_M3: f32 = 1.14;

/// The reed as one mass, over a stretch of its travel.
pub(super) struct Lump {
    /// The pressure drop that moves the tip by a metre.
    pub stiffness_pa_m: f32,
    pub mass_kg: f32,
    /// The area that the pressure drives, and that sweeps the air.
    pub area_m2: f32,
}

impl Lump {
    fn resonance_hz(&self) -> f32 {
        (self.stiffness_pa_m * self.area_m2 / self.mass_kg).sqrt() / TAU
    }

    /// The flow that it sweeps, over the rate at which the pressure changes.
    fn sweep_s(&self) -> f32 {
        IMPEDANCE_PA_S_M3 * self.area_m2 / self.stiffness_pa_m
    }
}

/// The reed under one position of the lip: free at first, and curled onto the lay once the gap has
/// closed to `curled_gap_m`.
pub(super) struct Bite {
    pub gap_m: f32,
    pub curled_gap_m: f32,
    pub free: Lump,
    pub curled: Lump,
}

impl Bite {
    /// In the order of [`Embouchure`]'s fields.
    fn figures(&self) -> [f32; 6] {
        let closing_pa = self.free.stiffness_pa_m * self.gap_m;
        let flow_m3_s = CHANNEL_M * self.gap_m * (2.0 * closing_pa / AIR_KG_M3).sqrt();
        [
            IMPEDANCE_PA_S_M3 * flow_m3_s / closing_pa,
            self.curled_gap_m / self.gap_m,
            self.free.stiffness_pa_m / self.curled.stiffness_pa_m,
            self.free.resonance_hz(),
            self.curled.resonance_hz(),
            self.free.sweep_s(),
        ]
    }
}

/// Gaps are shares of the resting gap, and pressures of the one that would close a free reed.
pub(super) struct Embouchure<S: Simd> {
    /// The flow through the resting gap under a pressure of one.
    pub aperture: Lanes<S>,
    pub curled_gap: Lanes<S>,
    /// How far the curled reed yields to a pressure of one.
    pub curled_yield: Lanes<S>,
    pub free_hz: Lanes<S>,
    pub curled_hz: Lanes<S>,
    pub sweep_s: Lanes<S>,
}

impl<S: Simd> Embouchure<S> {
    /// `tightness` runs from 0 to 1 through the tables; `hardness` scales their stiffness.
    #[inline(always)]
    pub fn new(tightness: Lanes<S>, hardness: Lanes<S>) -> Self {
        let place = tightness * (BITES.len() - 1) as f32;
        let mut figures = [splat(place.simd, 0.0); 6];
        for (index, bite) in BITES.iter().enumerate() {
            let weight = (1.0 - (place - index as f32).abs()).max(0.0);
            for (figure, own) in figures.iter_mut().zip(bite.figures()) {
                *figure = weight.mul_add(own, *figure);
            }
        }
        let [
            aperture,
            curled_gap,
            curled_yield,
            free_hz,
            curled_hz,
            sweep_s,
        ] = figures;
        let root = hardness.sqrt();
        Self {
            aperture: aperture / root,
            curled_gap,
            curled_yield,
            free_hz: free_hz * root,
            curled_hz: curled_hz * root,
            sweep_s: sweep_s / hardness,
        }
    }
}
