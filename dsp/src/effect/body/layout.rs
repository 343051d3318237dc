//! Where a body's modes lie.
//!
//! Above the few that have names, a body's modes overlap, and what matters is their statistics:
//! spacing, damping and random sign. They give each partial its own level, so that vibrato also
//! moves the timbre, and they ring briefly after every attack.

use std::f32::consts::FRAC_PI_2;

use super::designs::Wood;
use crate::patch::MeasuredBody;
use crate::primitive::lanes::LANES;
use crate::primitive::noise::{chance, scramble};

/// The first holds the named modes.
const DRAWN_ROWS: usize = 16;
const CROWD: usize = (DRAWN_ROWS - 1) * LANES;
pub(super) const MOST_ROWS: usize = MeasuredBody::MOST_MODES / LANES;
/// How far a measured mode's gain differs between the sides, at full width.
const MEASURED_SIDE: f32 = 0.5;
/// `body.resonance` is the wood's loss. A measured body's lowest modes are its air's, and keep their
/// measured ring: the wood's share grows between these multiples of its first mode.
const WOODEN_MULTIPLES: [f32; 2] = [2.0, 4.0];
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
    /// The imaginary part of the shared gain.
    pub quadrature: Eight,
    /// How far a mode keeps its ring whatever the resonance, from 0 to 1.
    pub airy: Eight,
}

impl Row {
    /// What multiplies one mode's Q, where `sharpness` does the wood's.
    #[inline(always)]
    pub fn sharpness(&self, mode: usize, sharpness: f32) -> f32 {
        sharpness + (1.0 - sharpness) * self.airy[mode]
    }
}

pub(super) struct Layout {
    /// None for a pickup.
    pub rows: Vec<Row>,
    /// The gain of the path beside the modes.
    pub direct: f32,
}

impl Layout {
    /// With room for any measured body.
    pub fn empty() -> Self {
        Self {
            rows: Vec::with_capacity(MOST_ROWS),
            direct: 1.0,
        }
    }

    /// Takes a measured body's modes, without allocating. A measurement has one channel, so what
    /// differs between the sides is drawn by chance; their sum is the measurement.
    pub fn measure(&mut self, body: &MeasuredBody) {
        self.rows.clear();
        self.direct = body.direct();
        let all_hz = body.modes().iter().map(|mode| mode.hz);
        let first_hz = all_hz.fold(f32::INFINITY, f32::min);
        let [air_hz, wood_hz] = WOODEN_MULTIPLES.map(|multiple| multiple * first_hz);
        for modes in body.modes().chunks(LANES) {
            let mut row = Row {
                hz: [1000.0; LANES],
                q: [1.0; LANES],
                ..Row::default()
            };
            for (lane, mode) in modes.iter().enumerate() {
                (row.hz[lane], row.q[lane]) = (mode.hz, mode.q);
                [row.middle[lane], row.quadrature[lane]] = mode.gain;
                row.airy[lane] = ((wood_hz - mode.hz) / (wood_hz - air_hz)).clamp(0.0, 1.0);
                let luck = chance(self.rows.len() as u32, lane as u32);
                row.side[lane] = luck * mode.gain[0].hypot(mode.gain[1]) * MEASURED_SIDE;
            }
            self.rows.push(row);
        }
    }

    pub fn of(wood: Option<&Wood>) -> Self {
        let Some(wood) = wood else {
            return Self {
                rows: Vec::new(),
                direct: 1.0,
            };
        };
        let direct = (1.0 - wood.diffuse).sqrt();
        let mut rows = vec![Row::default(); DRAWN_ROWS];
        rows[0] = Row {
            hz: wood.named.map(|mode| mode[0]),
            q: wood.named.map(|mode| mode[1]),
            middle: wood.named.map(|mode| mode[2] * direct),
            ..Row::default()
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
