//! Bands from the perfect-reconstruction filterbank, for harmonic objects (Fink 2013, section 4.3).
//!
//! Harmonics all have the same trips, so the bands share two delay lines. The wave is split at
//! the bridge, where each band takes its own loss and goes to the pickups.
//!
//! Bands that were merely weighted and summed would gain more than one beside a harmonic, and a
//! slightly mistuned loop would grow. So the whole wave takes the greatest loss, and what each band
//! should keep beyond that returns through the tree a second time, which cannot gain.

use std::f32::consts::SQRT_2;

use super::bands::{Bands, MOST_BANDS};
use super::tree::Tree;
use crate::controls::{Controls, LOWEST_HZ};
use crate::port::Port;
use crate::primitive::delay::{DelayLine, DelayMemory};
use crate::primitive::glissable::{Glissable, SHORTEST_SAMPLES};
use crate::primitive::lanes::*;
use crate::primitive::math::{exp, smoothstep};
use crate::primitive::ramp::Ramp;

/// Harmonics above this share of the rate are squeezed, in order, into the room that follows.
const HIGHEST_TURNS: f32 = 0.42;
const ROOM_TURNS: f32 = 0.075;
/// A band gives up its own decay over this stretch below the highest.
const FADE_TURNS: f32 = 0.04;

pub(super) struct Filterbank<S: Simd> {
    to_bridge: Glissable<S>,
    to_nut: Glissable<S>,
    tree: Tree<S>,
    count: usize,
    /// The fundamental's gain for a trip.
    gain: Ramp<S>,
    first_gain: Lanes<S>,
    /// Against that: the gain of all that lies outside the bands, and what each band adds to it.
    floor: Lanes<S>,
    lifts: [Lanes<S>; MOST_BANDS],
    pitch_hz: Lanes<S>,
    from_bridge: Lanes<S>,
    from_nut: Lanes<S>,
}

impl<S: Simd> Filterbank<S> {
    pub fn new(simd: S) -> Self {
        let (zero, line) = (splat(simd, 0.0), DelayLine::new(simd, 0, 4));
        Self {
            to_bridge: Glissable::new(simd, line),
            to_nut: Glissable::new(simd, line),
            tree: Tree::new(simd),
            count: 0,
            gain: Ramp::new(simd),
            first_gain: zero,
            floor: zero,
            lifts: [zero; MOST_BANDS],
            pitch_hz: zero,
            from_bridge: zero,
            from_nut: zero,
        }
    }

    #[inline(always)]
    pub fn open(&mut self, c: &Controls<S>, bands: &Bands<S>) {
        let rows = (c.rate_hz / LOWEST_HZ) as u32 + 2;
        self.to_bridge = Glissable::new(c.simd, DelayLine::new(c.simd, 0, rows));
        self.to_nut = Glissable::new(c.simd, DelayLine::new(c.simd, rows, rows));
        self.count = bands.count.max(1);
        self.pitch_hz = c.splat(0.0);
        self.tree.grow(self.count);
        self.clear(Mask::splat(c.simd, true));
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.to_bridge.clear(lanes);
        self.to_nut.clear(lanes);
        self.tree.clear(lanes);
    }

    #[inline(always)]
    pub fn control(
        &mut self,
        c: &Controls<S>,
        bands: &Bands<S>,
        moved: bool,
        memory: &mut DelayMemory<S>,
    ) {
        let hz = bands.pitch_hz;
        if hz.simd_ne(self.pitch_hz).any_true() {
            self.pitch_hz = hz;
            self.tune(c);
        }
        if moved {
            self.damp(c, bands);
        }
        c.aim(&mut self.gain, self.first_gain);
        let period = c.rate_hz / hz;
        let bridge = (period * bands.position).clamp(SHORTEST_SAMPLES, period - SHORTEST_SAMPLES);
        self.to_bridge.set(memory, c.length(bridge, hz));
        self.to_nut.set(memory, c.length(period - bridge, hz));
        self.tree.flush();
    }

    #[inline(always)]
    fn tune(&mut self, c: &Controls<S>) {
        let mut turns = [self.pitch_hz * c.rate_hz.recip(); MOST_BANDS];
        for (index, turns) in turns.iter_mut().enumerate().take(self.count) {
            let wanted = *turns * (index + 1) as f32;
            let over = (wanted - HIGHEST_TURNS).max(0.0);
            *turns = wanted.min(HIGHEST_TURNS) + over * ROOM_TURNS / (over + ROOM_TURNS);
        }
        self.tree.tune(&turns[..self.count]);
    }

    #[inline(always)]
    fn damp(&mut self, c: &Controls<S>, bands: &Bands<S>) {
        let (trip_s, turns) = (self.pitch_hz.recip(), self.pitch_hz * c.rate_hz.recip());
        let rows = &bands.rows[..self.count];
        let mut presences = [turns; MOST_BANDS];
        let mut fastest_per_s = rows[0].decay_per_s;
        for (index, band) in rows.iter().enumerate() {
            let room = (HIGHEST_TURNS - turns * (index + 1) as f32) * FADE_TURNS.recip();
            presences[index] = smoothstep(room);
            fastest_per_s = fastest_per_s.max(band.decay_per_s * presences[index]);
        }
        let mut first_nepers = c.splat(0.0);
        for (index, band) in rows.iter().enumerate() {
            // The tree holds back the share of the wave that it carries, which slows the decay.
            let carried = 1.0 - exp((band.decay_per_s - fastest_per_s).min(0.0) * trip_s);
            let trips = (carried * turns).mul_add(self.tree.delays_samples[index] * 2.0, 1.0);
            let nepers = band.decay_per_s * trip_s * trips;
            if index == 0 {
                first_nepers = nepers;
                self.floor = flushed(exp((nepers - fastest_per_s * trip_s).min(0.0)));
            }
            let kept = exp((first_nepers - nepers).min(0.0));
            self.lifts[index] = flushed((kept - self.floor).max(0.0) * presences[index]);
        }
        self.first_gain = flushed(exp(-first_nepers));
    }

    #[inline(always)]
    pub fn sense(&mut self, memory: &DelayMemory<S>) -> Port<S> {
        let arriving = self.to_bridge.read(memory);
        self.tree.split(arriving);
        let kept = arriving.mul_add(self.floor, self.tree.join(&self.lifts));
        self.from_bridge = flushed(-kept * self.gain.next());
        self.from_nut = -self.to_nut.read(memory);
        Port {
            free: self.from_bridge + self.from_nut,
            admittance: splat(kept.simd, 1.0),
        }
    }

    #[inline(always)]
    pub fn advance(
        &mut self,
        push: Lanes<S>,
        bands: &mut Bands<S>,
        memory: &mut DelayMemory<S>,
    ) -> Stereo<S> {
        self.to_bridge.write(memory, self.from_nut + push);
        self.to_nut.write(memory, self.from_bridge + push);
        let mut sound = [splat(push.simd, 0.0); 2];
        for (index, &leaf) in self.tree.leaves.iter().enumerate().take(bands.live) {
            bands.hear(index, leaf * SQRT_2, &mut sound);
        }
        sound
    }

    /// A mode's velocity, and its displacement times its angular frequency.
    pub fn motion(&self, index: usize, lane: usize) -> [f32; 2] {
        let [cosine, sine] = self.tree.quadrature(index, lane);
        // A mode's velocity leads the wave that it sends to the bridge by a quarter of a period.
        [-sine * SQRT_2, cosine * SQRT_2]
    }
}
