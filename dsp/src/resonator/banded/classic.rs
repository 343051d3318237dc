//! The classic band: a loop of delay, gain and bandpass (Fink 2013, sections 2.5.2 and 4.2).
//!
//! Each loop is one wavelength long. The push enters ahead of the bandpass and the motion is taken
//! behind it, which makes every band passive at any bandwidth.

use std::f32::consts::PI;

use super::bands::{Bands, MOST_BANDS};
use crate::controls::Controls;
use crate::patch::Param;
use crate::port::Port;
use crate::primitive::delay::{DelayLine, DelayMemory, LEAST_SECONDS};
use crate::primitive::glissable::Glissable;
use crate::primitive::lanes::*;
use crate::primitive::math::{exp, sin_cos_turns};
use crate::primitive::svf::Svf;

const BANDWIDTH: Param = Param::named("banded.bandwidth");

/// What each line gets beside its share of the delay memory.
const SPARE_ROWS: u32 = 8;

#[derive(Clone, Copy)]
struct Loop<S: Simd> {
    delay: Glissable<S>,
    filter: Svf<S>,
    /// The loop's gain and the push's, each with the factor that gives the filter a peak of one.
    gain: Lanes<S>,
    drive: Lanes<S>,
    contact: Lanes<S>,
    returned: Lanes<S>,
}

pub(super) struct Classic<S: Simd> {
    loops: Vec<Loop<S>>,
    live: usize,
    bandwidth_hz: Lanes<S>,
    pub admittance: Lanes<S>,
}

impl<S: Simd> Classic<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        let band = Loop {
            delay: Glissable::new(simd, DelayLine::new(simd, 0, SPARE_ROWS)),
            filter: Svf::new(simd),
            gain: zero,
            drive: zero,
            contact: zero,
            returned: zero,
        };
        Self {
            loops: vec![band; MOST_BANDS],
            live: 0,
            bandwidth_hz: zero,
            admittance: zero,
        }
    }

    /// Shares out the delay memory in proportion to the wavelengths of the group's first object.
    #[inline(always)]
    pub fn open(&mut self, c: &Controls<S>, bands: &Bands<S>) {
        let lane = super::first_lane(c);
        let wavelength = |index: usize| bands.rows[index].ratio[lane].recip();
        let total: f32 = (0..bands.count).map(wavelength).sum();
        let shared = c.rate_hz * LEAST_SECONDS - (SPARE_ROWS as usize * MOST_BANDS) as f32;
        let mut start = 0;
        for (index, band) in self.loops.iter_mut().enumerate() {
            let share = match index < bands.count {
                true => wavelength(index) / total,
                false => 0.0,
            };
            let rows = (shared * share) as u32 + SPARE_ROWS - 1;
            band.delay = Glissable::new(c.simd, DelayLine::new(c.simd, start, rows));
            start += rows;
        }
        self.clear(Mask::splat(c.simd, true));
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        for band in &mut self.loops {
            band.clear(lanes);
        }
    }

    #[inline(always)]
    pub fn control(
        &mut self,
        c: &Controls<S>,
        bands: &Bands<S>,
        moved: bool,
        memory: &mut DelayMemory<S>,
    ) {
        let bandwidth_hz = c.get(BANDWIDTH);
        if moved || bandwidth_hz.simd_ne(self.bandwidth_hz).any_true() {
            self.bandwidth_hz = bandwidth_hz;
            self.tune(c, bands);
        }
        for (index, band) in self.loops.iter_mut().enumerate().take(self.live) {
            let hz = bands.rows[index].hz;
            band.delay.set(memory, c.length(c.rate_hz / hz, hz));
            band.filter.flush();
        }
    }

    #[inline(always)]
    fn tune(&mut self, c: &Controls<S>, bands: &Bands<S>) {
        for band in self.loops.iter_mut().take(self.live).skip(bands.live) {
            band.clear(Mask::splat(c.simd, true));
        }
        self.live = bands.live;
        self.admittance = c.splat(NEGLIGIBLE);
        for (index, band) in self.loops.iter_mut().enumerate().take(self.live) {
            let (row, hz) = (&bands.rows[index], bands.rows[index].hz);
            // A loop cannot die away faster than its bandpass, so damped modes get wider bands.
            let width_hz = row.decay_per_s.mul_add(2.0 / PI, self.bandwidth_hz);
            let (filter_s, trip_s) = ((width_hz * PI).recip(), hz.recip());
            let width = 2.0 / (sin_cos_turns(hz * c.rate_hz.recip()).0 * filter_s * c.rate_hz);
            band.filter.tune(hz, width, c.rate_hz);
            // The bandpass holds each wave back, which would stretch the decay and add to the mass.
            let gain = exp(-row.decay_per_s * trip_s) * (1.0 - row.decay_per_s * filter_s);
            let inertia = bands.pitch_hz * (filter_s + trip_s) * 2.0;
            let fits = (trip_s * c.rate_hz).simd_le(band.delay.line.longest());
            band.gain = only(flushed(gain), fits) * width;
            band.contact = row.contact * row.presence;
            band.drive = band.contact * inertia * width;
            self.admittance += band.contact * band.drive * band.filter.feedthrough();
        }
    }

    #[inline(always)]
    pub fn sense(&mut self, memory: &DelayMemory<S>) -> Port<S> {
        let mut free = splat(self.admittance.simd, 0.0);
        for band in self.loops.iter_mut().take(self.live) {
            band.returned = band.delay.read(memory) * band.gain;
            let velocity = band.filter.peek(band.returned);
            free = velocity.mul_add(band.contact, free);
        }
        Port {
            free,
            admittance: self.admittance,
        }
    }

    #[inline(always)]
    pub fn advance(
        &mut self,
        push: Lanes<S>,
        bands: &mut Bands<S>,
        memory: &mut DelayMemory<S>,
    ) -> Stereo<S> {
        let mut sound = [splat(push.simd, 0.0); 2];
        for (index, band) in self.loops.iter_mut().enumerate().take(self.live) {
            let input = push.mul_add(band.drive, band.returned);
            let velocity = flushed(band.filter.step(input).0);
            band.delay.write(memory, velocity);
            bands.hear(index, velocity, &mut sound);
        }
        sound
    }

    /// A mode's velocity, and its displacement times its angular frequency.
    pub fn motion(&self, index: usize, lane: usize) -> [f32; 2] {
        self.loops[index].filter.states(lane)
    }
}

impl<S: Simd> Loop<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.delay.clear(lanes);
        self.filter.clear(lanes);
    }
}
