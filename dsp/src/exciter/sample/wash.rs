//! Decaying noise, which stands in for modes too dense to tell apart (Van Duyne 1997).
//!
//! A note keeps its own copy of the bands, so it rings on when another strike is loaded.

use std::f32::consts::{PI, TAU};

use crate::controls::Controls;
use crate::patch::{NoiseBand, Param, Strike};
use crate::port::Load;
use crate::primitive::lanes::*;
use crate::primitive::math::{exp, sin_cos_turns, smoothstep};
use crate::primitive::noise::Noise;
use crate::primitive::ramp::Ramp;
use crate::primitive::svf::Svf;

const NOISE: Param = Param::named("sample.noise");

const STREAM: u32 = 0x7761;
/// A band is gone at this share of the rate.
const CEILING_SHARE: f32 = 0.47;
/// A band ends when its power is 100 dB down.
const SILENT: f32 = 1e-10;
/// How far the bands lean to the left and to the right in turn.
const LEAN: f32 = 0.35;
/// The least and the most that the resonator's decay scales the noise's.
const PACES: [f32; 2] = [0.25, 64.0];
/// The noise falls with a damper up to this rate.
const MOST_DAMPING_PER_S: f32 = 1_000.0;

/// How a note's noise differs from the strike's.
pub(super) struct Blow<S: Simd> {
    pub loudness: Lanes<S>,
    /// A further gain above `corner_hz`.
    pub treble: Lanes<S>,
    pub corner_hz: Lanes<S>,
    /// What the frequencies are multiplied by.
    pub followed: Lanes<S>,
}

#[derive(Clone, Copy)]
struct Band<S: Simd> {
    noise: Noise<S>,
    filters: [Svf<S>; 2],
    gain: Ramp<S>,
    hz: Lanes<S>,
    width: Lanes<S>,
    /// The gain that gives the filtered noise a power of one.
    scale: Lanes<S>,
    powers: [Lanes<S>; 2],
    decays_per_s: [Lanes<S>; 2],
    /// How much of the rise is still to come.
    shortfall: Lanes<S>,
    rise_per_s: Lanes<S>,
    /// Lanes in which it is heard.
    sounding: Mask<S>,
}

impl<S: Simd> Band<S> {
    fn new(simd: S) -> Self {
        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        Self {
            noise: Noise::new(simd),
            filters: [Svf::new(simd); 2],
            gain: Ramp::new(simd),
            hz: one,
            width: one,
            scale: zero,
            powers: [zero; 2],
            decays_per_s: [one; 2],
            shortfall: zero,
            rise_per_s: one,
            sounding: Mask::splat(simd, false),
        }
    }

    #[inline(always)]
    fn strike(&mut self, c: &Controls<S>, band: &NoiseBand, blow: &Blow<S>) {
        let ceiling_hz = CEILING_SHARE * c.rate_hz;
        let hz = (blow.followed * band.hz).clamp(1.0, ceiling_hz);
        let presence = smoothstep((ceiling_hz - hz) * (10.0 / ceiling_hz));
        // The filters narrow toward half the rate, and are widened to make up for it.
        let turns = hz * c.rate_hz.recip();
        let warp = (turns * TAU / sin_cos_turns(turns).0).min(4.0);
        let width = warp * band.width;
        // Uniform noise has a power of a third, of which the pair of filters passes this share.
        let passed = turns * (0.5 * PI * band.width);
        let scale = width * width * (3.0 / passed).sqrt();
        let high = hz * hz / blow.corner_hz.mul_add(blow.corner_hz, hz * hz);
        let gain = blow.loudness * presence;
        let power = gain * gain * lerp(c.splat(1.0), blow.treble * blow.treble, high);

        // A repeated note keeps the filters that are ringing, unless the band has fallen silent.
        let fresh = c.struck & !self.sounding;
        self.hz = fresh.select(hz, self.hz);
        self.width = fresh.select(width, self.width);
        self.scale = fresh.select(scale, self.scale);
        self.shortfall = fresh.select(c.splat(1.0), self.shortfall);
        self.rise_per_s = c.struck.select(c.splat(band.rise_per_s), self.rise_per_s);
        for stage in 0..2 {
            let added = power * band.levels[stage].powi(2);
            self.powers[stage] = self.powers[stage].max(only(added, c.struck));
            let decay = c.splat(band.decays_per_s[stage]);
            self.decays_per_s[stage] = c.struck.select(decay, self.decays_per_s[stage]);
        }
        self.sounding |= c.struck;
    }

    /// Moves on by `elapsed_s`, and aims at where it then stands.
    #[inline(always)]
    fn control(
        &mut self,
        c: &Controls<S>,
        elapsed_s: Lanes<S>,
        pace: Lanes<S>,
        damping_per_s: Lanes<S>,
    ) {
        let lasted = (self.powers[0] + self.powers[1]).simd_gt(0.0);
        for (power, decay) in self.powers.iter_mut().zip(self.decays_per_s) {
            let left =
                *power * exp((decay.mul_add(pace, damping_per_s) * elapsed_s * -2.0).max(-30.0));
            *power = only(left, left.simd_gt(SILENT));
        }
        self.shortfall = flushed(self.shortfall * exp((-self.rise_per_s * elapsed_s).max(-30.0)));
        let level = (self.powers[0] + self.powers[1]).sqrt() * (1.0 - self.shortfall);
        self.sounding &= lasted;
        let target = only(level * self.scale * c.get(NOISE), self.sounding);
        self.gain
            .aim(target, c.tick_samples, c.started | !self.sounding);
        for filter in &mut self.filters {
            filter.clear(!self.sounding);
            filter.tune(self.hz, self.width, c.rate_hz);
        }
    }

    #[inline(always)]
    fn next(&mut self) -> Lanes<S> {
        let (once, _) = self.filters[0].step(only(self.noise.draw(), self.sounding));
        self.filters[1].step(once).0 * self.gain.next()
    }
}

pub(super) struct Wash<S: Simd> {
    bands: Vec<Band<S>>,
    /// Bands from here up are silent.
    count: usize,
    /// The resonator's decay rate as the strike knew it, and as it is with the damper off.
    known_per_s: Lanes<S>,
    free_per_s: Lanes<S>,
}

impl<S: Simd> Wash<S> {
    pub fn new(simd: S) -> Self {
        Self {
            bands: vec![Band::new(simd); Strike::MOST_BANDS],
            count: 0,
            known_per_s: splat(simd, 1.0),
            free_per_s: splat(simd, 1.0),
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        for band in &mut self.bands[..self.count] {
            band.sounding &= !lanes;
            band.powers = [
                cleared(band.powers[0], lanes),
                cleared(band.powers[1], lanes),
            ];
            band.filters[0].clear(lanes);
            band.filters[1].clear(lanes);
        }
    }

    #[inline(always)]
    pub fn strike(&mut self, c: &Controls<S>, strike: &Strike, blow: &Blow<S>) {
        for (index, (band, given)) in self.bands.iter_mut().zip(strike.noise()).enumerate() {
            band.noise.seed(c.struck, c.seeds, STREAM + index as u32);
            band.strike(c, given, blow);
        }
        self.count = self.count.max(strike.noise().len());
        self.known_per_s = c
            .struck
            .select(c.splat(strike.decay_per_s()), self.known_per_s);
    }

    /// Returns the lanes that sound.
    #[inline(always)]
    pub fn control(&mut self, c: &Controls<S>, load: &Load<S>) -> Mask<S> {
        // A material scales every decay, where a damper adds the same to each.
        self.free_per_s = (c.held | c.struck).select(load.decay_per_s, self.free_per_s);
        let pace = (self.free_per_s / self.known_per_s).clamp(PACES[0], PACES[1]);
        let damping_per_s = (load.decay_per_s - self.free_per_s).clamp(0.0, MOST_DAMPING_PER_S);
        let elapsed_s = cleared(c.splat(c.elapsed_s), c.struck);
        let (mut sounding, mut count) = (Mask::splat(c.simd, false), 0);
        for (index, band) in self.bands[..self.count].iter_mut().enumerate() {
            if band.sounding.any_true() {
                band.control(c, elapsed_s, pace, damping_per_s);
                sounding |= band.sounding;
                count = index + 1;
            }
        }
        self.count = count;
        sounding & c.get(NOISE).simd_gt(0.0)
    }

    #[inline(always)]
    pub fn add_to(&mut self, sound: &mut [Stereo<S>]) {
        // Two bands at once hide each other's latency.
        for pair in self.bands[..self.count.next_multiple_of(2)]
            .as_chunks_mut::<2>()
            .0
        {
            if (pair[0].sounding | pair[1].sounding).any_true() {
                let mut held = *pair;
                for [left, right] in sound.iter_mut() {
                    let (one, other) = (held[0].next(), held[1].next());
                    let (both, side) = (one + other, (one - other) * LEAN);
                    *left += both + side;
                    *right += both - side;
                }
                *pair = held;
            }
        }
    }
}
