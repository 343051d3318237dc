//! The vibrating object, which the modal, banded and coupled resonators share.

use crate::patch::choice::{Choice, choices};
use crate::patch::spec::{Scale, Section, Spec};
use crate::patch::{Param, Patch, ResonatorKind};

choices! {
    /// The outline of an object, and how it is held.
    Shape {
        String = "string",
        FreeBar = "free bar",
        ClampedBar = "clamped bar",
        Cantilever = "cantilever",
        MarimbaBar = "marimba bar",
        VibraphoneBar = "vibraphone bar",
        XylophoneBar = "xylophone bar",
        Chime = "chime",
        Membrane = "membrane",
        RoundMembrane = "round membrane",
        EllMembrane = "L membrane",
        Kettledrum = "kettledrum",
        Plate = "plate",
        RoundPlate = "round plate",
        Cymbal = "cymbal",
        Bell = "bell",
        Bowl = "bowl",
        Glass = "glass",
        Random = "random",
        Custom = "custom",
    }
}

fn has_object(patch: &Patch) -> bool {
    is_first(patch) || is_second(patch)
}

fn is_first(patch: &Patch) -> bool {
    patch.resonator().has_shape()
}

fn is_second(patch: &Patch) -> bool {
    patch.second().is_some_and(ResonatorKind::has_shape)
}

/// Whether either resonator has one of these shapes.
fn is_one_of(patch: &Patch, shapes: &[Shape]) -> bool {
    const SHAPE: Param = Param::named("shape");
    const SECOND_SHAPE: Param = Param::named("second.shape");
    let is_among = |param| shapes.contains(&patch.choice(param));
    is_first(patch) && is_among(SHAPE) || is_second(patch) && is_among(SECOND_SHAPE)
}

fn is_shell(patch: &Patch) -> bool {
    is_one_of(patch, &[Shape::Bell, Shape::Bowl, Shape::Glass])
}

fn is_surface(patch: &Patch) -> bool {
    use Shape::*;
    is_one_of(
        patch,
        &[
            Membrane,
            RoundMembrane,
            EllMembrane,
            Kettledrum,
            Plate,
            RoundPlate,
            Cymbal,
        ],
    )
}

/// A list brings its own levels.
fn has_pickups(patch: &Patch) -> bool {
    // Custom is the last shape.
    is_one_of(patch, &Shape::ALL[..Shape::Custom as usize])
}

fn has_pipe(patch: &Patch) -> bool {
    const PIPE: Param = Param::named("modal.pipe");
    patch.is_on(PIPE)
}

pub(super) const OBJECT: Section = Section {
    name: "Object",
    per_voice: true,
    applies: has_object,
    rows: &[
        Spec::choice::<Shape>("shape", "Shape", "free bar")
            .latched()
            .when(is_first)
            .help("The object's outline, which sets its overtones and where they lie still."),
        Spec::measure("modes", "Modes", "", [1.0, 32.0, 256.0], Scale::Whole)
            .latched()
            .when(is_first)
            .help("How many overtones sound. A banded resonator takes up to 32."),
        Spec::measure(
            "object.aspect",
            "Aspect",
            "",
            [1.0, 1.3, 8.0],
            Scale::Logarithmic,
        )
        .when(|patch| is_one_of(patch, &[Shape::Membrane, Shape::Plate, Shape::Random]))
        .help("Length over width. A long object crowds its overtones close to the note."),
        Spec::amount("strike.across", "Strike Across", 0.43)
            .when(|patch| is_surface(patch) || is_shell(patch))
            .help("Where the exciter touches, from side to side, or once around a bell or bowl."),
        Spec::measure(
            "object.split",
            "Object Split",
            "cents",
            [0.0, 5.0, 100.0],
            Scale::Squared,
        )
        .when(is_shell)
        .help("How far it is from round: each overtone splits in two, and the pair beats."),
        Spec::measure(
            "object.seed",
            "Object Seed",
            "",
            [0.0, 0.0, 999.0],
            Scale::Whole,
        )
        .latched()
        .when(|patch| is_one_of(patch, &[Shape::Random]))
        .help("Picks one of a thousand random objects."),
        Spec::measure(
            "object.stretch",
            "Object Stretch",
            "",
            [0.5, 1.0, 1.5],
            Scale::Linear,
        )
        .help("Draws the overtones toward the note, or spreads them out. The note stays."),
        Spec::measure(
            "object.tune",
            "Object Tune",
            "semitones",
            [-48.0, 0.0, 48.0],
            Scale::Linear,
        )
        .help("Makes the object larger and lower, or smaller and higher."),
        Spec::amount("object.pitch_tracking", "Pitch Tracking", 1.0).help(
            "How far the pitch follows the keys. At zero, every key plays middle C's object.",
        ),
        Spec::measure(
            "object.decay",
            "Object Decay",
            "x",
            [0.05, 1.0, 20.0],
            Scale::Logarithmic,
        )
        .help("Makes every overtone ring longer or shorter than its material would."),
        Spec::measure(
            "object.decay_tracking",
            "Decay Tracking",
            "",
            [0.0, 1.0, 2.0],
            Scale::Linear,
        )
        .help("How much sooner high keys die away: not at all at zero, as in nature at one."),
        Spec::amount("object.damping", "Object Damping", 0.0)
            .help("Shortens all overtones alike, as a hand or a cloth on the object does."),
        Spec::amount("object.damper", "Object Damper", 0.4)
            .help("How firmly the object is stopped when its key is released. Zero lets it ring."),
    ],
};

pub(super) const PICKUPS: Section = Section {
    name: "Pickups",
    per_voice: true,
    applies: has_object,
    rows: &[
        Spec::amount("pickup.left", "Left Pickup", 0.06)
            .when(has_pickups)
            .help("Where along the object the left side listens."),
        Spec::amount("pickup.right", "Right Pickup", 0.11)
            .when(has_pickups)
            .help("Where along the object the right side listens."),
        Spec::amount("pickup.across", "Pickups Across", 0.37)
            .when(is_surface)
            .help("Where both pickups stand, from one side of the object to the other."),
        Spec::measure(
            "pickup.tone",
            "Pickup Tone",
            "dB/oct",
            [-12.0, 0.0, 9.0],
            Scale::Linear,
        )
        .help("Tilts the overtones against the note, darker or brighter."),
    ],
};

pub(super) const MODAL: Section = Section {
    name: "Modal",
    per_voice: true,
    applies: |patch| patch.has(ResonatorKind::Modal),
    rows: &[
        Spec::measure(
            "modal.glide",
            "Modal Glide",
            "semitones",
            [-6.0, 0.0, 12.0],
            Scale::Linear,
        )
        .help("How sharp the hardest blow starts, to fall as it dies away like a slack drum."),
        Spec::amount("modal.pipe", "Modal Pipe", 0.0)
            .help("A tuned pipe under the object, which makes the note bloom over its overtones."),
        Spec::amount("modal.tremolo", "Modal Tremolo", 0.0)
            .when(has_pipe)
            .help("How far a vibraphone's fan shuts the pipe as it turns."),
        Spec::measure(
            "modal.tremolo_rate",
            "Modal Tremolo Rate",
            "Hz",
            [0.5, 4.5, 12.0],
            Scale::Logarithmic,
        )
        .when(has_pipe)
        .help("How often the fan shuts the pipe."),
    ],
};
