//! Follows the pitch of a held note, and averages its periods.

use std::f64::consts::TAU;

use crate::signal::fft::Filter;
use crate::signal::{Complex, RATE_HZ, energy, greatest, hann, quantile, samples_in, vertex};

const PITCHES_HZ: [f64; 2] = [60.0, 1_400.0];
const HOP_S: f64 = 0.01;
const FRAME_S: f64 = 0.03;
/// A frame is periodic if its best lag leaves less than this share of the usual difference.
const APERIODIC: f64 = 0.2;
/// A frame is part of the note within this many octaves of its middle, and this share of its power.
const STRAY_OCTAVES: f64 = 0.15;
const QUIET: f64 = 0.02;
/// The frames that a take needs.
const LEAST_FRAMES: usize = 10;
const HIGHEST_HZ: f64 = 8_000.0;
const PERIODS_IN_A_WINDOW: f64 = 4.0;
const VIBRATOS_HZ: [f64; 2] = [3.5, 8.5];

/// The steady part of a note.
pub(in crate::fit) struct Take {
    /// The middle of each frame, and its pitch.
    frames: Vec<(usize, f64)>,
    /// The share of the loud frames that belong to it.
    pub share: f64,
}

/// One period, averaged.
pub(super) struct Harmonics {
    pub pitch_hz: f64,
    /// From the first up, with phases taken at the first's crest.
    pub terms: Vec<Complex>,
}

impl Take {
    /// None if nothing in the signal holds a pitch.
    pub fn of(signal: &[f64]) -> Option<Self> {
        let (length, longest) = (samples_in(FRAME_S), (RATE_HZ / PITCHES_HZ[0]) as usize);
        let starts = (0..signal.len().saturating_sub(length + longest)).step_by(samples_in(HOP_S));
        let powers: Vec<(usize, f64)> = starts
            .map(|start| (start, energy(&signal[start..start + length])))
            .collect();
        let least = QUIET * quantile(powers.iter().map(|frame| frame.1), 0.95);
        let loud: Vec<usize> = powers
            .iter()
            .filter(|frame| frame.1 > least)
            .map(|frame| frame.0)
            .collect();
        let pitched = |&start: &usize| {
            Some((
                start + length / 2,
                pitch_hz(&signal[start..start + length + longest], length)?,
            ))
        };
        let mut frames: Vec<(usize, f64)> = loud.iter().filter_map(pitched).collect();
        let middle_hz = quantile(frames.iter().map(|frame| frame.1), 0.5);
        frames.retain(|frame| (frame.1 / middle_hz).log2().abs() < STRAY_OCTAVES);
        let share = frames.len() as f64 / loud.len() as f64;
        (frames.len() >= LEAST_FRAMES).then_some(Self { frames, share })
    }

    pub(super) fn can_follow(pitch_hz: f64) -> bool {
        (1.05 * PITCHES_HZ[0]..0.95 * PITCHES_HZ[1]).contains(&pitch_hz)
    }

    /// The middle of its swing.
    pub fn pitch_hz(&self) -> f64 {
        let [low, high] =
            [0.2, 0.8].map(|share| quantile(self.frames.iter().map(|frame| frame.1), share));
        (low * high).sqrt()
    }

    /// The rate of its vibrato in hertz, and the depth in cents.
    pub fn vibrato(&self) -> (f64, f64) {
        let pitch_hz = self.pitch_hz();
        // A singer's rate wanders, so it is measured over stretches of about three swings.
        let depth_at = |rate_hz: f64| {
            let stretch = |frames: &[(usize, f64)]| {
                let cents = frames
                    .iter()
                    .map(|frame| 1200.0 * (frame.1 / pitch_hz).log2());
                let mean = cents.clone().sum::<f64>() / frames.len() as f64;
                let turned = frames.iter().zip(cents).map(|(frame, cents)| {
                    (cents - mean) * Complex::cis(TAU * rate_hz * frame.0 as f64 / RATE_HZ)
                });
                2.0 * turned.sum::<Complex>().norm() / frames.len() as f64
            };
            quantile(
                self.frames
                    .windows(self.frames.len().min(50))
                    .step_by(10)
                    .map(stretch),
                0.5,
            )
        };
        let rates: Vec<f64> = (0..=50)
            .map(|step| VIBRATOS_HZ[0] + (VIBRATOS_HZ[1] - VIBRATOS_HZ[0]) * f64::from(step) / 50.0)
            .collect();
        let rate_hz = rates[greatest(rates.iter().map(|&rate| depth_at(rate)))];
        (rate_hz, depth_at(rate_hz))
    }

    /// Each harmonic's mean power, with its mean phase.
    pub(super) fn harmonics(&self, signal: &[f64]) -> Harmonics {
        let pitch_hz = self.pitch_hz();
        let mut sums = vec![(0.0, Complex::ZERO); (HIGHEST_HZ / pitch_hz) as usize];
        let frames = self.frames.iter().step_by(1 + self.frames.len() / 100);
        for &(middle, hz) in frames.clone() {
            let length = (PERIODS_IN_A_WINDOW * RATE_HZ / hz) as usize;
            let part = signal[middle.saturating_sub(length / 2)..]
                .iter()
                .zip(hann(length));
            let part: Vec<f64> = part
                .map(|(x, weight)| x * weight * 4.0 / length as f64)
                .collect();
            let term = |number: f64| {
                let turn = Complex::cis(-TAU * number * hz / RATE_HZ);
                part.iter()
                    .rev()
                    .fold(Complex::ZERO, |sum, x| sum * turn + x)
            };
            let crest = term(1.0).arg();
            for (sum, number) in sums.iter_mut().zip((1..).map(f64::from)) {
                let term = term(number) * Complex::cis(-number * crest);
                *sum = (sum.0 + term.norm_sqr(), sum.1 + term);
            }
        }
        let count = frames.count() as f64;
        let mean = |(power, sum): (f64, Complex)| {
            Complex::from_polar((power / count).sqrt() + 1e-9, sum.arg())
        };
        Harmonics {
            pitch_hz,
            terms: sums.into_iter().map(mean).collect(),
        }
    }
}

/// The pitch of the first `length` samples, from where they differ least from those that follow.
fn pitch_hz(frame: &[f64], length: usize) -> Option<f64> {
    let lags = frame.len() - length;
    let likeness = Filter::new(&frame[..length], frame.len()).correlate(frame, lags);
    let own = energy(&frame[..length]);
    let (mut later, mut total, mut differences, mut scores) = (own, 0.0, vec![0.0], vec![1.0]);
    for lag in 1..lags {
        later += frame[lag + length - 1].powi(2) - frame[lag - 1].powi(2);
        differences.push(own + later - 2.0 * likeness[lag]);
        total += differences[lag];
        scores.push(differences[lag] * lag as f64 / total);
    }
    let is_dip = |&lag: &usize| scores[lag] < scores[lag - 1] && scores[lag] <= scores[lag + 1];
    let mut dips = ((RATE_HZ / PITCHES_HZ[1]) as usize..lags - 1).filter(is_dip);
    let deepest = dips.clone().map(|lag| scores[lag]).fold(1.0, f64::min);
    let lag = dips.find(|&lag| scores[lag] < APERIODIC.min(1.5 * deepest + 0.03))?;
    Some(RATE_HZ / (lag as f64 + vertex([lag - 1, lag, lag + 1].map(|lag| differences[lag]))))
}

impl Harmonics {
    /// In nepers.
    pub fn levels(&self) -> Vec<f64> {
        self.terms.iter().map(|term| term.norm().ln()).collect()
    }
}

/// A value at any harmonic number, from those at the whole numbers.
pub(super) fn between(levels: &[f64], number: f64) -> f64 {
    let place = (number - 1.0).clamp(0.0, (levels.len() - 1) as f64);
    let (below, above) = (levels[place as usize], levels[place.ceil() as usize]);
    below + (above - below) * place.fract()
}
