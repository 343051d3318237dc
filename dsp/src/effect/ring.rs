//! Plain delay lines for the effects.

use super::flush;

/// Lines of one length that move on together.
pub(super) struct Rings<const N: usize> {
    samples: Box<[f32]>,
    /// One less than a line's length, which is a power of two.
    last: usize,
    head: usize,
    /// How many have been written since it was cleared. Older ones read as zero, so clearing a
    /// long line costs nothing.
    filled: usize,
}

impl<const N: usize> Rings<N> {
    /// Between lines, so that their heads do not all fall in one set of the cache.
    const GAP: usize = 16;

    pub fn new(longest_samples: f32) -> Self {
        let length = (longest_samples as usize + 4).next_power_of_two();
        Self {
            // Any value but zero makes the system map the pages now, not on the audio thread.
            samples: vec![1.0; N * (length + Self::GAP)].into(),
            last: length - 1,
            head: 0,
            filled: 0,
        }
    }

    pub fn clear(&mut self) {
        self.filled = 0;
    }

    #[inline(always)]
    fn index(&self, line: usize, place: usize) -> usize {
        line * (self.last + 1 + Self::GAP) + (place & self.last)
    }

    #[inline(always)]
    pub fn push(&mut self, mut samples: [f32; N]) {
        for sample in &mut samples {
            *sample = flush(*sample);
        }
        for (line, sample) in samples.iter().enumerate() {
            self.samples[self.index(line, self.head)] = *sample;
        }
        self.head = self.head.wrapping_add(1);
        self.filled = self.filled.saturating_add(1);
    }

    /// The sample pushed `delay` pushes before the next one; at least one.
    #[inline(always)]
    fn tap(&self, line: usize, delay: usize) -> f32 {
        let sample = self.samples[self.index(line, self.head.wrapping_sub(delay))];
        if delay <= self.filled { sample } else { 0.0 }
    }

    /// Reads between samples, on a Catmull-Rom curve. `delay` is at least two.
    #[inline(always)]
    pub fn read_between(&self, line: usize, delay: f32) -> f32 {
        let whole = delay as u32;
        let (x, whole) = (delay - whole as f32, whole as usize);
        let (a, b) = (self.tap(line, whole - 1), self.tap(line, whole));
        let (c, d) = (self.tap(line, whole + 1), self.tap(line, whole + 2));
        b + 0.5 * x * (c - a + x * (2.0 * a - 5.0 * b + 4.0 * c - d + x * (3.0 * (b - c) + d - a)))
    }

    #[inline(always)]
    pub fn read(&self, delays: &[usize; N]) -> [f32; N] {
        let mut samples = [0.0; N];
        for (line, (sample, &delay)) in samples.iter_mut().zip(delays).enumerate() {
            *sample = self.tap(line, delay);
        }
        samples
    }
}

/// Moves taps by a crossfade, since sliding them would bend the pitch.
#[derive(Clone, Copy)]
pub(super) struct Taps<const N: usize> {
    old: [usize; N],
    new: [usize; N],
    /// The old taps' share.
    lingering: f32,
    step: f32,
}

impl<const N: usize> Taps<N> {
    const FADE_S: f32 = 0.04;

    pub fn new(rate_hz: f32) -> Self {
        Self {
            old: [1; N],
            new: [1; N],
            lingering: 0.0,
            step: (Self::FADE_S * rate_hz).recip(),
        }
    }

    /// Starts for the new delays, unless it is still on its way to the last ones.
    pub fn aim(&mut self, delays: [usize; N], jump: bool) {
        if jump {
            (self.new, self.lingering) = (delays, 0.0);
        } else if self.lingering == 0.0 && delays != self.new {
            (self.old, self.new, self.lingering) = (self.new, delays, 1.0);
        }
    }

    /// Reads each ring at its tap, and moves on by a sample.
    #[inline(always)]
    pub fn read(&mut self, rings: &Rings<N>) -> [f32; N] {
        let mut samples = rings.read(&self.new);
        if self.lingering > 0.0 {
            self.lingering = (self.lingering - self.step).max(0.0);
            for (sample, old) in samples.iter_mut().zip(&rings.read(&self.old)) {
                *sample += (old - *sample) * self.lingering;
            }
        }
        samples
    }
}
