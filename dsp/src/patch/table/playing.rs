//! How notes are played, whatever the instrument.

use crate::patch::choice::choices;
use crate::patch::spec::{Scale, Section, Spec};
use crate::patch::timing::{Division, Pattern};
use crate::patch::{Param, Patch};

pub(super) const VIBRATO: Section = Section {
    name: "Vibrato",
    per_voice: true,
    applies: |_| true,
    rows: &[
        Spec::measure(
            "vibrato.depth",
            "Vibrato Depth",
            "cents",
            [0.0, 0.0, 100.0],
            Scale::Squared,
        )
        .help("How far the pitch swings each way. Zero is a steady pitch."),
        Spec::measure(
            "vibrato.rate",
            "Vibrato Rate",
            "Hz",
            [0.5, 5.6, 12.0],
            Scale::Logarithmic,
        )
        .help("How fast the pitch swings."),
        Spec::measure(
            "vibrato.delay",
            "Vibrato Delay",
            "s",
            [0.0, 0.25, 3.0],
            Scale::Squared,
        )
        .help("How long a note stays steady before the vibrato has grown."),
        Spec::amount("vibrato.drift", "Vibrato Drift", 0.3)
            .help("Lets the rate and depth wander from swing to swing, as a hand does."),
    ],
};

pub(super) const VOICES: Section = Section {
    name: "Voices",
    per_voice: false,
    applies: |_| true,
    rows: &[
        Spec::measure("polyphony", "Polyphony", "", [1.0, 32.0, 64.0], Scale::Whole)
            .help("How many notes sound at once. One is monophonic, with legato."),
        Spec::measure("glide.time", "Glide Time", "s", [0.0, 0.0, 4.0], Scale::Squared)
            .help("How long the pitch slides from one note to the next. Zero changes it cleanly."),
        Spec::switch("glide.always", "Glide Always", false)
            .help("Slides into every note, and not only into a legato one."),
        Spec::amount("velocity.range", "Velocity Range", 1.0)
            .help("How much the touch matters. At zero every note is equally strong."),
        Spec::amount("pressure.swell", "Pressure Swell", 0.7)
            .when(|patch| patch.exciter().sustains())
            .help("How far key pressure swells a held note, as more bow or breath would."),
        Spec::measure("wheel.vibrato", "Wheel Vibrato", "cents", [0.0, 35.0, 100.0], Scale::Squared)
            .help("The vibrato that the mod wheel adds."),
        Spec::switch("keyswitch.on", "Keyswitches", false)
            .help("Lets six keys choose the articulation: as set, bowed, pizzicato, tremolo, harmonics and struck."),
        Spec::measure("keyswitch.key", "First Keyswitch", "", [0.0, 12.0, 122.0], Scale::Whole)
            .when(|patch| patch.is_on(const { Param::named("keyswitch.on") }))
            .help("The lowest of the six keys, as a MIDI number."),
    ],
};

pub(super) const ARPEGGIO: Section = Section {
    name: "Arpeggiator",
    per_voice: false,
    applies: |_| true,
    rows: &[
        Spec::choice::<Pattern>("arp.pattern", "Arp Pattern", "off")
            .help("Plays the held keys in turn, strums them, or rings changes on them like bells."),
        Spec::choice::<Division>("arp.sync", "Arp Sync", "1/8")
            .when(arpeggiates)
            .help("The length of a step on the host's clock."),
        Spec::measure(
            "arp.rate",
            "Arp Rate",
            "Hz",
            [0.25, 4.0, 30.0],
            Scale::Logarithmic,
        )
        .when(|patch| arpeggiates(patch) && !patch.is_on(const { Param::named("arp.sync") }))
        .help("Steps a second, when not synced."),
        Spec::measure(
            "arp.octaves",
            "Arp Octaves",
            "",
            [1.0, 1.0, 4.0],
            Scale::Whole,
        )
        .when(arpeggiates)
        .help("Repeats the held keys in the octaves above."),
        Spec::amount("arp.gate", "Arp Gate", 0.8)
            .when(arpeggiates)
            .help("How much of its step each note is held for."),
        Spec::amount("arp.swing", "Arp Swing", 0.0)
            .when(arpeggiates)
            .help("Delays every second step, by up to half a step."),
        Spec::measure(
            "arp.strum",
            "Arp Strum",
            "ms",
            [0.0, 22.0, 200.0],
            Scale::Squared,
        )
        .when(|patch| patch.choice::<Pattern>(PATTERN) == Pattern::Strum)
        .help("The time from string to string. Strokes go down and up in turn."),
    ],
};

const PATTERN: Param = Param::named("arp.pattern");

fn arpeggiates(patch: &Patch) -> bool {
    patch.is_on(PATTERN)
}

pub(super) const TUNING: Section = Section {
    name: "Tuning",
    per_voice: false,
    applies: |_| true,
    rows: &[
        Spec::measure(
            "tuning.reference",
            "Reference Pitch",
            "Hz",
            [380.0, 440.0, 500.0],
            Scale::Linear,
        )
        .help("The pitch of the A above middle C. It shifts a loaded scale by the same ratio."),
        Spec::measure(
            "tuning.transpose",
            "Transpose",
            "semitones",
            [-48.0, 0.0, 48.0],
            Scale::Whole,
        )
        .help("Shifts every note, sounding ones included."),
        Spec::switch("tuning.mts", "Follow MTS-ESP", true)
            .help("Takes the tuning from an MTS-ESP master, while there is one in the project."),
    ],
};

choices! {
    /// The MPE zone in use, until a controller announces its own.
    Zone {
        Off = "off",
        Lower = "lower",
        Upper = "upper",
    }
}

pub(super) const MIDI: Section = Section {
    name: "MIDI",
    per_voice: false,
    applies: |_| true,
    rows: &[
        Spec::measure(
            "bend.range",
            "Bend Range",
            "semitones",
            [0.0, 2.0, 48.0],
            Scale::Whole,
        )
        .help("How far the pitch wheel bends each way."),
        Spec::measure(
            "velocity.curve",
            "Velocity Curve",
            "",
            [-1.0, 0.0, 1.0],
            Scale::Linear,
        )
        .help("Suits the keyboard to your hands: higher makes a light touch louder."),
        Spec::choice::<Zone>("mpe.zone", "MPE Zone", "off").help(
            "Gives each note its own channel. The master is channel 1 for lower and 16 for upper.",
        ),
        Spec::measure(
            "mpe.bend_range",
            "MPE Bend Range",
            "semitones",
            [0.0, 48.0, 96.0],
            Scale::Whole,
        )
        .help("How far one note's own bend reaches each way."),
    ],
};
