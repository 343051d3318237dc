//! Recovers a pluck from a string's sound (Lee 2013, sections 4.4.1 and 4.7).

use crate::signal::{dot, energy};

/// A pulse has ended if the last quarter of the window holds less than this share of it.
const ENDED: f64 = 0.02;
/// What the estimate's variance starts at; large, as nothing is known.
const DOUBT: f64 = 1e6;

/// A string as its pickup hears it.
pub(super) struct Path {
    /// The samples of a round trip, and what that leaves of a wave.
    pub period: usize,
    pub gain: f64,
    /// The delay and the size of each arrival within the first trip. The first is direct.
    pub arrivals: Vec<(usize, f64)>,
}

impl Path {
    /// The pluck, in up to `length` samples. One that is over before its first reflection arrives
    /// is cut out of the sound; a longer one has to be deconvolved.
    pub fn pluck(&self, sound: &[f64], length: usize) -> Vec<f64> {
        let cut = self.windowed(sound);
        if energy(&cut[cut.len() * 3 / 4..]) < ENDED * energy(&cut) {
            cut
        } else {
            self.deconvolved(sound, length)
        }
    }

    fn windowed(&self, sound: &[f64]) -> Vec<f64> {
        let ((first, size), (second, _)) = (self.arrivals[0], self.arrivals[1]);
        sound
            .iter()
            .take(second)
            .skip(first)
            .map(|x| x / size)
            .collect()
    }

    /// Undoes the loop, and then the arrivals by recursive least squares. It stops a trip after
    /// the pluck, since a real string drifts from the model.
    fn deconvolved(&self, sound: &[f64], length: usize) -> Vec<f64> {
        let (mut pluck, mut doubt) = (vec![0.0; length], vec![0.0; length * length]);
        doubt
            .iter_mut()
            .step_by(length + 1)
            .for_each(|variance| *variance = DOUBT);
        for now in 0..sound.len().min(length + self.period) {
            let echo = now
                .checked_sub(self.period)
                .map_or(0.0, |then| self.gain * sound[then]);
            let mut heard = vec![0.0; length];
            for &(delay, size) in &self.arrivals {
                if let Some(tap) = now.checked_sub(delay).and_then(|tap| heard.get_mut(tap)) {
                    *tap += size;
                }
            }
            let lean: Vec<f64> = doubt.chunks(length).map(|row| dot(row, &heard)).collect();
            let scale = (1.0 + dot(&lean, &heard)).recip();
            let error = sound[now] - echo - dot(&pluck, &heard);
            for ((tap, row), own) in pluck.iter_mut().zip(doubt.chunks_mut(length)).zip(&lean) {
                *tap += own * scale * error;
                row.iter_mut()
                    .zip(&lean)
                    .for_each(|(entry, other)| *entry -= own * scale * other);
            }
        }
        pluck
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::hann;

    /// The open A string of Lee's section 4.8.
    fn open_a() -> Path {
        Path {
            period: 408,
            gain: 1.0,
            arrivals: vec![(12, 0.5), (112, -0.5), (296, -0.5), (396, 0.5)],
        }
    }

    fn sound(path: &Path, pluck: &[f64]) -> Vec<f64> {
        let mut sound = vec![0.0; 2000];
        for (delay, size) in &path.arrivals {
            sound[*delay..]
                .iter_mut()
                .zip(pluck)
                .for_each(|(sum, x)| *sum += size * x);
        }
        (path.period..sound.len()).for_each(|n| sound[n] += path.gain * sound[n - path.period]);
        sound
    }

    fn error(found: &[f64], pluck: &[f64]) -> f64 {
        let padded = pluck.iter().chain(std::iter::repeat(&0.0));
        found
            .iter()
            .zip(padded)
            .fold(0.0, |most, (a, b)| (a - b).abs().max(most))
    }

    #[test]
    fn a_window_returns_a_short_pluck_and_spoils_a_long_one() {
        let path = open_a();
        let cut = |length| path.windowed(&sound(&path, &hann(length)));
        assert_eq!(error(&cut(50), &hann(50)), 0.0);
        let padded = [cut(150), vec![0.0; 50]].concat();
        assert!((error(&padded, &hann(150)) - 0.74).abs() < 0.02);
    }

    #[test]
    fn inverse_filtering_returns_both() {
        let path = open_a();
        for pluck in [hann(50), hann(150)] {
            let sound = sound(&path, &pluck);
            assert!(error(&path.deconvolved(&sound, pluck.len()), &pluck) < 3e-6);
            let chosen = path.pluck(&sound, 200);
            assert!(chosen.len() >= pluck.len() && error(&chosen, &pluck) < 1e-5);
        }
    }
}
