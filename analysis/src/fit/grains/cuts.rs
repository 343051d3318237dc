//! Where the grains begin, and which of them belong together.

use super::transients::{self, CLOSEST_S, Stationarity};
use crate::signal::{energy, fade_in, greatest, quantile};
use crate::{Progress, Result};

/// For a changing and a stationary sound: the crossfade, and the longest grain.
const OVERLAP_S: [f64; 2] = [0.004, 0.02];
const LONGEST_S: [f64; 2] = [1.5, 0.25];
/// The stretch that is quietest makes the best cut.
const LULL_S: f64 = 0.02;

/// A sound is even if the quartiles of its frames' energy are within this ratio. Its ends are
/// then a fade if they are that far under the median.
const EVEN: f64 = 2.5;
const EVEN_FRAME_S: f64 = 0.125;

/// A phrase begins where the lead-up to a cut is within this ratio of the quietest one nearby.
const PHRASE_RATIO: f64 = 2.0;
const LEAD_UP_S: f64 = 0.15;
const NEARBY_S: f64 = 0.6;

pub(super) struct Cuts {
    /// What the other fields count samples of.
    pub signal: Vec<f64>,
    /// Where each grain is fully faded in, and where the last is faded out.
    pub bounds: Vec<usize>,
    pub follows: Vec<bool>,
    pub overlap: usize,
    pub is_steady: bool,
}

impl Cuts {
    pub fn find(signal: Vec<f64>, rate_hz: f64, progress: Progress) -> Result<Self> {
        let samples_in = |seconds: f64| (seconds * rate_hz) as usize;
        let signal = without_fades(&signal, samples_in(EVEN_FRAME_S));
        let stationarity = Stationarity::of(signal, rate_hz);
        let (is_steady, closest) = (stationarity.mostly(), samples_in(CLOSEST_S));
        let overlap = samples_in(OVERLAP_S[usize::from(is_steady)]);
        let mut signal = with_lead_in(signal, overlap, stationarity.at(0));
        signal.resize(signal.len().max(overlap + closest), 0.0);
        let slopes = signal.windows(2).map(|pair| pair[1] - pair[0]);
        let bright: Vec<f64> = [0.0].into_iter().chain(slopes).collect();

        let mut attacks = transients::find(&bright, rate_hz, &stationarity, progress)?;
        attacks.retain(|&at| at >= overlap + closest && at + closest <= signal.len());
        let mut bounds = vec![overlap];
        for &end in attacks.iter().chain([&signal.len()]) {
            let longest = |at: usize| samples_in(LONGEST_S[usize::from(stationarity.at(at))]);
            divide(&mut bounds, end, &signal, longest, samples_in(LULL_S));
        }

        let starts = &bounds[..bounds.len() - 1];
        // The first grain's lead-up is the end of the last, which is what it follows in a loop.
        let lead_up = |&at: &usize| {
            let at = if at == overlap { bright.len() } else { at };
            let before = &bright[at.saturating_sub(samples_in(LEAD_UP_S))..at];
            energy(before) / before.len() as f64
        };
        let lead_ups: Vec<f64> = starts.iter().map(lead_up).collect();
        let follows = |(&at, &lead_up): (&usize, &f64)| {
            let is_near = |other: &usize| other.abs_diff(at) <= samples_in(NEARBY_S);
            let mut others = starts.iter().zip(&lead_ups);
            let is_decay = !stationarity.at(at) && attacks.binary_search(&at).is_err();
            at != overlap
                && (is_decay
                    || others.any(|(other, own)| is_near(other) && own * PHRASE_RATIO < lead_up))
        };
        Ok(Self {
            follows: starts.iter().zip(&lead_ups).map(follows).collect(),
            signal,
            bounds,
            overlap,
            is_steady,
        })
    }
}

/// An even sound less its fades in and out, which would be holes once shuffled.
fn without_fades(signal: &[f64], frame: usize) -> &[f64] {
    let energies: Vec<f64> = signal.chunks_exact(frame).map(energy).collect();
    let [low, middle, high] =
        [0.25, 0.5, 0.75].map(|share| quantile(energies.iter().copied(), share));
    let is_full = |energy: &f64| energy * EVEN > middle;
    match (
        energies.iter().position(is_full),
        energies.iter().rposition(is_full),
    ) {
        (Some(first), Some(last)) if high < low * EVEN => {
            let end = if last + 1 == energies.len() {
                signal.len()
            } else {
                (last + 1) * frame
            };
            &signal[first * frame..end]
        }
        _ => signal,
    }
}

/// Puts silence ahead of a sound that starts with an attack, which the first fade would blunt.
fn with_lead_in(signal: &[f64], overlap: usize, is_steady: bool) -> Vec<f64> {
    const EDGE: usize = 16;
    let power = |part: &[f64]| energy(part) / part.len() as f64;
    if is_steady && power(&signal[..signal.len().min(2 * overlap)]) < EVEN * power(signal) {
        return signal.to_vec();
    }
    let mut padded = [&vec![0.0; overlap], signal].concat();
    fade_in(&mut padded[overlap..], EDGE.min(signal.len()));
    padded
}

/// Adds `end` to the bounds, after as many cuts at lulls as keep every grain short enough.
fn divide(
    bounds: &mut Vec<usize>,
    end: usize,
    signal: &[f64],
    longest: impl Fn(usize) -> usize,
    lull: usize,
) {
    const STRIDE: usize = 16;
    while let Some(&start) = bounds.last().filter(|&&start| end - start > longest(start)) {
        let least = longest(start) * 2 / 5;
        let places = start + least..(start + longest(start)).min(end - least);
        let quietness = |at: usize| -energy(&signal[at - lull..at]);
        bounds.push(places.start + STRIDE * greatest(places.step_by(STRIDE).map(quietness)));
    }
    bounds.push(end);
}
