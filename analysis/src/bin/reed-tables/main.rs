//! Derives the engine's reed from a finite-difference one (Avanzini 2001, section 3.4).
//!
//! Pressed slowly shut, the reed moves as one spring until it meets the lay near its tip, and as a
//! far stiffer and lighter one from there. Each lip position gives the figures of both.

mod beam;

use std::path::Path;

use beam::Beam;

const SECTIONS: usize = 100;
const RATE_HZ: f64 = 200e3;
/// From a loose lip to a tight one: the distance of its middle from the reed's clamp.
const LIPS_M: [f64; 5] = [22.5e-3, 23e-3, 23.5e-3, 24e-3, 24.5e-3];
const LOAD_STEP_PA: f64 = 50.0;
/// The lip damps a small step within this, and the first push within ten times this.
const SETTLING_STEPS: usize = 200;
/// The reed has met the lay once it is this many times as stiff as at rest.
const CURLED_STIFFENING: f64 = 2.0;
/// A gap that passes no air to speak of.
const SHUT_M: f64 = 15e-6;

/// The reed at rest under a pressure drop.
#[derive(Clone)]
struct Rest {
    drop_pa: f64,
    gap_m: f64,
    shape_m: Vec<f64>,
}

/// One mass with the reed's kinetic energy and swept volume, over a stretch of its travel.
struct Lump {
    stiffness_pa_m: f64,
    mass_kg: f64,
    area_m2: f64,
}

impl Lump {
    fn between(beam: &Beam, from: &Rest, to: &Rest) -> Self {
        let (mass_kg, area_m2) = beam.moving_mass_and_area(&from.shape_m, &to.shape_m);
        Self {
            stiffness_pa_m: stiffness_pa_m(from, to),
            mass_kg,
            area_m2,
        }
    }

    fn source(&self) -> String {
        let Self {
            stiffness_pa_m,
            mass_kg,
            area_m2,
        } = self;
        format!(
            "Lump {{ stiffness_pa_m: {stiffness_pa_m:.2e}, mass_kg: {mass_kg:.2e}, area_m2: {area_m2:.2e} }}"
        )
    }
}

fn stiffness_pa_m(from: &Rest, to: &Rest) -> f64 {
    (to.drop_pa - from.drop_pa) / (from.gap_m - to.gap_m)
}

/// Presses the reed shut in small steps.
fn close(beam: &mut Beam) -> Vec<Rest> {
    (0..10 * SETTLING_STEPS).for_each(|_| beam.step(0.0));
    let mut rests = Vec::new();
    while beam.gap_m() > SHUT_M {
        let drop_pa = rests.len() as f64 * LOAD_STEP_PA;
        (0..SETTLING_STEPS).for_each(|_| beam.step(drop_pa));
        rests.push(Rest {
            drop_pa,
            gap_m: beam.gap_m(),
            shape_m: beam.shape_m.clone(),
        });
    }
    rests
}

struct Bite {
    gap_m: f64,
    curled_gap_m: f64,
    free: Lump,
    curled: Lump,
}

impl Bite {
    fn of(beam: &Beam, rests: &[Rest]) -> Self {
        let (open, shut) = (&rests[0], &rests[rests.len() - 1]);
        let curled_pa_m = CURLED_STIFFENING * stiffness_pa_m(open, &rests[1]);
        let is_free = |pair: &&[Rest]| stiffness_pa_m(&pair[0], &pair[1]) < curled_pa_m;
        let knee = &rests[rests.windows(2).take_while(is_free).count()];
        Self {
            gap_m: open.gap_m,
            curled_gap_m: knee.gap_m,
            free: Lump::between(beam, open, knee),
            curled: Lump::between(beam, knee, shut),
        }
    }
}

/// The text of the engine's reed tables.
fn reed_tables() -> String {
    let rows = LIPS_M.map(|lip_m| {
        let mut beam = Beam::new(SECTIONS, RATE_HZ, Some(lip_m));
        let rests = close(&mut beam);
        let Bite {
            gap_m,
            curled_gap_m,
            free,
            curled,
        } = Bite::of(&beam, &rests);
        let lines = [
            "    Bite {".into(),
            format!("        gap_m: {gap_m:.2e},"),
            format!("        curled_gap_m: {curled_gap_m:.2e},"),
            format!("        free: {},", free.source()),
            format!("        curled: {},", curled.source()),
            "    },\n".into(),
        ];
        lines.join("\n")
    });
    format!(
        "//! Made by `cargo xtask reed-tables` from the finite-difference reed. Do not edit.\n\n\
         use super::bite::{{Bite, Lump}};\n\n\
         /// From a loose lip to a tight one.\n\
         #[rustfmt::skip]\n\
         pub(super) const BITES: [Bite; {}] = [\n{}];\n",
        rows.len(),
        rows.concat()
    )
}

fn main() -> std::io::Result<()> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../dsp/src/exciter/reed/tables.rs");
    std::fs::write(path, reed_tables())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_committed_tables_are_what_the_command_makes() {
        let committed = include_str!("../../../../dsp/src/exciter/reed/tables.rs");
        assert!(
            reed_tables().lines().eq(committed.lines()),
            "run `cargo xtask reed-tables`"
        );
    }

    #[test]
    fn the_two_springs_bend_as_the_whole_reed_does() {
        let mut beam = Beam::new(SECTIONS, RATE_HZ, Some(24e-3));
        let rests = close(&mut beam);
        let bite = Bite::of(&beam, &rests);
        // The figures of a static solution.
        assert!((bite.gap_m / 0.385e-3 - 1.0).abs() < 0.02, "{}", bite.gap_m);
        assert!((stiffness_pa_m(&rests[0], &rests[20]) / 6.9e6 - 1.0).abs() < 0.02);
        let knee_pa = (bite.gap_m - bite.curled_gap_m) * bite.free.stiffness_pa_m;
        for rest in rests {
            let free_m = bite.gap_m - rest.drop_pa / bite.free.stiffness_pa_m;
            let curled_m =
                bite.curled_gap_m - (rest.drop_pa - knee_pa) / bite.curled.stiffness_pa_m;
            let error_m = free_m.max(curled_m) - rest.gap_m;
            assert!(
                error_m.abs() < 0.04 * bite.gap_m,
                "{} Pa: {error_m}",
                rest.drop_pa
            );
        }
    }
}
