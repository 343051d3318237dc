//! Audio that is kept inside a sound.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

/// One channel of 16-bit audio. Clones share their samples.
#[derive(Clone, PartialEq)]
pub struct Clip {
    /// Tells one clip from another without a look at the samples.
    mark: u64,
    steps: Arc<[i16]>,
    step: f32,
    rate_hz: f32,
}

impl Clip {
    /// The most samples in one texture, which is 62 s at 48 kHz.
    pub const MOST_SAMPLES: usize = 3_000_000;
    /// The rates that a clip can have.
    pub const RATES_HZ: RangeInclusive<f32> = 1_000.0..=96_000.0;
    /// The values that one step can have.
    pub const STEPS: RangeInclusive<f32> = 1e-12..=1e3;

    /// Rounds samples to 16 bits of their own peak.
    pub fn new(samples: &[f32], rate_hz: f32) -> Self {
        Self::rounded(samples, rate_hz, 0.0)
    }

    /// Rounds samples to multiples of `step`, or of the least step at which 16 bits hold them.
    /// Coarse steps take less room in a preset.
    pub fn rounded(samples: &[f32], rate_hz: f32, step: f32) -> Self {
        let peak = samples.iter().fold(0.0, |peak, x| x.abs().max(peak));
        let step = within(step.max(peak / f32::from(i16::MAX)), Self::STEPS);
        let steps = samples.iter().map(|x| (x / step).round() as i16);
        Self::from_steps(steps.collect(), step, rate_hz)
    }

    /// Takes samples that count in units of `step`. What passes a limit is held to it.
    pub fn from_steps(mut steps: Vec<i16>, step: f32, rate_hz: f32) -> Self {
        steps.truncate(Self::MOST_SAMPLES);
        let (step, rate_hz) = (within(step, Self::STEPS), within(rate_hz, Self::RATES_HZ));
        let mut hasher = DefaultHasher::new();
        (&steps, step.to_bits(), rate_hz.to_bits()).hash(&mut hasher);
        Self {
            mark: hasher.finish(),
            steps: steps.into(),
            step,
            rate_hz,
        }
    }

    /// The samples, in units of [`Self::step`].
    pub fn steps(&self) -> &[i16] {
        &self.steps
    }

    /// The value of one step.
    pub fn step(&self) -> f32 {
        self.step
    }

    /// The sample rate.
    pub fn rate_hz(&self) -> f32 {
        self.rate_hz
    }

    /// Its length.
    pub fn seconds(&self) -> f32 {
        self.steps.len() as f32 / self.rate_hz
    }

    /// The samples.
    pub fn samples(&self) -> impl ExactSizeIterator<Item = f32> + Clone + '_ {
        self.part(0..self.steps.len())
    }

    pub(crate) fn mark(&self) -> u64 {
        self.mark
    }

    pub(crate) fn part(&self, range: Range<usize>) -> impl ExactSizeIterator<Item = f32> + Clone {
        self.steps[range].iter().map(|&x| f32::from(x) * self.step)
    }
}

/// Unlike `clamp`, it turns not-a-number into a number.
fn within(value: f32, range: RangeInclusive<f32>) -> f32 {
    value.max(*range.start()).min(*range.end())
}

impl std::fmt::Debug for Clip {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (seconds, mark) = (self.seconds(), self.mark);
        write!(formatter, "Clip({seconds} s, {mark:016x})")
    }
}
