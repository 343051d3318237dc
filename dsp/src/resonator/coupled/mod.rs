//! Coupled mode synthesis: lossless modes that share one lossy bridge, and noise for the modes that
//! are too dense to count (Van Duyne 1997).
//!
//! The lanes hold eight modes, or eight bands of noise, of one voice.

mod bank;
mod dense;
#[cfg(test)]
mod tests;

use super::Resonator;
use crate::controls::Controls;
use crate::object::{MOST_MODES, Objects};
use crate::patch::{Link, Param};
use crate::picture::Picture;
use crate::port::{Hold, Load, Port};
use crate::primitive::delay::DelayMemory;
use crate::primitive::lanes::*;
use crate::primitive::math::{DB_PER_DOUBLING, exp2, log2};
use bank::{CoupledBank, Losses};
use dense::Dense;

const COUPLING: Param = Param::named("coupled.coupling");
const WASH: Param = Param::named("coupled.wash");
const WASH_START: Param = Param::named("coupled.wash_start");
const WASH_TONE: Param = Param::named("coupled.wash_tone");
const BLOOM: Param = Param::named("coupled.bloom");
const BLOOM_TIME: Param = Param::named("coupled.bloom_time");

const ROWS: usize = MOST_MODES / LANES;

/// The level of one mode, which leaves room for the others.
const GAIN: f32 = 0.35;
/// Modes of one frequency can cancel at the bridge, and would ring for ever without some loss of
/// their own.
const MOST_COUPLING: f32 = 0.9;
/// The noise's gain at full wash. At half, it stands for a mode in every stretch of the note's own
/// frequency, which is about a plate's density.
const MOST_WASH: f32 = 4.0;
/// The sum of the modes' mean squares at which the bloom runs at its full pace.
const BLOOMING_ENERGY: f32 = 0.5;

#[derive(Clone)]
struct CoupledVoice<S: Simd> {
    bank: CoupledBank<S>,
    dense: Dense<S>,
    washes: bool,
    /// The coupling and the start of the wash that it was last designed for.
    designed: [f32; 2],
    /// The sum of the modes' mean squares at the last tick.
    energy: f32,
}

pub(super) struct Coupled<S: Simd> {
    simd: S,
    objects: Objects<S, ROWS>,
    voices: Vec<CoupledVoice<S>>,
    active: Mask<S>,
    load: Load<S>,
}

impl<S: Simd> Coupled<S> {
    pub fn new(simd: S) -> Self {
        let one = splat(simd, 1.0);
        let voice = CoupledVoice {
            bank: CoupledBank::new(simd),
            dense: Dense::new(simd),
            washes: false,
            designed: [0.0; 2],
            energy: 0.0,
        };
        Self {
            simd,
            objects: Objects::new(simd),
            voices: vec![voice; LANES],
            active: Mask::splat(simd, false),
            load: Load {
                pitch_hz: splat(simd, 440.0),
                decay_per_s: one,
                coupling: one,
                admittance: one,
                harmonic: splat(simd, 0.0),
                register: splat(simd, 1.0),
            },
        }
    }

    #[inline(always)]
    fn redesign(&mut self, c: &Controls<S>, lane: usize) {
        let (object, voice) = (self.objects.voice(lane), &mut self.voices[lane]);
        let [coupling, wash_start] = voice.designed;
        let losses = Losses {
            coupling: coupling * MOST_COUPLING,
            damping_per_s: self.objects.damping_per_s(lane),
        };
        voice.bank.redesign(c, object, losses);
        voice
            .dense
            .tune(c, object.pitch_hz, object.pitch_hz * wash_start);
        let keynote = object.mode(object.keynote);
        self.load.pitch_hz[lane] = keynote.hz;
        self.load.decay_per_s[lane] = keynote.decay_per_s;
        self.load.coupling[lane] = keynote.contact * keynote.contact;
        self.load.harmonic[lane] = f32::from(object.is_harmonic());
    }

    /// A thin plate that swings far hands its energy on to ever higher modes. Nothing is gained: the
    /// modes lose what the noise receives.
    #[inline(always)]
    fn bloom(&mut self, c: &Controls<S>, lane: usize) {
        let (voice, bloom) = (&mut self.voices[lane], c.get(BLOOM)[lane]);
        let swing = ((voice.energy + voice.dense.energy()) / BLOOMING_ENERGY).sqrt();
        let progress = swing.min(1.0) * c.elapsed_s / c.get(BLOOM_TIME)[lane];
        let drained = (progress * bloom).min(0.5);
        let energy = voice.bank.settle(c.simd, (1.0 - drained).sqrt());
        let rising = progress * LANES as f32 * (bloom * 8.0).min(1.0);
        let inflow = energy * drained / (1.0 - drained);
        voice.dense.cascade(inflow, rising.min(1.0));
        voice.energy = energy;
    }

    #[inline(always)]
    fn wash(&mut self, c: &Controls<S>, lane: usize) {
        let (voice, wash) = (&mut self.voices[lane], c.get(WASH)[lane]);
        let amplitude = wash * wash * MOST_WASH;
        // Dense modes answer a push as a resistance, which pays for their energy. A blow is spared
        // it, but a second resonator would otherwise fill them for ever at no cost.
        let resistance = f32::from(c.patch.link() == Link::Coupled) * amplitude * amplitude;
        self.load.admittance[lane] = voice.bank.admittance + resistance;
        voice.washes = wash > 0.0;
        if !voice.washes {
            return voice.dense.clear(c.simd);
        }
        let hz = voice.dense.hz;
        let ratios = hz * self.objects.voice(lane).pitch_hz.recip();
        // The tone turns about the middle of the bands, so that it leaves the level alone.
        let octaves = log2(hz * hz * (hz[0] * hz[LANES - 1]).recip()) * 0.5;
        let tone = exp2(octaves * (c.get(WASH_TONE)[lane] / DB_PER_DOUBLING));
        let levels = tone * (amplitude * GAIN);
        voice
            .dense
            .settle(c, self.objects.decays_per_s(lane, ratios), levels);
    }
}

impl<S: Simd> Resonator<S> for Coupled<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        for lane in each(lanes) {
            let voice = &mut self.voices[lane];
            voice.bank.clear(self.simd);
            voice.dense.clear(self.simd);
            voice.energy = 0.0;
        }
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, _tape: &mut DelayMemory<S>) -> Load<S> {
        let changes = self.objects.update(c, hold);
        let (changed, moved) = (changes.any(), changes.pickups & !c.started);
        let cut_short = c.elapsed_s * c.rate_hz < c.tick_samples - 0.5;
        self.active = c.active;
        for lane in each(c.started & c.active) {
            self.voices[lane].dense.seed(c.simd, c.seeds[lane]);
        }
        for lane in each(c.active) {
            let voice = &mut self.voices[lane];
            let design = [c.get(COUPLING)[lane], c.get(WASH_START)[lane]];
            let glided = voice.bank.gliding;
            if glided || changed.test(lane) || design != voice.designed {
                voice.bank.gliding = moved.test(lane) || glided && cut_short;
                voice.designed = design;
                self.redesign(c, lane);
            }
            self.bloom(c, lane);
            self.wash(c, lane);
        }
        self.load
    }

    #[inline(always)]
    fn sense(&mut self, _tape: &DelayMemory<S>) -> Port<S> {
        let mut free = [0.0; LANES];
        for (free, voice) in free.iter_mut().zip(&self.voices) {
            *free = voice.bank.free;
        }
        Port {
            free: free.simd_into(self.simd),
            admittance: self.load.admittance,
        }
    }

    #[inline(always)]
    fn advance(&mut self, push: Lanes<S>, _tape: &mut DelayMemory<S>) -> Stereo<S> {
        let mut sound = [[0.0; LANES]; 2];
        for lane in each(self.active) {
            let voice = &mut self.voices[lane];
            let mut parts = voice.bank.step(self.simd, push[lane]);
            if voice.washes {
                voice.dense.step(push[lane], &mut parts);
            }
            (sound[0][lane], sound[1][lane]) = (parts[0].reduce_sum(), parts[1].reduce_sum());
        }
        [sound[0].simd_into(self.simd), sound[1].simd_into(self.simd)]
    }

    fn draw(&self, lane: usize, _tape: &DelayMemory<S>, picture: &mut Picture) {
        let object = self.objects.voice(lane);
        let motion = |mode: usize| {
            let [velocity, late] = self.voices[lane].bank.motion(mode);
            let ratio = object.ratios[mode / LANES][mode % LANES];
            (late / ratio, velocity.hypot(late))
        };
        self.objects.draw(lane, &motion, picture);
    }
}
