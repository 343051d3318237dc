//! The modes' recurrence, and the loop that runs it through a block.

use fearless_simd::{f32x8, f32x16};

use super::motion::Motion;
use super::row::Row;
use crate::primitive::lanes::*;

/// One voice's share of a block.
pub(super) struct Block<'a, S: Simd> {
    pub lane: usize,
    pub plain: bool,
    pub pushes: &'a [Lanes<S>],
    /// Its sound is added to its lane.
    pub sound: &'a mut [Stereo<S>],
}

/// The vector instructions that blocks run with.
#[derive(Clone, Copy)]
pub(super) enum Kernel<S: Simd> {
    /// The group's own.
    Narrow(S),
    /// Eight voices do not fill these registers, but sixteen modes do.
    #[cfg(target_arch = "x86_64")]
    Wide(fearless_simd::Avx512),
}

impl<S: Simd> Kernel<S> {
    pub fn new(simd: S) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let (Some(_), Some(wide)) = (
            simd.level().as_avx2(),
            fearless_simd::Level::new().as_avx512(),
        ) {
            return Self::Wide(wide);
        }
        Self::Narrow(simd)
    }

    /// Enough rows run abreast to hide each other's latency; more would spill registers.
    #[inline(never)]
    pub fn run(self, rows: &mut [Row<S>], mut block: Block<S>) {
        match self {
            Self::Narrow(simd) => simd.vectorize(
                #[inline(always)]
                || run::<S, S, 2>(simd, rows, &mut block),
            ),
            #[cfg(target_arch = "x86_64")]
            Self::Wide(simd) => simd.vectorize(
                #[inline(always)]
                || run::<S, _, 4>(simd, rows, &mut block),
            ),
        }
    }
}

#[inline(always)]
fn run<S: Simd, T: Simd, const PAIRS: usize>(simd: T, rows: &mut [Row<S>], block: &mut Block<S>) {
    for rows in rows.chunks_mut(2 * PAIRS) {
        match (block.plain, rows.len() <= PAIRS) {
            (true, true) if PAIRS == 2 => sweep::<S, T, 1, true>(simd, rows, block),
            (true, true) => sweep::<S, T, 2, true>(simd, rows, block),
            (true, false) => sweep::<S, T, PAIRS, true>(simd, rows, block),
            (false, _) => sweep::<S, T, PAIRS, false>(simd, rows, block),
        }
    }
}

/// Runs one, two or four pairs of rows through a block, held in registers.
#[inline(always)]
fn sweep<S: Simd, T: Simd, const PAIRS: usize, const PLAIN: bool>(
    simd: T,
    rows: &mut [Row<S>],
    block: &mut Block<S>,
) {
    // Named one by one, since an array of them would stay in memory.
    let (mut a, mut b) = (load(simd, rows, 0), load(simd, rows, 1));
    let (mut c, mut d) = (load(simd, rows, 2), load(simd, rows, 3));
    let (lane, zero) = (block.lane % LANES, f32x16::splat(simd, 0.0));
    for (push, sound) in block.pushes.iter().zip(&mut *block.sound) {
        let (push, mut sums) = (f32x16::splat(simd, push[lane]), [zero; 2]);
        a.step(push, PLAIN, &mut sums);
        if PAIRS > 1 {
            b.step(push, PLAIN, &mut sums);
        }
        if PAIRS > 2 {
            c.step(push, PLAIN, &mut sums);
            d.step(push, PLAIN, &mut sums);
        }
        let [left, right] = fold(sums);
        sound[0][lane] += left;
        sound[1][lane] += right;
    }
    store::<S, T, PLAIN>(&a, rows, 0);
    if PAIRS > 1 {
        store::<S, T, PLAIN>(&b, rows, 1);
    }
    if PAIRS > 2 {
        store::<S, T, PLAIN>(&c, rows, 2);
        store::<S, T, PLAIN>(&d, rows, 3);
    }
}

/// A pair of rows. A row that is missing is stood in for by a silent copy of the first.
#[inline(always)]
fn load<S: Simd, T: Simd>(simd: T, rows: &[Row<S>], pair: usize) -> Motion<f32x16<T>> {
    let (low, high) = (rows.get(2 * pair), rows.get(2 * pair + 1));
    let heard = f32x8::splat(simd, f32::from(low.is_some()))
        .combine(f32x8::splat(simd, f32::from(high.is_some())));
    let (a, b) = (
        &low.unwrap_or(&rows[0]).motion,
        &high.unwrap_or(&rows[0]).motion,
    );
    Motion {
        place: join(simd, a.place, b.place),
        speed: join(simd, a.speed, b.speed),
        keep: join(simd, a.keep, b.keep),
        spring: join(simd, a.spring, b.spring),
        gains: [
            join(simd, a.gains[0], b.gains[0]) * heard,
            join(simd, a.gains[1], b.gains[1]) * heard,
        ],
        steps: [
            join(simd, a.steps[0], b.steps[0]) * heard,
            join(simd, a.steps[1], b.steps[1]) * heard,
        ],
        blend: [
            join(simd, a.blend[0], b.blend[0]),
            join(simd, a.blend[1], b.blend[1]),
        ],
    }
}

#[inline(always)]
fn join<S: Simd, T: Simd>(simd: T, low: Lanes<S>, high: Lanes<S>) -> f32x16<T> {
    f32x8::simd_from(simd, *low).combine(f32x8::simd_from(simd, *high))
}

#[inline(always)]
fn store<S: Simd, T: Simd, const PLAIN: bool>(
    motion: &Motion<f32x16<T>>,
    rows: &mut [Row<S>],
    pair: usize,
) {
    let (place, speed) = (motion.place.split(), motion.speed.split());
    let (left, right) = (motion.gains[0].split(), motion.gains[1].split());
    store_row::<S, T, PLAIN>([place.0, speed.0, left.0, right.0], rows.get_mut(2 * pair));
    store_row::<S, T, PLAIN>(
        [place.1, speed.1, left.1, right.1],
        rows.get_mut(2 * pair + 1),
    );
}

#[inline(always)]
fn store_row<S: Simd, T: Simd, const PLAIN: bool>(
    [place, speed, left, right]: [f32x8<T>; 4],
    row: Option<&mut Row<S>>,
) {
    if let Some(Row { motion, .. }) = row {
        (*motion.place, *motion.speed) = (*place, *speed);
        if !PLAIN {
            (*motion.gains[0], *motion.gains[1]) = (*left, *right);
        }
    }
}

/// Adds up the lanes of both sides at once.
#[inline(always)]
fn fold<T: Simd>([left, right]: [f32x16<T>; 2]) -> [f32; 2] {
    let ((a, b), (c, d)) = (left.split(), right.split());
    let ((a, b), (c, d)) = ((a + b).split(), (c + d).split());
    let (low, high) = (a + b).interleave(c + d);
    let pairs = low + high;
    let sums = pairs + pairs.rotate_elements_left::<2>();
    [sums[0], sums[1]]
}
