//! The room: diffusers into a feedback network of sixteen delays.
//!
//! The mixing matrix turns slowly. That smears the network's modes, so nothing rings like metal,
//! while the loop stays lossless and its delays, and so every pitch, stay fixed.

use std::array::from_fn;
use std::f32::consts::{FRAC_PI_2, TAU};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, f32x16};

use super::ring::{Rings, Taps};
use super::{Blend, Fader, Frame, flush};
use crate::patch::{Param, Patch};

const MIX: Param = Param::named("room.mix");
const SIZE: Param = Param::named("room.size");
const DECAY: Param = Param::named("room.decay");
const DAMPING: Param = Param::named("room.damping");
const PREDELAY: Param = Param::named("room.predelay");
const DISTANCE: Param = Param::named("room.distance");

const LINES: usize = 16;
const PAIRS: usize = LINES / 2;
/// The delays of the largest room, with no simple ratio between any two.
const DELAYS_MS: [f32; LINES] = [
    31.7, 149.3, 43.1, 113.9, 57.7, 89.3, 37.3, 127.1, 79.1, 47.9, 137.9, 67.3, 101.3, 53.3, 163.1,
    73.7,
];
const SMALLEST_SCALE: f32 = 0.2;
const DIFFUSERS_MS: [Frame; 4] = [[1.93, 2.27], [3.71, 4.13], [6.47, 5.81], [10.9, 11.7]];
const DIFFUSION: f32 = 0.62;
/// How fast each pair of lines is turned into each other, in the largest room.
const TURNS_HZ: [f32; PAIRS] = [0.31, -0.43, 0.53, -0.23, 0.67, -0.37, 0.19, -0.59];
/// Above about this frequency the treble's decay time holds.
const TREBLE_HZ: f32 = 5000.0;
/// The treble's decay time at full damping, as a share of the bass's.
const DAMPED_SHARE: f32 = 0.08;
/// Two orthogonal patterns, so that the sides are uncorrelated.
const SIDES: [[f32; LINES]; 2] = [
    [
        1., 1., -1., 1., -1., -1., 1., 1., 1., -1., -1., -1., 1., -1., 1., -1.,
    ],
    [
        1., -1., -1., -1., -1., 1., 1., -1., 1., 1., -1., 1., 1., 1., 1., 1.,
    ],
];

/// The direct sound falls with distance and the room's does not: by 14 dB over the whole travel.
const FARTHEST_RATIO: f32 = 5.0;

/// `room.mix`, as it is at the listener's distance. Dry stays dry.
pub(super) fn mix(patch: &Patch) -> f32 {
    let (mix, distance) = (patch.get(MIX), patch.get(DISTANCE));
    if distance == 0.0 {
        return mix;
    }
    let (wet, dry) = (mix * FRAC_PI_2).sin_cos();
    (wet * FARTHEST_RATIO.powf(distance)).atan2(dry.max(0.0)) / FRAC_PI_2
}

pub(super) struct Room {
    rate_hz: f32,
    level: Level,
    blend: Blend,
    send: Fader,
    predelays: Rings<2>,
    predelay_taps: Taps<2>,
    diffusers: [([usize; 2], Rings<2>); 4],
    lines: Rings<LINES>,
    taps: Taps<LINES>,
    /// The size, decay and damping that the gains were made for.
    tuned_for: [f32; 3],
    delays: [usize; LINES],
    send_gain: f32,
    bass_gains: [f32; LINES],
    treble_gains: [f32; LINES],
    lows: [f32; LINES],
    low_share: f32,
    turn: [[f32; PAIRS]; 2],
    turn_step: [[f32; PAIRS]; 2],
}

impl Room {
    pub fn new(rate_hz: f32, level: Level) -> Self {
        let samples = |ms: f32| ms * rate_hz / 1000.0;
        let diffuser = |ms: Frame| {
            let delays = ms.map(|ms| samples(ms).round() as usize);
            (delays, Rings::new(samples(ms[0].max(ms[1]))))
        };
        let warped = (std::f32::consts::PI * (TREBLE_HZ / rate_hz).min(0.4)).tan();

        Self {
            rate_hz,
            level,
            blend: Blend::default(),
            send: Fader::default(),
            predelays: Rings::new(samples(PREDELAY.maximum())),
            predelay_taps: Taps::new(rate_hz),
            diffusers: DIFFUSERS_MS.map(diffuser),
            lines: Rings::new(samples(DELAYS_MS.into_iter().fold(0.0, f32::max))),
            taps: Taps::new(rate_hz),
            tuned_for: [f32::NAN; 3],
            delays: [1; LINES],
            send_gain: 0.0,
            bass_gains: [0.0; LINES],
            treble_gains: [0.0; LINES],
            lows: [0.0; LINES],
            low_share: warped / (1.0 + warped),
            turn: [[0.0; PAIRS]; 2],
            turn_step: [[0.0; PAIRS]; 2],
        }
    }

    /// Time to fall by 120 dB.
    pub fn tail_s(patch: &Patch) -> f32 {
        if patch.is_on(MIX) {
            2.0 * patch.get(DECAY) + patch.get(PREDELAY) / 1000.0
        } else {
            0.0
        }
    }

    /// The longest that its output can pause while sound is still inside.
    pub fn pause_s(patch: &Patch) -> f32 {
        patch.get(PREDELAY) / 1000.0
    }

    pub fn control(&mut self, patch: &Patch, waking: bool) {
        let starting = self.blend.control(mix(patch), waking, self.rate_hz);
        if !self.blend.running {
            return;
        }
        if starting {
            self.empty();
        }
        self.tune([patch.get(SIZE), patch.get(DECAY), patch.get(DAMPING)]);
        self.send.aim(self.send_gain, starting);
        self.taps.aim(self.delays, starting);
        let predelay = (patch.get(PREDELAY) * self.rate_hz / 1000.0) as usize;
        self.predelay_taps.aim([predelay.max(1); 2], starting);
        self.lows = self.lows.map(flush);
        for pair in 0..PAIRS {
            let size = self.turn[0][pair].hypot(self.turn[1][pair]);
            self.turn.iter_mut().for_each(|part| part[pair] /= size);
        }
    }

    fn empty(&mut self) {
        self.lines.clear();
        self.predelays.clear();
        for (_, rings) in &mut self.diffusers {
            rings.clear();
        }
        self.lows = [0.0; LINES];
        self.turn = [
            from_fn(|pair| (pair as f32).cos()),
            from_fn(|pair| (pair as f32).sin()),
        ];
    }

    fn tune(&mut self, settings: [f32; 3]) {
        if std::mem::replace(&mut self.tuned_for, settings) == settings {
            return;
        }
        let [size, decay_s, damping] = settings;
        let scale = SMALLEST_SCALE.powf(1.0 - size);
        // A smaller room has fewer modes, further apart, and they need more smearing.
        let steps = TURNS_HZ.map(|hz| TAU * hz / (scale * self.rate_hz));
        self.turn_step = [steps.map(f32::cos), steps.map(f32::sin)];
        let delays_s = DELAYS_MS.map(|ms| ms / 1000.0 * scale);
        let gains = |decay_s: f32| delays_s.map(|delay_s| 0.001f32.powf(delay_s / decay_s));
        self.delays = delays_s.map(|delay_s| (delay_s * self.rate_hz).round() as usize);
        self.bass_gains = gains(decay_s);
        self.treble_gains = gains(decay_s * DAMPED_SHARE.powf(damping));
        // Keeps the room about as loud as the dry sound, however long it rings.
        let kept = self.bass_gains.iter().map(|gain| gain * gain).sum::<f32>() / LINES as f32;
        self.send_gain = ((1.0 - kept) / LINES as f32).sqrt();
    }

    pub fn process(&mut self, frames: &mut [Frame]) {
        if self.blend.running {
            dispatch!(self.level, simd => self.ring(simd, frames));
        }
    }

    #[inline(always)]
    fn ring<S: Simd>(&mut self, simd: S, frames: &mut [Frame]) {
        for frame in frames {
            let (sent, gain) = (self.blend.send(*frame), self.send.next());
            let mut input = self.predelay_taps.read(&self.predelays);
            self.predelays.push([sent[0] * gain, sent[1] * gain]);
            for (delays, rings) in &mut self.diffusers {
                input = diffuse(input, delays, rings);
            }
            let output = self.circulate(simd, input);
            self.blend.mix(frame, output);
        }
    }

    #[inline(always)]
    fn circulate<S: Simd>(&mut self, simd: S, [left, right]: Frame) -> Frame {
        let waves = f32x16::simd_from(simd, self.taps.read(&self.lines));
        let output = [
            (waves * f32x16::simd_from(simd, SIDES[0])).reduce_sum(),
            (waves * f32x16::simd_from(simd, SIDES[1])).reduce_sum(),
        ];
        let lows = f32x16::simd_from(simd, self.lows);
        let step = (waves - lows) * self.low_share;
        let low = lows + step;
        self.lows = *(low + step);
        let treble = (waves - low) * f32x16::simd_from(simd, self.treble_gains);
        let (a, b) = (low * f32x16::simd_from(simd, self.bass_gains) + treble).split();

        let (cos, sin) = (
            f32x8::simd_from(simd, self.turn[0]),
            f32x8::simd_from(simd, self.turn[1]),
        );
        let step_cos = f32x8::simd_from(simd, self.turn_step[0]);
        let step_sin = f32x8::simd_from(simd, self.turn_step[1]);
        self.turn = [
            *(cos * step_cos - sin * step_sin),
            *(cos * step_sin + sin * step_cos),
        ];
        let turned = (a * cos - b * sin).combine(a * sin + b * cos);
        let input = f32x16::splat(simd, left).zip_low(f32x16::splat(simd, right));
        self.lines.push(*(hadamard(turned) + input));
        output
    }
}

/// A Schroeder allpass on each side.
#[inline(always)]
fn diffuse(input: Frame, delays: &[usize; 2], rings: &mut Rings<2>) -> Frame {
    let delayed = rings.read(delays);
    let inner = [
        input[0] + DIFFUSION * delayed[0],
        input[1] + DIFFUSION * delayed[1],
    ];
    rings.push(inner);
    [
        delayed[0] - DIFFUSION * inner[0],
        delayed[1] - DIFFUSION * inner[1],
    ]
}

/// Mixes every line into every other, and keeps the energy.
#[inline(always)]
fn hadamard<S: Simd>(mut waves: f32x16<S>) -> f32x16<S> {
    for _ in 0..LINES.ilog2() {
        let (low, high) = waves.split();
        let (low, high) = (low + high).interleave(low - high);
        waves = low.combine(high);
    }
    waves * 0.25
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::controls::TICK_SAMPLES;
    use crate::testing::{Spectrum, patch, rms};

    fn response(rate_hz: f32, settings: &[(&str, &str)]) -> [Vec<f32>; 2] {
        let patch = patch(&[&[("room.mix", "1")], settings].concat());
        let mut room = Room::new(rate_hz, Level::new());
        let mut frames = vec![[0.0; 2]; 2 * rate_hz as usize];
        frames[0] = [1.0; 2];
        for (tick, frames) in frames.chunks_mut(TICK_SAMPLES).enumerate() {
            room.control(&patch, tick == 0);
            room.process(frames);
        }
        [0, 1].map(|side| frames.iter().map(|frame| frame[side]).collect())
    }

    #[test]
    fn it_decays_as_asked_at_the_level_of_the_dry_sound() {
        for (rate_hz, size) in [(44_100.0, "0"), (48_000.0, "1"), (96_000.0, "0.5")] {
            let settings = [
                ("room.decay", "2"),
                ("room.damping", "0"),
                ("room.size", size),
            ];
            let [left, _] = response(rate_hz, &settings);
            let level_db = |from_s: f32| {
                20.0 * rms(&left[(from_s * rate_hz) as usize..][..rate_hz as usize / 4]).log10()
            };
            assert!(
                (level_db(0.5) - level_db(1.5) - 30.0).abs() < 1.5,
                "size {size}"
            );
            let energy_db = 10.0 * left.iter().map(|x| x * x).sum::<f32>().log10();
            assert!(energy_db.abs() < 1.5, "size {size}: {energy_db}");
        }
    }

    /// Gaussian noise has a kurtosis of 3, and the tallest of its spectral peaks stands about
    /// 10 dB above their mean. Flutter raises the first and a ringing mode the second.
    #[test]
    fn its_tail_is_like_noise_and_differs_between_the_sides() {
        for size in ["0", "0.5", "1"] {
            let settings = [
                ("room.decay", "10"),
                ("room.damping", "0"),
                ("room.size", size),
            ];
            let [left, right] =
                response(48_000.0, &settings).map(|side| side[24_000..48_000].to_vec());
            let power = rms(&left).powi(2);
            let kurtosis = left.iter().map(|x| x.powi(4)).sum::<f32>() / (24_000.0 * power * power);
            assert!(kurtosis < 3.4, "size {size}: {kurtosis}");
            let shared =
                left.iter().zip(&right).map(|(l, r)| l * r).sum::<f32>() / (24_000.0 * power);
            assert!(shared.abs() < 0.1, "size {size}: {shared}");
            let powers: Vec<f64> = Spectrum::of(&left, 48_000.0)
                .levels
                .iter()
                .map(|x| x * x)
                .collect();
            let mean = powers.iter().sum::<f64>() / powers.len() as f64;
            let tallest_db = 10.0 * (powers.iter().copied().fold(0.0, f64::max) / mean).log10();
            assert!(tallest_db < 13.0, "size {size}: {tallest_db}");
        }
    }

    #[test]
    fn damping_darkens_the_tail() {
        let centroid_hz = |damping| {
            Spectrum::of(
                &response(48_000.0, &[("room.damping", damping)])[0][24_000..],
                48_000.0,
            )
            .centroid_hz()
        };
        assert!(centroid_hz("0.8") < 0.25 * centroid_hz("0"));
    }
}
