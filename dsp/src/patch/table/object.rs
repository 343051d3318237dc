//! The vibrating object, which the modal, banded and coupled resonators share.

use crate::patch::choice::choices;
use crate::patch::spec::{Scale, Section, Spec};
use crate::patch::{Param, Patch, ResonatorKind};

choices! {
    /// The outline of an object, and how it is held.
    Shape {
        String = "string",
        FreeBar = "free bar",
        ClampedBar = "clamped bar",
        Cantilever = "cantilever",
        Membrane = "membrane",
        Plate = "plate",
    }
}

fn has_object(patch: &Patch) -> bool {
    patch.has(ResonatorKind::Modal)
}

fn is_rectangle(patch: &Patch) -> bool {
    let shape = Param::find("shape").map(|param| patch.choice(param));
    matches!(shape, Some(Shape::Membrane | Shape::Plate))
}

pub(super) const OBJECT: Section = Section {
    name: "Object",
    per_voice: true,
    applies: has_object,
    rows: &[
        Spec::choice::<Shape>("shape", "Shape", "free bar")
            .latched()
            .help("The object's outline, which sets its overtones and where they lie still."),
        Spec::measure("modes", "Modes", "", [1.0, 32.0, 256.0], Scale::Whole)
            .latched()
            .help("How many overtones sound. A banded resonator takes up to 32."),
        Spec::measure(
            "object.aspect",
            "Aspect",
            "",
            [1.0, 1.3, 8.0],
            Scale::Logarithmic,
        )
        .when(is_rectangle)
        .help("Length over width. A long object crowds its overtones close to the note."),
        Spec::amount("strike.across", "Strike Across", 0.43)
            .when(is_rectangle)
            .help("Where the exciter touches, from one side of the object to the other."),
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
            .help("Where along the object the left side listens."),
        Spec::amount("pickup.right", "Right Pickup", 0.11)
            .help("Where along the object the right side listens."),
        Spec::amount("pickup.across", "Pickups Across", 0.37)
            .when(is_rectangle)
            .help("Where both pickups stand, from one side of the object to the other."),
        Spec::measure(
            "pickup.tone",
            "Pickup Tone",
            "dB/oct",
            [-12.0, 0.0, 12.0],
            Scale::Linear,
        )
        .help("Tilts the overtones against the note, darker or brighter."),
    ],
};
