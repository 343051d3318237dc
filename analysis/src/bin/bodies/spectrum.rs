//! Frequency responses, on one grid of bins from zero to half of `RATE_HZ`.

use antinode_files::Recording;
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

pub const RATE_HZ: f64 = 48_000.0;
const SIZE: usize = 1 << 16;
pub const BINS: usize = SIZE / 2 + 1;
pub const BIN_HZ: f64 = RATE_HZ / SIZE as f64;

/// A response's broad shape is its power averaged over this many octaves to each side.
const BROAD_OCTAVES: f64 = 0.5;
/// One microphone finds nulls that a listener's two ears do not, and they would be dead notes.
const DEEPEST_DB: f64 = -15.0;

fn transform(samples: impl Iterator<Item = f64>) -> Vec<Complex64> {
    let fft = RealFftPlanner::new().plan_fft_forward(SIZE);
    let (mut input, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
    input
        .iter_mut()
        .zip(samples)
        .for_each(|(slot, x)| *slot = x);
    fft.process(&mut input, &mut bins)
        .expect("the lengths are the plan's own");
    bins
}

/// The power in each bin, of as many samples as the grid takes.
pub fn powers(samples: impl Iterator<Item = f64>) -> Vec<f64> {
    transform(samples).iter().map(Complex64::norm_sqr).collect()
}

/// A response's gain in each bin, with its frequencies multiplied by `scale`.
pub fn gains_db(response: &Recording, scale: f64) -> Vec<f64> {
    let scaled = response.resampled((RATE_HZ / scale) as f32);
    let powers = powers(scaled.samples.iter().map(|&x| x.into()));
    let sums: Vec<f64> = (powers.iter())
        .scan(0.0, |sum, power| {
            *sum += power;
            Some(*sum)
        })
        .collect();
    let ratio = BROAD_OCTAVES.exp2();
    let filled = |(bin, power): (usize, &f64)| {
        let from = (bin as f64 / ratio) as usize;
        let to = ((bin as f64 * ratio) as usize + 1).min(BINS - 1);
        let broad = (sums[to] - sums[from]) / (to - from) as f64;
        10.0 * (power + broad * 10f64.powf(DEEPEST_DB / 10.0) + 1e-30).log10()
    };
    powers.iter().enumerate().map(filled).collect()
}

/// The response of least delay that has these gains, by folding its cepstrum.
pub fn minimum_phase(gains_db: &[f64]) -> Vec<Complex64> {
    let nepers = |db: &f64| Complex64::from(db * std::f64::consts::LN_10 / 20.0);
    let mut logs: Vec<Complex64> = gains_db.iter().map(nepers).collect();
    let inverse = RealFftPlanner::new().plan_fft_inverse(SIZE);
    let mut cepstrum = inverse.make_output_vec();
    inverse
        .process(&mut logs, &mut cepstrum)
        .expect("the logarithms are real");
    let folded = |(at, term): (usize, &f64)| term * if at == 0 { 1.0 } else { 2.0 } / SIZE as f64;
    let logs = transform(cepstrum[..SIZE / 2].iter().enumerate().map(folded));
    logs.iter().map(|log| log.exp()).collect()
}
