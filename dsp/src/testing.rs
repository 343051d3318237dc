//! The tests' shared rig and measurements.

use fearless_simd::Level;
use realfft::RealFftPlanner;

use crate::controls::{Controls, TICK_SAMPLES, Varied};
use crate::primitive::lanes::*;
use crate::{Assets, Engine, Note, Param, Patch};

#[cfg(target_arch = "x86_64")]
pub type Native = fearless_simd::Sse2;
#[cfg(target_arch = "aarch64")]
pub type Native = fearless_simd::Neon;

/// The vector level that every processor of this architecture has, and that needs no dispatch.
pub fn native() -> Native {
    #[cfg(target_arch = "x86_64")]
    return Level::baseline().as_sse2().unwrap();
    #[cfg(target_arch = "aarch64")]
    return Level::baseline().as_neon().unwrap();
}

/// A dry default patch with these values, typed as in `--set`.
pub fn patch(settings: &[(&str, &str)]) -> Patch {
    let mut patch = Patch::default();
    for (id, text) in [("limiter", "off"), ("spread", "0"), ("room.mix", "0")]
        .iter()
        .chain(settings)
    {
        let param = Param::find(id).unwrap_or_else(|| panic!("no parameter {id}"));
        patch.set(param, param.parse(text).unwrap());
    }
    patch
}

/// An engine that holds one note from its first sample.
pub fn playing(patch: &Patch, rate_hz: f32, key: u8, velocity: u8) -> Engine {
    let mut engine = Engine::new(rate_hz);
    engine.load(patch);
    engine.note_on(Note::new(0, key), f32::from(velocity) / 127.0);
    engine
}

/// The engine's next samples, with the channels averaged. Fails if a voice blew up.
pub fn record(engine: &mut Engine, seconds: f32) -> Vec<f32> {
    let mut left = vec![0.0; (seconds * engine.rate_hz()) as usize];
    let mut right = left.clone();
    engine.process(&mut left, &mut right);
    assert_eq!(engine.voice_resets(), 0);
    left.iter().zip(right).map(|(l, r)| 0.5 * (l + r)).collect()
}

/// Drives one model directly, without an engine.
pub struct Scene {
    pub patch: Patch,
    pub assets: Assets,
}

impl Scene {
    pub fn new(settings: &[(&str, &str)]) -> Self {
        Self {
            patch: patch(settings),
            assets: Assets::default(),
        }
    }

    /// A regular tick of a note that starts in every lane at tick zero, and is held.
    pub fn controls(&self, rate_hz: f32, pitch_hz: f32, tick: usize) -> Controls<'_, Native> {
        let simd = native();
        let (first, tick_s) = (Mask::splat(simd, tick == 0), TICK_SAMPLES as f32 / rate_hz);
        Controls {
            simd,
            rate_hz,
            tick_samples: TICK_SAMPLES as f32,
            elapsed_s: tick_s,
            patch: &self.patch,
            varied: &Varied::NONE,
            assets: &self.assets,
            opening: tick == 0,
            active: Mask::splat(simd, true),
            started: first,
            struck: first,
            slurred: Mask::splat(simd, false),
            held: Mask::splat(simd, true),
            seeds: &[1, 2, 3, 4, 5, 6, 7, 8],
            key: splat(simd, 69.0 + 12.0 * (pitch_hz / 440.0).log2()),
            pitch_hz: splat(simd, pitch_hz),
            velocity: splat(simd, 0.8),
            dynamics: splat(simd, 0.8),
            damper: splat(simd, 0.0),
            age_s: splat(simd, tick as f32 * tick_s),
            vibrato_cents: splat(simd, 0.0),
        }
    }
}

pub fn key_hz(key: f32) -> f32 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

pub fn cents(hz: f32, reference_hz: f32) -> f32 {
    1200.0 * (hz / reference_hz).log2()
}

pub fn rms(samples: &[f32]) -> f32 {
    (samples.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>() / samples.len() as f64).sqrt()
        as f32
}

/// A Hann-windowed spectrum, padded for interpolation.
pub struct Spectrum {
    /// The amplitude of a sine at each bin.
    pub levels: Vec<f64>,
    pub bin_hz: f32,
}

impl Spectrum {
    pub fn of(samples: &[f32], rate_hz: f32) -> Self {
        let (length, size) = (
            samples.len() as f64,
            (4 * samples.len()).next_power_of_two(),
        );
        let fft = RealFftPlanner::<f64>::new().plan_fft_forward(size);
        let (mut input, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
        for (n, (slot, &sample)) in input.iter_mut().zip(samples).enumerate() {
            *slot = f64::from(sample) * (std::f64::consts::PI * n as f64 / length).sin().powi(2);
        }
        fft.process(&mut input, &mut bins).unwrap();
        Self {
            levels: bins.iter().map(|bin| bin.norm() * 4.0 / length).collect(),
            bin_hz: rate_hz / size as f32,
        }
    }

    /// The frequency and amplitude of the strongest peak within `cents` of `hz`.
    pub fn peak_near(&self, hz: f32, cents: f32) -> (f32, f32) {
        let bin = |side: f32| (hz * (side * cents / 1200.0).exp2() / self.bin_hz).round() as usize;
        let bins = bin(-1.0).max(1)..=bin(1.0).min(self.levels.len() - 2);
        let top = bins
            .max_by(|&a, &b| self.levels[a].total_cmp(&self.levels[b]))
            .unwrap();
        let [before, at, after] = [top - 1, top, top + 1].map(|k| self.levels[k].max(1e-30).ln());
        let offset = (0.5 * (before - after) / (before - 2.0 * at + after)).clamp(-1.0, 1.0);
        (
            (top as f64 + offset) as f32 * self.bin_hz,
            self.levels[top] as f32,
        )
    }

    /// The power-weighted mean frequency.
    pub fn centroid_hz(&self) -> f32 {
        let powers = self.levels.iter().map(|level| level * level);
        let moment: f64 = powers
            .clone()
            .enumerate()
            .map(|(k, power)| k as f64 * power)
            .sum();
        (moment / powers.sum::<f64>()) as f32 * self.bin_hz
    }
}

/// The amplitude decay rate of the partial near `hz`, from the two halves of `samples`.
pub fn decay_per_s(samples: &[f32], rate_hz: f32, hz: f32) -> f32 {
    let half = samples.len() / 2;
    let level = |part: &[f32]| Spectrum::of(part, rate_hz).peak_near(hz, 20.0).1;
    (level(&samples[..half]) / level(&samples[half..2 * half])).ln() * rate_hz / half as f32
}
