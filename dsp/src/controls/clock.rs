//! The host's musical time, counted on in the engine's own samples.

const DEFAULT_BPM: f64 = 120.0;
/// A host's position this close to ours is the same one, rounded differently.
const SAME_BEATS: f64 = 0.002;

pub(crate) struct Clock {
    rate_hz: f64,
    /// Samples since the engine was reset.
    pub now: u64,
    pub tempo_bpm: f64,
    pub playing: bool,
    /// A sample, and the beat that fell on it.
    anchor: (u64, f64),
}

impl Clock {
    pub fn new(rate_hz: f32) -> Self {
        Self {
            rate_hz: rate_hz.into(),
            now: 0,
            tempo_bpm: DEFAULT_BPM,
            playing: false,
            anchor: (0, 0.0),
        }
    }

    pub fn beat_samples(&self) -> f64 {
        self.rate_hz * 60.0 / self.tempo_bpm
    }

    pub fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    /// The time since an earlier sample.
    pub fn since_s(&self, sample: u64) -> f64 {
        self.now.saturating_sub(sample) as f64 / self.rate_hz
    }

    pub fn beats(&self) -> f64 {
        self.anchor.1 + (self.now - self.anchor.0) as f64 / self.beat_samples()
    }

    /// Follows the host, and says whether the tempo or the position has jumped.
    pub fn follow(&mut self, tempo_bpm: f64, position_beats: Option<f64>) -> bool {
        let tempo_bpm = if tempo_bpm > 0.0 {
            tempo_bpm.clamp(1.0, 1000.0)
        } else {
            self.tempo_bpm
        };
        let position_beats = position_beats.filter(|beats| beats.abs() < 1e9);
        let (ours, playing) = (self.beats(), position_beats.is_some());
        let moved = position_beats.filter(|beats| (beats - ours).abs() > SAME_BEATS);
        let jumped = moved.is_some() || tempo_bpm != self.tempo_bpm || playing != self.playing;
        if jumped {
            self.anchor = (self.now, position_beats.unwrap_or(ours));
            (self.tempo_bpm, self.playing) = (tempo_bpm, playing);
        }
        jumped
    }
}
