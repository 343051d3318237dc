//! A stored force, as estimated from a recording (Fink 2013, section 5.2), and the noise that the
//! resonator's modes leave unexplained.

mod stick;
#[cfg(test)]
mod tests;
mod wash;

use super::{Block, Exciter, Intent};
use crate::controls::Controls;
use crate::patch::{Assets, Param, Reading, Strike};
use crate::port::{Hold, Load};
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::math::{exp2, log2};
use wash::{Blow, Wash};

const HARDNESS: Param = Param::named("sample.hardness");
const LENGTH: Param = Param::named("sample.length");
const TOUCH: Param = Param::named("sample.touch");
const TRACKING: Param = Param::named("sample.tracking");

/// The velocity at which the force is as stored.
const PLAIN_VELOCITY: f32 = 100.0 / 127.0;
/// How often the treble doubles across the hardnesses, and across the velocities.
const HARDNESS_DOUBLINGS: f32 = 5.0;
const VELOCITY_DOUBLINGS: f32 = 2.0;
/// The treble starts this far above the pitch.
const TREBLE_RATIO: f32 = 2.5;
/// The most that a short force is strengthened, to move a low resonator.
const MOST_BOOST: f32 = 4.0;

pub(super) struct Sample<S: Simd> {
    built_in: &'static Strike,
    /// The mark of the strike that is being read.
    mark: u64,
    readings: [Reading; LANES],
    /// Lanes whose force lasts.
    reading: Mask<S>,
    /// Whether any lane has a push to give.
    pushing: bool,
    bass: OnePole<S>,
    last_bass: Lanes<S>,
    /// The gains of the bass and of the treble.
    gains: [Lanes<S>; 2],
    corner_hz: Lanes<S>,
    wash: Wash<S>,
}

impl<S: Simd> Sample<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            built_in: stick::strike(),
            mark: 0,
            readings: Default::default(),
            reading: Mask::splat(simd, false),
            pushing: false,
            bass: OnePole::new(simd),
            last_bass: zero,
            gains: [zero; 2],
            corner_hz: zero + 1000.0,
            wash: Wash::new(simd),
        }
    }

    #[inline(always)]
    fn source<'a>(&self, assets: &'a Assets) -> &'a Strike {
        assets.strike.as_ref().unwrap_or(self.built_in)
    }

    #[inline(always)]
    fn strike(&mut self, c: &Controls<S>, strike: &Strike, load: &Load<S>) {
        let extra = (c.velocity - PLAIN_VELOCITY) * c.get(TOUCH);
        let effort = extra * PLAIN_VELOCITY.recip() + 1.0;
        let loudness = effort.mul_add(0.85, 0.15) * effort.mul_add(0.95, 0.05);
        let treble =
            exp2((c.get(HARDNESS) - 0.5).mul_add(HARDNESS_DOUBLINGS, extra * VELOCITY_DOUBLINGS));
        let ratio = load.pitch_hz * strike.pitch_hz().recip();
        let followed = exp2(log2(ratio) * c.get(TRACKING));
        let mut speed = followed / c.get(LENGTH);
        for lane in each(c.struck) {
            (self.readings[lane], speed[lane]) = strike.start(speed[lane], c.rate_hz);
        }
        // A mode answers to the area of a force that is short beside its period.
        let force = loudness * (speed / ratio).min(MOST_BOOST);
        self.gains[0] = c.struck.select(force, self.gains[0]);
        self.gains[1] = c.struck.select(force * treble, self.gains[1]);
        let corner_hz = load.pitch_hz * TREBLE_RATIO;
        self.corner_hz = c.struck.select(corner_hz, self.corner_hz);
        self.reading |= c.struck;
        self.wash.strike(
            c,
            strike,
            &Blow {
                loudness,
                treble,
                corner_hz,
                followed,
            },
        );
    }
}

impl<S: Simd> Exciter<S> for Sample<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.reading &= !lanes;
        self.bass.clear(lanes);
        self.last_bass = cleared(self.last_bass, lanes);
        self.wash.clear(lanes);
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, _hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        let strike = self.source(c.assets);
        let is_same = std::mem::replace(&mut self.mark, strike.mark()) == strike.mark();
        let mut lasts = c.splat(0.0);
        for lane in each(self.reading) {
            lasts[lane] = f32::from(is_same && strike.lasts(&self.readings[lane]));
        }
        self.reading = lasts.simd_gt(0.0);
        if c.struck.any_true() {
            self.strike(c, strike, load);
        }
        self.bass.tune(self.corner_hz, c.rate_hz);
        // The tail of the filter ends once it is 140 dB down.
        let pushing = self.reading | self.last_bass.abs().simd_gt(1e-7);
        self.bass.clear(!pushing);
        self.pushing = pushing.any_true();
        Intent::deaf(c.simd, pushing | self.wash.control(c, load))
    }

    #[inline(always)]
    fn fill(&mut self, block: &Block, pushes: &mut [Lanes<S>]) {
        if !self.pushing {
            return;
        }
        let strike = self.source(block.assets);
        if strike.mark() == self.mark {
            for lane in each(self.reading) {
                let mut reading = self.readings[lane];
                for push in pushes.iter_mut() {
                    push[lane] = strike.next(&mut reading);
                }
                self.readings[lane] = reading;
            }
        }
        let (mut filter, mut bass) = (self.bass, self.last_bass);
        for push in pushes {
            bass = flushed(filter.step(*push));
            *push = (*push - bass).mul_add(self.gains[1], bass * self.gains[0]);
        }
        (self.bass, self.last_bass) = (filter, bass);
    }

    #[inline(always)]
    fn radiate(&mut self, _block: &Block, _pushes: &[Lanes<S>], sound: &mut [Stereo<S>]) {
        self.wash.add_to(sound);
    }
}
