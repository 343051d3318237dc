//! Windowed-sinc kernels that read a clip at any speed, and drop what that speed would alias.

use std::f32::consts::PI;
use std::sync::LazyLock;

use crate::primitive::lanes::LANES;

pub(super) const MOST_TAPS: usize = 64;
/// The taps, and the bits of a sample's fraction, for each half octave of speed above one.
const SIZES: [(usize, u32); 7] = [
    (16, 9),
    (24, 8),
    (32, 8),
    (48, 7),
    (64, 7),
    (64, 6),
    (64, 6),
];
/// The middle of the transition band, as a share of the lower Nyquist frequency.
const CUTOFF: f32 = 0.9;

pub(super) static KERNELS: LazyLock<Vec<Kernel>> =
    LazyLock::new(|| (0..SIZES.len()).map(Kernel::new).collect());

pub(super) struct Kernel {
    pub taps: usize,
    bits: u32,
    rows: Vec<[f32; LANES]>,
}

impl Kernel {
    fn new(half_octaves: usize) -> Self {
        let (taps, bits) = SIZES[half_octaves];
        let (half, band) = (
            taps as f32 / 2.0,
            CUTOFF * (-0.5 * half_octaves as f32).exp2(),
        );
        let mut rows = Vec::new();
        for phase in 0..1 << bits {
            let fraction = (phase as f32 + 0.5) / (1 << bits) as f32;
            let weight = |tap: usize| {
                let x = PI * (tap as f32 + 1.0 - half - fraction);
                let cos = (x / half).cos();
                (band * x).sin() / x * (0.34 + cos * (0.5 + 0.16 * cos))
            };
            let mut row: Vec<f32> = (0..taps).map(weight).collect();
            let sum: f32 = row.iter().sum();
            row.iter_mut().for_each(|weight| *weight /= sum);
            rows.extend(row.as_chunks::<LANES>().0);
        }
        Self { taps, bits, rows }
    }

    /// Which of [`KERNELS`] suits `step` samples of a clip for each one of the output.
    pub fn index(step: f32) -> u8 {
        ((2.0 * step.log2()).round() as u8).min(SIZES.len() as u8 - 1)
    }

    /// The weights for a point this far, in units of 2⁻³², past the last tap of the first half.
    #[inline(always)]
    pub fn row(&self, fraction: u32) -> &[[f32; LANES]] {
        let width = self.taps / LANES;
        &self.rows[(fraction >> (32 - self.bits)) as usize * width..][..width]
    }
}
