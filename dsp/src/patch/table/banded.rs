//! The banded waveguide's own controls. Its object is in `object.rs`.

use crate::patch::choice::choices;
use crate::patch::spec::{Scale, Section, Spec};
use crate::patch::{Param, Patch, ResonatorKind};

choices! {
    /// How the waves are kept to their bands.
    BandForm {
        DerivedA = "derived A",
        DerivedB = "derived B",
        Classic = "classic",
        Filterbank = "filterbank",
    }
}

fn is_classic(patch: &Patch) -> bool {
    const FORM: Param = Param::named("banded.form");
    BandForm::Classic == patch.choice(FORM)
}

pub(super) const BANDED: Section = Section {
    name: "Banded",
    per_voice: true,
    applies: |patch| patch.has(ResonatorKind::Banded),
    rows: &[
        Spec::choice::<BandForm>("banded.form", "Banded Form", "derived A")
            .latched()
            .help(
                "Derived A keeps the object's exact overtones; derived B is rougher under a bow; \
                 classic adds overtones as its bands widen; filterbank makes a harmonic string.",
            ),
        Spec::measure(
            "banded.bandwidth",
            "Bandwidth",
            "Hz",
            [10.0, 100.0, 10_000.0],
            Scale::Logarithmic,
        )
        .when(is_classic)
        .help("Narrow bands are pure. Wide ones let each overtone buzz with harmonics of its own."),
    ],
};
