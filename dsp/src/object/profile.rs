//! Mode shapes along one line, as tables.

use crate::primitive::lanes::*;

/// Points keep this far inside the outline, where a fixed edge would silence every mode.
pub(super) const MARGIN: f32 = 0.015;

/// One number for each mode of a row.
pub(super) type Row = [f32; LANES];

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, row: Row) -> Lanes<S> {
    row.simd_into(simd)
}

/// The places of a row's modes in their object, from zero.
#[inline(always)]
pub(super) fn numbers<S: Simd>(simd: S, row: usize) -> Lanes<S> {
    load(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + (row * LANES) as f32
}

/// Packs numbers into rows. The last is repeated to fill its row.
pub(super) fn rows(values: impl IntoIterator<Item = f64>) -> Vec<Row> {
    let values: Vec<f64> = values.into_iter().collect();
    let row = |chunk: &[f64]| std::array::from_fn(|lane| chunk[lane.min(chunk.len() - 1)] as f32);
    values.chunks(LANES).map(row).collect()
}

/// The weights of Lagrange's cubic at `t` of the way from its second point to its third.
#[inline(always)]
pub(super) fn cubic(t: f64) -> [f64; 4] {
    let (outer, inner) = (t * (t - 1.0) / 6.0, (t + 1.0) * (t - 2.0) / 2.0);
    [
        outer * (2.0 - t),
        inner * (t - 1.0),
        -inner * t,
        outer * (t + 1.0),
    ]
}

/// All the rows at each of a number of evenly spaced points.
pub(super) struct Profile(Vec<Vec<Row>>);

impl Profile {
    /// Samples `shape(mode, x)` at the ends of `spans` equal spans from 0 to 1.
    pub fn new(count: usize, spans: usize, shape: impl Fn(usize, f64) -> f64) -> Self {
        let at =
            |point: usize| rows((0..count).map(|mode| shape(mode, point as f64 / spans as f64)));
        Self((0..=spans).map(at).collect())
    }

    /// Adds `gain` times the shapes at `x` to `sums`.
    #[inline(always)]
    pub fn add<S: Simd>(&self, x: f32, gain: f32, sums: &mut [Lanes<S>]) {
        let place = x * (self.0.len() - 1) as f32;
        let first = (place as usize).saturating_sub(1).min(self.0.len() - 4);
        let weights = cubic(f64::from(place) - first as f64 - 1.0);
        for (point, weight) in self.0[first..].iter().zip(weights) {
            for (sum, row) in sums.iter_mut().zip(point) {
                *sum = Lanes::simd_from(sum.simd, *row).mul_add(weight as f32 * gain, *sum);
            }
        }
    }
}
