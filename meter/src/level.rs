//! How loud a sound is, and how soon.

use std::f64::consts::PI;

pub fn db(amplitude: f32) -> f32 {
    20.0 * amplitude.max(1e-15).log10()
}

fn power(samples: &[f32]) -> f64 {
    samples.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>() / samples.len() as f64
}

pub fn rms(samples: &[f32]) -> f32 {
    power(samples).sqrt() as f32
}

/// The largest magnitude; infinite if any sample is not finite.
pub fn peak(samples: &[f32]) -> f32 {
    let size = |x: &f32| {
        if x.is_finite() {
            x.abs()
        } else {
            f32::INFINITY
        }
    };
    samples.iter().map(size).fold(0.0, f32::max)
}

/// When a held note first stays, for half a second, above half the level of its last second.
pub fn attack_s(samples: &[f32], rate_hz: f32) -> f32 {
    let (hop, half_width) = (rate_hz as usize / 1000, rate_hz as usize / 100);
    let around = |at: usize| {
        rms(&samples[at.saturating_sub(half_width)..(at + half_width).min(samples.len())])
    };
    let levels: Vec<f32> = (0..samples.len()).step_by(hop).map(around).collect();
    let mut last = levels[levels.len().saturating_sub(1000)..].to_vec();
    last.sort_by(f32::total_cmp);
    let half = 0.5 * last[last.len() / 2];
    let start = levels
        .windows(500)
        .position(|stay| stay.iter().all(|&level| level >= half));
    start.map_or(f32::INFINITY, |start| (start * hop) as f32 / rate_hz)
}

/// Integrated loudness, gated as in ITU-R BS.1770.
pub fn loudness_lufs(channels: &[Vec<f32>], rate_hz: f32) -> f32 {
    let weighted: Vec<Vec<f32>> = channels
        .iter()
        .map(|channel| k_weighted(channel, rate_hz.into()))
        .collect();
    let (width, hop) = ((0.4 * rate_hz) as usize, (0.1 * rate_hz) as usize);
    let block = |at: usize| {
        weighted
            .iter()
            .map(|channel| power(&channel[at..at + width]))
            .sum()
    };
    let powers: Vec<f64> = (0..=channels[0].len() - width)
        .step_by(hop)
        .map(block)
        .collect();
    let lufs = |power: f64| -0.691 + 10.0 * power.max(1e-30).log10();
    let above = |gate: f64| {
        let loud: Vec<f64> = powers
            .iter()
            .copied()
            .filter(|&power| lufs(power) > gate)
            .collect();
        lufs(loud.iter().sum::<f64>() / loud.len().max(1) as f64)
    };
    above((above(-70.0) - 10.0).max(-70.0)) as f32
}

/// A 4 dB treble shelf for the head, then a high-pass.
fn k_weighted(samples: &[f32], rate_hz: f64) -> Vec<f32> {
    let shelved = biquad(samples, 1681.97 / rate_hz, 0.70718, [1.58486, 1.25872, 1.0]);
    biquad(&shelved, 38.135 / rate_hz, 0.50033, [1.005, 0.0, 0.0])
}

/// What lies between two frequencies, with Butterworth slopes of 24 dB an octave.
pub fn band(samples: &[f32], rate_hz: f32, [low_hz, high_hz]: [f32; 2]) -> Vec<f32> {
    let edges = [(low_hz, [1.0, 0.0, 0.0]), (high_hz, [0.0, 0.0, 1.0])];
    let mut sound = samples.to_vec();
    for (hz, gains) in edges {
        for q in [0.5412, 1.3066] {
            sound = biquad(&sound, (hz / rate_hz).into(), q, gains);
        }
    }
    sound
}

/// A mix of a high-pass, a band-pass and a low-pass, whose corner is a share of the rate.
fn biquad(input: &[f32], corner: f64, q: f64, [high, band, low]: [f64; 3]) -> Vec<f32> {
    let k = (PI * corner).tan();
    let terms = |high: f64, band: f64, low: f64| {
        [
            high + band * k / q + low * k * k,
            2.0 * (low * k * k - high),
            high - band * k / q + low * k * k,
        ]
    };
    let (b, a, mut state) = (terms(high, band, low), terms(1.0, 1.0, 1.0), [0.0; 2]);
    let [a, b] = [a, b].map(|terms| terms.map(|term| term / a[0]));
    let step = |&x: &f32| {
        let w = f64::from(x) - a[2] * state[1] - a[1] * state[0];
        let y = b[0] * w + b[1] * state[0] + b[2] * state[1];
        state = [w, state[0]];
        y as f32
    };
    input.iter().map(step).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_scale_sine_in_one_channel_reads_as_the_standard_says() {
        let sine = (0..96_000).map(|n| (2.0 * PI * 997.0 * f64::from(n) / 48_000.0).sin() as f32);
        assert!((loudness_lufs(&[sine.collect()], 48_000.0) + 3.01).abs() < 0.05);
    }
}
