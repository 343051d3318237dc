//! How much a mode matters to the ear, against the rest of the sound.

use super::Mode;
use crate::signal::RATE_HZ;
use crate::signal::bands::{self, HOP, Levels};

/// What lies 62 dB under the loudest moment of the loudest band is not missed.
const RANGE: f64 = 6e-7;
/// Time is judged in stretches, which start with this many frames and grow by half.
const FIRST_FRAMES: usize = 3;

struct Stretch {
    start: f64,
    samples: f64,
    levels: Levels,
}

pub(super) struct Masking {
    stretches: Vec<Stretch>,
    floor: f64,
}

impl Masking {
    pub fn new(signal: &[f64]) -> Self {
        let frames = bands::levels(signal);
        let (mut stretches, mut start) = (Vec::new(), 0);
        while start < frames.len() {
            let end = frames.len().min(start + FIRST_FRAMES + start / 2);
            stretches.push(Stretch {
                start: (start * HOP) as f64,
                samples: ((end - start) * HOP) as f64,
                levels: bands::mean(&frames[start..end]),
            });
            start = end;
        }
        Self {
            stretches,
            floor: RANGE * bands::loudest(&frames),
        }
    }

    /// Its share of its band, summed over time. About one for a mode that stands alone for 0.2 s.
    pub fn importance(&self, mode: &Mode) -> f64 {
        let (band, _) = bands::straddle(mode.hz());
        let share = |stretch: &Stretch| {
            let fall = (2.0 * mode.pole.re * stretch.start).exp();
            let power = fall * mode.energy(stretch.samples) / stretch.samples;
            let masker = stretch.levels[band] + stretch.levels[band + 1] + self.floor;
            (power / masker).min(1.0) * (stretch.samples / RATE_HZ).sqrt()
        };
        self.stretches.iter().map(share).sum()
    }
}
