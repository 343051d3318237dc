//! Scales the drive of an exciter that ignores the resonator's answer.

use crate::controls::Controls;
use crate::port::Load;
use crate::primitive::lanes::*;

/// With this gain, a mode's velocity is about a half whatever its pitch and decay.
const MATCHED_GAIN: f32 = 80.0;
/// On an object, and on a string or a bore, whose lowest notes have hundreds of overtones.
const MOST_MATCHED_GAINS: [f32; 2] = [10.0, 3.0];
/// Modes that ring longer than this are left to build up, rather than being driven ever less.
const SLOWEST_DECAY_PER_S: f32 = 2.0;

/// The gain at which noise makes a load equally loud, whatever its pitch and decay.
pub(crate) struct DriveMatching<S: Simd> {
    decay_per_s: Lanes<S>,
}

impl<S: Simd> DriveMatching<S> {
    pub fn new(simd: S) -> Self {
        Self {
            decay_per_s: splat(simd, 0.0),
        }
    }

    #[inline(always)]
    pub fn gain(&mut self, c: &Controls<S>, load: &Load<S>) -> Lanes<S> {
        // The damper that follows a release is not to be fought.
        self.decay_per_s = (c.held | c.started).select(load.decay_per_s, self.decay_per_s);
        let decay_per_s = self.decay_per_s.min(load.pitch_hz * 0.5) + SLOWEST_DECAY_PER_S;
        let [sparse, harmonic] = MOST_MATCHED_GAINS;
        let most = load.harmonic.mul_add(harmonic - sparse, sparse);
        (decay_per_s.sqrt() * MATCHED_GAIN / load.pitch_hz).min(most)
    }
}

/// Eases a drive off as the sound nears a ceiling. A tone at the frequency of a mode that rings for
/// seconds would otherwise be amplified a thousand times.
pub(crate) struct DriveLimiter<S: Simd> {
    peak: Lanes<S>,
}

impl<S: Simd> DriveLimiter<S> {
    /// The drive is whole up to the first peak level, and gone at the second.
    const LEVELS: [f32; 2] = [0.6, 1.4];
    /// Slow enough to hold from one period of a low note to the next.
    const FALL_PER_S: f32 = 6.0;

    pub fn new(simd: S) -> Self {
        Self {
            peak: splat(simd, 0.0),
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.peak = cleared(self.peak, lanes);
    }

    #[inline(always)]
    pub fn hear(&mut self, sound: &[Stereo<S>]) {
        for [left, right] in sound {
            self.peak = self.peak.max(left.abs().max(right.abs()));
        }
    }

    /// The share of the drive to give until the next tick.
    #[inline(always)]
    pub fn share(&mut self, c: &Controls<S>) -> Lanes<S> {
        let [whole, gone] = Self::LEVELS;
        let room = ((gone - self.peak) * (gone - whole).recip()).clamp(0.0, 1.0);
        self.peak = flushed(self.peak * (1.0 - Self::FALL_PER_S * c.elapsed_s).max(0.0));
        room * room
    }
}
