//! Onset forcing: a dying sine at the wanted pitch, injected into a reed, lips or a jet at every
//! attack and wide slur. It makes the note speak at once, and in its own register.

use crate::controls::Controls;
use crate::patch::Param;
use crate::port::Load;
use crate::primitive::lanes::*;
use crate::primitive::math::{exp, sin_cos_turns};

const ATTACK: Param = Param::named("breath.attack");

/// Its time constant is at least this long, so that a low bore has time to answer.
const LEAST_PERIODS: f32 = 2.5;
/// A slur wider than this ratio, a little over a tone, is forced while the bore changes length.
const LEAP: f32 = 1.15;
const LEAP_S: f32 = 0.02;
/// A fall or a change of register takes longer, since the old note can live on in the new bore.
const FALL_S: f32 = 0.045;
/// 80 dB down.
const ENDED: f32 = 1e-4;

pub(crate) struct OnsetForcing<S: Simd> {
    tone: [Lanes<S>; 2],
    step: [Lanes<S>; 2],
    pitch_hz: Lanes<S>,
    register: Lanes<S>,
    lasts_s: Lanes<S>,
    sounds: bool,
}

impl<S: Simd> OnsetForcing<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            tone: [zero; 2],
            step: [zero; 2],
            pitch_hz: zero,
            register: zero,
            lasts_s: zero,
            sounds: false,
        }
    }

    /// `sizes` are for a new note, and for a fall to a lower one. The air `starts` in some lanes. A
    /// note out of silence has no other to displace, and takes only a `share`.
    #[inline(always)]
    pub fn control(
        &mut self,
        c: &Controls<S>,
        load: &Load<S>,
        (starts, share): (Mask<S>, Lanes<S>),
        sizes: [Lanes<S>; 2],
    ) {
        let turns = load.pitch_hz * c.rate_hz.recip();
        let last_hz = std::mem::replace(&mut self.pitch_hz, load.pitch_hz);
        let leaps = load
            .pitch_hz
            .max(last_hz)
            .simd_gt(load.pitch_hz.min(last_hz) * LEAP);
        let shifts = load.register.simd_ne(self.register);
        self.register = load.register;
        let begins = starts | (leaps | shifts) & c.held;
        let falls = load.pitch_hz.simd_lt(last_hz) & !starts;
        let share = c.started.select(share, c.splat(1.0));
        let size = falls.select(sizes[1], sizes[0]) * share;
        let leap_s = (falls | shifts).select(c.splat(FALL_S), c.splat(LEAP_S));
        let least_s = starts.select(c.get(ATTACK) * 0.5, leap_s);
        let periods = load.register.max(LEAST_PERIODS);
        self.lasts_s = begins.select(least_s.max(periods / load.pitch_hz), self.lasts_s);
        let kept = exp(-c.rate_hz.recip() / self.lasts_s.max(1e-4));
        let (sin, cos) = sin_cos_turns(turns);
        self.step = [sin * kept, cos * kept];
        let [sin, cos] = self.tone;
        let alive = (sin.abs() + cos.abs()).simd_gt(ENDED) & !begins;
        self.tone = [only(sin, alive), begins.select(size, only(cos, alive))];
        self.sounds = (alive | begins).any_true();
    }

    #[inline(always)]
    pub fn next(&mut self) -> Lanes<S> {
        if self.sounds {
            let ([sin, cos], [step_sin, step_cos]) = (self.tone, self.step);
            self.tone = [
                sin.mul_add(step_cos, cos * step_sin),
                cos.mul_sub(step_cos, sin * step_sin),
            ];
        }
        self.tone[0]
    }
}
