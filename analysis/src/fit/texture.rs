//! What the fits of textures share.

use antinode_dsp::texture::Clip;
use antinode_files::{Preset, Recording};

use super::{Fit, finish};
use crate::signal::{
    dot, energy, fade_in, fade_out, fft, hann, narrow, peak, quantile, toeplitz, widen,
};

/// The key that plays a texture as it is, unless another is asked for.
pub(super) const ROOT: f32 = 60.0;
/// A texture is stored at this level, unless its peak reaches the second first.
const LEVEL_RMS: f64 = 0.08;
pub(super) const LEVEL_PEAK: f64 = 0.7;
/// A frame with less than this share of the loudest one's energy is silent.
const SILENT: f64 = 1e-6;
const FRAME_S: f64 = 0.01;
/// How much of a silence is kept: at the end, and anywhere else.
const LAST_SILENCE_FRAMES: usize = 10;
const MOST_SILENT_FRAMES: usize = 200;
/// A recording that is too long is sampled in excerpts of about this length.
const EXCERPT_S: f64 = 5.0;
const SPLICE_S: f64 = 0.02;

/// One signal of at most `most_s` from all the recordings, at a good level.
pub(super) fn gather(recordings: &[Recording], rate_hz: f32, most_s: f64) -> Vec<f64> {
    let samples_in = |seconds: f64| (seconds * f64::from(rate_hz)) as usize;
    let (room, mut whole) = (samples_in(most_s) / recordings.len(), Vec::new());
    for recording in recordings {
        let signal = trimmed(&recording.resampled(rate_hz));
        let excerpts = if signal.len() > room {
            room.div_ceil(samples_in(EXCERPT_S))
        } else {
            1
        };
        for part in signal.chunks(signal.len().div_ceil(excerpts.max(1))) {
            let length = part.len().min(room / excerpts.max(1));
            splice(
                &mut whole,
                &part[(part.len() - length) / 2..][..length],
                samples_in(SPLICE_S),
            );
        }
    }
    let rms = (energy(&whole) / whole.len() as f64).sqrt();
    let gain = (LEVEL_RMS / rms.max(SILENT)).min(LEVEL_PEAK / peak(&whole).max(SILENT));
    whole.iter().map(|x| x * gain).collect()
}

/// The recording without the silence at its ends, and with long ones shortened.
pub(super) fn trimmed(recording: &Recording) -> Vec<f64> {
    let signal = widen(&recording.samples);
    let frames: Vec<_> = signal
        .chunks((FRAME_S * f64::from(recording.rate_hz)) as usize)
        .collect();
    let least = SILENT * frames.iter().map(|frame| energy(frame)).fold(0.0, f64::max);
    let sounds = |frame: &&[f64]| energy(frame) >= least;
    let first = frames.iter().position(sounds).unwrap_or(0);
    let end = frames.iter().rposition(sounds).unwrap_or(0) + 1 + LAST_SILENCE_FRAMES;
    let (mut kept, mut silent) = (Vec::new(), 0);
    for frame in &frames[first..end.min(frames.len())] {
        silent = if sounds(frame) { 0 } else { silent + 1 };
        if silent <= MOST_SILENT_FRAMES {
            kept.extend_from_slice(frame);
        }
    }
    kept
}

fn splice(whole: &mut Vec<f64>, part: &[f64], overlap: usize) {
    let overlap = overlap.min(whole.len()).min(part.len());
    let start = whole.len() - overlap;
    for ((old, new), share) in whole[start..].iter_mut().zip(part).zip(hann(2 * overlap)) {
        *old = *old * (1.0 - share).sqrt() + new * share.sqrt();
    }
    whole.extend_from_slice(&part[overlap..]);
}

/// The filter that whitens a signal, down to `floor` of its power.
pub(super) fn whitener(signal: &[f64], order: usize, floor: f64) -> Vec<f64> {
    let lag = |lag: usize| dot(signal, &signal[lag.min(signal.len())..]);
    let mut lags: Vec<f64> = (0..=order).map(lag).collect();
    lags[0] *= 1.0 + floor;
    toeplitz::whitener(&lags)
}

/// The signal through a filter, less the filter's first `delay` samples.
pub(super) fn filtered(signal: &[f64], taps: &[f64], delay: usize) -> Vec<f64> {
    let reversed: Vec<f64> = taps.iter().rev().copied().collect();
    let padded = [
        &vec![0.0; taps.len() - 1 - delay],
        signal,
        &vec![0.0; delay],
    ]
    .concat();
    padded
        .windows(taps.len())
        .map(|past| dot(past, &reversed))
        .collect()
}

/// The signal with both ends faded, so that their steps do not spread over its spectrum.
pub(super) fn tapered(signal: &[f64], length: usize) -> Vec<f64> {
    let (mut tapered, length) = (signal.to_vec(), length.min(signal.len() / 2));
    fade_in(&mut tapered, length);
    fade_out(&mut tapered, length);
    tapered
}

pub(super) fn windowed(signal: &[f64], window: &[f64]) -> Vec<f64> {
    signal
        .iter()
        .zip(window)
        .map(|(x, gain)| x * gain)
        .collect()
}

/// The mean power in each bin of frames of `size`; unit white noise gives ones.
pub(super) fn power_spectrum(signal: &[f64], size: usize) -> Vec<f64> {
    let padded = [&vec![0.0; size / 2], signal].concat();
    let (window, mut powers) = (hann(size), vec![0.0; size / 2 + 1]);
    let scale = (size / 2) as f64 / (energy(&window) * signal.len().max(1) as f64);
    for start in (0..padded.len()).step_by(size / 2) {
        let bins = fft::forward(&windowed(&padded[start..], &window), size);
        for (power, bin) in powers.iter_mut().zip(bins) {
            *power += bin.norm_sqr() * scale;
        }
    }
    powers
}

/// A clip that is rounded no finer than it needs: its noise stays 29 dB under what cannot be
/// predicted of the quiet passages, which masks it at every frequency that matters.
pub(super) fn store(signal: &[f64], rate_hz: f32) -> Clip {
    const BLOCK: usize = 2_048;
    const ORDER: usize = 16;
    const STEPS_IN_RESIDUAL: f64 = 8.0;
    let window = hann(BLOCK);
    let residual = |block: &[f64]| {
        let block = windowed(block, &window);
        let residual = filtered(&block, &whitener(&block, ORDER, 1e-12), 0);
        (energy(&residual) / energy(&window)).sqrt()
    };
    let step = quantile(signal.chunks_exact(BLOCK).map(residual), 0.1) / STEPS_IN_RESIDUAL;
    Clip::rounded(&narrow(signal), rate_hz, finish::rounded(step, 2))
}

/// Makes a fit as loud as the recording was, as far as that is near the usual level.
pub(super) fn keep_level(fit: &mut Fit, original: &Recording) {
    const MOST_DB: f64 = 6.0;
    const MOST_PEAK: f64 = 0.9;
    let top = |recording: &Recording| peak(&widen(&recording.samples));
    let level_db = 20.0 * (top(original).min(MOST_PEAK) / top(&fit.recording)).log10();
    finish::set(
        &mut fit.preset,
        "level",
        (10.0 * level_db.clamp(-MOST_DB, MOST_DB)).round() / 10.0,
    );
}

/// A preset in which `exciter` is heard by itself, as it was recorded at the key `root`.
pub(super) fn alone(exciter: &str, description: &str, root: f32) -> Preset {
    let mut preset = finish::blank(description, root.into(), [24.0, 24.0]);
    preset.info.pitched = false;
    finish::choose(&mut preset, "exciter", exciter);
    finish::set(&mut preset, &format!("{exciter}.direct"), 1.0);
    finish::set(
        &mut preset,
        &format!("{exciter}.pitch"),
        (ROOT - root).into(),
    );
    for silenced in ["resonator.level", "spread", "wheel.vibrato"] {
        finish::set(&mut preset, silenced, 0.0);
    }
    preset
}
