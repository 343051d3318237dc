//! The blare of loud brass: a wave's crests travel faster than its troughs, so that it steepens on
//! its way down a long bore. Only what radiates is bent, which leaves the tuning alone.

use crate::controls::Controls;
use crate::patch::Param;
use crate::primitive::lanes::*;
use crate::primitive::ramp::Ramp;

const BLARE: Param = Param::named("tube.blare");

/// Together they can move a crest by 0.2 ms, a tenth of a trumpet's period at C5.
const STAGES: usize = 4;
/// Each stage's delay in still air. A crest can gain nearly all of it.
const STAGE_S: f32 = 5e-5;
/// At full blare, a pressure of one over this is a high crest.
const SENSITIVITY: f32 = 3.0;

/// A chain of allpass filters, each of which delays less as its input's pressure rises.
pub(super) struct Steepening<S: Simd> {
    states: [Lanes<S>; STAGES],
    /// Each stage takes its input a sample late, so that all of them can work at once.
    inputs: [Lanes<S>; STAGES],
    sensitivity: Ramp<S>,
    stage_samples: f32,
}

impl<S: Simd> Steepening<S> {
    pub fn new(simd: S) -> Self {
        Self {
            states: [splat(simd, 0.0); STAGES],
            inputs: [splat(simd, 0.0); STAGES],
            sensitivity: Ramp::new(simd),
            stage_samples: 1.0,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        for state in &mut self.states {
            *state = cleared(*state, lanes);
        }
        for input in &mut self.inputs {
            *input = cleared(*input, lanes);
        }
    }

    #[inline(always)]
    pub fn control(&mut self, c: &Controls<S>) {
        self.stage_samples = STAGE_S * c.rate_hz;
        c.aim(&mut self.sensitivity, c.get(BLARE) * SENSITIVITY);
        for state in &mut self.states {
            *state = flushed(*state);
        }
    }

    #[inline(always)]
    pub fn step(&mut self, mut pressure: Lanes<S>) -> Lanes<S> {
        let sensitivity = self.sensitivity.next();
        for (state, input) in self.states.iter_mut().zip(&mut self.inputs) {
            pressure = std::mem::replace(input, pressure);
            let height = pressure * sensitivity;
            // The crest is `height` over `size`, which stays within one.
            let size = height.mul_add(height, 1.0).sqrt();
            let delay = height.mul_add(-0.9, size) * self.stage_samples;
            let change = (pressure - *state) * (size / (delay + size));
            let low = *state + change;
            *state = low + change;
            pressure = low.mul_sub(2.0, pressure);
        }
        pressure
    }
}
