//! The habits of each family's players. One [`super::NoteShape`] plays them all.
//!
//! They are design values, set with recorded notes and phrases in view.

use crate::patch::{ExciterKind, Param, Patch};

const PLAYERS: Param = Param::named("section.players");

pub(crate) struct Style {
    /// Whether a breath controller is this player's own mouth, and so takes over the pitch too.
    pub is_blown: bool,
    /// A lone note's bloom at E5 and a middling velocity. Lower and softer notes take longer.
    pub bloom_s: f32,
    /// Where there is time, the bow or the breath starts this much more slowly than the patch says.
    pub leisure: f32,
    /// There is time from this pace on.
    pub leisurely_pace_s: f32,
    /// The effort with which a note begins: out of silence, with a new stroke or tongue, and under a slur.
    pub lone_effort: f32,
    pub detached_effort: f32,
    pub slurred_effort: f32,
    /// The share by which a unit of stress moves the effort.
    pub stress: f32,
    /// What a note gives up towards its end.
    pub taper: f32,
    /// How far a long note swells and ebbs.
    pub breathing: f32,
    /// The bow or the breath goes on for this long after the key is up, at the most.
    pub release_s: f32,
    /// The same, when the next note needs it.
    pub leaving_s: f32,
    /// How far a bow's force or the folds' tension strays, in octaves.
    pub force_octaves: f32,
    /// A new stroke starts with this much more force, and noise.
    pub bite: f32,
    pub bite_noise: f32,
    pub bite_s: f32,
    /// A slur upsets the tone too, by this share of that.
    pub slurred_bite: f32,
    /// How long the tongue stops the air between two notes that touch; zero for no tongue.
    pub tongue_s: f32,
    /// How much further under the note the lips start.
    pub lip_error: f32,
    /// The time that the pitch takes from one note to the next; zero where fingers change it at once.
    pub glide_s: f32,
    /// A note lands this far off at the most, mostly on the side that it came from, and settles.
    pub landing_cents: f32,
    pub settle_s: f32,
    /// What is left of that error, and is mended more slowly.
    pub intonation_cents: f32,
    /// The pitch's drift, tremor and jitter.
    pub drift_cents: f32,
    pub tremor_cents: f32,
    pub jitter_cents: f32,
    /// Vibrato starts this soon, and grows for this long.
    pub vibrato_delay_s: f32,
    pub vibrato_growth_s: f32,
}

const BOW: Style = Style {
    is_blown: false,
    bloom_s: 0.09,
    leisure: 3.0,
    leisurely_pace_s: 0.2,
    lone_effort: 0.15,
    detached_effort: 0.12,
    slurred_effort: 0.45,
    stress: 0.2,
    taper: 0.2,
    breathing: 0.2,
    release_s: 0.16,
    leaving_s: 0.02,
    force_octaves: 0.25,
    bite: 1.0,
    bite_noise: 16.0,
    bite_s: 0.06,
    slurred_bite: 0.8,
    tongue_s: 0.0,
    lip_error: 0.0,
    glide_s: 0.0,
    landing_cents: 40.0,
    settle_s: 0.045,
    intonation_cents: 7.0,
    drift_cents: 4.0,
    tremor_cents: 4.0,
    jitter_cents: 3.0,
    vibrato_delay_s: 0.06,
    vibrato_growth_s: 0.25,
};

const REED: Style = Style {
    is_blown: true,
    bloom_s: 0.04,
    leisure: 4.0,
    leisurely_pace_s: 2.0,
    lone_effort: 0.75,
    detached_effort: 0.9,
    slurred_effort: 0.85,
    stress: 0.12,
    taper: 0.2,
    breathing: 0.03,
    release_s: 0.07,
    leaving_s: 0.008,
    force_octaves: 0.0,
    bite: 0.0,
    bite_noise: 2.0,
    bite_s: 0.03,
    slurred_bite: 0.3,
    tongue_s: 0.028,
    lip_error: 0.0,
    glide_s: 0.0,
    landing_cents: 10.0,
    settle_s: 0.04,
    intonation_cents: 5.0,
    drift_cents: 2.0,
    tremor_cents: 1.0,
    jitter_cents: 0.5,
    vibrato_delay_s: 0.15,
    vibrato_growth_s: 0.35,
};

const JET: Style = Style {
    is_blown: true,
    bloom_s: 0.04,
    leisure: 1.5,
    leisurely_pace_s: 0.2,
    lone_effort: 0.85,
    detached_effort: 0.7,
    slurred_effort: 0.75,
    stress: 0.14,
    taper: 0.25,
    breathing: 0.12,
    release_s: 0.08,
    leaving_s: 0.012,
    force_octaves: 0.0,
    bite: 0.0,
    bite_noise: 3.0,
    bite_s: 0.04,
    slurred_bite: 0.4,
    tongue_s: 0.015,
    lip_error: 0.0,
    glide_s: 0.0,
    landing_cents: 15.0,
    settle_s: 0.04,
    intonation_cents: 6.0,
    drift_cents: 3.0,
    tremor_cents: 2.0,
    jitter_cents: 1.0,
    vibrato_delay_s: 0.05,
    vibrato_growth_s: 0.2,
};

const LIPS: Style = Style {
    is_blown: true,
    bloom_s: 0.04,
    leisure: 1.5,
    leisurely_pace_s: 0.2,
    lone_effort: 0.75,
    detached_effort: 0.75,
    slurred_effort: 0.7,
    stress: 0.14,
    taper: 0.3,
    breathing: 0.1,
    release_s: 0.08,
    leaving_s: 0.012,
    force_octaves: 0.0,
    bite: 0.0,
    bite_noise: 4.0,
    bite_s: 0.04,
    slurred_bite: 0.7,
    tongue_s: 0.02,
    lip_error: 0.5,
    glide_s: 0.0,
    landing_cents: 30.0,
    settle_s: 0.04,
    intonation_cents: 6.0,
    drift_cents: 4.0,
    tremor_cents: 4.0,
    jitter_cents: 3.0,
    vibrato_delay_s: 0.2,
    vibrato_growth_s: 0.4,
};

const SINGER: Style = Style {
    is_blown: true,
    bloom_s: 0.04,
    leisure: 1.5,
    leisurely_pace_s: 0.2,
    lone_effort: 0.75,
    detached_effort: 0.55,
    slurred_effort: 0.8,
    stress: 0.14,
    taper: 0.2,
    breathing: 0.05,
    release_s: 0.12,
    leaving_s: 0.02,
    force_octaves: 0.2,
    bite: 0.0,
    bite_noise: 3.0,
    bite_s: 0.06,
    slurred_bite: 0.1,
    tongue_s: 0.0,
    lip_error: 0.0,
    glide_s: 0.1,
    landing_cents: 30.0,
    settle_s: 0.08,
    intonation_cents: 12.0,
    drift_cents: 14.0,
    tremor_cents: 9.0,
    jitter_cents: 4.0,
    vibrato_delay_s: 0.25,
    vibrato_growth_s: 0.5,
};

/// The singers of a choir stray from each other by 15 to 30 cents (Ternström and Sundberg 1988).
const CHORISTER: Style = Style {
    intonation_cents: 20.0,
    drift_cents: 36.0,
    tremor_cents: 20.0,
    ..SINGER
};

impl Style {
    pub fn of(patch: &Patch) -> &'static Self {
        match patch.exciter() {
            ExciterKind::Reed => &REED,
            ExciterKind::Jet => &JET,
            ExciterKind::Lips => &LIPS,
            ExciterKind::Glottis if patch.get(PLAYERS) > 1.0 => &CHORISTER,
            ExciterKind::Glottis => &SINGER,
            _ => &BOW,
        }
    }
}
