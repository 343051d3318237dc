//! How a grain would go on: linear prediction by Burg's method (Lee 2013, section 3.4).
//!
//! Left to ring, a predictor of a noisy sound dies within milliseconds. So noise keeps it going,
//! at the level and the rate of decay with which the grain ends.

use std::ops::Range;

use super::Clip;
use super::gauge::rms;

pub(crate) const ORDER: usize = 32;
/// The most samples that a predictor is fitted to.
const WINDOW: usize = 1_024;
/// White noise of this share of the power is assumed, which keeps the filter stable in `f32`.
const FLOOR: f32 = 1e-6;
/// Every pole is drawn in by this, so that no tone outlasts its drive.
const POLE_RADIUS: f32 = 0.999;
/// A grain whose level falls by less than this is taken to be steady.
const STEADY_RATIO: f32 = 0.8;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tail {
    /// The weights of the past samples, oldest first.
    pub weights: [f32; ORDER],
    /// The peak of the uniform noise that drives it.
    pub drive: f32,
    /// What is left of the drive after each sample.
    pub decay: f32,
}

impl Tail {
    pub(super) fn fit(clip: &Clip, grain: Range<usize>) -> Self {
        let last = |count: usize| grain.end - count..grain.end;
        let quarter = (grain.len() / 4).max(1);
        let late = rms(clip.part(last(quarter)));
        let early = rms(clip.part(last(2 * quarter)).take(quarter));
        let decay = if late < STEADY_RATIO * early {
            (late / early).powf((quarter as f32).recip())
        } else {
            1.0
        };
        let weights = burg(clip.part(last(WINDOW.min(2 * quarter))).collect());
        let level = late * decay.powf(0.5 * quarter as f32);
        match Some(power_gain(&weights)).filter(|gain| gain.is_finite()) {
            Some(gain) => Self {
                weights,
                drive: level * (3.0 / gain).sqrt(),
                decay,
            },
            None => Self {
                weights: [0.0; ORDER],
                drive: 0.0,
                decay,
            },
        }
    }
}

/// Eight running sums, which the compiler keeps in vectors.
fn dot(a: &[f32], b: &[f32]) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b);
    sums.into_iter().chain(rest).sum()
}

fn burg(mut forward: Vec<f32>) -> [f32; ORDER] {
    let (mut backward, length) = (forward.clone(), forward.len());
    let floor = 2.0 * FLOOR * dot(&forward, &forward) + f32::MIN_POSITIVE;
    let mut weights = [0.0; ORDER];
    for order in 0..ORDER.min(length / 2) {
        let (ahead, behind) = (
            &mut forward[order + 1..],
            &mut backward[..length - order - 1],
        );
        let power = dot(ahead, ahead) + dot(behind, behind) + floor;
        let reflection = 2.0 * dot(ahead, behind) / power;
        for (ahead, behind) in ahead.iter_mut().zip(behind) {
            (*ahead, *behind) = (*ahead - reflection * *behind, *behind - reflection * *ahead);
        }
        let before = weights;
        for lag in 0..order {
            weights[lag] -= reflection * before[order - 1 - lag];
        }
        weights[order] = reflection;
    }
    for (lag, weight) in (1..).zip(&mut weights) {
        *weight *= POLE_RADIUS.powi(lag);
    }
    weights.reverse();
    weights
}

/// The energy of the predictor's impulse response.
fn power_gain(weights: &[f32; ORDER]) -> f32 {
    let mut response = vec![0.0; ORDER];
    response[ORDER - 1] = 1.0;
    for at in 0..2 * WINDOW {
        let past = &response[at..];
        if at % ORDER == 0 && dot(past, past) < FLOOR * FLOOR {
            break;
        }
        response.push(dot(past, weights));
    }
    dot(&response, &response)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primitive::xorshift::Xorshift;

    #[test]
    fn it_finds_the_filter_and_the_noise_that_made_a_sound() {
        let (mut random, mut samples) = (Xorshift::new(1), vec![0.0; 2]);
        for at in 0..8_000 {
            samples.push(1.2 * samples[at + 1] - 0.7 * samples[at] + 0.1 * random.signed());
        }
        let tail = Tail::fit(&Clip::new(&samples, 48_000.0), 0..8_000);
        let [.., older, newer] = tail.weights;
        assert!((newer - 1.2).abs() < 0.1 && (older + 0.7).abs() < 0.1);
        assert!((tail.drive - 0.1).abs() < 0.015 && tail.decay == 1.0);
    }

    #[test]
    fn it_continues_a_fading_tone() {
        let tone = |at: usize| (-5e-4 * at as f32).exp() * (0.2 * at as f32).sin();
        let mut samples: Vec<f32> = (0..4_000).map(tone).collect();
        let tail = Tail::fit(&Clip::new(&samples, 48_000.0), 0..4_000);
        assert!((tail.decay.ln() / -5e-4 - 1.0).abs() < 0.05);
        for at in 4_000..4_100 {
            samples.push(dot(&samples[at - ORDER..], &tail.weights));
            assert!((samples[at] - tone(at)).abs() < 0.02);
        }
    }
}
