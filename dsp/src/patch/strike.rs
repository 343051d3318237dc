//! What the `sample` exciter plays: a short force, and the noise that dies away after it.

use std::f32::consts::PI;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::texture::Clip;

/// Copies of the force, each a third of an octave duller, so that a fast reading does not alias.
const COPIES: usize = 15;
const COPIES_AN_OCTAVE: f32 = 3.0;
/// Half the length of the filter that makes the first copy, in samples.
const REACH: f32 = 10.0;
/// What aliases into the top tenth of the band is not heard.
const LENIENCE: f32 = 0.9;
const STRONGEST: f32 = 16.0;

/// One band of the noise that follows a strike. Its power is that of two stages together.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct NoiseBand {
    /// Its centre.
    pub hz: f32,
    /// Its width, as a share of that.
    pub width: f32,
    /// Each stage's root mean square at the start.
    pub levels: [f32; 2],
    /// Each stage's amplitude decay rate.
    pub decays_per_s: [f32; 2],
    /// The rate at which it closes on its full level.
    pub rise_per_s: f32,
}

impl NoiseBand {
    /// The range of `hz`, and of a strike's own pitch.
    pub const HZ: RangeInclusive<f32> = 1.0..=30_000.0;
    /// The range of `width`.
    pub const WIDTHS: RangeInclusive<f32> = 0.01..=2.0;
    /// The range of `levels`.
    pub const LEVELS: RangeInclusive<f32> = 0.0..=4.0;
    /// The range of `decays_per_s` and `rise_per_s`, and of a strike's own decay rate.
    pub const RATES_PER_S: RangeInclusive<f32> = 0.05..=10_000.0;

    fn tamed(self) -> Self {
        Self {
            hz: within(self.hz, Self::HZ),
            width: within(self.width, Self::WIDTHS),
            levels: self.levels.map(|level| within(level, Self::LEVELS)),
            decays_per_s: self
                .decays_per_s
                .map(|rate| within(rate, Self::RATES_PER_S)),
            rise_per_s: within(self.rise_per_s, Self::RATES_PER_S),
        }
    }
}

/// Unlike `clamp`, it turns not-a-number into a number.
fn within(value: f32, range: RangeInclusive<f32>) -> f32 {
    value.max(*range.start()).min(*range.end())
}

/// A strike or a pluck, as it was given to a resonator of a known pitch and decay.
#[derive(Clone)]
pub struct Strike {
    force: Clip,
    pitch_hz: f32,
    decay_per_s: f32,
    noise: Vec<NoiseBand>,
    copies: Arc<[Vec<f32>]>,
}

/// A place in one of a strike's copies, which have two points to a sample.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading {
    copy: usize,
    place: f64,
    step: f64,
}

impl Strike {
    /// The longest force. What comes later is not played.
    pub const LONGEST_S: f32 = 0.05;
    /// The most bands of noise.
    pub const MOST_BANDS: usize = 20;

    /// `pitch_hz` and `decay_per_s` are those of the mode that carried the pitch. The force and
    /// the noise are scaled to resonators that differ. What passes a limit is held to it.
    pub fn new(force: Clip, pitch_hz: f32, decay_per_s: f32, noise: &[NoiseBand]) -> Self {
        let played = force
            .samples()
            .take((Self::LONGEST_S * force.rate_hz()).ceil() as usize);
        let played: Vec<f32> = played.map(|x| x.clamp(-STRONGEST, STRONGEST)).collect();
        Self {
            copies: (0..COPIES)
                .map(|copy| dulled(&played, widening(copy)))
                .collect(),
            force,
            pitch_hz: within(pitch_hz, NoiseBand::HZ),
            decay_per_s: within(decay_per_s, NoiseBand::RATES_PER_S),
            noise: Self::tamed(noise),
        }
    }

    /// The same force with other noise.
    pub fn with_noise(&self, noise: &[NoiseBand]) -> Self {
        Self {
            noise: Self::tamed(noise),
            ..self.clone()
        }
    }

    fn tamed(noise: &[NoiseBand]) -> Vec<NoiseBand> {
        noise
            .iter()
            .take(Self::MOST_BANDS)
            .map(|band| band.tamed())
            .collect()
    }

    /// The push at velocity 100; the hardest playing is about one.
    pub fn force(&self) -> &Clip {
        &self.force
    }

    /// The pitch at which the force and the noise are as given.
    pub fn pitch_hz(&self) -> f32 {
        self.pitch_hz
    }

    /// The resonator's decay rate at which the noise decays as given.
    pub fn decay_per_s(&self) -> f32 {
        self.decay_per_s
    }

    /// The noise, which reaches the air without passing through the resonator.
    pub fn noise(&self) -> &[NoiseBand] {
        &self.noise
    }

    /// Whether two strikes share their force, without a look at it.
    pub(crate) fn mark(&self) -> u64 {
        self.force.mark()
    }

    /// A reading from the start at `speed` times the recorded one, and the speed that it has.
    pub(crate) fn start(&self, speed: f32, rate_hz: f32) -> (Reading, f32) {
        let samples = (speed * self.force.rate_hz() / rate_hz).min(widening(COPIES - 1));
        let copy = ((samples * LENIENCE).log2() * COPIES_AN_OCTAVE).ceil() as usize;
        let reading = Reading {
            copy: copy.min(COPIES - 1),
            place: 0.0,
            step: (2.0 * samples).into(),
        };
        (reading, samples * rate_hz / self.force.rate_hz())
    }

    pub(crate) fn lasts(&self, reading: &Reading) -> bool {
        reading.place < self.copies[reading.copy].len() as f64
    }

    /// The next push, by cubic interpolation.
    #[inline(always)]
    pub(crate) fn next(&self, reading: &mut Reading) -> f32 {
        let whole = reading.place as i32;
        let (at, t) = (whole as usize, (reading.place - f64::from(whole)) as f32);
        reading.place += reading.step;
        let Some(&[a, b, c, d]) = self.copies[reading.copy].get(at..at + 4) else {
            return 0.0;
        };
        let (bend, twist) = (0.5 * (a + c) - b, (d - a) * (1.0 / 6.0) + 0.5 * (b - c));
        b + t * (0.5 * (c - a) - twist + t * (bend + t * twist))
    }
}

fn widening(copy: usize) -> f32 {
    (copy as f32 / COPIES_AN_OCTAVE).exp2()
}

/// The force at twice its rate, with its band narrowed by `widening`.
fn dulled(force: &[f32], widening: f32) -> Vec<f32> {
    let half = (2.0 * REACH * widening) as usize;
    let weight = |index: usize| {
        let x = PI * (index as f32 - half as f32) / (2.0 * widening);
        let window = 0.42 + 0.5 * (x / REACH).cos() + 0.08 * (2.0 * x / REACH).cos();
        window * if x == 0.0 { 1.0 } else { x.sin() / x } / widening
    };
    let kernel: Vec<f32> = (0..=2 * half).map(weight).collect();
    let mut copy = vec![0.0; 2 * force.len() + kernel.len()];
    for (index, sample) in force.iter().enumerate() {
        for (sum, weight) in copy[2 * index..].iter_mut().zip(&kernel) {
            *sum += sample * weight;
        }
    }
    copy
}

impl PartialEq for Strike {
    fn eq(&self, other: &Self) -> bool {
        (&self.force, self.pitch_hz, self.decay_per_s, &self.noise)
            == (
                &other.force,
                other.pitch_hz,
                other.decay_per_s,
                &other.noise,
            )
    }
}

impl fmt::Debug for Strike {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "Strike({:?} at {} Hz, {:?})",
            self.force, self.pitch_hz, self.noise
        )
    }
}
