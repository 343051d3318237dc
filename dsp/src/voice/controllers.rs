//! What a MIDI channel does to its notes, however the messages were spelt.

/// What a player holds, as against what is set up once.
#[derive(Clone, Copy)]
pub(crate) struct Controllers {
    /// From -1 to 1.
    pub bend: f32,
    pub pressure: f32,
    /// From -1 to 1.
    pub slide: f32,
    pub wheel: f32,
    /// None until the controller is sent.
    pub breath: Option<f32>,
    /// Whether it has been above zero. A song's opening zero must not silence a piano.
    pub blown: bool,
    pub expression: f32,
    /// How far down the sustain pedal is.
    pub sustain: f32,
    pub sostenuto: bool,
    pub soft: f32,
    pub portamento: bool,
    /// The key that the next note glides from.
    pub glide_from: Option<u8>,
}

impl Default for Controllers {
    fn default() -> Self {
        Self {
            bend: 0.0,
            pressure: 0.0,
            slide: 0.0,
            wheel: 0.0,
            breath: None,
            blown: false,
            expression: 1.0,
            sustain: 0.0,
            sostenuto: false,
            soft: 0.0,
            portamento: false,
            glide_from: None,
        }
    }
}

/// The three controllers that MPE gives each note.
#[derive(Clone, Copy, Default)]
pub(crate) struct MpeAxes {
    pub bend_semitones: f32,
    pub pressure: f32,
    pub slide: f32,
}

/// A channel as its notes feel it, with what its zone's master adds.
pub(crate) struct ChannelView {
    pub controllers: Controllers,
    /// One less the gain.
    pub attenuation: f32,
    pub pan: f32,
    pub wheel_vibrato_cents: Option<f32>,
    pub axes: MpeAxes,
    /// The master's, where the channel is a member of a zone.
    pub zone_axes: Option<MpeAxes>,
}

/// From 0 to 1: how far a sustain pedal at `depth` holds the dampers off.
pub(crate) fn lift(depth: f32) -> f32 {
    const TOUCHING: std::ops::Range<f32> = 0.15..0.8;
    let pressing = ((TOUCHING.end - depth) / (TOUCHING.end - TOUCHING.start)).clamp(0.0, 1.0);
    // A damper that barely touches already takes much, so half pedal needs a steep curve.
    1.0 - pressing.powi(3)
}
