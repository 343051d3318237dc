//! From a song's ticks to seconds and beats.

use midly::Timing;

const DEFAULT_BEAT_S: f64 = 0.5;

pub(super) struct Clock {
    timing: Timing,
    pub beat_s: f64,
    pub seconds: f64,
    pub beats: f64,
}

impl Clock {
    pub fn new(timing: Timing) -> Self {
        Self {
            timing,
            beat_s: DEFAULT_BEAT_S,
            seconds: 0.0,
            beats: 0.0,
        }
    }

    pub fn advance(&mut self, ticks: u64) {
        let tick_s = match self.timing {
            Timing::Metrical(per_beat) => self.beat_s / f64::from(per_beat.as_int()),
            Timing::Timecode(fps, per_frame) => {
                1.0 / (f64::from(fps.as_f32()) * f64::from(per_frame))
            }
        };
        self.seconds += ticks as f64 * tick_s;
        self.beats += ticks as f64 * tick_s / self.beat_s;
    }
}
