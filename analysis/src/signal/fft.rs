//! Fourier transforms of real signals.

use std::cell::RefCell;

use realfft::RealFftPlanner;

use super::Complex;

thread_local! {
    static PLANNER: RefCell<RealFftPlanner<f64>> = RefCell::new(RealFftPlanner::new());
}

/// Even sizes whose transforms are quick, in no order.
fn quick_sizes() -> impl Iterator<Item = usize> {
    let odd_parts = [1, 3, 5, 9, 15, 27, 45, 75];
    (1..24).flat_map(move |doublings| odd_parts.map(|odd| odd << doublings))
}

pub(crate) fn size_at_least(length: usize) -> usize {
    let sizes = quick_sizes().filter(|&size| size >= length);
    sizes.min().unwrap_or(length.next_power_of_two())
}

pub(crate) fn size_at_most(length: usize) -> usize {
    quick_sizes()
        .filter(|&size| size <= length)
        .max()
        .unwrap_or(2)
}

/// Bins 0 to `size`/2 of the signal, cut or padded to that even size.
pub(crate) fn forward(signal: &[f64], size: usize) -> Vec<Complex> {
    let plan = PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(size));
    let mut input = signal[..signal.len().min(size)].to_vec();
    input.resize(size, 0.0);
    let mut bins = plan.make_output_vec();
    plan.process(&mut input, &mut bins)
        .expect("the buffers have the plan's sizes");
    bins
}

/// Undoes [`forward`].
pub(crate) fn inverse(mut bins: Vec<Complex>) -> Vec<f64> {
    let last = bins.len() - 1;
    let plan = PLANNER.with_borrow_mut(|planner| planner.plan_fft_inverse(2 * last));
    (bins[0].im, bins[last].im) = (0.0, 0.0);
    let mut signal = plan.make_output_vec();
    plan.process(&mut bins, &mut signal)
        .expect("the buffers have the plan's sizes");
    let scale = 0.5 / last as f64;
    signal.iter_mut().for_each(|sample| *sample *= scale);
    signal
}

/// A filter kept as its spectrum, for inputs of up to a set length.
pub(crate) struct Filter {
    bins: Vec<Complex>,
}

impl Filter {
    pub fn new(response: &[f64], longest_input: usize) -> Self {
        Self {
            bins: forward(response, size_at_least(response.len() + longest_input)),
        }
    }

    fn apply(&self, signal: &[f64], length: usize, gain: impl Fn(Complex) -> Complex) -> Vec<f64> {
        let mut bins = forward(signal, 2 * (self.bins.len() - 1));
        bins.iter_mut()
            .zip(&self.bins)
            .for_each(|(bin, own)| *bin *= gain(*own));
        let mut output = inverse(bins);
        output.resize(length, 0.0);
        output
    }

    /// The first `length` samples of its output.
    pub fn convolve(&self, input: &[f64], length: usize) -> Vec<f64> {
        self.apply(input, length, |gain| gain)
    }

    /// How much of `signal` lies along the response at each of the first `lags` delays.
    pub fn correlate(&self, signal: &[f64], lags: usize) -> Vec<f64> {
        self.apply(signal, lags, |gain| gain.conj())
    }
}

/// The causal filter whose gains in nepers are these, bin by bin.
pub(crate) fn minimum_phase(nepers: &[f64]) -> Vec<Complex> {
    let mut cepstrum = inverse(nepers.iter().map(|&gain| gain.into()).collect());
    let size = cepstrum.len();
    cepstrum[1..size / 2]
        .iter_mut()
        .for_each(|term| *term *= 2.0);
    forward(&cepstrum[..=size / 2], size)
        .into_iter()
        .map(Complex::exp)
        .collect()
}
