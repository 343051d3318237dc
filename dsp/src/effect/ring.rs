//! A plain delay line for the effects.

use super::flush;

pub(super) struct Ring {
    /// A power of two of them.
    samples: Box<[f32]>,
    head: usize,
    /// How many have been written since it was cleared. Older ones read as zero, so clearing a
    /// long line costs nothing.
    filled: usize,
}

impl Ring {
    pub fn new(longest_samples: f32) -> Self {
        Self {
            // Any value but zero makes the system map the pages now, not on the audio thread.
            samples: vec![1.0; (longest_samples as usize + 4).next_power_of_two()].into(),
            head: 0,
            filled: 0,
        }
    }

    pub fn clear(&mut self) {
        self.filled = 0;
    }

    #[inline(always)]
    pub fn push(&mut self, sample: f32) {
        self.head = (self.head + 1) & (self.samples.len() - 1);
        self.samples[self.head] = flush(sample);
        self.filled = self.filled.saturating_add(1);
    }

    /// The sample pushed `delay` pushes before the next one; at least one.
    #[inline(always)]
    pub fn read(&self, delay: usize) -> f32 {
        let sample = self.samples[(self.head + 1).wrapping_sub(delay) & (self.samples.len() - 1)];
        if delay <= self.filled { sample } else { 0.0 }
    }

    /// Reads between samples, on a Catmull-Rom curve. `delay` is at least two.
    #[inline(always)]
    pub fn read_between(&self, delay: f32) -> f32 {
        let whole = delay as usize;
        let x = delay - whole as f32;
        let [a, b, c, d] = std::array::from_fn(|tap| self.read(whole + tap - 1));
        b + 0.5 * x * (c - a + x * (2.0 * a - 5.0 * b + 4.0 * c - d + x * (3.0 * (b - c) + d - a)))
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
    pub fn read(&mut self, rings: &[Ring; N]) -> [f32; N] {
        let mut samples: [f32; N] = std::array::from_fn(|tap| rings[tap].read(self.new[tap]));
        if self.lingering > 0.0 {
            self.lingering = (self.lingering - self.step).max(0.0);
            for (tap, sample) in samples.iter_mut().enumerate() {
                *sample += (rings[tap].read(self.old[tap]) - *sample) * self.lingering;
            }
        }
        samples
    }
}
