//! Made by `cargo xtask reed-tables` from the finite-difference reed. Do not edit.

use super::bite::{Bite, Lump};

/// From a loose lip to a tight one.
#[rustfmt::skip]
pub(super) const BITES: [Bite; 5] = [
    Bite {
        gap_m: 5.83e-4,
        curled_gap_m: 3.91e-5,
        free: Lump { stiffness_pa_m: 6.99e6, mass_kg: 4.73e-6, area_m2: 8.07e-5 },
        curled: Lump { stiffness_pa_m: 3.66e7, mass_kg: 1.37e-6, area_m2: 3.60e-5 },
    },
    Bite {
        gap_m: 5.21e-4,
        curled_gap_m: 6.32e-5,
        free: Lump { stiffness_pa_m: 6.89e6, mass_kg: 4.76e-6, area_m2: 8.10e-5 },
        curled: Lump { stiffness_pa_m: 3.28e7, mass_kg: 1.55e-6, area_m2: 4.02e-5 },
    },
    Bite {
        gap_m: 4.54e-4,
        curled_gap_m: 7.21e-5,
        free: Lump { stiffness_pa_m: 6.94e6, mass_kg: 4.75e-6, area_m2: 8.09e-5 },
        curled: Lump { stiffness_pa_m: 3.74e7, mass_kg: 1.40e-6, area_m2: 3.71e-5 },
    },
    Bite {
        gap_m: 3.82e-4,
        curled_gap_m: 7.84e-5,
        free: Lump { stiffness_pa_m: 7.08e6, mass_kg: 4.71e-6, area_m2: 8.06e-5 },
        curled: Lump { stiffness_pa_m: 4.23e7, mass_kg: 1.35e-6, area_m2: 3.72e-5 },
    },
    Bite {
        gap_m: 3.05e-4,
        curled_gap_m: 8.63e-5,
        free: Lump { stiffness_pa_m: 7.08e6, mass_kg: 4.74e-6, area_m2: 8.10e-5 },
        curled: Lump { stiffness_pa_m: 4.67e7, mass_kg: 1.34e-6, area_m2: 3.81e-5 },
    },
];
