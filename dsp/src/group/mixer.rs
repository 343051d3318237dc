//! A group's way out: level, pan and fades, and the watch for voices that end or blow up.

use super::{Gestures, Report};
use crate::controls::Controls;
use crate::patch::Param;
use crate::primitive::lanes::*;
use crate::primitive::math::{DB_PER_DOUBLING, exp2, sin_cos_turns, smoothstep};
use crate::primitive::ramp::Ramp;

const LEVEL: Param = Param::named("level");
const PAN: Param = Param::named("pan");
const SPREAD: Param = Param::named("spread");

/// Leaves room for a chord of the loudest notes.
const HEADROOM_GAIN: f32 = 0.25;
const FADE_S: f32 = 0.008;
/// A voice under this for `QUIET_S` sleeps. That is 100 dB below full scale at the output.
const QUIET: f32 = 1e-5 / HEADROOM_GAIN;
/// Longer than half a period of the lowest pitch.
const QUIET_S: f32 = 0.07;
const LEVEL_FALL_PER_S: f32 = 20.0;
/// No stable model comes near this.
const BLOWN: f32 = 1e4;
/// How far full spread puts the side from middle C.
const SPREAD_KEYS: f32 = 36.0;

pub(super) struct Mixer<S: Simd> {
    gains: [Ramp<S>; 2],
    /// Falls from one to zero in a stolen voice.
    fade: Lanes<S>,
    fade_step: Lanes<S>,
    /// The peak since the last tick, ahead of the gains.
    peak: Lanes<S>,
    level: Lanes<S>,
    /// The `level` parameter as a gain, but at least one: a turned-down voice may be turned up.
    boost: Lanes<S>,
    quiet_s: Lanes<S>,
    sound: Mask<S>,
}

impl<S: Simd> Mixer<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            gains: [Ramp::new(simd); 2],
            fade: zero,
            fade_step: zero,
            peak: zero,
            level: zero,
            boost: zero,
            quiet_s: zero,
            sound: Mask::splat(simd, true),
        }
    }

    /// Takes stock of the samples since the last tick. `busy` lanes stay awake.
    #[inline(always)]
    pub fn review(&mut self, c: &Controls<S>, busy: Mask<S>, fading: Mask<S>) -> Report {
        let peak = cleared(self.peak, c.started);
        let kept = (1.0 - LEVEL_FALL_PER_S * c.elapsed_s).max(0.0);
        self.level = flushed(cleared(self.level * kept, c.started).max(peak));
        let awake = (peak * self.boost).simd_gt(QUIET) | busy | c.struck;
        self.quiet_s = cleared(self.quiet_s + c.elapsed_s, awake);
        self.fade = c.started.select(c.splat(1.0), self.fade);
        self.fade_step = only(c.splat((FADE_S * c.rate_hz).recip()), fading);
        let faded = self.fade.simd_le(0.0);
        let broken = !self.sound & !c.started & c.active;
        self.peak = c.splat(0.0);
        self.sound = Mask::splat(c.simd, true);
        Report {
            level: *self.level,
            finished: ((self.quiet_s.simd_gt(QUIET_S) | faded | broken) & c.active).to_bitmask()
                as u8,
            broken: broken.to_bitmask() as u8,
        }
    }

    #[inline(always)]
    pub fn control(&mut self, c: &Controls<S>, gestures: &Gestures) {
        let level = exp2(c.get(LEVEL) * DB_PER_DOUBLING.recip());
        self.boost = level.max(1.0);
        let gain = level * Lanes::simd_from(c.simd, gestures.gain);
        let gain = only(gain, c.active) * (HEADROOM_GAIN * std::f32::consts::SQRT_2);
        let side = ((c.key - 60.0) * SPREAD_KEYS.recip()).clamp(-1.0, 1.0);
        let pan = side.mul_add(
            c.get(SPREAD),
            c.get(PAN) + Lanes::simd_from(c.simd, gestures.pan),
        );
        let (right, left) = sin_cos_turns(pan.clamp(-1.0, 1.0).mul_add(0.125, 0.125));
        self.gains[0].aim(gain * left, c.tick_samples, c.started | !c.active);
        self.gains[1].aim(gain * right, c.tick_samples, c.started | !c.active);
    }

    #[inline(always)]
    pub fn mix(&mut self, sound: &mut [Stereo<S>], bus: &mut [Stereo<S>]) {
        if self.fade_step.simd_gt(0.0).any_true() {
            for sound in sound.iter_mut() {
                self.fade -= self.fade_step;
                let gain = smoothstep(self.fade);
                *sound = [sound[0] * gain, sound[1] * gain];
            }
        }
        let (mut gains, mut peak, mut well) = (self.gains, self.peak, self.sound);
        for (sound, bus) in sound.iter().zip(bus) {
            let size = sound[0].abs() + sound[1].abs();
            // Not-a-number fails this comparison too.
            well &= size.simd_lt(BLOWN);
            peak = peak.max(only(size, well));
            for side in 0..2 {
                bus[side] = only(sound[side], well).mul_add(gains[side].next(), bus[side]);
            }
        }
        (self.gains, self.peak, self.sound) = (gains, peak, well);
    }
}
