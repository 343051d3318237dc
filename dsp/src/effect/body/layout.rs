//! Where a body's modes lie.
//!
//! Above the few that have names, a body's modes overlap, and what matters is their statistics:
//! spacing, damping and random sign. They give each partial its own level, so that vibrato also
//! moves the timbre, and they ring briefly after every attack.

use std::f32::consts::FRAC_PI_2;

use super::designs::Wood;
use crate::primitive::lanes::LANES;
use crate::primitive::noise::scramble;

/// The first holds the named modes.
pub(super) const ROWS: usize = 16;
const CROWD: usize = (ROWS - 1) * LANES;
/// The crowd grows to its full strength over this many modes.
const ONSET_MODES: f32 = 16.0;

pub(super) type Eight = [f32; LANES];

#[derive(Clone, Copy, Default)]
pub(super) struct Row {
    pub hz: Eight,
    pub q: Eight,
    /// The peak gain that both sides share, and the one that they take with opposite signs.
    pub middle: Eight,
    pub side: Eight,
}

pub(super) struct Layout {
    /// None for a pickup.
    pub rows: Vec<Row>,
    /// The gain of the path beside the modes.
    pub direct: f32,
}

impl Layout {
    pub fn of(wood: Option<&Wood>) -> Self {
        let Some(wood) = wood else {
            return Self {
                rows: Vec::new(),
                direct: 1.0,
            };
        };
        let direct = (1.0 - wood.diffuse).sqrt();
        let mut rows = vec![Row::default(); ROWS];
        rows[0] = Row {
            hz: wood.named.map(|mode| mode[0]),
            q: wood.named.map(|mode| mode[1]),
            middle: wood.named.map(|mode| mode[2] * direct),
            side: [0.0; LANES],
        };
        let [lowest_hz, highest_hz] = wood.crowd_hz;
        let spacing = (highest_hz / lowest_hz).ln() / CROWD as f32;
        // A resonance passes π/2 times its bandwidth of noise, and the draws have a power of 1/3.
        let strength = (3.0 * wood.diffuse * spacing * wood.q / FRAC_PI_2).sqrt();
        let mut seed = wood.seed;
        let mut draw = || {
            seed = scramble(seed);
            seed as i32 as f32 / i32::MAX as f32
        };
        for index in 0..CROWD {
            let (row, lane) = (&mut rows[1 + index / LANES], index % LANES);
            let strength = strength * ((index + 1) as f32 / ONSET_MODES).min(1.0);
            row.hz[lane] = lowest_hz * ((index as f32 + 0.4 * draw()) * spacing).exp();
            row.q[lane] = wood.q * (1.0 + 0.25 * draw());
            row.middle[lane] = strength * draw();
            row.side[lane] = strength * draw();
        }
        Self { rows, direct }
    }
}
