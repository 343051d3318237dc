//! Fits decaying noise to what a model lacks beside its recording.
//!
//! The two are compared in decibels, band by band. So a mode that is slightly out of step asks for
//! no noise, and the room's steady noise, which is allowed for, is not copied.

use std::f64::consts::PI;

use antinode_dsp::{NoiseBand, Strike};

use super::finish::rounded;
use crate::signal::bands::{self, BANDS, BIN_HZ, HOP, Levels, Pool, WINDOW};
use crate::signal::{RATE_HZ, quantile};

const COUNT: usize = Strike::MOST_BANDS;
/// Each band is this many times as wide as the step to the next.
const OVERLAP: f64 = 1.3;
/// What lies 58 dB under the loudest band's loudest moment is not missed.
const RANGE: f64 = 1.6e-6;
/// Moments at which an envelope is read within a column.
const MOMENTS: usize = 8;
const STEPS: usize = 160;
/// A band that never gives this share of the power anywhere is left out.
const LEAST_SHARE: f64 = 0.12;
/// The bounds of a band's logarithms: each stage's power, each stage's decay rate, and its rise.
const BOUNDS: [[f64; 2]; 5] = [
    [-40.0, 0.0],
    [-40.0, 0.0],
    [0.0, 6.5],
    [-0.3, 5.0],
    [2.5, 8.0],
];

type Logarithms = [f64; 5];

/// A stretch of time.
struct Column {
    /// Each moment in seconds, with its weight.
    moments: [(f64, f64); MOMENTS],
    weight: f64,
    wanted: Levels,
    /// The model and the steady noise.
    given: Levels,
}

/// The bands that make `model` more like `recording`. Both start at the strike.
pub(super) fn fit(recording: &[f64], model: &[f64]) -> Vec<NoiseBand> {
    let columns = columns(recording, model);
    let spreads: [Levels; COUNT] = std::array::from_fn(spread);
    let mut bands: [Logarithms; COUNT] =
        std::array::from_fn(|band| guess(&columns, &spreads[band]));
    // Resilient propagation: each value has its own step, which grows while its slope keeps its sign.
    let mut strides = [[(0.2f64, 0.0); 5]; COUNT];
    let mut shares = [0.0; COUNT];
    for _ in 0..STEPS {
        let slopes;
        (slopes, shares) = assess(&columns, &spreads, &bands);
        let values = bands
            .as_flattened_mut()
            .iter_mut()
            .zip(BOUNDS.iter().cycle());
        let moves = strides
            .as_flattened_mut()
            .iter_mut()
            .zip(slopes.as_flattened());
        for ((value, bounds), ((stride, last), &slope)) in values.zip(moves) {
            let turned = slope * *last < 0.0;
            *stride = (*stride * if turned { 0.5 } else { 1.2 }).clamp(1e-3, 0.3);
            *last = if turned { 0.0 } else { slope };
            if *last != 0.0 {
                *value = (*value - stride.copysign(slope)).clamp(bounds[0], bounds[1]);
            }
        }
    }
    let heard = (0..COUNT).filter(|&band| shares[band] > LEAST_SHARE);
    heard
        .map(|band| describe(band, bands[band].map(f64::exp)))
        .collect()
}

fn describe(index: usize, [first, second, fast, slow, rise]: [f64; 5]) -> NoiseBand {
    let (hz, width) = outline(index);
    let mut band = NoiseBand::default();
    (band.hz, band.width, band.rise_per_s) = (rounded(hz, 4), rounded(width, 3), rounded(rise, 3));
    band.levels = [first, second].map(|power| power.sqrt() as f32);
    band.decays_per_s = [fast, slow].map(|decay| rounded(decay, 3));
    band
}

/// A band's centre, and its width as a share of that.
fn outline(index: usize) -> (f64, f64) {
    let hz_at =
        |steps: f64| bands::hz_at((index as f64 + steps) * (BANDS - 1) as f64 / COUNT as f64);
    (hz_at(0.5), OVERLAP * (hz_at(1.0) - hz_at(0.0)) / hz_at(0.5))
}

/// Where the power of a band goes.
fn spread(index: usize) -> Levels {
    let (centre_hz, width) = outline(index);
    let warped = |hz: f64| (PI * hz / RATE_HZ).tan();
    let radians = 2.0 * PI * centre_hz / RATE_HZ;
    let density = |bin: usize| {
        let ratio = warped((bin as f64).max(0.1) * BIN_HZ) / warped(centre_hz);
        let detuning = (ratio - ratio.recip()) / (width * radians / radians.sin());
        (1.0 + detuning * detuning).powi(-2) * BIN_HZ / (0.25 * PI * width * centre_hz)
    };
    Pool::new().gather((0..).map(density))
}

fn columns(recording: &[f64], model: &[f64]) -> Vec<Column> {
    let (wanted, given) = (bands::levels(recording), bands::levels(model));
    let (floor, frames) = (
        RANGE * bands::loudest(&wanted),
        wanted.len().min(given.len()),
    );
    let steady: Levels = std::array::from_fn(|band| {
        let lacks = wanted
            .iter()
            .zip(&given)
            .map(|(wanted, given)| wanted[band] - given[band]);
        quantile(lacks.skip(frames * 2 / 3), 0.4).max(0.0)
    });
    let (mut columns, mut start) = (Vec::new(), 0);
    while start < frames {
        let end = frames.min(start + 1 + start / 8);
        let (wanted, given) = (
            bands::mean(&wanted[start..end]),
            bands::mean(&given[start..end]),
        );
        columns.push(Column {
            moments: moments(start, end),
            weight: (end - start) as f64 / (1.0 + (start * HOP) as f64 / RATE_HZ).powi(2),
            wanted: wanted.map(|level| level + floor),
            given: std::array::from_fn(|band| given[band] + steady[band] + floor),
        });
        start = end;
    }
    columns
}

/// Samples the windows of some frames, leaving out what comes before the strike.
fn moments(start: usize, end: usize) -> [(f64, f64); MOMENTS] {
    let first = ((start * HOP) as f64 - 0.4 * WINDOW as f64).max(0.0);
    let step = (((end - 1) * HOP) as f64 + 0.4 * WINDOW as f64 - first) / MOMENTS as f64;
    std::array::from_fn(|moment| {
        let sample = first + step * (moment as f64 + 0.5);
        let window = |frame: usize| {
            let offset = (sample - (frame * HOP) as f64) / WINDOW as f64;
            (PI * offset.clamp(-0.5, 0.5)).cos().powi(4) / (0.375 * WINDOW as f64)
        };
        let weight = (start..end).map(window).sum::<f64>() * step / (end - start) as f64;
        (sample / RATE_HZ, weight)
    })
}

fn guess(columns: &[Column], spread: &Levels) -> Logarithms {
    let centre = crate::signal::greatest(spread.iter().copied());
    let lack = |column: &Column| {
        (column.wanted[centre] - column.given[centre]).max(0.02 * column.wanted[centre])
    };
    let power = quantile(columns.iter().take(12).map(lack), 0.5) / spread[centre];
    [power.ln(), power.ln() - 2.0, 3.3, 1.5, 5.0]
}

/// A band's power in a column, and its slope by each logarithm.
fn envelope(column: &Column, [first, second, fast, slow, rise]: [f64; 5]) -> (f64, Logarithms) {
    let mut slopes = [0.0; 5];
    for (time_s, weight) in column.moments {
        let shortfall = (-rise * time_s).exp();
        let fall = |decay: f64| {
            weight * (1.0 - shortfall).powi(2) * (-2.0 * decay * time_s).max(-60.0).exp()
        };
        let (first, second) = (first * fall(fast), second * fall(slow));
        let by_rise = 2.0 * (first + second) * rise * time_s * shortfall / (1.0 - shortfall);
        let own = [
            first,
            second,
            -2.0 * fast * time_s * first,
            -2.0 * slow * time_s * second,
            by_rise,
        ];
        slopes
            .iter_mut()
            .zip(own)
            .for_each(|(sum, own)| *sum += own);
    }
    (slopes[0] + slopes[1], slopes)
}

/// The error's slope by every logarithm, and each band's greatest share of any cell.
fn assess(
    columns: &[Column],
    spreads: &[Levels; COUNT],
    bands: &[Logarithms; COUNT],
) -> ([Logarithms; COUNT], [f64; COUNT]) {
    let (mut slopes, mut shares) = ([[0.0; 5]; COUNT], [0.0f64; COUNT]);
    let values = bands.map(|band| band.map(f64::exp));
    for column in columns {
        let envelopes = values.map(|values| envelope(column, values));
        let mut totals = column.given;
        for ((power, _), spread) in envelopes.iter().zip(spreads) {
            totals
                .iter_mut()
                .zip(spread)
                .for_each(|(total, share)| *total += power * share);
        }
        let pull =
            |cell: usize| column.weight * (totals[cell] / column.wanted[cell]).ln() / totals[cell];
        let pulls: Levels = std::array::from_fn(pull);
        for (band, (power, own)) in envelopes.into_iter().enumerate() {
            let pull = crate::signal::dot(&pulls, &spreads[band]);
            slopes[band]
                .iter_mut()
                .zip(own)
                .for_each(|(sum, own)| *sum += pull * own);
            let cells = spreads[band].iter().zip(&totals);
            shares[band] = cells.fold(shares[band], |most, (share, total)| {
                most.max(power * share / total)
            });
        }
    }
    (slopes, shares)
}
