//! Makes a corpus out of small events: damped tones that glide, and bursts of filtered noise.

use std::f32::consts::PI;

use super::RATE_HZ;
use crate::primitive::xorshift::Xorshift;
use crate::texture::gauge::{Gauge, rms};
use crate::texture::{Clip, Corpus, Grain};

/// The level of a corpus, unless its peak reaches the second first.
const LEVEL_RMS: f32 = 0.08;
const LEVEL_PEAK: f32 = 0.7;
/// An event ends after this many of its time constants.
const LIFE: f32 = 7.0;
const SIMILAR: usize = 4;

pub(super) struct Recipe {
    pub grains: usize,
    /// The shortest and longest grain.
    pub grain_s: [f32; 2],
    pub overlap_s: f32,
    /// Steady noise: its gain, and the corners of its band.
    pub hiss: (f32, [f32; 2]),
    pub layers: &'static [Layer],
}

/// One kind of event.
pub(super) struct Layer {
    /// How many there are in a grain, and the share of it over which they start.
    pub count: usize,
    pub span: f32,
    /// How often each sounds in a row, and how far apart.
    pub train: (usize, f32),
    pub hz: [f32; 2],
    /// Octaves in one time constant, between these two.
    pub glide: [f32; 2],
    /// The time constant in periods, and the rise as a share of it.
    pub periods: f32,
    pub rise: f32,
    pub is_noise: bool,
    pub gain: f32,
    /// The deviation of the gain's logarithm.
    pub unevenness: f32,
}

pub(super) fn corpus(recipe: &Recipe) -> Corpus {
    let mut random = Xorshift::new(recipe.hiss.1[0].to_bits() ^ recipe.grains as u32);
    let overlap = (recipe.overlap_s * RATE_HZ) as usize;
    let (mut grains, mut start) = (vec![Grain::default(); recipe.grains], 0);
    for grain in &mut grains {
        (grain.start, grain.length) = (start, (random.between(recipe.grain_s) * RATE_HZ) as usize);
        start += grain.length;
    }
    let mut samples = hiss(start + overlap, recipe.hiss, &mut random);
    for grain in &grains {
        for layer in recipe.layers {
            for _ in 0..layer.count {
                let late = (random.share() * layer.span * grain.length as f32) as usize;
                add_train(
                    &mut samples[grain.start + overlap + late..],
                    layer,
                    &mut random,
                );
            }
        }
    }
    let seconds = samples.len() as f32 / RATE_HZ;
    let gauge = Gauge::of(samples.iter().copied(), RATE_HZ);
    let gain = gauge.levelling(seconds, LEVEL_RMS, LEVEL_PEAK);
    samples.iter_mut().for_each(|sample| *sample *= gain);
    describe(&samples, &mut grains);
    Corpus::new(Clip::new(&samples, RATE_HZ), overlap, grains).expect("a recipe's grains fit")
}

fn hiss(length: usize, (gain, corners_hz): (f32, [f32; 2]), random: &mut Xorshift) -> Vec<f32> {
    let [low, high] = corners_hz.map(|hz| 1.0 - (-2.0 * PI * hz / RATE_HZ).exp());
    let (mut under, mut half, mut over) = (0.0, 0.0, 0.0);
    let sample = |_| {
        half += (gain * random.signed() - half) * high;
        over += (half - over) * high;
        under += (over - under) * low;
        over - under
    };
    (0..length).map(sample).collect()
}

fn add_train(samples: &mut [f32], layer: &Layer, random: &mut Xorshift) {
    let hz = random.between(layer.hz);
    let glide = layer.glide[0] + (layer.glide[1] - layer.glide[0]) * random.share();
    let gain = layer.gain * random.uneven(layer.unevenness) * random.sign();
    for pulse in 0..layer.train.0 {
        let start = (pulse as f32 * layer.train.1 * RATE_HZ) as usize;
        if let Some(rest) = samples.get_mut(start..) {
            add_event(rest, layer, hz, glide, gain, random);
        }
    }
}

/// One recurrence serves both kinds: left alone it is a tone, and damped it filters noise.
fn add_event(
    samples: &mut [f32],
    layer: &Layer,
    hz: f32,
    glide: f32,
    gain: f32,
    random: &mut Xorshift,
) {
    let life = layer.periods / hz * RATE_HZ;
    let (fall, rise) = ((-1.0 / life).exp(), (-1.0 / (life * layer.rise)).exp());
    let (mut turn, sweep) = (2.0 * (PI * hz / RATE_HZ).sin(), (glide / life).exp2());
    let (mut band, mut low, damping, drive) = if layer.is_noise {
        (0.0, 0.0, 0.5, turn.sqrt())
    } else {
        (0.0, 1.0, 0.0, 0.0)
    };
    let (mut falling, mut rising) = (gain, 1f32);
    for sample in samples.iter_mut().take((LIFE * life) as usize) {
        band += drive * random.signed() - turn * (low + damping * band);
        low += turn * band;
        *sample += band * falling * (1.0 - rising).powi(2);
        (falling, rising) = (falling * fall, (rising * rise).max(1e-9));
        turn = (turn * sweep).min(1.5);
    }
}

/// Stands in for the spectral features with the levels of a grain and its differences.
fn describe(samples: &[f32], grains: &mut [Grain]) {
    for grain in grains.iter_mut() {
        let own = &samples[grain.start..][..grain.length];
        let level = rms(own.iter().copied());
        let slope = rms(own.windows(2).map(|x| x[1] - x[0]));
        let bend = rms(own.windows(3).map(|x| x[2] - 2.0 * x[1] + x[0]));
        let purity = slope * slope / (level * bend);
        let features = [level, 0.5 * slope / level, 0.5 * bend / slope, 1.0 - purity];
        grain.features = features.map(|feature| feature.clamp(0.0, 1.0));
    }
    for at in 0..grains.len() {
        let mut others: Vec<usize> = (0..grains.len()).filter(|&other| other != at).collect();
        let distance = |other: usize| (grains[other].features[1] - grains[at].features[1]).abs();
        others.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        others.truncate(SIMILAR);
        grains[at].similar = others;
    }
}
