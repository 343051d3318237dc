//! The glottis and the vocal tract.

use crate::patch::choice::choices;
use crate::patch::spec::{Scale, Section, Spec};
use crate::patch::{ExciterKind, Param, Patch, ResonatorKind};

choices! {
    /// How the vocal folds are modelled.
    GlottisModel {
        TwoMass = "two-mass",
        DelayedMass = "delayed-mass",
        Identified = "identified",
    }
}

fn has_delay(patch: &Patch) -> bool {
    const MODEL: Param = Param::named("glottis.model");
    patch.choice::<GlottisModel>(MODEL) == GlottisModel::DelayedMass
}

pub(super) const GLOTTIS: Section = Section {
    name: "Glottis",
    per_voice: true,
    applies: |patch| patch.exciter() == ExciterKind::Glottis,
    rows: &[
        Spec::choice::<GlottisModel>("glottis.model", "Glottis Model", "two-mass")
            .latched()
            .help("Folds of two masses, of one whose upper edge trails, or of a captured voice."),
        Spec::amount("glottis.tension", "Glottis Tension", 0.5)
            .help("How firmly the folds are pressed together, from a lax voice to a belted one."),
        Spec::amount("glottis.breathiness", "Glottis Breathiness", 0.2)
            .help("Lets air leak past the folds, for a softer and more whispered voice."),
        Spec::measure(
            "glottis.delay",
            "Glottis Delay",
            "ms",
            [0.3, 0.9, 1.9],
            Scale::Linear,
        )
        .when(has_delay)
        .help("How far the upper edge trails, at a speaking pitch. Longer is brighter."),
        Spec::amount("glottis.jitter", "Glottis Jitter", 0.0)
            .help("Makes each period a little early or late, from a living voice to a hoarse one."),
    ],
};

pub(super) const TRACT: Section = Section {
    name: "Tract",
    per_voice: true,
    applies: |patch| patch.has(ResonatorKind::Tract),
    rows: &[
        Spec::amount("tract.vowel", "Tract Vowel", 0.5)
            .marks(&["u", "o", "a", "e", "i"])
            .help("Moves through the vowels of boot, bought, father, bet and beet."),
        Spec::measure(
            "tract.size",
            "Tract Size",
            "",
            [0.6, 1.0, 1.6],
            Scale::Logarithmic,
        )
        .help("The length against a man's: 0.85 is a woman, 0.7 a child, and 1.6 a giant."),
        Spec::amount("tract.captured", "Tract Captured", 0.0).help(
            "Moves from the vowel to the mouth of a captured voice, or else to a relaxed one.",
        ),
        Spec::amount("tract.tracking", "Tract Tracking", 0.0)
            .help("Gives high keys a smaller singer, who drops the jaw for the top notes."),
        Spec::amount("tract.ring", "Tract Ring", 0.0)
            .since(2)
            .help("Narrows the larynx, which gathers the upper formants into a singer's ring."),
        Spec::amount("tract.tuning", "Tract Tuning", 0.0)
            .since(2)
            .help("Opens the mouth on high notes, to keep its first formant on the pitch."),
    ],
};
