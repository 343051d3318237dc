//! Follows sines from frame to frame, and plays them at any pace and pitch.
//!
//! No frame reaches across an attack, so no sine is heard ahead of one.

use std::f64::consts::{PI, TAU};

use super::attacks;
use crate::signal::{Complex, energy, fft, greatest, hann, quantile, widen};
use crate::{Progress, Result};

/// The usual window, and others: a low note needs a long one, and a wavering note a short one.
const WINDOWS_S: [f64; 4] = [0.06, 0.12, 0.03, 0.018];
/// Another window has to leave less than this share of what the best so far leaves.
const WORTHWHILE: f64 = 0.7;
/// Windows are tried on this much of the loudest part, without this long after each attack.
const EXCERPT_S: f64 = 2.0;
const ATTACK_S: f64 = 0.02;
const HOPS: usize = 6;
/// A peak has this many times the median power of so many bins around it.
const PROMINENT: f64 = 8.0;
const SURROUNDINGS: usize = 32;
/// Peaks 75 dB under the frame's strongest are left out.
const WEAKEST: f64 = 3e-8;
const MOST_PEAKS: usize = 120;
/// From one frame to the next a sine moves by less than a bin and this share of its frequency.
const GLIDE: f64 = 0.012;
/// Noise makes tracks of up to this many frames, since the frames overlap.
const LEAST_FRAMES: usize = 7;
/// A sine that grows by more than this across an attack is a new one.
const RESTRUCK: f64 = 1.5;
/// A sine that meets an attack starts or ends within this time.
const EDGE_S: f64 = 0.001;
/// The most that a sine is taken to have fallen between an attack and the first frame.
const MOST_FALL: f64 = 4.0;
/// Samples over which a frequency is held.
const BLOCK: usize = 16;

/// A sine at one moment; frequencies are in radians a sample.
#[derive(Clone, Copy)]
struct Point {
    time: f64,
    radians: f64,
    amplitude: f64,
    phase: f64,
}

impl Point {
    fn moved(self, time: f64, amplitude: f64) -> Self {
        Self {
            time,
            amplitude,
            phase: self.phase + self.radians * (time - self.time),
            ..self
        }
    }
}

/// Follows the tracks, and hands on each that has ended.
struct Tracker<F> {
    open: Vec<Vec<Point>>,
    bin_radians: f64,
    hop: f64,
    edge: f64,
    ended: F,
}

/// The length of the window that explains most of the signal.
pub(super) fn best_window(signal: &[f32], rate_hz: f64, progress: Progress) -> Result<usize> {
    let length = signal.len().min((EXCERPT_S * rate_hz) as usize);
    let excerpts: Vec<&[f32]> = signal.chunks_exact(length).collect();
    let excerpt = excerpts[greatest(excerpts.iter().map(|excerpt| energy(&widen(excerpt))))];
    let attacks = attacks::find(excerpt, rate_hz);
    let mut best = (fft::size_at_most(length), f64::INFINITY);
    for (index, seconds) in WINDOWS_S.into_iter().enumerate() {
        let size = fft::size_at_least((seconds * rate_hz) as usize).min(fft::size_at_most(length));
        let mut rest: Vec<f32> = excerpt.iter().map(|x| -x).collect();
        let progress = progress.step(index, WINDOWS_S.len());
        follow(excerpt, &attacks, size, rate_hz, progress, |sine| {
            sine.add_to(&mut rest, 1.0, 1.0)
        })?;
        for &attack in &attacks {
            rest[attack..length.min(attack + (ATTACK_S * rate_hz) as usize)].fill(0.0);
        }
        let left = energy(&widen(&rest));
        if left < WORTHWHILE * best.1 {
            best = (size, left);
        }
    }
    Ok(best.0)
}

/// Calls `ended` with each sine that is found.
pub(super) fn follow(
    signal: &[f32],
    attacks: &[usize],
    size: usize,
    rate_hz: f64,
    progress: Progress,
    ended: impl FnMut(&Sine),
) -> Result<()> {
    let (window, hop) = (hann(size), size / HOPS);
    let mut tracker = Tracker {
        open: Vec::new(),
        bin_radians: TAU / size as f64,
        hop: hop as f64,
        edge: EDGE_S * rate_hz,
        ended,
    };
    // A sound that is cut close starts at its first attack.
    let mut start = attacks
        .first()
        .copied()
        .filter(|&first| first < size.min(signal.len() - size))
        .unwrap_or(0);
    for &end in attacks.iter().chain(&[signal.len()]) {
        if end - start < size {
            // No frame fits between this attack and the last.
            continue;
        }
        for first in (start..=end - size).step_by(hop) {
            progress.check(first as f32 / signal.len() as f32)?;
            let frame: Vec<f64> = signal[first..]
                .iter()
                .zip(&window)
                .map(|(&x, w)| f64::from(x) * w)
                .collect();
            tracker.link(
                peaks(&frame, (first + size / 2) as f64),
                (first == start).then_some(start as f64),
            );
        }
        start = end;
    }
    tracker.link(Vec::new(), Some(signal.len() as f64));
    Ok(())
}

/// The strongest first.
fn peaks(frame: &[f64], time: f64) -> Vec<Point> {
    let bins = fft::forward(frame, frame.len());
    let powers: Vec<f64> = bins.iter().map(Complex::norm_sqr).collect();
    let least = WEAKEST * powers.iter().fold(1e-20, |most, power| power.max(most));
    let floors: Vec<f64> = powers
        .chunks(SURROUNDINGS)
        .map(|chunk| quantile(chunk.iter().copied(), 0.3))
        .collect();
    let is_peak = |&bin: &usize| {
        powers[bin]
            > powers[bin - 1]
                .max(powers[bin + 1])
                .max(least)
                .max(2.0 * PROMINENT * floors[bin / SURROUNDINGS])
    };
    let point = |bin: usize| {
        // Three bins of a Hann window place a steady sine exactly.
        let [below, top, above] = [bin - 1, bin, bin + 1].map(|bin| powers[bin].sqrt());
        let offset = 2.0 * (above - below) / (below + 2.0 * top + above) + 1e-12;
        let gain = (PI * offset).sin() / (PI * offset * (1.0 - offset * offset));
        Point {
            time,
            radians: TAU * (bin as f64 + offset) / frame.len() as f64,
            amplitude: 4.0 * top / (gain * frame.len() as f64),
            phase: bins[bin].arg() + PI * (bin % 2) as f64,
        }
    };
    let mut points: Vec<Point> = (1..powers.len() - 1).filter(is_peak).map(point).collect();
    points.sort_by(|a, b| b.amplitude.total_cmp(&a.amplitude));
    points.truncate(MOST_PEAKS);
    points
}

impl<F: FnMut(&Sine)> Tracker<F> {
    /// Gives each peak to the nearest open track. `attack` lies between the last frame and this.
    fn link(&mut self, peaks: Vec<Point>, attack: Option<f64>) {
        let mut waiting = std::mem::take(&mut self.open);
        for peak in peaks {
            let distance =
                |track: &Vec<Point>| (track[track.len() - 1].radians - peak.radians).abs();
            let nearest = (0..waiting.len())
                .min_by(|&a, &b| distance(&waiting[a]).total_cmp(&distance(&waiting[b])));
            let goes_on = |&index: &usize| {
                let track = &waiting[index];
                distance(track) < self.bin_radians + GLIDE * peak.radians
                    && (attack.is_none()
                        || peak.amplitude < RESTRUCK * track[track.len() - 1].amplitude)
            };
            let mut track = match (nearest.filter(goes_on), attack) {
                (Some(index), _) => waiting.swap_remove(index),
                (None, Some(time)) => vec![
                    peak.moved(time, 0.0),
                    peak.moved(time + self.edge, peak.amplitude),
                ],
                (None, None) => vec![peak.moved(peak.time - self.hop, 0.0)],
            };
            track.push(peak);
            self.open.push(track);
        }
        for track in waiting {
            self.close(track, attack);
        }
    }

    fn close(&mut self, mut track: Vec<Point>, attack: Option<f64>) {
        // What meets an attack had less time to show itself.
        let is_struck = track[1].time - track[0].time < 2.0 * self.edge;
        let least = if is_struck || attack.is_some() {
            4
        } else {
            LEAST_FRAMES
        };
        if track.len() <= least {
            return;
        }
        if is_struck {
            let fall = (track[2].amplitude / track[3].amplitude)
                .powf((track[2].time - track[1].time) / (track[3].time - track[2].time));
            track[1].amplitude *= fall.clamp(1.0, MOST_FALL);
        }
        let last = track[track.len() - 1];
        match attack {
            Some(time) => track.extend([
                last.moved(time, last.amplitude),
                last.moved(time + self.edge, 0.0),
            ]),
            None => track.push(last.moved(last.time + self.hop, 0.0)),
        }
        (self.ended)(&Sine {
            track,
            edge: self.edge,
        });
    }
}

/// One sine from its start to its end.
pub(super) struct Sine {
    track: Vec<Point>,
    edge: f64,
}

impl Sine {
    /// Adds it to a signal, `stretch` times as long and `ratio` times as high. Its phase is the
    /// cubic through the measured ones, so that unchanged it cancels the original.
    pub fn add_to(&self, signal: &mut [f32], stretch: f64, ratio: f64) {
        let mut start_phase = self.track[0].phase;
        for pair in self.track.windows(2) {
            let (from, to, span) = (pair[0], pair[1], pair[1].time - pair[0].time);
            let (steady, glide) = (
                to.phase - from.phase - from.radians * span,
                (to.radians - from.radians) * span,
            );
            let lag = steady - TAU * ((steady - 0.5 * glide) / TAU).round();
            let phase_at = |share: f64| {
                let bend = share * share * (3.0 * lag - glide + share * (glide - 2.0 * lag));
                start_phase + stretch * ratio * (from.radians * span * share + bend)
            };
            // An edge stays as sharp as it was.
            let haste = if span < 2.0 * self.edge {
                stretch.max(1.0)
            } else {
                1.0
            };
            let amplitude_at =
                |share: f64| between(from.amplitude, to.amplitude, (share * haste).min(1.0));
            let [first, end] =
                [from, to].map(|point| ((point.time * stretch).ceil() as usize).min(signal.len()));
            if from.radians.max(to.radians) * ratio < 0.98 * PI {
                for (block, samples) in signal[first..end].chunks_mut(BLOCK).enumerate() {
                    let start = first + block * BLOCK;
                    let shares = [start, start + samples.len()]
                        .map(|n| (n as f64 / stretch - from.time) / span);
                    add_block(samples, shares.map(phase_at), shares.map(amplitude_at));
                }
            }
            start_phase = phase_at(1.0);
        }
    }
}

/// Along an exponential, or along a line from or to silence.
fn between(from: f64, to: f64, share: f64) -> f64 {
    if from.min(to) > 0.0 {
        from * (to / from).powf(share)
    } else {
        from + (to - from) * share
    }
}

fn add_block(samples: &mut [f32], phases: [f64; 2], amplitudes: [f64; 2]) {
    let count = samples.len() as f64;
    let (turn, growth) = (
        Complex::cis((phases[1] - phases[0]) / count),
        (amplitudes[1] - amplitudes[0]) / count,
    );
    let (mut phasor, mut amplitude) = (Complex::cis(phases[0]), amplitudes[0]);
    for sample in samples {
        *sample += (amplitude * phasor.re) as f32;
        (phasor, amplitude) = (phasor * turn, amplitude + growth);
    }
}
