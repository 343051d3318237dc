//! A lossless fractional delay that can bend: two allpass readers in an alternating crossfade
//! (Van Duyne, Jaffe, Scandalis and Stilson 1997, sections 2.3 and 3).

use super::delay::{DelayLine, DelayMemory};
use super::lanes::*;
use super::math::polynomial;

const CYCLE_SAMPLES: u32 = 16;
/// A moved reader's transient is 62 dB down after this long.
const SETTLE_SAMPLES: f32 = 5.0;
const FADE_SAMPLES: f32 = CYCLE_SAMPLES as f32 - SETTLE_SAMPLES;
/// Fractions from here to one more keep the allpass coefficient within ±0.236.
const LEAST_FRACTION: f32 = 0.618;
/// One whole sample, since a loop reads before it writes, and a fraction that stays well damped.
pub(crate) const SHORTEST_SAMPLES: f32 = 1.25;

/// A first-order allpass on a tap of the line.
#[derive(Clone, Copy)]
struct Reader<S: Simd> {
    whole: Ints<S>,
    coefficient: Lanes<S>,
    state: Lanes<S>,
}

impl<S: Simd> Reader<S> {
    /// The reader whose phase delay at `radians` a sample is `samples` (Fink 2013, appendix B).
    #[inline(always)]
    fn tuned(samples: Lanes<S>, radians: Lanes<S>, state: Lanes<S>) -> Self {
        let whole = (samples - LEAST_FRACTION).floor().max(1.0);
        let fraction = samples - whole;
        let half = radians * 0.5;
        Self {
            whole: whole.to_int(),
            coefficient: scaled_sine(1.0 - fraction, half) / scaled_sine(1.0 + fraction, half),
            state,
        }
    }

    #[inline(always)]
    fn read(&mut self, line: &DelayLine<S>, memory: &DelayMemory<S>) -> Lanes<S> {
        let input = line.read(memory, self.whole);
        let output = self.coefficient.mul_add(input, self.state);
        self.state = (-self.coefficient).mul_add(output, input);
        output
    }

    #[inline(always)]
    fn take(&mut self, other: Self, lanes: Mask<S>) {
        self.whole = lanes.select(other.whole, self.whole);
        self.coefficient = lanes.select(other.coefficient, self.coefficient);
        self.state = lanes.select(other.state, self.state);
    }
}

/// sin(`x`·`scale`)/`scale`, which stays exact as the scale vanishes.
#[inline(always)]
fn scaled_sine<S: Simd>(x: Lanes<S>, scale: Lanes<S>) -> Lanes<S> {
    let angle = x * scale;
    x * polynomial(angle * angle, [-1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0])
}

/// Where a [`Glissable`] should be by the next tick.
#[derive(Clone, Copy)]
pub(crate) struct Length<S: Simd> {
    pub samples: Lanes<S>,
    /// The frequency at which the length is exact, in radians a sample.
    pub radians: Lanes<S>,
    /// Samples until the next regular tick.
    pub tick_samples: f32,
    /// Lanes that cross to the new length in one slow fade, with no glide.
    pub legato: Mask<S>,
    pub legato_samples: f32,
}

/// A delay line and its reading head. Read it once and then write it once at every sample.
#[derive(Clone, Copy)]
pub(crate) struct Glissable<S: Simd> {
    pub line: DelayLine<S>,
    old: Reader<S>,
    new: Reader<S>,
    /// The new reader's share; below zero while it settles.
    share: Lanes<S>,
    share_step: Lanes<S>,
    /// The new reader's length.
    samples: Lanes<S>,
    target: Length<S>,
    /// Lanes that have no past to glide from.
    fresh: Mask<S>,
    countdown: u32,
    fading: bool,
    /// Whether a cycle may have anything to do before the next tick.
    restless: bool,
}

impl<S: Simd> Glissable<S> {
    pub fn new(simd: S, line: DelayLine<S>) -> Self {
        let (zero, samples) = (splat(simd, 0.0), splat(simd, 2.0));
        let reader = Reader {
            whole: Ints::splat(simd, 1),
            coefficient: zero,
            state: zero,
        };
        Self {
            line,
            old: reader,
            new: reader,
            share: splat(simd, 1.0),
            share_step: zero,
            samples,
            target: Length {
                samples,
                radians: zero,
                tick_samples: 1.0,
                legato: Mask::splat(simd, false),
                legato_samples: 1.0,
            },
            fresh: Mask::splat(simd, true),
            countdown: 0,
            fading: false,
            restless: false,
        }
    }

    /// Silences the masked lanes. They start at the next length that is set.
    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.line.clear(lanes);
        self.fresh |= lanes;
        if lanes.all_true() {
            self.countdown = 0;
        }
    }

    /// Call at every tick.
    #[inline(never)]
    pub fn set(&mut self, memory: &mut DelayMemory<S>, length: Length<S>) {
        length.samples.simd.vectorize(
            #[inline(always)]
            || self.aim(memory, length),
        );
    }

    #[inline(always)]
    fn aim(&mut self, memory: &mut DelayMemory<S>, length: Length<S>) {
        let simd = length.samples.simd;
        self.target = Length {
            samples: length.samples.clamp(SHORTEST_SAMPLES, self.line.longest()),
            // Above a fifth of the rate, an exact fraction could make the allpass unstable.
            radians: length.radians.min(1.25),
            legato: (self.target.legato | length.legato) & !self.fresh,
            ..length
        };
        if self.fresh.any_true() {
            let reader = Reader::tuned(self.target.samples, self.target.radians, splat(simd, 0.0));
            self.old.take(reader, self.fresh);
            self.new.take(reader, self.fresh);
            self.samples = self.fresh.select(self.target.samples, self.samples);
            self.share = self.fresh.select(splat(simd, 1.0), self.share);
            self.fresh = Mask::splat(simd, false);
        }
        self.old.state = flushed(self.old.state);
        self.new.state = flushed(self.new.state);
        let moving = self.samples.simd_ne(self.target.samples) | self.target.legato;
        self.restless = self.fading || moving.any_true();
        let reach = self.samples.max(self.target.samples);
        self.line.prepare(memory, reach);
    }

    #[inline(always)]
    pub fn read(&mut self, memory: &DelayMemory<S>) -> Lanes<S> {
        if self.countdown == 0 {
            self.countdown = CYCLE_SAMPLES;
            if self.restless {
                self.begin_cycle();
            }
        }
        self.countdown -= 1;
        let new = self.new.read(&self.line, memory);
        if !self.fading {
            return new;
        }
        let old = self.old.read(&self.line, memory);
        self.share += self.share_step;
        lerp(old, new, self.share.clamp(0.0, 1.0))
    }

    #[inline(always)]
    pub fn write(&self, memory: &mut DelayMemory<S>, value: Lanes<S>) {
        self.line.write(memory, value);
    }

    /// Out of line, so that the sample loops stay small.
    #[inline(never)]
    fn begin_cycle(&mut self) {
        self.samples.simd.vectorize(
            #[inline(always)]
            || self.hand_over(),
        );
    }

    /// Hands the next length to every lane whose last fade is over.
    #[inline(always)]
    fn hand_over(&mut self) {
        let target = self.target;
        let ready = self.share.simd_gt(0.9999);
        let moving = ready & self.samples.simd_ne(target.samples);
        self.fading = (moving | !ready).any_true();
        self.target.legato &= !ready;
        if !self.fading {
            return;
        }
        let simd = target.samples.simd;
        let rest = (1.0 - CYCLE_SAMPLES as f32 / target.tick_samples).max(0.0);
        self.target.tick_samples = (target.tick_samples - CYCLE_SAMPLES as f32).max(1.0);
        let glided = (self.samples - target.samples).mul_add(rest, target.samples);
        let samples = target.legato.select(target.samples, glided);
        let fade_samples = target.legato.select(
            splat(simd, target.legato_samples),
            splat(simd, FADE_SAMPLES),
        );
        let step = fade_samples.recip();
        self.old.take(self.new, ready);
        let reader = Reader::tuned(samples, target.radians, self.new.state);
        self.new.take(reader, moving);
        self.samples = moving.select(samples, self.samples);
        self.share_step = moving.select(step, cleared(self.share_step, ready));
        self.share = moving.select(step * -SETTLE_SAMPLES, self.share.min(1.0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::native;

    /// The worst difference between a delayed sine and the ideal one, for a length that may move.
    fn worst_error(radians: f64, samples_at: impl Fn(f64) -> f64) -> f64 {
        let simd = native();
        let mut memory = DelayMemory::new(simd, 48_000.0);
        let mut delay = Glissable::new(simd, DelayLine::new(simd, 0, 400));
        let mut worst = 0f64;
        for n in 0..6400 {
            let time = f64::from(n);
            if n % 64 == 0 {
                let length = Length {
                    samples: splat(simd, samples_at(time + 64.0) as f32),
                    radians: splat(simd, radians as f32),
                    tick_samples: 64.0,
                    legato: Mask::splat(simd, false),
                    legato_samples: 1.0,
                };
                delay.set(&mut memory, length);
            }
            let read = f64::from(delay.read(&memory)[3]);
            delay.write(&mut memory, splat(simd, (radians * time).sin() as f32));
            memory.turn();
            if n > 500 {
                worst = worst.max((read - (radians * (time - samples_at(time))).sin()).abs());
            }
        }
        worst
    }

    #[test]
    fn a_fixed_length_is_exact_and_lossless_at_the_tuned_frequency() {
        for samples in [1.3, 1.7, 10.0, 10.61, 10.62, 200.25] {
            for radians in [0.01, 0.3, 0.9] {
                assert!(
                    worst_error(radians, |_| samples) < 5e-5,
                    "{samples} {radians}"
                );
            }
        }
    }

    #[test]
    fn a_glide_across_whole_samples_makes_no_click() {
        assert!(worst_error(0.2, |time| 100.0 + time * 0.002) < 2e-3);
    }
}
