//! The filter of one band of one contact: notches, and linear prediction of what they leave (Lee
//! 2013, section 2.5).

use crate::fit::texture::whitener;
use crate::signal::{Complex, energy, fft, vertex};

const MOST_NOTCHES: usize = 3;
/// A notch's poles lie at this share of its zeros' radius.
const POLE_SHARE: f64 = 0.95;
/// In radians. A narrower notch is chance, and a wider one too shallow to count.
const WIDTHS: [f64; 2] = [0.02, 0.2];
/// How far a dip must lie under the spectrum within so many radians of it.
const LEAST_DEPTH_DB: f64 = 10.0;
const AROUND_RADIANS: f64 = 0.2;
const PADDING: usize = 4;
/// Keeps a predictor of many poles sane on few samples.
const FLOOR: f64 = 1e-7;

struct Notch {
    radians: f64,
    width: f64,
}

impl Notch {
    fn polynomial(&self, share: f64) -> [f64; 3] {
        let radius = share * (-0.5 * self.width).exp();
        [1.0, -2.0 * radius * self.radians.cos(), radius * radius]
    }
}

/// Runs a filter whose denominator starts with one, in place.
fn run(signal: &mut [f64], zeros: &[f64], poles: &[f64]) {
    let input = signal.to_vec();
    for at in 0..signal.len() {
        let past = |taps: &[f64], samples: &[f64]| -> f64 {
            taps.iter()
                .zip(samples.iter().rev())
                .map(|(tap, x)| tap * x)
                .sum()
        };
        signal[at] = past(zeros, &input[..=at]) - past(&poles[1..], &signal[..at]);
    }
}

/// The deepest dips of the spectrum, with the widths of parabolas through them.
fn notches(segment: &[f64]) -> Vec<Notch> {
    let size = fft::size_at_least(PADDING * segment.len().max(8));
    let decibels = |bin: &Complex| 10.0 * (bin.norm_sqr() + 1e-30).log10();
    let levels: Vec<f64> = fft::forward(segment, size).iter().map(decibels).collect();
    let (bin_radians, mut found) = (std::f64::consts::TAU / size as f64, Vec::new());
    let reach = ((AROUND_RADIANS / bin_radians) as usize).max(2 * PADDING);
    let threes = levels.array_windows::<3>().enumerate();
    for (before, three) in threes.filter(|(_, three)| three[1] < three[0].min(three[2])) {
        let around = &levels[before.saturating_sub(reach)..(before + 3 + reach).min(levels.len())];
        let depth_db = around.iter().sum::<f64>() / around.len() as f64 - three[1];
        if depth_db > LEAST_DEPTH_DB {
            let bend_db = 0.5 * (three[0] + three[2]) - three[1];
            let notch = Notch {
                radians: (before as f64 + 1.0 + vertex(*three)) * bin_radians,
                width: (2.0 * (3.0 / bend_db).sqrt() * bin_radians).clamp(WIDTHS[0], WIDTHS[1]),
            };
            found.push((depth_db, notch));
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found
        .into_iter()
        .take(MOST_NOTCHES)
        .map(|found| found.1)
        .collect()
}

/// The filter's response to an impulse, with this much energy.
pub(super) fn response(segment: &[f64], order: usize, length: usize, wanted: f64) -> Vec<f64> {
    let notches = notches(segment);
    let mut filled = [segment, &vec![0.0; length]].concat();
    for notch in &notches {
        run(
            &mut filled,
            &notch.polynomial(POLE_SHARE),
            &notch.polynomial(1.0),
        );
    }
    let mut response = vec![0.0; length];
    response[0] = 1.0;
    run(
        &mut response,
        &[1.0],
        &whitener(&filled, order.min(segment.len() / 2), FLOOR),
    );
    for notch in &notches {
        run(
            &mut response,
            &notch.polynomial(1.0),
            &notch.polynomial(POLE_SHARE),
        );
    }
    let gain = (wanted / energy(&response)).sqrt();
    response.iter().map(|x| x * gain).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_resonance_and_a_notch_are_both_kept() {
        let notch = Notch {
            radians: 2.0,
            width: 0.02,
        };
        let mut segment = vec![0.0; 256];
        segment[0] = 1.0;
        run(
            &mut segment,
            &notch.polynomial(1.0),
            &notch.polynomial(POLE_SHARE),
        );
        run(&mut segment, &[1.0], &[1.0, -1.9 * 0.6f64.cos(), 0.9025]);
        let levels = |signal: &[f64]| fft::forward(signal, 512);
        let model = levels(&response(&segment, 5, 256, energy(&segment)));
        for (bin, (model, own)) in model.iter().zip(levels(&segment)).enumerate() {
            let error_db = 20.0 * (model.norm() / own.norm()).log10();
            assert!(error_db.abs() < 3.0, "{error_db} dB at bin {bin}");
        }
    }
}
