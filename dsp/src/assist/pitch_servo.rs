//! A pitch servo: it measures a sustained note's pitch, and retunes the resonator by what the
//! exciter has pulled.
//!
//! The contact point's motion is compared with a tone at the wanted pitch, over a Hann window of
//! whole periods, which is deaf to every other harmonic. The phase gained from one window to the
//! next is the error.

use std::f32::consts::{LOG2_E, TAU};

use crate::controls::Controls;
use crate::primitive::lanes::*;
use crate::primitive::math::{atan2, sin_cos_turns};

/// The time in which an error shrinks to about a third, where windows are short enough.
const SETTLING_S: f32 = 0.04;
/// The most of an error that one window corrects. More would ring, since it measures late.
const MOST_GAIN: f32 = 0.33;
/// Larger errors are another register or a transient, and are ignored.
const LARGEST_ERROR_CENTS: f32 = 150.0;
/// Limits what one disturbed window can do.
const LARGEST_STEP_CENTS: f32 = 20.0;
/// The fundamental must hold this share of the power to be believed.
const LEAST_SHARE: f32 = 0.01;

pub(crate) struct PitchServo<S: Simd> {
    /// The correction to the tuning.
    pub cents: Lanes<S>,
    /// A window spans a round trip, since a retuned bore answers once in each.
    pub least_periods: Lanes<S>,
    /// The wanted tone's phase at the last tick, and its frequency since.
    turns: Lanes<S>,
    pitch_hz: Lanes<S>,
    tone: [Lanes<S>; 2],
    tone_step: [Lanes<S>; 2],
    /// The sine whose first half wave, squared, is the window; and its cosine.
    window: [Lanes<S>; 2],
    window_step: Lanes<S>,
    sum: [Lanes<S>; 2],
    power: Lanes<S>,
    last_sum: [Lanes<S>; 2],
    open_s: Lanes<S>,
    last_open_s: Lanes<S>,
}

impl<S: Simd> PitchServo<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            cents: zero,
            least_periods: zero,
            turns: zero,
            pitch_hz: zero,
            tone: [zero; 2],
            tone_step: [zero; 2],
            window: [zero; 2],
            window_step: zero,
            sum: [zero; 2],
            power: zero,
            last_sum: [zero; 2],
            open_s: zero,
            last_open_s: zero,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.cents = cleared(self.cents, lanes);
        self.turns = cleared(self.turns, lanes);
        self.least_periods = cleared(self.least_periods, lanes);
        self.pitch_hz = cleared(self.pitch_hz, lanes);
        self.forget(lanes);
    }

    /// Drops the open window and the one before it.
    #[inline(always)]
    pub fn forget(&mut self, lanes: Mask<S>) {
        for part in 0..2 {
            self.sum[part] = cleared(self.sum[part], lanes);
            self.last_sum[part] = cleared(self.last_sum[part], lanes);
            self.window[part] = cleared(self.window[part], lanes);
        }
        self.power = cleared(self.power, lanes);
    }

    /// Judges the windows that have closed, and opens new ones. It hears `rate_hz` samples a second.
    #[inline(always)]
    pub fn control(&mut self, c: &Controls<S>, reach_cents: Lanes<S>, rate_hz: f32) {
        self.forget(c.struck | c.slurred | reach_cents.simd_le(0.0));
        self.open_s += c.elapsed_s;
        let closed = self.window[0].simd_le(0.0);
        if closed.any_true() {
            self.judge(closed, reach_cents);
            // A window outlasts a tick, or its sine would rise again before it is seen to close.
            let tick_periods = c.pitch_hz * (1.1 * c.tick_samples / c.rate_hz);
            let periods = (c.pitch_hz * 0.008)
                .clamp(2.0, 6.0)
                .max(tick_periods.max(self.least_periods))
                .ceil();
            let (sin, cos) = sin_cos_turns(c.pitch_hz / (periods * (4.0 * rate_hz)));
            self.window_step = closed.select(sin * 2.0, self.window_step);
            self.window[0] = cleared(self.window[0], closed);
            self.window[1] = closed.select(cos, self.window[1]);
        }
        self.turns = self.pitch_hz.mul_add(c.elapsed_s, self.turns).fract();
        self.pitch_hz = c.pitch_hz;
        self.tone = sin_cos_turns(self.turns).into();
        self.tone_step = sin_cos_turns(c.pitch_hz * rate_hz.recip()).into();
    }

    #[inline(always)]
    fn judge(&mut self, closed: Mask<S>, reach_cents: Lanes<S>) {
        let ([sin, cos], [last_sin, last_cos]) = (self.sum, self.last_sum);
        let size = sin * sin + cos * cos;
        let last_size = last_sin * last_sin + last_cos * last_cos;
        let gained = atan2(
            cos * last_sin - sin * last_cos,
            cos * last_cos + sin * last_sin,
        );
        let apart_s = self.last_open_s.max(1e-5);
        let error_cents = gained * (1200.0 * LOG2_E / TAU) / (apart_s * self.pitch_hz).max(1e-3);
        // The window's area is π/2 over its step, and a lone sine gives half of area times power.
        let share = size * self.window_step / (self.power * (TAU / 8.0)).max(1e-20);
        let steady = size.min(last_size).simd_gt(size.max(last_size) * 0.6);
        let trusted = closed
            & steady
            & share.simd_gt(LEAST_SHARE)
            & error_cents.abs().simd_lt(LARGEST_ERROR_CENTS);
        let gain = (apart_s * SETTLING_S.recip()).min(MOST_GAIN);
        let step = error_cents.clamp(-LARGEST_STEP_CENTS, LARGEST_STEP_CENTS) * gain;
        // A shrinking reach must not drag the pitch with it.
        let reach_cents = reach_cents.max(self.cents.abs());
        let corrected = (self.cents - step).clamp(-reach_cents, reach_cents);
        self.cents = trusted.select(corrected, self.cents);
        for part in 0..2 {
            self.last_sum[part] = closed.select(self.sum[part], self.last_sum[part]);
            self.sum[part] = cleared(self.sum[part], closed);
        }
        self.power = cleared(self.power, closed);
        self.last_open_s = closed.select(self.open_s, self.last_open_s);
        self.open_s = cleared(self.open_s, closed);
    }

    /// Hears every `stride`th sample.
    #[inline(always)]
    pub fn hear(&mut self, motions: &[Lanes<S>], stride: usize) {
        let ([mut sin, mut cos], [step_sin, step_cos]) = (self.tone, self.tone_step);
        let ([mut rise, mut slope], mut sum, mut power) = (self.window, self.sum, self.power);
        for &motion in motions.iter().step_by(stride) {
            rise = self.window_step.mul_add(slope, rise);
            slope = (-self.window_step).mul_add(rise, slope);
            let heard = rise.max(0.0) * rise * motion;
            sum = [heard.mul_add(sin, sum[0]), heard.mul_add(cos, sum[1])];
            power = heard.mul_add(motion, power);
            (sin, cos) = (
                sin.mul_add(step_cos, cos * step_sin),
                cos.mul_sub(step_cos, sin * step_sin),
            );
        }
        (self.tone, self.window, self.sum, self.power) = ([sin, cos], [rise, slope], sum, power);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Scene, native};

    /// What is left after half a second, of a sawtooth that starts `pulled_cents` off.
    fn error_left(pitch_hz: f32, pulled_cents: f32) -> f32 {
        let scene = Scene::new(&[]);
        let (mut servo, mut turns) = (PitchServo::new(native()), 0f64);
        for tick in 0..375 {
            let c = scene.controls(48_000.0, pitch_hz, tick);
            servo.control(&c, c.splat(50.0), c.rate_hz);
            let hz = f64::from(pitch_hz * ((pulled_cents + servo.cents[0]) / 1200.0).exp2());
            let motions: [_; 64] = std::array::from_fn(|_| {
                turns += hz / 48_000.0;
                let harmonic = |k: f64| (std::f64::consts::TAU * k * turns).sin() / k;
                c.splat((1..5).map(f64::from).map(harmonic).sum::<f64>() as f32)
            });
            servo.hear(&motions, 1);
        }
        pulled_cents + servo.cents[0]
    }

    #[test]
    fn it_corrects_a_pulled_pitch_within_its_reach() {
        for pitch_hz in [55.0, 196.0, 880.0, 3000.0] {
            for pulled_cents in [-15.0, 0.0, 15.0] {
                let left = error_left(pitch_hz, pulled_cents);
                assert!(left.abs() < 0.3, "{pitch_hz} Hz, {pulled_cents}: {left}");
            }
        }
        assert!((error_left(440.0, 70.0) - 20.0).abs() < 0.01);
    }
}
