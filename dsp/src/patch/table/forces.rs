//! The exciters that drive a resonator and ignore its answer.

use crate::patch::ExciterKind;
use crate::patch::spec::{Scale, Section, Spec};

/// A stage of an envelope.
const fn time(id: &'static str, name: &'static str, default_s: f32) -> Spec {
    Spec::measure(id, name, "s", [0.001, default_s, 12.0], Scale::Logarithmic)
}

pub(super) const SCRAPE: Section = Section {
    name: "Scrape",
    per_voice: true,
    applies: |patch| patch.exciter() == ExciterKind::Scrape,
    rows: &[
        Spec::amount("scrape.speed", "Scrape Speed", 0.75)
            .help("A faster stroke is brighter and louder. At zero it stands still."),
        Spec::amount("scrape.force", "Scrape Force", 0.5).help("How hard the scraper is pressed."),
        Spec::amount("scrape.roughness", "Scrape Roughness", 0.5)
            .help("The surface: polished and dark, or coarse and hissing."),
        Spec::amount("scrape.grit", "Scrape Grit", 0.3)
            .help("Bumps that make the scraper catch and skip."),
        time("scrape.attack", "Scrape Attack", 0.01)
            .help("How long the stroke takes to bear down."),
        time("scrape.release", "Scrape Release", 0.02)
            .help("How long the stroke takes to lift once the key is released."),
    ],
};

pub(super) const ENGINE: Section = Section {
    name: "Engine",
    per_voice: true,
    applies: |patch| patch.exciter() == ExciterKind::Engine,
    rows: &[
        Spec::measure(
            "engine.cylinders",
            "Engine Cylinders",
            "",
            [1.0, 4.0, 8.0],
            Scale::Whole,
        )
        .latched()
        .help("Few cylinders thump, and many purr. They fire in turn, at the key's pitch."),
        Spec::measure(
            "engine.octave",
            "Engine Octave",
            "octaves",
            [-6.0, 0.0, 1.0],
            Scale::Linear,
        )
        .help("Slows the engine against the key, down to single thuds."),
        Spec::amount("engine.combustion", "Engine Combustion", 0.7)
            .help("The thump and roar of each firing. More sounds like a heavier load."),
        Spec::amount("engine.exhaust", "Engine Exhaust", 0.4)
            .help("The sharp hiss as each exhaust valve opens."),
        Spec::amount("engine.intake", "Engine Intake", 0.3)
            .help("The soft breath that each cylinder draws."),
        Spec::amount("engine.fan", "Engine Fan", 0.0)
            .help("The whine of a fan that turns with the crank."),
        Spec::amount("engine.lope", "Engine Lope", 0.3).help(
            "Makes the cylinders unequal in strength and timing, for a throb under the note.",
        ),
        Spec::amount("engine.stumble", "Engine Stumble", 0.15)
            .help("How much one firing differs from the next."),
        time("engine.spin_up", "Engine Spin Up", 0.03)
            .help("How long the engine takes to reach the key's speed, and to run down after it."),
    ],
};

pub(super) const RUMBLE: Section = Section {
    name: "Rumble",
    per_voice: true,
    applies: |patch| patch.exciter() == ExciterKind::Rumble,
    rows: &[
        Spec::amount("rumble.tone", "Rumble Tone", 0.5).help("From a deep roar to a hiss."),
        Spec::amount("rumble.gusts", "Rumble Gusts", 0.3).help("How much it surges and lulls."),
        Spec::measure(
            "rumble.gust_rate",
            "Rumble Gust Rate",
            "Hz",
            [0.05, 0.7, 12.0],
            Scale::Logarithmic,
        )
        .help("How often it surges."),
        Spec::measure(
            "rumble.howl",
            "Rumble Howl",
            "semitones",
            [0.0, 0.0, 24.0],
            Scale::Squared,
        )
        .help("How far the pitch rises and falls with the gusts, as wind does at a gap."),
        Spec::amount("rumble.debris", "Rumble Debris", 0.0)
            .help("Breaks the roar up into tumbling rocks."),
        time("rumble.rise", "Rumble Rise", 0.15).help("How long it takes to reach its peak."),
        time("rumble.fall", "Rumble Fall", 1.5).help("How long it then takes to settle."),
        Spec::amount("rumble.sustain", "Rumble Sustain", 0.6)
            .help("The level at which it settles while the key is held."),
        time("rumble.release", "Rumble Release", 0.3)
            .help("How long it takes to die down once the key is released."),
    ],
};

pub(super) const INPUT: Section = Section {
    name: "Input",
    per_voice: true,
    applies: |patch| patch.exciter() == ExciterKind::Input,
    rows: &[
        Spec::measure(
            "input.gain",
            "Input Gain",
            "dB",
            [-36.0, 0.0, 36.0],
            Scale::Linear,
        )
        .help("How hard the incoming audio drives the notes. Loud ringing eases it off."),
        Spec::amount("input.brightness", "Input Brightness", 0.5)
            .help("Tilts the incoming audio, to wake fewer or more of the overtones."),
        Spec::measure(
            "input.side",
            "Input Side",
            "",
            [-1.0, 0.0, 1.0],
            Scale::Linear,
        )
        .help("Listens to the left channel, to both, or to the right."),
        time("input.attack", "Input Attack", 0.005)
            .help("How long a key takes to let the audio in."),
        time("input.release", "Input Release", 0.02)
            .help("How long a released key takes to shut the audio out."),
    ],
};
