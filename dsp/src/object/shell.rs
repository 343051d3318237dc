//! Bells, bowls and glasses. No real one is quite round, so each mode splits into a pair, a
//! quarter of a wave apart around the rim, which beat.

use std::f64::consts::{FRAC_PI_4, FRAC_PI_6, PI};

use super::geometry::{Field, Geometry, Tuning};
use super::profile::{Profile, rows};
use crate::picture::Form;
use crate::primitive::noise::scramble;

const SPANS: usize = 32;
/// Where around the rim the lower of the first pair moves most.
const FLAW_TURNS: f64 = 0.14;
/// The level of a pickup on the rim, where every mode is at its largest.
const RIM_LEVEL: f64 = 1.4;

/// Modes with the same nodal circles, and ever more waves around the rim.
struct Family {
    first_waves: u32,
    /// The lowest ratios. The rest go on in steps like the last.
    ratios: &'static [f64],
    /// The shape for so many waves, from 0 at the rim to 1 near the crown.
    profile: fn(f64, f64) -> f64,
}

/// A hemisphere that bends without stretching, from its rim up to 60° of latitude.
fn hemisphere(waves: f64, height: f64) -> f64 {
    let half_angle = FRAC_PI_4 - height * FRAC_PI_6;
    (waves + (2.0 * half_angle).cos()) * half_angle.tan().powf(waves)
}

/// A wave up a bell's wall whose first node lies at `node`, and which fades toward the crown.
fn wall(height: f64, node: f64, nodes: f64) -> f64 {
    let above = (height - node) / (1.0 - node) * nodes;
    let halves = if height < node {
        0.5 * height / node
    } else {
        0.5 + 0.9 * above
    };
    (PI * halves).cos() * (1.0 - 0.6 * height)
}

/// Measured from a Tibetan bowl (recorded by the_very_Real_Horst, CC0).
pub(super) fn bowl() -> Geometry {
    let ratios = &[1.0, 2.946, 5.773, 9.273, 13.216, 17.55, 22.05, 26.7];
    assemble(
        24,
        &[Family {
            first_waves: 2,
            ratios,
            profile: hemisphere,
        }],
    )
}

/// Measured from a drinking glass (recorded for FreePats, CC0).
pub(super) fn glass() -> Geometry {
    let ratios = &[1.0, 2.865, 5.606, 8.569, 11.9, 15.27, 19.27];
    assemble(
        24,
        &[Family {
            first_waves: 2,
            ratios,
            profile: hemisphere,
        }],
    )
}

/// A minor-third church bell, tuned to its strike note. Its profiles are sketches that have the
/// nodal circles in their usual places.
pub(super) fn bell() -> Geometry {
    let hum = Family {
        first_waves: 2,
        ratios: &[0.5],
        profile: hemisphere,
    };
    // Tierce, nominal, twelfth and upper octave: the modes that a clapper drives.
    let ring = Family {
        first_waves: 3,
        ratios: &[1.189, 2.0, 2.997, 4.15, 5.43, 6.8, 8.24],
        profile: |_, height| wall(height, 0.5, 1.0),
    };
    // Prime, quint and major tenth.
    let waist = Family {
        first_waves: 2,
        ratios: &[1.0, 1.498, 2.52, 3.65, 4.95, 6.4, 7.9],
        profile: |waves, height| wall(height, if waves < 3.0 { 0.33 } else { 0.2 }, 1.0),
    };
    let two_circles = Family {
        first_waves: 2,
        ratios: &[2.61, 2.68, 3.33, 4.35, 5.6, 7.05],
        profile: |_, height| wall(height, 0.19, 2.0),
    };
    let three_circles = Family {
        first_waves: 2,
        ratios: &[3.85, 4.0, 4.55, 5.3, 6.25, 7.55, 9.05],
        profile: |_, height| wall(height, 0.18, 3.0),
    };
    assemble(14, &[hum, ring, waist, two_circles, three_circles])
}

impl Family {
    /// Each mode's ratio and its waves around the rim.
    fn modes(&self, most: usize) -> impl Iterator<Item = (f64, f64)> {
        let beyond = match *self.ratios {
            [.., before, last] => {
                Some((1..).map(move |step| last + (last - before) * f64::from(step)))
            }
            _ => None,
        };
        let ratios = self
            .ratios
            .iter()
            .copied()
            .chain(beyond.into_iter().flatten());
        ratios.zip((self.first_waves..).map(f64::from)).take(most)
    }
}

/// One of a pair.
struct Wave<'a> {
    family: &'a Family,
    ratio: f64,
    waves: f64,
    phase_turns: f64,
    split_share: f64,
    /// Gives it a mean square of one.
    scale: f64,
}

fn assemble(each_family: usize, families: &[Family]) -> Geometry {
    let mut modes = Vec::new();
    for family in families {
        for (ratio, waves) in family.modes(each_family) {
            let draw =
                |n: usize| f64::from(scramble((modes.len() + n) as u32)) / f64::from(u32::MAX);
            let (phase_turns, split_share) = match waves < 3.0 {
                true => (-waves * FLAW_TURNS, 1.0),
                false => (draw(0), 0.3 + 0.7 * draw(1)),
            };
            let heights = (0..SPANS).map(|span| (span as f64 + 0.5) / SPANS as f64);
            let squares: f64 = heights
                .map(|height| (family.profile)(waves, height).powi(2))
                .sum();
            modes.extend([0.0, 1.0].map(|upper| Wave {
                family,
                ratio,
                waves,
                phase_turns: phase_turns - 0.25 * upper,
                split_share: split_share * upper,
                scale: (2.0 * SPANS as f64 / squares).sqrt(),
            }));
        }
    }
    modes.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
    let column = |pick: fn(&Wave) -> f64| rows(modes.iter().map(pick));
    let profile = Profile::new(modes.len(), SPANS, |mode, height| modes[mode].shape(height));
    let field = Field::Shell(
        profile,
        column(|mode| mode.waves),
        column(|mode| mode.phase_turns),
    );
    let tuning = Tuning::Split(column(|mode| mode.ratio), column(|mode| mode.split_share));
    Geometry {
        levels: column(|mode| RIM_LEVEL / mode.shape(0.0)),
        ..Geometry::new(Form::Rim, modes.len(), tuning, field)
    }
}

impl Wave<'_> {
    fn shape(&self, height: f64) -> f64 {
        (self.family.profile)(self.waves, height) * self.scale
    }
}
