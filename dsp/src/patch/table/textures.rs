//! The controls of the roll, the grains and a soundscape's listener.

use crate::patch::choice::choices;
use crate::patch::spec::{Scale, Section, Spec};
use crate::patch::{ExciterKind, Param, Patch};

choices! {
    /// What a ball rolls on.
    RollSurface {
        Capture = "capture",
        Wood = "wood",
        Stone = "stone",
        Steel = "steel",
    }
}

choices! {
    /// Where grains come from.
    GrainSource {
        Capture = "capture",
        Soundscape = "soundscape",
        Rain = "rain",
        Fire = "fire",
        Stream = "stream",
        Gravel = "gravel",
        Shards = "shards",
        Claps = "claps",
        Birds = "birds",
        Crickets = "crickets",
    }
}

choices! {
    /// Which grain follows which.
    GrainOrder {
        Forward = "forward",
        Reverse = "reverse",
        Random = "random",
        Phrases = "phrases",
        Feature = "feature",
    }
}

choices! {
    /// What grains are ranked by, in the order of a grain's features.
    GrainFeature {
        Energy = "energy",
        Brightness = "brightness",
        Tilt = "tilt",
        Noisiness = "noisiness",
    }
}

choices! {
    /// What fills the gaps between stretched grains.
    GrainFill {
        Extension = "extension",
        Similar = "similar",
        Silence = "silence",
    }
}

const SOURCE: Param = Param::named("grains.source");
const ORDER: Param = Param::named("grains.order");

fn is_map(patch: &Patch) -> bool {
    patch.choice::<GrainSource>(SOURCE) == GrainSource::Soundscape
}

fn is_corpus(patch: &Patch) -> bool {
    !is_map(patch)
}

fn is_ranked(patch: &Patch) -> bool {
    is_corpus(patch)
        && !matches!(
            patch.choice(ORDER),
            GrainOrder::Forward | GrainOrder::Reverse
        )
}

const fn seconds(id: &'static str, name: &'static str, default: f32) -> Spec {
    Spec::measure(id, name, "s", [0.001, default, 8.0], Scale::Logarithmic)
}

const fn factor(id: &'static str, name: &'static str, least: f32) -> Spec {
    Spec::measure(id, name, "x", [least, 1.0, 8.0], Scale::Logarithmic)
}

const fn semitones(id: &'static str, name: &'static str) -> Spec {
    Spec::measure(id, name, "semitones", [-72.0, 0.0, 72.0], Scale::Linear)
}

pub(super) const ROLL: Section = Section {
    name: "Roll",
    per_voice: true,
    applies: |patch| patch.exciter() == ExciterKind::Roll,
    rows: &[
        Spec::measure(
            "roll.speed",
            "Roll Speed",
            "x",
            [0.0, 1.0, 4.0],
            Scale::Squared,
        )
        .help("A faster ball makes more contacts, and louder ones. At zero it stands still."),
        Spec::amount("roll.size", "Roll Size", 0.5)
            .help("From a bead that chatters to a heavy ball that rumbles."),
        Spec::amount("roll.roughness", "Roll Roughness", 0.5)
            .help("From a smooth whirr to hard, uneven knocks."),
        Spec::choice::<RollSurface>("roll.surface", "Roll Surface", "capture")
            .latched()
            .help("What the ball rolls on. Capture is a fitted recording, or wood without one."),
        Spec::amount("roll.direct", "Roll Direct", 0.2)
            .help("How much of the roll is heard by itself, beside the resonator."),
        Spec::amount("roll.notches", "Roll Notches", 0.5)
            .help("Hollows in the tone that sweep as the ball nears an edge and leaves it."),
        Spec::amount("roll.wobble", "Roll Wobble", 0.25)
            .help("A ball that is not quite round pulses at every turn."),
        Spec::amount("roll.spread", "Roll Spread", 0.5)
            .help("How far the direct sound travels from side to side with the ball."),
        semitones("roll.pitch", "Roll Pitch")
            .help("Transposes the surface, and not the resonator."),
        Spec::amount("roll.tracking", "Roll Tracking", 1.0)
            .help("How far the surface follows the keys. Middle C plays it as it is."),
        seconds("roll.attack", "Roll Attack", 0.005).help("How long the roll takes to come in."),
        seconds("roll.release", "Roll Release", 0.1)
            .help("How long the ball rolls on once the key is released."),
    ],
};

pub(super) const GRAINS: Section = Section {
    name: "Grains",
    per_voice: true,
    applies: |patch| patch.exciter() == ExciterKind::Grains,
    rows: &[
        Spec::choice::<GrainSource>("grains.source", "Grains Source", "capture")
            .latched()
            .help("What plays. Capture is a fitted recording, or rain without one."),
        factor("grains.density", "Grains Density", 0.125)
            .help("How many grains sound at once. Under one, there are silences between them."),
        factor("grains.stretch", "Grains Stretch", 0.25)
            .when(is_corpus)
            .help("Makes the recording take longer, at the same pitch."),
        semitones("grains.pitch", "Grains Pitch")
            .help("Transposes the grains, and not the resonator."),
        Spec::amount("grains.spread", "Grains Spread", 0.5)
            .help("Places each grain of the direct sound to the left or the right."),
        Spec::amount("grains.direct", "Grains Direct", 0.2)
            .help("How much of the grains is heard by itself, beside the resonator."),
        Spec::choice::<GrainOrder>("grains.order", "Grains Order", "random")
            .when(is_corpus)
            .help("Phrases shuffles whole gestures. Feature goes from least to most of one."),
        Spec::choice::<GrainFill>("grains.fill", "Grains Fill", "extension")
            .when(is_corpus)
            .help("What fills a stretched gap: the grain ringing on, more like it, or nothing."),
        Spec::choice::<GrainFeature>("grains.feature", "Grains Feature", "brightness")
            .when(is_ranked)
            .help("What the grains are ranked by, for the order, the range and the focus."),
        Spec::amount("grains.range", "Grains Range", 1.0)
            .when(is_corpus)
            .help("The share of the grains that play, from a single one to all."),
        Spec::amount("grains.focus", "Grains Focus", 0.5)
            .when(is_corpus)
            .help("Where a narrowed range lies: along the feature, or along the recording."),
        Spec::measure(
            "grains.scatter",
            "Grains Scatter",
            "semitones",
            [0.0, 0.3, 24.0],
            Scale::Squared,
        )
        .help("Detunes each grain by chance, by up to this much."),
        Spec::amount("grains.tracking", "Grains Tracking", 1.0)
            .help("How far the grains follow the keys. Middle C plays them as they are."),
        seconds("grains.attack", "Grains Attack", 0.002)
            .help("How long the grains take to come in."),
        seconds("grains.release", "Grains Release", 0.1)
            .help("How long the grains go on once the key is released."),
    ],
};

pub(super) const LISTENER: Section = Section {
    name: "Listener",
    per_voice: true,
    applies: |patch| patch.exciter() == ExciterKind::Grains && is_map(patch),
    rows: &[
        Spec::amount("listener.x", "Listener X", 0.5)
            .help("Where you stand in the soundscape, from west to east."),
        Spec::amount("listener.y", "Listener Y", 0.5)
            .help("Where you stand in the soundscape, from south to north."),
        Spec::measure(
            "listener.radius",
            "Listener Radius",
            "",
            [0.02, 0.25, 2.0],
            Scale::Logarithmic,
        )
        .help("How far you hear, as a share of the map: only what is nearest, or everything."),
    ],
};
