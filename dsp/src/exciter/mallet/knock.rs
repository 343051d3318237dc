//! The knock of a blow: the mallet's own head and shaft, and the frame that it shakes. These have
//! too many short modes to tell apart, so they are a band of noise that the contact force feeds.

use crate::controls::Controls;
use crate::patch::Param;
use crate::primitive::lanes::*;
use crate::primitive::noise::{Noise, density_gain};
use crate::primitive::svf::Svf;

const KNOCK: Param = Param::named("mallet.knock");
const TONE: Param = Param::named("mallet.knock_tone");

const DECAY_PER_S: f32 = 32.0;
const BAND_WIDTH: f32 = 1.5;
const MUFFLE_RATIO: f32 = 1.8;
/// The level of the fullest knock at the reference tone, for each unit of speed lost.
const LEVEL: f32 = 2.0;
const REFERENCE_HZ: f32 = 1000.0;
/// The slowest blow's tone, as a share of the fastest's.
const DULLEST: f32 = 0.5;
const SILENT: f32 = 1e-6;
const STREAM: u32 = 0x6b6e;

pub(super) struct Knock<S: Simd> {
    noise: Noise<S>,
    band: Svf<S>,
    /// Keeps the band's upper skirt from hissing.
    muffle: Svf<S>,
    level: Lanes<S>,
    /// The level that a push adds.
    gain: Lanes<S>,
    tone_hz: Lanes<S>,
    keep: f32,
    sounds: bool,
}

impl<S: Simd> Knock<S> {
    pub fn new(simd: S) -> Self {
        Self {
            noise: Noise::new(simd),
            band: Svf::new(simd),
            muffle: Svf::new(simd),
            level: splat(simd, 0.0),
            gain: splat(simd, 0.0),
            tone_hz: splat(simd, REFERENCE_HZ),
            keep: 0.0,
            sounds: false,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.level = cleared(self.level, lanes);
        self.band.clear(lanes);
        self.muffle.clear(lanes);
    }

    /// Readies the masked lanes for a blow whose speed falls by one under a push of `momentum`.
    #[inline(always)]
    pub fn expect(&mut self, c: &Controls<S>, lanes: Mask<S>, speed: Lanes<S>, momentum: Lanes<S>) {
        self.noise.seed(c.started, c.seeds, STREAM);
        let tone_hz = c.get(TONE) * speed.sqrt().mul_add(1.0 - DULLEST, DULLEST);
        let evened = (REFERENCE_HZ / tone_hz).sqrt() * (LEVEL * density_gain(c.rate_hz));
        self.gain = lanes.select(c.get(KNOCK) * c.get(KNOCK) * evened / momentum, self.gain);
        self.tone_hz = lanes.select(tone_hz, self.tone_hz);
    }

    /// `near` lanes may be struck before the next tick.
    #[inline(always)]
    pub fn control(&mut self, c: &Controls<S>, near: Mask<S>) {
        let sounding = self.level.simd_gt(SILENT) | near & self.gain.simd_gt(0.0);
        self.clear(!sounding);
        self.sounds = sounding.any_true();
        if self.sounds {
            self.keep = 1.0 - DECAY_PER_S / c.rate_hz;
            self.band.tune(self.tone_hz, c.splat(BAND_WIDTH), c.rate_hz);
            self.muffle
                .tune(self.tone_hz * MUFFLE_RATIO, c.splat(BAND_WIDTH), c.rate_hz);
        }
    }

    #[inline(always)]
    pub fn radiate(&mut self, pushes: &[Lanes<S>], sound: &mut [Stereo<S>]) {
        if !self.sounds {
            return;
        }
        for (push, sound) in pushes.iter().zip(sound) {
            self.level = push.mul_add(self.gain, self.level * self.keep);
            let (band, _) = self.band.step(self.noise.draw() * self.level);
            let (_, knock) = self.muffle.step(band);
            *sound = [sound[0] + knock, sound[1] + knock];
        }
    }
}
