//! The reed under the lip, in the units of the tables.

use std::f32::consts::TAU;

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
    /// In the order of the embouchure's fields.
    pub fn figures(&self) -> [f32; 6] {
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
