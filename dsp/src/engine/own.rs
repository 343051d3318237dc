//! The controls that a host moves for one note alone.

use super::Expression;
use crate::patch::Param;

pub(super) const MOST_OFFSETS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Own {
    pub tuning_semitones: f32,
    pub volume: f32,
    pub pan: f32,
    pub pressure: f32,
    /// From -1 to 1.
    pub slide: f32,
    pub vibrato: f32,
    pub dynamics: f32,
    /// Shares of a knob's travel.
    pub offsets: [Option<(Param, f32)>; MOST_OFFSETS],
}

impl Own {
    pub const REST: Self = Self {
        tuning_semitones: 0.0,
        volume: 1.0,
        pan: 0.0,
        pressure: 0.0,
        slide: 0.0,
        vibrato: 0.0,
        dynamics: 1.0,
        offsets: [None; MOST_OFFSETS],
    };

    pub fn express(&mut self, expression: Expression, value: f32) {
        let share = value.clamp(0.0, 1.0);
        match expression {
            Expression::Tuning => self.tuning_semitones = value.clamp(-128.0, 128.0),
            Expression::Volume => self.volume = value.clamp(0.0, 4.0),
            Expression::Pan => self.pan = value.clamp(-1.0, 1.0),
            Expression::Pressure => self.pressure = share,
            Expression::Brightness => self.slide = 2.0 * share - 1.0,
            Expression::Vibrato => self.vibrato = share,
            Expression::Dynamics => self.dynamics = share,
        }
    }

    pub fn offset(&mut self, param: Param, travel: f32) {
        let is_free =
            |slot: &&mut Option<(Param, f32)>| slot.is_none_or(|offset| offset.0 == param);
        if let Some(slot) = self.offsets.iter_mut().find(is_free) {
            *slot = Some((param, travel.clamp(-1.0, 1.0)));
        }
    }
}
