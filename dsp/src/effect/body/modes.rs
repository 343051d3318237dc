//! A body's modes, as complex rotations beside a direct path.

use std::f32::consts::PI;

use fearless_simd::{Level, dispatch};

use super::Build;
use super::layout::{Eight, Layout, MOST_ROWS};
use crate::effect::Frame;
use crate::primitive::lanes::*;
use crate::primitive::math::{exp, sin_cos_turns, smoothstep};

/// Modes fade out between these shares of the rate.
const FADE_TURNS: [f32; 2] = [0.4, 0.47];

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Row {
    rotation: [Eight; 2],
    inputs: [Eight; 2],
    /// What the input adds to the imaginary part, on both sides.
    quadrature: Eight,
    /// For each side, the real and the imaginary part.
    state: [[Eight; 2]; 2],
}

pub(super) struct Modes {
    level: Level,
    rows: [Row; MOST_ROWS],
    /// None for a pickup.
    used: usize,
    /// The direct path, less half of what the modes pass at once, as in the trapezoidal rule.
    through: Frame,
}

impl Modes {
    pub fn new(level: Level) -> Self {
        Self {
            level,
            rows: Default::default(),
            used: 0,
            through: [1.0; 2],
        }
    }

    pub fn tune(&mut self, layout: &Layout, build: Build) {
        dispatch!(self.level, simd => self.tune_rows(simd, layout, build));
    }

    #[inline(always)]
    fn tune_rows<S: Simd>(&mut self, simd: S, layout: &Layout, build: Build) {
        (self.used, self.through) = (layout.rows.len(), [layout.direct; 2]);
        for (row, layout) in self.rows.iter_mut().zip(&layout.rows) {
            let turns = Lanes::simd_from(simd, layout.hz) * build.turns_per_hz;
            let sharpness: Eight =
                std::array::from_fn(|mode| layout.sharpness(mode, build.sharpness));
            let sharpness = Lanes::simd_from(simd, sharpness);
            let damping = turns * PI / (Lanes::simd_from(simd, layout.q) * sharpness);
            let (radius, (sin, cos)) = (exp(-damping), sin_cos_turns(turns.min(FADE_TURNS[1])));
            row.rotation = [*(radius * cos), *(radius * sin)];
            let fade = smoothstep((FADE_TURNS[1] - turns) / (FADE_TURNS[1] - FADE_TURNS[0]));
            // The power of each mode stays as its ring changes.
            let scale = (1.0 - radius) * fade * (sharpness.sqrt() * 2.0);
            let middle = Lanes::simd_from(simd, layout.middle) * scale;
            let side = Lanes::simd_from(simd, layout.side) * scale * build.width;
            row.inputs = [*(middle + side), *(middle - side)];
            row.quadrature = *(Lanes::simd_from(simd, layout.quadrature) * scale);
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
        if self.used > 0 || self.through != [1.0; 2] {
            dispatch!(self.level, simd => self.ring(simd, frames));
        }
    }

    #[inline(always)]
    fn ring<S: Simd>(&mut self, simd: S, frames: &mut [Frame]) {
        for frame in frames {
            let inputs = [splat(simd, frame[0]), splat(simd, frame[1])];
            let mut sums = [splat(simd, 0.0); 2];
            for row in &mut self.rows[..self.used] {
                let quadrature = Lanes::simd_from(simd, row.quadrature);
                let cos = Lanes::simd_from(simd, row.rotation[0]);
                let sin = Lanes::simd_from(simd, row.rotation[1]);
                for side in 0..2 {
                    let real = Lanes::simd_from(simd, row.state[side][0]);
                    let imaginary = Lanes::simd_from(simd, row.state[side][1]);
                    let driven = inputs[side] * Lanes::simd_from(simd, row.inputs[side]);
                    let turned = real.mul_add(cos, (-sin).mul_add(imaginary, driven));
                    row.state[side] = [
                        *turned,
                        *real.mul_add(sin, imaginary.mul_add(cos, inputs[side] * quadrature)),
                    ];
                    sums[side] += turned;
                }
            }
            for side in 0..2 {
                frame[side] = frame[side] * self.through[side] + sums[side].reduce_sum();
            }
        }
    }
}
