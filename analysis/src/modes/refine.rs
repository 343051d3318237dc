//! Moves a few neighbouring modes together to the least squared error, in the spectrum.
//!
//! The transform of a decaying sine has a closed form, so no window is needed, and modes that
//! overlap are told apart as finely as the noise allows.

use std::f64::consts::TAU;
use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::{FASTEST_PER_S, Mode, RANGE_HZ};
use crate::signal::{Complex, RATE_HZ, fft};

/// The bins that count lie within this many half-widths of a mode.
const REACH: f64 = 24.0;
/// Bins are averaged over this share of their distance from the nearest pole.
const POOLING: f64 = 0.3;
/// A price on each mode's own energy, which keeps large modes from cancelling each other.
const PRICE: f64 = 1e-3;
const MOST_STEPS: usize = 6;
/// Steps end when the error falls by less than this share.
const SETTLED: f64 = 2e-3;
/// The slowest decay, in nepers over the whole signal.
const LEAST_NEPERS: f64 = 0.005;

/// The spectrum of what the modes leave unexplained.
pub(super) struct Residual {
    bins: Vec<Complex>,
    /// One sample's delay at each bin.
    delays: Vec<Complex>,
    length: usize,
}

/// Neighbouring bins, taken as one.
struct Cell {
    delay: Complex,
    count: f64,
    /// The residual, with the modes that are being moved put back.
    wanted: Complex,
}

/// A mode's spectrum, ready to evaluate.
struct Line {
    amplitude: Complex,
    /// The mode's change over one sample, and over the whole signal.
    step: Complex,
    end: Complex,
}

impl Line {
    fn new(mode: &Mode, length: usize) -> Self {
        Self {
            amplitude: mode.amplitude * 0.5,
            step: mode.pole.exp(),
            end: (mode.pole * length as f64).exp(),
        }
    }

    fn at(&self, delay: Complex) -> Complex {
        self.amplitude * (1.0 - self.end) * (1.0 - self.step * delay).inv()
    }

    /// Its derivatives by the amplitude and by the pole.
    fn slopes(&self, delay: Complex, length: usize) -> [Complex; 2] {
        let turn = self.step * delay;
        let peak = (1.0 - turn).inv();
        let shape = (1.0 - self.end) * peak;
        [
            shape * 0.5,
            self.amplitude * (shape * turn - self.end * length as f64) * peak,
        ]
    }
}

impl Residual {
    pub fn new(length: usize) -> Self {
        let delay = |bin| Complex::cis(-TAU * bin as f64 / length as f64);
        Self {
            bins: Vec::new(),
            delays: (0..=length / 2).map(delay).collect(),
            length,
        }
    }

    pub fn set(&mut self, residual: &[f64]) {
        self.bins = fft::forward(residual, self.length);
    }

    fn bin_radians(&self) -> f64 {
        TAU / self.length as f64
    }

    fn reach(&self, mode: &Mode) -> Range<usize> {
        let centre = mode.pole.im / self.bin_radians();
        let reach = REACH * (0.5 - mode.pole.re / self.bin_radians());
        ((centre - reach) as usize).max(1)..self.bins.len().min((centre + reach) as usize + 1)
    }

    /// Takes a mode out, or with a `gain` of -1 puts it back.
    pub fn remove(&mut self, mode: &Mode, gain: f64) {
        self.remove_from(self.reach(mode), mode, gain);
    }

    fn remove_from(&mut self, bins: Range<usize>, mode: &Mode, gain: f64) {
        let mut line = Line::new(mode, self.length);
        line.amplitude *= gain;
        for (bin, delay) in self.bins[bins.clone()].iter_mut().zip(&self.delays[bins]) {
            *bin -= line.at(*delay);
        }
    }

    /// Improves modes that have been removed, by the method of Levenberg and Marquardt.
    pub fn refine(&mut self, modes: &mut [Mode]) {
        let reaches = modes.iter().map(|mode| self.reach(mode));
        let Some(bins) = reaches.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)) else {
            return;
        };
        let (cells, before) = (self.cells(bins, modes), modes.to_vec());
        let (mut error, mut caution) = (self.error(&cells, modes), 1e-4);
        for _ in 0..MOST_STEPS {
            let (curvature, descent) = self.linearise(&cells, modes);
            let tried = (0..4).find_map(|_| {
                let moved = self.step(modes, &curvature, &descent, caution);
                let moved = moved.map(|moved| (self.error(&cells, &moved), moved));
                let better = moved.filter(|moved| moved.0 < error);
                caution *= if better.is_some() { 0.1 } else { 20.0 };
                better
            });
            let Some((less, moved)) = tried else { break };
            modes.copy_from_slice(&moved);
            if std::mem::replace(&mut error, less) * (1.0 - SETTLED) < less {
                break;
            }
        }
        for (old, new) in before
            .iter()
            .zip(modes.iter())
            .filter(|(old, new)| old != new)
        {
            let [from, to] = [old, new].map(|mode| self.reach(mode));
            let bins = from.start.min(to.start)..from.end.max(to.end);
            self.remove_from(bins.clone(), old, -1.0);
            self.remove_from(bins, new, 1.0);
        }
    }

    fn cells(&self, bins: Range<usize>, modes: &[Mode]) -> Vec<Cell> {
        let lines: Vec<Line> = modes
            .iter()
            .map(|mode| Line::new(mode, self.length))
            .collect();
        let (mut cells, mut start) = (Vec::new(), bins.start);
        while start < bins.end {
            let here = Complex::new(0.0, start as f64 * self.bin_radians());
            let distances = modes.iter().map(|mode| (here - mode.pole).norm_sqr());
            let nearest = distances.fold(f64::INFINITY, f64::min).sqrt() / self.bin_radians();
            // An odd count has a bin at its middle.
            let half = ((0.5 * POOLING * nearest) as usize).min((bins.end - start - 1) / 2);
            let (pooled, delay) = (
                &self.bins[start..=start + 2 * half],
                self.delays[start + half],
            );
            let count = pooled.len() as f64;
            let own: Complex = lines.iter().map(|line| line.at(delay)).sum();
            let wanted = pooled.iter().sum::<Complex>() / count + own;
            cells.push(Cell {
                delay,
                count,
                wanted,
            });
            start += pooled.len();
        }
        cells
    }

    /// What a mode pays for each unit of its amplitude squared, in the spectrum's units.
    fn price(&self, mode: &Mode) -> f64 {
        let unit = Mode {
            amplitude: 1.0.into(),
            ..*mode
        };
        PRICE * 0.5 * self.length as f64 * unit.energy(self.length as f64)
    }

    fn error(&self, cells: &[Cell], modes: &[Mode]) -> f64 {
        let lines: Vec<Line> = modes
            .iter()
            .map(|mode| Line::new(mode, self.length))
            .collect();
        let miss = |cell: &Cell| {
            let own: Complex = lines.iter().map(|line| line.at(cell.delay)).sum();
            cell.count * (cell.wanted - own).norm_sqr()
        };
        let prices = modes
            .iter()
            .map(|mode| self.price(mode) * mode.amplitude.norm_sqr());
        cells.iter().map(miss).chain(prices).sum()
    }

    /// The normal equations, with each mode's amplitude and then its pole. Only the lower triangle
    /// is filled.
    fn linearise(&self, cells: &[Cell], modes: &[Mode]) -> (DMatrix<Complex>, DVector<Complex>) {
        let lines: Vec<Line> = modes
            .iter()
            .map(|mode| Line::new(mode, self.length))
            .collect();
        let size = 2 * modes.len();
        let (mut curvature, mut descent) =
            (vec![Complex::ZERO; size * size], vec![Complex::ZERO; size]);
        let mut slopes = Vec::with_capacity(size);
        for cell in cells {
            slopes.clear();
            slopes.extend(
                lines
                    .iter()
                    .flat_map(|line| line.slopes(cell.delay, self.length)),
            );
            let own = modes.iter().zip(slopes.iter().step_by(2));
            let miss = cell.wanted
                - own
                    .map(|(mode, shape)| mode.amplitude * shape)
                    .sum::<Complex>();
            for (index, column) in curvature.chunks_exact_mut(size).enumerate() {
                let slope = slopes[index] * cell.count;
                descent[index] += slope.conj() * miss;
                for (entry, other) in column[index..].iter_mut().zip(&slopes[index..]) {
                    *entry += other.conj() * slope;
                }
            }
        }
        for (index, mode) in modes.iter().enumerate() {
            let price = self.price(mode);
            curvature[2 * index * (size + 1)] += price;
            descent[2 * index] -= mode.amplitude * price;
            // The price falls as the decay quickens.
            let mut faster = *mode;
            faster.pole.re *= 1.001;
            let slope = (self.price(&faster) - price) / (faster.pole.re - mode.pole.re);
            descent[2 * index + 1] -= 0.5 * slope * mode.amplitude.norm_sqr();
        }
        (
            DMatrix::from_vec(size, size, curvature),
            DVector::from_vec(descent),
        )
    }

    fn step(
        &self,
        modes: &[Mode],
        curvature: &DMatrix<Complex>,
        descent: &DVector<Complex>,
        caution: f64,
    ) -> Option<Vec<Mode>> {
        let mut cautious = curvature.clone();
        for index in 0..cautious.nrows() {
            cautious[(index, index)] = (curvature[(index, index)].re * (1.0 + caution)).into();
        }
        let change = cautious.cholesky()?.solve(descent);
        let moved = |(mode, change): (&Mode, &[Complex; 2])| {
            let pole = mode.pole + change[1];
            // The cells suit a mode only while it keeps about its width.
            let fastest = (3.0 * mode.pole.re - self.bin_radians()).max(-FASTEST_PER_S / RATE_HZ);
            let slowest = (mode.pole.re / 8.0).min(-LEAST_NEPERS / self.length as f64);
            let [lowest, highest] = RANGE_HZ.map(|hz| TAU * hz / RATE_HZ);
            let radians = pole.im.clamp(lowest, highest);
            Mode {
                pole: Complex::new(pole.re.max(fastest).max(-radians).min(slowest), radians),
                amplitude: mode.amplitude + change[0],
            }
        };
        Some(
            modes
                .iter()
                .zip(change.as_slice().as_chunks().0)
                .map(moved)
                .collect(),
        )
    }
}
