//! How far a note is from its key.

use crate::{Spectrum, db, peak};

pub fn key_hz(key: f32) -> f32 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

pub fn cents(hz: f32, reference_hz: f32) -> f32 {
    1200.0 * (hz / reference_hz).log2()
}

/// What kind of note it is, which decides how its pitch is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    /// Struck or plucked: the fundamental over the first 0.77 s, within 35 dB of the strongest.
    Ringing,
    /// A bowed string or a wind: the waveform's period from 0.5 to 1 s, so a wrong register shows.
    Harmonic,
    /// A bowed object: the fundamental from 0.5 to 1 s, within 12 dB of the strongest.
    Rubbed,
}

/// Cents off `key` for a note of at least a second from its start, or None if it has no pitch.
pub fn cents_off(samples: &[f32], rate_hz: f32, key: f32, tone: Tone) -> Option<f32> {
    let span =
        |from_s: f32, to_s: f32| &samples[(from_s * rate_hz) as usize..(to_s * rate_hz) as usize];
    let (part, weakest_db) = match tone {
        Tone::Ringing => (span(0.015, 0.765), -35.0),
        Tone::Harmonic => (span(0.5, 1.0), f32::MIN),
        Tone::Rubbed => (span(0.5, 1.0), -12.0),
    };
    if !(1e-5..f32::INFINITY).contains(&peak(part)) {
        return None;
    }
    let (wanted_hz, spectrum) = (key_hz(key), Spectrum::of(part, rate_hz));
    let (hz, level) = match tone {
        Tone::Harmonic => spectrum.peak_near(repetition_hz(&spectrum, wanted_hz)?, 40.0),
        _ => spectrum.peak_near(wanted_hz, 100.0),
    };
    let strongest = spectrum.levels.iter().copied().fold(0.0, f64::max) as f32;
    (db(level / strongest) > weakest_db).then(|| cents(hz, wanted_hz))
}

/// The shortest lag, up to 3.3 wanted periods, at which the sound repeats nearly as well as at any.
fn repetition_hz(spectrum: &Spectrum, wanted_hz: f32) -> Option<f32> {
    const STEPS_A_PERIOD: usize = 400;
    let floor = spectrum.levels.iter().copied().fold(0.0, f64::max) * 3e-3;
    let bins = spectrum
        .levels
        .iter()
        .enumerate()
        .filter(|bin| *bin.1 > floor);
    let lines: Vec<(f64, f64)> = bins
        .map(|(bin, level)| {
            (
                f64::from(bin as f32 * spectrum.bin_hz / wanted_hz),
                level * level,
            )
        })
        .collect();
    // The autocorrelation, summed from the spectrum so that lags need not be whole samples.
    let mut likeness = vec![0.0; STEPS_A_PERIOD * 33 / 10];
    for &(harmonic, power) in &lines {
        let cosine = (std::f64::consts::TAU * harmonic / STEPS_A_PERIOD as f64).cos();
        let (mut now, mut before) = (power, power * cosine);
        for sum in &mut likeness {
            *sum += now;
            (now, before) = (2.0 * cosine * now - before, now);
        }
    }
    let unlike = likeness.iter().position(|&sum| sum < 0.0)?;
    let is_top = |&lag: &usize| likeness[lag] > likeness[lag - 1].max(likeness[lag + 1]);
    let mut tops = (unlike..likeness.len() - 1).filter(is_top);
    let best = tops.clone().map(|lag| likeness[lag]).fold(0.0, f64::max);
    let lag =
        tops.find(|&lag| likeness[lag] > (best - 0.1 * likeness[0]).max(0.8 * likeness[0]))?;
    Some(wanted_hz * STEPS_A_PERIOD as f32 / lag as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sawtooth(hz: f32) -> Vec<f32> {
        let partial =
            |k: f64, n: f64| (std::f64::consts::TAU * k * f64::from(hz) * n / 48_000.0).sin() / k;
        (0..48_000)
            .map(|n| (1..8).map(|k| partial(k.into(), n.into())).sum::<f64>() as f32)
            .collect()
    }

    #[test]
    fn it_reads_detuning_and_a_wrong_register() {
        for (played, tone, expected) in [
            (60.07, Tone::Ringing, 7.0),
            (59.98, Tone::Harmonic, -2.0),
            (72.0, Tone::Harmonic, 1200.0),
            (48.0, Tone::Harmonic, -1200.0),
        ] {
            let read = cents_off(&sawtooth(key_hz(played)), 48_000.0, 60.0, tone).unwrap();
            assert!((read - expected).abs() < 0.05, "{played}: {read}");
        }
        assert_eq!(
            cents_off(&sawtooth(key_hz(72.0)), 48_000.0, 60.0, Tone::Rubbed),
            None
        );
    }
}
