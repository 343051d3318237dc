//! Drives one resonator sample by sample, for its tests.

use super::Resonator;
use crate::Param;
use crate::controls::TICK_SAMPLES;
use crate::port::Hold;
use crate::primitive::delay::DelayMemory;
use crate::primitive::lanes::*;
use crate::testing::{Native, Scene, native};

/// A resonator on its own, with the same voice in every lane.
pub(super) struct Rig<R> {
    pub scene: Scene,
    pub model: R,
    memory: DelayMemory<Native>,
    rate_hz: f32,
    pub pitch_hz: f32,
    sample: usize,
}

impl<R: Resonator<Native>> Rig<R> {
    pub fn new(model: R, settings: &[(&str, &str)], rate_hz: f32, pitch_hz: f32) -> Self {
        Self {
            scene: Scene::new(settings),
            model,
            memory: DelayMemory::new(native(), rate_hz),
            rate_hz,
            pitch_hz,
            sample: 0,
        }
    }

    pub fn set(&mut self, id: &str, value: f32) {
        self.scene.patch.set(Param::find(id).unwrap(), value);
    }

    /// One sample, whose push is chosen from the free motion and the admittance. Returns the
    /// motion and the sound.
    pub fn step(&mut self, push: impl FnOnce(f32, f32) -> f32) -> (f32, f32) {
        if self.sample.is_multiple_of(TICK_SAMPLES) {
            let tick = self.sample / TICK_SAMPLES;
            let c = self.scene.controls(self.rate_hz, self.pitch_hz, tick);
            self.model.control(&c, &Hold::plain(&c), &mut self.memory);
        }
        self.sample += 1;
        let response = self.model.sense(&self.memory);
        let push = push(response.free[0], response.admittance[0]);
        let sound = self.model.advance(splat(native(), push), &mut self.memory);
        self.memory.turn();
        (
            response.free[0] + response.admittance[0] * push,
            sound[0][0],
        )
    }

    /// The motion and the sound after a push of one.
    pub fn strike(&mut self, seconds: f32) -> (Vec<f32>, Vec<f32>) {
        (0..(seconds * self.rate_hz) as usize)
            .map(|n| self.step(|_, _| f32::from(n == 0)))
            .unzip()
    }
}
