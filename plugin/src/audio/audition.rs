//! Plays a recording for the editor, beside the instrument.

use crate::shared::Handover;

const FADE_S: f32 = 0.005;

#[derive(Default)]
pub(super) struct Audition {
    samples: Vec<f32>,
    position: usize,
    gain: f32,
}

impl Audition {
    /// The next sample to be played, until the recording has ended.
    pub fn position(&self) -> Option<usize> {
        (self.position < self.samples.len()).then_some(self.position)
    }

    /// Ends the recording at once, and any that waits.
    pub fn stop(&mut self, recordings: &Handover<Vec<f32>>) {
        recordings.deliver(|samples| Some(std::mem::replace(&mut self.samples, samples)));
        self.position = self.samples.len();
    }

    /// Adds the recording to both channels. One that is replaced fades out first.
    pub fn add_to(
        &mut self,
        recordings: &Handover<Vec<f32>>,
        rate_hz: f32,
        left: &mut [f32],
        right: &mut [f32],
    ) {
        if self.position().is_none() || self.gain == 0.0 {
            recordings.deliver(|samples| {
                (self.position, self.gain) = (0, 1.0);
                Some(std::mem::replace(&mut self.samples, samples))
            });
        }
        let fall = f32::from(recordings.is_waiting()) / (FADE_S * rate_hz);
        let rest = &self.samples[self.position..];
        for ((left, right), sample) in left.iter_mut().zip(right).zip(rest) {
            self.gain = (self.gain - fall).max(0.0);
            for output in [left, right] {
                *output = (*output + self.gain * sample).clamp(-1.0, 1.0);
            }
            self.position += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shared::{Command, Shared};

    #[test]
    fn a_recording_plays_once_and_fades_when_stopped() {
        let (shared, mut audition) = (Shared::default(), Audition::default());
        let mut block = || {
            let [mut left, mut right] = [[0.0; 8]; 2];
            audition.add_to(&shared.recordings, 800.0, &mut left, &mut right);
            (left, audition.position())
        };
        shared.audition(Some(vec![0.5, f32::NAN, 3.0]));
        assert_eq!(block(), ([0.5, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0], None));
        shared.audition(Some(vec![1.0; 100]));
        assert_eq!(block(), ([1.0; 8], Some(8)));
        shared.send(Command::Panic);
        assert_eq!(block().0, [0.75, 0.5, 0.25, 0.0, 0.0, 0.0, 0.0, 0.0]);
        assert_eq!(block(), ([0.0; 8], None));
    }
}
