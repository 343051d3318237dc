//! A row of cylinders joined by Kelly-Lochbaum junctions (Avanzini 2001, section 2.1.3).
//!
//! Each section's whole round trip lies in its return path, as whole samples and an allpass. So the
//! number of sections is the same at every rate, and the length can change smoothly.

use std::f32::consts::PI;

use super::shape::{LEAST_SIZE, ROUND_TRIP_S, SECTIONS};
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::math::exp;
use crate::primitive::phasor::Phasor;
use crate::primitive::ramp::Ramp;

const MOST_WHOLE_SAMPLES: usize = 8;
/// Keeps the allpass's pole well inside the circle.
const LEAST_FRACTION: f32 = 0.1;
/// Where lips of 1 cm² stop reflecting.
const LIPS_HZ: f32 = 6000.0;

pub(super) struct Ladder<S: Simd> {
    /// The reflection at the far end of every section but the last.
    junctions: [Ramp<S>; SECTIONS - 1],
    reflections: [Lanes<S>; SECTIONS - 1],
    returns: [[Lanes<S>; SECTIONS]; MOST_WHOLE_SAMPLES],
    allpass_states: [Lanes<S>; SECTIONS],
    whole_samples: usize,
    at: usize,
    allpass: Ramp<S>,
    aimed_allpass: Lanes<S>,
    /// What a section's walls leave of a wave.
    kept: Lanes<S>,
    lips: OnePole<S>,
    lips_hz: Lanes<S>,
    /// The waves that reach each section's near end in this sample.
    arriving: [Lanes<S>; SECTIONS],
}

/// The one-multiply junction: what goes on, and what goes back.
#[inline(always)]
fn scatter<S: Simd>(reflection: Lanes<S>, forward: Lanes<S>, backward: Lanes<S>) -> [Lanes<S>; 2] {
    let step = forward - backward;
    [
        reflection.mul_add(step, forward),
        reflection.mul_add(step, backward),
    ]
}

impl<S: Simd> Ladder<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            junctions: [Ramp::new(simd); SECTIONS - 1],
            reflections: [zero; SECTIONS - 1],
            returns: [[zero; SECTIONS]; MOST_WHOLE_SAMPLES],
            allpass_states: [zero; SECTIONS],
            whole_samples: 1,
            at: 0,
            allpass: Ramp::new(simd),
            aimed_allpass: zero,
            kept: zero,
            lips: OnePole::new(simd),
            lips_hz: zero,
            arriving: [zero; SECTIONS],
        }
    }

    /// The ladder must be silent.
    pub fn build(&mut self, rate_hz: f32) {
        let least_samples = LEAST_SIZE * ROUND_TRIP_S * rate_hz / SECTIONS as f32;
        self.whole_samples =
            ((least_samples - LEAST_FRACTION) as usize).clamp(1, MOST_WHOLE_SAMPLES);
        self.at = 0;
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        for wave in self.returns.as_flattened_mut() {
            *wave = cleared(*wave, lanes);
        }
        for state in &mut self.allpass_states {
            *state = cleared(*state, lanes);
        }
        self.lips.clear(lanes);
    }

    /// Sets what [`Self::aim`] heads for.
    #[inline(always)]
    pub fn shape(
        &mut self,
        areas: &[Lanes<S>; SECTIONS],
        size: Lanes<S>,
        bandwidth_hz: Lanes<S>,
        rate_hz: f32,
    ) {
        for (section, reflection) in self.reflections.iter_mut().enumerate() {
            let (near, far) = (areas[section], areas[section + 1]);
            *reflection = (near - far) / (near + far);
        }
        let section_s = size * (ROUND_TRIP_S / SECTIONS as f32);
        let fraction = (section_s * rate_hz - self.whole_samples as f32).max(LEAST_FRACTION);
        self.aimed_allpass = (1.0 - fraction) / (1.0 + fraction);
        self.kept = exp(section_s * bandwidth_hz * -PI);
        self.lips_hz = LIPS_HZ / (areas[SECTIONS - 1].sqrt() * size);
    }

    /// Call at every tick.
    #[inline(always)]
    pub fn aim(&mut self, samples: f32, jump: Mask<S>, rate_hz: f32) {
        for (junction, reflection) in self.junctions.iter_mut().zip(self.reflections) {
            junction.aim(reflection, samples, jump);
        }
        self.allpass.aim(self.aimed_allpass, samples, jump);
        self.lips.tune(self.lips_hz, rate_hz);
        for wave in self.returns[..self.whole_samples].as_flattened_mut() {
            *wave = flushed(*wave);
        }
        for state in &mut self.allpass_states {
            *state = flushed(*state);
        }
    }

    /// The power at the lips for a flow of one at `turns` a sample, where the glottis reflects
    /// `closure` of a wave.
    #[inline(always)]
    pub fn power_gain(&self, turns: Lanes<S>, closure: f32) -> Lanes<S> {
        let simd = turns.simd;
        let (one, delay) = (Phasor::real(splat(simd, 1.0)), Phasor::delay(turns));
        let allpass =
            (Phasor::real(self.aimed_allpass) + delay) / (one + delay.scaled(self.aimed_allpass));
        let section =
            (allpass * Phasor::delay(turns * self.whole_samples as f32)).scaled(self.kept);
        let lips = self.lips.response(delay);
        let (mut forward, mut backward) = (one, (lips * section).scaled(splat(simd, -1.0)));
        for &reflection in self.reflections.iter().rev() {
            forward = (forward + backward.scaled(reflection)).scaled(1.0 / (1.0 + reflection));
            backward = (backward + (forward - backward).scaled(reflection)) * section;
        }
        (one - lips).power() / (forward - backward.scaled(splat(simd, closure))).power()
    }

    /// Begins a sample, and returns the wave that reaches the glottis.
    #[inline(always)]
    pub fn sense(&mut self) -> Lanes<S> {
        let (returns, allpass) = (
            &self.returns[self.at % MOST_WHOLE_SAMPLES],
            self.allpass.next(),
        );
        for (section, state) in self.allpass_states.iter_mut().enumerate() {
            let input = returns[section] * self.kept;
            self.arriving[section] = allpass.mul_add(input, *state);
            *state = (-allpass).mul_add(self.arriving[section], input);
        }
        self.arriving[0]
    }

    /// Ends the sample with the wave that leaves the glottis, and returns the pressure at the lips.
    #[inline(always)]
    pub fn advance(&mut self, mut forward: Lanes<S>) -> Lanes<S> {
        let returns = &mut self.returns[self.at % MOST_WHOLE_SAMPLES];
        for (section, junction) in self.junctions.iter_mut().enumerate() {
            [forward, returns[section]] =
                scatter(junction.next(), forward, self.arriving[section + 1]);
        }
        returns[SECTIONS - 1] = -self.lips.step(forward);
        self.at += 1;
        if self.at == self.whole_samples {
            self.at = 0;
        }
        forward + returns[SECTIONS - 1]
    }

    /// The pressure at the near end of each section.
    pub fn pressures(&self, lane: usize, mut forward: f32) -> [f32; SECTIONS] {
        std::array::from_fn(|section| {
            let backward = self.arriving[section][lane];
            if let Some(before) = section.checked_sub(1) {
                forward += self.reflections[before][lane] * (forward - backward);
            }
            forward + backward
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primitive::noise::Noise;
    use crate::testing::native;

    #[test]
    fn a_junction_conserves_energy() {
        let mut noise = Noise::new(native());
        noise.seed(Mask::splat(native(), true), &[1, 2, 3, 4, 5, 6, 7, 8], 0);
        for _ in 0..500 {
            let (near, far) = (noise.draw() + 1.05, noise.draw() + 1.05);
            let (forward, backward) = (noise.draw(), noise.draw());
            let [on, back] = scatter((near - far) / (near + far), forward, backward);
            let lost =
                near * (forward * forward - back * back) + far * (backward * backward - on * on);
            assert!(lost.abs().simd_lt(1e-5).all_true());
        }
    }
}
