//! A body's modes, as complex rotations beside a direct path.
//!
//! Above the few that have names, a body's modes overlap, and what matters is their statistics:
//! spacing, damping and random sign. They give each partial its own level, so that vibrato also
//! moves the timbre, and they ring briefly after every attack.

use std::f32::consts::{FRAC_PI_2, PI};

use fearless_simd::{Level, dispatch};

use super::Build;
use super::designs::Design;
use crate::effect::Frame;
use crate::primitive::lanes::*;
use crate::primitive::math::{exp, sin_cos_turns, smoothstep};
use crate::primitive::noise::scramble;

/// The first holds the named modes.
const ROWS: usize = 16;
const CROWD: usize = (ROWS - 1) * LANES;
/// The crowd grows to its full strength over this many modes.
const ONSET_MODES: f32 = 16.0;
/// Modes fade out between these shares of the rate.
const FADE_TURNS: [f32; 2] = [0.4, 0.47];

type Eight = [f32; LANES];

#[derive(Clone, Copy, Default)]
struct Layout {
    hz: Eight,
    q: Eight,
    /// The peak gain that both sides share, and the one that they take with opposite signs.
    middle: Eight,
    side: Eight,
}

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Row {
    rotation: [Eight; 2],
    inputs: [Eight; 2],
    /// For each side, the real and the imaginary part.
    state: [[Eight; 2]; 2],
}

pub(super) struct Modes {
    level: Level,
    layouts: [Layout; ROWS],
    rows: [Row; ROWS],
    /// None for a pickup.
    used: usize,
    direct: f32,
    /// The direct path, less half of what the modes pass at once, as in the trapezoidal rule.
    through: Frame,
}

impl Modes {
    pub fn new(level: Level) -> Self {
        Self {
            level,
            layouts: Default::default(),
            rows: Default::default(),
            used: 0,
            direct: 1.0,
            through: [1.0; 2],
        }
    }

    pub fn lay_out(&mut self, design: &Design) {
        let Some(wood) = &design.wood else {
            (self.used, self.direct) = (0, 1.0);
            return;
        };
        (self.used, self.direct) = (ROWS, (1.0 - wood.diffuse).sqrt());
        let [named, crowd @ ..] = &mut self.layouts;
        *named = Layout {
            hz: wood.named.map(|mode| mode[0]),
            q: wood.named.map(|mode| mode[1]),
            middle: wood.named.map(|mode| mode[2] * self.direct),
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
            let (layout, lane) = (&mut crowd[index / LANES], index % LANES);
            let strength = strength * ((index + 1) as f32 / ONSET_MODES).min(1.0);
            layout.hz[lane] = lowest_hz * ((index as f32 + 0.4 * draw()) * spacing).exp();
            layout.q[lane] = wood.q * (1.0 + 0.25 * draw());
            layout.middle[lane] = strength * draw();
            layout.side[lane] = strength * draw();
        }
    }

    pub fn tune(&mut self, build: Build) {
        dispatch!(self.level, simd => self.tune_rows(simd, build));
    }

    #[inline(always)]
    fn tune_rows<S: Simd>(&mut self, simd: S, build: Build) {
        self.through = [self.direct; 2];
        for (row, layout) in self.rows[..self.used].iter_mut().zip(&self.layouts) {
            let turns = Lanes::simd_from(simd, layout.hz) * build.turns_per_hz;
            let damping = turns * PI / (Lanes::simd_from(simd, layout.q) * build.sharpness);
            let (radius, (sin, cos)) = (exp(-damping), sin_cos_turns(turns.min(FADE_TURNS[1])));
            row.rotation = [*(radius * cos), *(radius * sin)];
            let fade = smoothstep((FADE_TURNS[1] - turns) / (FADE_TURNS[1] - FADE_TURNS[0]));
            // The power of each mode stays as its ring changes.
            let scale = (1.0 - radius) * fade * (2.0 * build.sharpness.sqrt());
            let middle = Lanes::simd_from(simd, layout.middle) * scale;
            let side = Lanes::simd_from(simd, layout.side) * scale * build.width;
            row.inputs = [*(middle + side), *(middle - side)];
            self.through[0] -= 0.5 * (middle + side).reduce_sum();
            self.through[1] -= 0.5 * (middle - side).reduce_sum();
        }
    }

    pub fn clear(&mut self) {
        for row in &mut self.rows {
            row.state = Default::default();
        }
    }

    pub fn flush(&mut self) {
        dispatch!(self.level, simd => self.flush_rows(simd));
    }

    #[inline(always)]
    fn flush_rows<S: Simd>(&mut self, simd: S) {
        for row in &mut self.rows[..self.used] {
            for part in row.state.as_flattened_mut() {
                *part = *flushed(Lanes::simd_from(simd, *part));
            }
        }
    }

    pub fn process(&mut self, frames: &mut [Frame]) {
        if self.used > 0 {
            dispatch!(self.level, simd => self.ring(simd, frames));
        }
    }

    #[inline(always)]
    fn ring<S: Simd>(&mut self, simd: S, frames: &mut [Frame]) {
        for frame in frames {
            let inputs = [splat(simd, frame[0]), splat(simd, frame[1])];
            let mut sums = [splat(simd, 0.0); 2];
            for row in &mut self.rows {
                let cos = Lanes::simd_from(simd, row.rotation[0]);
                let sin = Lanes::simd_from(simd, row.rotation[1]);
                for side in 0..2 {
                    let real = Lanes::simd_from(simd, row.state[side][0]);
                    let imaginary = Lanes::simd_from(simd, row.state[side][1]);
                    let driven = inputs[side] * Lanes::simd_from(simd, row.inputs[side]);
                    let turned = real.mul_add(cos, (-sin).mul_add(imaginary, driven));
                    row.state[side] = [*turned, *real.mul_add(sin, imaginary * cos)];
                    sums[side] += turned;
                }
            }
            for side in 0..2 {
                frame[side] = frame[side] * self.through[side] + sums[side].reduce_sum();
            }
        }
    }
}
