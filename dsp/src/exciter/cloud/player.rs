//! Plays one piece of a clip: at any speed, under a window, and on past its end if asked.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4};

use super::kernel::{KERNELS, Kernel, MOST_TAPS};
use crate::controls::LONGEST_BLOCK;
use crate::primitive::lanes::*;
use crate::primitive::math::{polynomial, smoothstep};
use crate::primitive::xorshift::Xorshift;
use crate::texture::{Clip, ORDER, Tail};

/// Positions count samples in units of 2⁻³², which adds up alike however a block is split.
const ONE: f32 = 4_294_967_296.0;
/// The most samples of a clip for each one of the output; no more than the shortest kernel has.
const FASTEST_STEP: f32 = 16.0;
pub(super) const SCRATCH: usize = LONGEST_BLOCK * FASTEST_STEP as usize + 2 * MOST_TAPS + 1;

/// A piece of a clip. Lengths are in its samples.
#[derive(Clone, Copy, Default)]
pub(in crate::exciter) struct Piece {
    /// Which of the source's clips.
    pub clip: u8,
    pub start: u32,
    /// Its whole length, with both fades.
    pub length: f32,
    pub rise: f32,
    pub fall: f32,
    /// Whether the rise and the fall cross with the same signal, and so must sum to one.
    pub joins: [bool; 2],
    /// The tail that takes over, and after how many samples.
    pub tail: Option<(u16, u32)>,
    pub gain: f32,
    /// From -1 on the left to 1 on the right.
    pub pan: f32,
    /// Its own speed, as a ratio to the voice's.
    pub detune: f32,
}

/// The prediction that carries a piece on.
#[derive(Clone, Copy)]
pub(super) struct Extension {
    /// How far the piece's samples are known, and the last of them.
    made: i64,
    past: [f32; MOST_TAPS],
    level: f32,
    random: Xorshift,
}

impl Extension {
    pub fn new(seed: u32) -> Self {
        Self {
            made: 0,
            past: [0.0; MOST_TAPS],
            level: 1.0,
            random: Xorshift::new(seed),
        }
    }

    /// Overwrites what lies past `real` in `samples`, which begin at `first`.
    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, tail: &Tail, real: i64, first: i64, samples: &mut [f32]) {
        let end = first + samples.len() as i64;
        if end <= real {
            return;
        }
        let from = ((self.made.max(real) - first) as usize).clamp(MOST_TAPS, samples.len());
        if self.made > real {
            samples[from - MOST_TAPS..from].copy_from_slice(&self.past);
        }
        for at in from..samples.len() {
            let predicted = dot(simd, &samples[at - ORDER..at], tail.weights.as_chunks().0);
            let next = predicted + tail.drive * self.level * self.random.signed();
            samples[at] = flush(next);
            self.level = flush(self.level * tail.decay);
        }
        (self.past).copy_from_slice(&samples[samples.len() - MOST_TAPS..]);
        self.made = end;
    }
}

#[inline(always)]
fn flush(x: f32) -> f32 {
    if x.abs() > NEGLIGIBLE { x } else { 0.0 }
}

#[inline(always)]
fn dot<S: Simd>(simd: S, samples: &[f32], weights: &[[f32; LANES]]) -> f32 {
    let mut sum = splat(simd, 0.0);
    for (samples, weights) in samples.as_chunks::<LANES>().0.iter().zip(weights) {
        sum = Lanes::simd_from(simd, *samples).mul_add(Lanes::simd_from(simd, *weights), sum);
    }
    sum.reduce_sum()
}

#[derive(Clone, Copy, Default)]
pub(in crate::exciter) struct Player {
    pub piece: Piece,
    /// From the piece's start; negative while it waits.
    position: i64,
    step: i64,
    kernel: u8,
    /// The gains of the middle and of the side.
    gains: [f32; 2],
}

impl Player {
    /// Starts `delay` output samples from now. `pace` is seconds of a clip for each such sample.
    pub(super) fn new(piece: Piece, clip: &Clip, pace: f32, delay: f32) -> Self {
        let (sin, cos) = (piece.pan * FRAC_PI_4).sin_cos();
        let mut player = Self {
            piece,
            gains: [piece.gain * cos, piece.gain * sin],
            ..Self::default()
        };
        player.set_pace(clip, pace);
        player.position = (-delay * player.step as f32) as i64;
        player.kernel = Kernel::index(player.step as f32 / ONE);
        player
    }

    #[inline(always)]
    pub(super) fn set_pace(&mut self, clip: &Clip, pace: f32) {
        self.step = ((pace * clip.rate_hz() * self.piece.detune).min(FASTEST_STEP) * ONE) as i64;
    }

    /// How many of its samples have passed.
    #[inline(always)]
    pub fn position(&self) -> f32 {
        self.position as f32 / ONE
    }

    /// Adds its next samples to the middle and the side.
    #[inline(always)]
    pub(super) fn render<S: Simd>(
        &mut self,
        simd: S,
        clip: &Clip,
        extension: Option<(&mut Extension, &Tail)>,
        scratch: &mut [f32; SCRATCH],
        output: &mut [[f32; LONGEST_BLOCK]; 2],
        count: usize,
    ) {
        let kernel = &KERNELS[usize::from(self.kernel)];
        let lead = if extension.is_some() { MOST_TAPS } else { 0 };
        let whole = self.position >> 32;
        let last = (self.position + self.step * (count as i64 - 1)) >> 32;
        let first = whole + 1 - (kernel.taps / 2 + lead) as i64;
        let samples = &mut scratch[..(last - whole) as usize + kernel.taps + lead];
        read(clip, i64::from(self.piece.start) + first, samples);
        if let (Some((extension, tail)), Some((_, real))) = (extension, self.piece.tail) {
            extension.apply(simd, tail, real.into(), first, samples);
        }

        for from in (0..count).step_by(LANES) {
            let (mut heard, mut places) = ([0.0; LANES], [0.0; LANES]);
            for (heard, place) in heard.iter_mut().zip(&mut places).take(count - from) {
                let near = &samples[((self.position >> 32) - whole) as usize + lead..];
                *heard = dot(simd, near, kernel.row(self.position as u32));
                *place = self.position as f32;
                self.position += self.step;
            }
            let places = Lanes::simd_from(simd, places) * ONE.recip();
            let heard = Lanes::simd_from(simd, heard) * self.window(places);
            for (channel, gain) in output.iter_mut().zip(self.gains) {
                let row = &mut channel.as_chunks_mut::<LANES>().0[from / LANES];
                *row = *heard.mul_add(gain, Lanes::simd_from(simd, *row));
            }
        }
    }

    #[inline(always)]
    fn window<S: Simd>(&self, places: Lanes<S>) -> Lanes<S> {
        let piece = &self.piece;
        fade(places * piece.rise.recip(), piece.joins[0])
            * fade((piece.length - places) * piece.fall.recip(), piece.joins[1])
    }
}

/// Rises from zero to one with level ends. Against its mirror image it keeps the sum of the
/// amplitudes if it `joins`, and of the powers if not.
#[inline(always)]
fn fade<S: Simd>(share: Lanes<S>, joins: bool) -> Lanes<S> {
    const QUARTER_SINE: [f32; 3] = [0.0708, -0.6416, FRAC_PI_2];
    let share = smoothstep(share);
    if joins {
        share
    } else {
        share * polynomial(share * share, QUARTER_SINE)
    }
}

/// Copies a clip's samples from `first` on, with zeros where it has none.
#[inline(always)]
fn read(clip: &Clip, first: i64, samples: &mut [f32]) {
    let (before, rest) = samples.split_at_mut(((-first).max(0) as usize).min(samples.len()));
    let steps = clip.steps().get(first.max(0) as usize..).unwrap_or(&[]);
    let (within, after) = rest.split_at_mut(steps.len().min(rest.len()));
    before.fill(0.0);
    after.fill(0.0);
    let step = clip.step();
    for (sample, &steps) in within.iter_mut().zip(steps) {
        *sample = f32::from(steps) * step;
    }
}
