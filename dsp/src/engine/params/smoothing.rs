//! Turns steps in parameters into short glides.

use crate::controls::{Glide, share_per_tick};
use crate::patch::{Param, Patch};

pub(crate) struct Smoothed {
    /// What was last asked for.
    pub target: Patch,
    /// What the sound should have reached by the next tick.
    pub patch: Patch,
    /// Positions on the knob's travel, for the parameters that move.
    glides: Vec<(Param, Glide)>,
    pub share: f32,
    /// Whether `patch` has changed since this was last reset.
    pub changed: bool,
}

impl Smoothed {
    pub fn new(rate_hz: f32) -> Self {
        Self {
            target: Patch::default(),
            patch: Patch::default(),
            glides: Vec::with_capacity(Param::COUNT),
            share: share_per_tick(rate_hz),
            changed: true,
        }
    }

    /// Says whether the value is new.
    pub fn set(&mut self, param: Param, value: f32) -> bool {
        let value = param.nearest(value);
        if value == self.target.get(param) {
            return false;
        }
        self.target.set(param, value);
        self.changed = true;
        if param.is_stepped() || param.is_latched() {
            self.patch.set(param, value);
        } else if self.glides.iter().all(|glide| glide.0 != param) {
            self.glides
                .push((param, Glide::at(param.travel_of(self.patch.get(param)))));
        }
        true
    }

    /// Moves every glide on. Parameters that are `unheard` go straight to their targets.
    pub fn step(&mut self, elapsed: usize, unheard: impl Fn(Param) -> bool) {
        self.changed |= !self.glides.is_empty();
        self.glides.retain_mut(|(param, glide)| {
            let target = self.target.get(*param);
            let arrived =
                unheard(*param) || glide.step(param.travel_of(target), elapsed, self.share);
            self.patch.set(
                *param,
                if arrived {
                    target
                } else {
                    param.value_at(glide.ahead)
                },
            );
            !arrived
        });
    }
}
