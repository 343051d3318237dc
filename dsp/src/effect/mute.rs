//! A mute: a lossy mass clamped to the bridge.
//!
//! The bridge rocks like a mass on a spring, and passes the strings' force to the body as
//! 1 / (1 + i·x/Q − x²), where x is the frequency over its resonance. Every body has that in its
//! response already, so this is the same with the mute on, over that with it off. The resonance
//! falls by the root of the masses' ratio, and what lies above it by that ratio. The figures are
//! design values, and no measurements.

use fearless_simd::{Level, dispatch};

use super::{Frame, flush};
use crate::patch::{Articulation, BodyKind, Param, Patch, ResonatorKind};
use crate::primitive::lanes::*;
use crate::primitive::svf::SvfSection;

const ARTICULATION: Param = Param::named("articulation");
const RESONATOR: Param = Param::named("resonator");
const BODY: Param = Param::named("body");
const SIZE: Param = Param::named("body.size");

const BRIDGE_Q: f32 = 1.5;
/// The mute's mass and its rubber's resistance, as multiples of the bridge's own.
const ADDED_MASS: f32 = 3.0;
const ADDED_RESISTANCE: f32 = 2.0;
/// The time that it takes to go on or come off.
const CLAMP_S: f32 = 0.05;

fn bridge_hz(patch: &Patch) -> f32 {
    match patch.choice(BODY) {
        BodyKind::None => 3000.0,
        BodyKind::Cello => 1500.0 / patch.get(SIZE),
        BodyKind::Bass => 800.0 / patch.get(SIZE),
        _ => 3000.0 / patch.get(SIZE),
    }
}

pub(super) struct Mute {
    rate_hz: f32,
    level: Level,
    /// How far it is on, from 0 to 1.
    clamped: f32,
    section: SvfSection,
}

impl Mute {
    pub fn new(rate_hz: f32, level: Level) -> Self {
        Self {
            rate_hz,
            level,
            clamped: 0.0,
            section: SvfSection::default(),
        }
    }

    pub fn control(&mut self, patch: &Patch, elapsed: usize, waking: bool) {
        let has_bridge = patch.choice::<ResonatorKind>(RESONATOR) == ResonatorKind::String;
        let is_on = has_bridge && patch.choice::<Articulation>(ARTICULATION) == Articulation::Mute;
        if waking || self.clamped == 0.0 {
            self.section.state = Default::default();
        }
        let reach = f32::from(waking) + elapsed as f32 / (CLAMP_S * self.rate_hz);
        self.clamped = f32::from(is_on).clamp(self.clamped - reach, self.clamped + reach);
        if self.clamped == 0.0 {
            return;
        }
        let lightness = (1.0 + ADDED_MASS * self.clamped).recip();
        // In units of the lowered resonance.
        let bare_damping = lightness.sqrt() / BRIDGE_Q;
        let damping = bare_damping * (1.0 + ADDED_RESISTANCE * self.clamped);
        let turns = bridge_hz(patch) * lightness.sqrt() / self.rate_hz;
        let blend = [
            lightness,
            bare_damping - damping * lightness,
            1.0 - lightness,
        ];
        self.section.tune(turns, damping, blend);
        for state in self.section.state.as_flattened_mut() {
            *state = flush(*state);
        }
    }

    pub fn process(&mut self, frames: &mut [Frame]) {
        if self.clamped > 0.0 {
            dispatch!(self.level, simd => self.filter(simd, frames));
        }
    }

    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, frames: &mut [Frame]) {
        let [bands, lows] = self.section.state;
        let mut state = [Lanes::simd_from(simd, bands), Lanes::simd_from(simd, lows)];
        for frame in frames {
            let sound = Lanes::simd_from(simd, [frame[0], frame[1], 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
            let sound = self.section.step(sound, &mut state);
            *frame = [sound[0], sound[1]];
        }
        self.section.state = [*state[0], *state[1]];
    }
}
