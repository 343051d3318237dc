//! Reeds, jets and lips, the breath that drives them, and the tube.

use crate::patch::choice::choices;
use crate::patch::spec::{Scale, Section, Spec};
use crate::patch::{ExciterKind, Param, Patch, ResonatorKind};

choices! {
    /// How a tube ends.
    TubeEnd {
        Holes = "holes",
        Bell = "bell",
        Stopped = "stopped",
    }
}

choices! {
    /// What is held in a bell.
    TubeMute {
        Open = "open",
        Straight = "straight",
        Cup = "cup",
        Harmon = "harmon",
    }
}

fn has_holes(patch: &Patch) -> bool {
    const END: Param = Param::named("tube.end");
    patch.choice::<TubeEnd>(END) == TubeEnd::Holes
}

pub(super) const REED: Section = Section {
    name: "Reed",
    per_voice: true,
    applies: |patch| patch.exciter() == ExciterKind::Reed,
    rows: &[
        Spec::amount("reed.stiffness", "Reed Stiffness", 0.5)
            .help("A soft reed slaps shut and buzzes; a hard one is round, dark and breathier."),
        Spec::amount("reed.embouchure", "Reed Embouchure", 0.5)
            .help("The lip's hold on the reed, from loose and open to tight and covered."),
        Spec::amount("reed.damping", "Reed Damping", 0.5)
            .help("How much the lip deadens the reed. Less gives a ringing edge."),
        Spec::amount("reed.double", "Reed Double", 0.0)
            .since(2)
            .help("From one reed on a lay to two blades on a narrow staple, which snap shut."),
    ],
};

pub(super) const JET: Section = Section {
    name: "Jet",
    per_voice: true,
    applies: |patch| patch.exciter() == ExciterKind::Jet,
    rows: &[
        Spec::amount("jet.edge", "Jet Edge", 0.5)
            .help("From a wide jet with a pure tone to a thin one with a keen edge."),
        Spec::amount("jet.offset", "Jet Offset", 0.5)
            .help("Aims the jet to one side of the edge, which brings in the even harmonics."),
        Spec::amount("jet.travel", "Jet Travel", 0.0).since(2).help(
            "The jet's time on its way to the edge. With it, high breath pressure overblows.",
        ),
    ],
};

pub(super) const LIPS: Section = Section {
    name: "Lips",
    per_voice: true,
    applies: |patch| patch.exciter() == ExciterKind::Lips,
    rows: &[
        Spec::amount("lips.tension", "Lips Tension", 0.5)
            .help("Slack lips are soft and round; firm ones swing wider and buzz."),
        Spec::amount("lips.opening", "Lips Opening", 0.5)
            .help("From pinched lips with a thin tone to open ones with a broad tone."),
        Spec::amount("lips.buzz", "Lips Buzz", 0.0)
            .since(2)
            .help("How far the lips buzz by themselves, as they must to lead a long bore."),
    ],
};

pub(super) const BREATH: Section = Section {
    name: "Breath",
    per_voice: true,
    applies: |patch| {
        use ExciterKind::{Glottis, Jet, Lips, Reed};
        matches!(patch.exciter(), Reed | Jet | Lips | Glottis)
    },
    rows: &[
        Spec::amount("breath.pressure", "Breath Pressure", 0.5)
            .help("Blows softer or harder than the velocity or the breath controller asks."),
        Spec::amount("breath.noise", "Breath Noise", 0.3)
            .help("The rush of air in the tone, which follows the flow."),
        Spec::amount("breath.tonguing", "Breath Tonguing", 0.4)
            .help("The accent and the spit of air with which a note starts."),
        Spec::measure(
            "breath.attack",
            "Breath Attack",
            "s",
            [0.002, 0.015, 4.0],
            Scale::Logarithmic,
        )
        .help("How long the breath takes to rise."),
        Spec::measure(
            "breath.release",
            "Breath Release",
            "s",
            [0.02, 0.15, 8.0],
            Scale::Logarithmic,
        )
        .help("How long the breath takes to die away after the key is let go."),
        Spec::amount("breath.growl", "Breath Growl", 0.0)
            .help("A flutter in the throat that roughens the tone."),
        Spec::amount("breath.tremolo", "Breath Tremolo", 0.3)
            .help("How far the breath swells and sinks with the vibrato."),
        Spec::amount("breath.unrest", "Breath Unrest", 0.0)
            .since(2)
            .when(|patch| patch.is_on(const { Param::named("performer") }))
            .help("How far the breath and the lip waver, so that level and colour never rest."),
        Spec::amount("breath.turbulence", "Breath Turbulence", 0.0)
            .since(2)
            .when(|patch| patch.exciter() != ExciterKind::Glottis)
            .help("Turns the noise from hiss into eddies that shake the reed, lips or jet itself."),
        Spec::amount("breath.forcing", "Breath Forcing", 1.0)
            .since(2)
            .when(|patch| patch.exciter() != ExciterKind::Glottis)
            .help("An assist: a tone that starts each note. With less, notes grow by themselves."),
    ],
};

pub(super) const TUBE: Section = Section {
    name: "Tube",
    per_voice: true,
    applies: |patch| patch.has(ResonatorKind::Tube),
    rows: &[
        Spec::amount("tube.cone", "Tube Cone", 0.0)
            .help("From a clarinet's hollow cylinder to the full tone of a cone or an open flute."),
        Spec::choice::<TubeEnd>("tube.end", "Tube End", "holes")
            .latched()
            .help("Open toneholes, a plain bell, or a stopper that leaves only odd harmonics."),
        Spec::measure(
            "tube.cutoff",
            "Tube Cutoff",
            "Hz",
            [200.0, 1500.0, 5000.0],
            Scale::Logarithmic,
        )
        .help("Where the end stops reflecting and lets sound out. Higher is thinner and brighter."),
        Spec::amount("tube.bell", "Tube Bell", 0.5)
            .help("How much treble the bell throws at the listener."),
        Spec::amount("tube.focus", "Tube Focus", 0.2).help(
            "Gathers the treble into a formant, for the nasal ring of a double reed or a mute.",
        ),
        Spec::amount("tube.bloom", "Tube Bloom", 0.2)
            .help("Veils soft playing, so that the tone opens further as it swells."),
        Spec::amount("tube.holes", "Tube Holes", 1.0)
            .when(has_holes)
            .help("How far the first toneholes are open. Half-covered holes veil the tone."),
        Spec::amount("tube.vent", "Tube Vent", 0.0).help(
            "Opens the register vent. Past half way, the note overblows an octave or a twelfth.",
        ),
        Spec::amount("tube.blare", "Tube Blare", 0.0)
            .when(|patch| !has_holes(patch))
            .help("How much loud notes steepen in the bore, as they do in brass."),
        Spec::amount("tube.flare", "Tube Flare", 0.0)
            .since(2)
            .when(|patch| !has_holes(patch))
            .help("From a plain open end to a brass bell, which holds lows in and lets highs out."),
        Spec::choice::<TubeMute>("tube.mute", "Tube Mute", "open")
            .since(2)
            .latched()
            .help("A mute in the bell: straight is thin, cup is soft, and harmon buzzes."),
        Spec::amount("tube.hand", "Tube Hand", 0.0)
            .since(2)
            .when(|patch| patch.is_on(const { Param::named("tube.mute") }))
            .help("Closes a hand over the mute, for a wah."),
        Spec::switch("tube.fingered", "Tube Fingered", false)
            .since(2)
            .latched()
            .help("Plays the preset's fingerings, with their registers, when blown."),
        Spec::amount("tube.colour", "Tube Colour", 1.0)
            .since(2)
            .when(|patch| patch.is_on(const { Param::named("tube.fingered") }))
            .help("How far each fingering radiates as the recorded instrument's does."),
    ],
};
