//! The L-shaped membrane of three unit squares, by matching modes across the seams.
//!
//! Every mode is even or odd about the diagonal, so it is fixed by its displacement along one
//! seam: a sum of sines, each of which continues into the squares on both sides in closed form.
//! Frequencies are where the slopes agree, and are counted as Wittrick and Williams do.

use std::f64::consts::PI;

use super::MOST_MODES;
use super::profile::{MARGIN, Profile, Row, load, numbers, rows};
use crate::primitive::lanes::*;
use crate::primitive::math::sin_cos_turns;

/// Sines along a seam. The highest mode has 11 half waves there.
const TERMS: usize = 2 * LANES;
const SPANS: usize = 32;
/// Above the last mode's squared wavenumber, and no simple multiple of π².
const CEILING: f64 = 1187.3;
/// The share of its value to which a squared wavenumber is found.
const PRECISION: f64 = 1e-5;

type Vector = [f64; TERMS];

/// In an arm, the sum of each term's profile from the far end times a sine across the arm. In the
/// corner square, the same from each of its two outer edges.
pub(super) struct Ell {
    terms: Vec<Profile>,
    /// One for modes that are even about the diagonal, and minus one for odd ones.
    parities: Vec<Row>,
    /// The corner square's gain.
    corners: Vec<Row>,
}

impl Ell {
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, [x, y]: [f32; 2], shapes: &mut [Lanes<S>]) {
        let mirrored = y > x;
        let (long, short) = (2.0 * x.max(y), 2.0 * x.min(y));
        if long > 1.0 {
            // The missing quarter counts as the nearest edge.
            self.add(simd, 2.0 - long, short.min(1.0 - 2.0 * MARGIN), shapes);
        } else {
            self.add(simd, short, long, shapes);
            scale(simd, shapes, &self.parities);
            self.add(simd, long, short, shapes);
            scale(simd, shapes, &self.corners);
        }
        if mirrored {
            scale(simd, shapes, &self.parities);
        }
    }

    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, toward_seam: f32, across: f32, shapes: &mut [Lanes<S>]) {
        for (row, terms) in self.terms.chunks(LANES).enumerate() {
            let halves = numbers(simd, row) + 1.0;
            let (sines, _) = sin_cos_turns(halves * (0.5 * across));
            for (term, sine) in terms.iter().zip(*sines) {
                term.add(toward_seam, sine, shapes);
            }
        }
    }
}

#[inline(always)]
fn scale<S: Simd>(simd: S, shapes: &mut [Lanes<S>], gains: &[Row]) {
    for (shape, gains) in shapes.iter_mut().zip(gains) {
        *shape *= load(simd, *gains);
    }
}

/// One mode. Term n's profile is `weights[n]` times [`wave`].
struct Wave {
    /// The squared wavenumber.
    square: f64,
    parity: f64,
    corner: f64,
    weights: Vector,
}

/// What is left of the squared wavenumber beside a term's sine.
fn rest(square: f64, term: usize) -> f64 {
    square - (PI * (term + 1) as f64).powi(2)
}

/// The wave that leaves a fixed edge with a slope of one, at `x` from it.
fn wave(rest: f64, x: f64) -> f64 {
    let k = rest.abs().sqrt().max(f64::EPSILON);
    if rest > 0.0 {
        (k * x).sin() / k
    } else {
        (k * x).sinh() / k
    }
}

/// The jump in slope across the seam for each sine of displacement along it.
fn stiffness(square: f64, parity: f64) -> [Vector; TERMS] {
    let signed = |term: usize| (term + 1) as f64 * if term.is_multiple_of(2) { PI } else { -PI };
    std::array::from_fn(|m| {
        let rest = rest(square, m);
        let mut row: Vector =
            std::array::from_fn(|n| 2.0 * parity * signed(m) * signed(n) / self::rest(rest, n));
        let k = rest.abs().sqrt();
        row[m] += 2.0 * k / if rest > 0.0 { k.tan() } else { k.tanh() };
        row
    })
}

/// Makes the matrix triangular. Its pivots have the signs of its eigenvalues.
fn eliminate(mut matrix: [Vector; TERMS]) -> [Vector; TERMS] {
    for pivot in 0..TERMS {
        let row = matrix[pivot];
        for (below, entries) in matrix.iter_mut().enumerate().skip(pivot + 1) {
            let share = row[below] / row[pivot];
            entries
                .iter_mut()
                .zip(row)
                .for_each(|(entry, above)| *entry -= share * above);
        }
    }
    matrix
}

/// How many modes of a parity move the seam and lie below `square`.
fn count_below(square: f64, parity: f64) -> usize {
    let of_an_arm = (0..TERMS).map(|term| (rest(square, term).max(0.0).sqrt() / PI) as usize);
    let triangle = eliminate(stiffness(square, parity));
    of_an_arm.sum::<usize>()
        + (0..TERMS)
            .filter(|&term| triangle[term][term] < 0.0)
            .count()
}

/// Bisects between two squared wavenumbers, each given with the count below it.
fn search(parity: f64, low: (f64, usize), high: (f64, usize), found: &mut Vec<Wave>) {
    let square = 0.5 * (low.0 + high.0);
    if high.1 <= low.1 {
        return;
    }
    if high.0 - low.0 < PRECISION * square {
        return found.push(moving_seam(square, parity));
    }
    let middle = (square, count_below(square, parity));
    search(parity, low, middle, found);
    search(parity, middle, high, found);
}

fn moving_seam(square: f64, parity: f64) -> Wave {
    let matrix = stiffness(square, parity);
    let triangle = eliminate(matrix);
    // Inverse iteration finds the displacement that the nearly singular matrix does not resist.
    let mut seam: Vector = std::array::from_fn(|term| 1.0 / (term as f64 + 1.3));
    for _ in 0..3 {
        for term in 0..TERMS {
            seam[term] -= (0..term)
                .map(|n| triangle[n][term] / triangle[n][n] * seam[n])
                .sum::<f64>();
        }
        for term in (0..TERMS).rev() {
            let known: f64 = (term + 1..TERMS).map(|n| triangle[term][n] * seam[n]).sum();
            seam[term] = (seam[term] - known) / triangle[term][term];
        }
    }
    // The stiffness falls with the squared wavenumber by the integral of the squared mode.
    const NUDGE: f64 = 1e-6;
    let work = |matrix: [Vector; TERMS]| -> f64 {
        (0..TERMS * TERMS)
            .map(|n| seam[n / TERMS] * matrix[n / TERMS][n % TERMS] * seam[n % TERMS])
            .sum()
    };
    let mean_square = (work(matrix) - work(stiffness(square + NUDGE, parity))) / NUDGE / 3.0;
    Wave {
        square,
        parity,
        corner: 1.0,
        weights: std::array::from_fn(|term| {
            seam[term] / mean_square.sqrt() / wave(rest(square, term), 1.0)
        }),
    }
}

/// A square's own modes, which fit the L with its seams at rest.
fn resting_seam(m: usize, n: usize, parity: f64) -> Wave {
    let halves = |term: usize| PI * (term + 1) as f64;
    let size = if m == n { 1.0 } else { 2f64.sqrt() };
    let mut weights = [0.0; TERMS];
    weights[n] += size * halves(m);
    weights[m] += size * parity * halves(n);
    Wave {
        square: halves(m).powi(2) + halves(n).powi(2),
        parity,
        corner: -0.5,
        weights,
    }
}

/// The count of modes, their ratios and their shapes.
pub(super) fn modes() -> (usize, Vec<Row>, Ell) {
    let mut waves = Vec::new();
    for parity in [1.0, -1.0] {
        search(
            parity,
            (1.0, 0),
            (CEILING, count_below(CEILING, parity)),
            &mut waves,
        );
        for m in 0..TERMS {
            waves.extend((0..m + usize::from(parity > 0.0)).map(|n| resting_seam(m, n, parity)));
        }
    }
    waves.sort_by(|a, b| a.square.total_cmp(&b.square));
    waves.truncate(MOST_MODES);
    let term = |term: usize| {
        let shape =
            |mode: usize, x| waves[mode].weights[term] * wave(rest(waves[mode].square, term), x);
        Profile::new(waves.len(), SPANS, shape)
    };
    let ell = Ell {
        terms: (0..TERMS).map(term).collect(),
        parities: rows(waves.iter().map(|wave| wave.parity)),
        corners: rows(waves.iter().map(|wave| wave.corner)),
    };
    let ratios = rows(
        waves
            .iter()
            .map(|wave| (wave.square / waves[0].square).sqrt()),
    );
    (waves.len(), ratios, ell)
}
