//! Banded waveguides: each mode of an object is a wave that travels in a band of its own.

mod bands;
mod derived;
#[cfg(test)]
mod tests;

use super::Resonator;
use crate::controls::Controls;
use crate::patch::{Param, Shape};
use crate::picture::Picture;
use crate::port::{Hold, Load, Response};
use crate::primitive::lanes::*;
use crate::primitive::tape::Tape;
use bands::Bands;
use derived::Derived;

const SHAPE: Param = Param::named("shape");

/// With fewer bands than this, a string has no corner for a bow to follow.
const FEWEST_HARMONICS: usize = 5;

pub(super) struct Banded<S: Simd> {
    bands: Bands<S>,
    derived: Derived<S>,
}

impl<S: Simd> Banded<S> {
    pub fn new(simd: S) -> Self {
        Self {
            bands: Bands::new(simd),
            derived: Derived::new(simd),
        }
    }

    #[inline(always)]
    fn load(&self, c: &Controls<S>) -> Load<S> {
        let (bands, keynote) = (&self.bands, self.bands.keynote(c));
        let harmonic = c.patch.choice::<Shape>(SHAPE) == Shape::String;
        Load {
            pitch_hz: bands.pitch_hz * keynote.ratio,
            decay_per_s: keynote.decay_per_s,
            coupling: keynote.contact * keynote.contact,
            admittance: c.splat(1.0),
            harmonic: c.splat(f32::from(harmonic && bands.count >= FEWEST_HARMONICS)),
        }
    }
}

impl<S: Simd> Resonator<S> for Banded<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.derived.clear(lanes);
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, tape: &mut Tape<S>) -> Load<S> {
        let moved = self.bands.update(c, hold);
        if c.opening {
            self.derived.open(c, false);
        }
        let bands = &self.bands;
        self.derived.control(c, bands, moved, tape);
        self.load(c)
    }

    #[inline(always)]
    fn sense(&mut self, tape: &Tape<S>) -> Response<S> {
        self.derived.sense(tape)
    }

    #[inline(always)]
    fn advance(&mut self, push: Lanes<S>, tape: &mut Tape<S>) -> Stereo<S> {
        let bands = &mut self.bands;
        self.derived.advance(push, bands, tape)
    }

    #[inline(always)]
    fn run(&mut self, pushes: &[Lanes<S>], tape: &mut Tape<S>, sound: &mut [Stereo<S>]) {
        for (&push, sound) in pushes.iter().zip(sound) {
            *sound = self.derived.run(push, &mut self.bands, tape);
            tape.turn();
        }
    }

    fn draw(&self, lane: usize, _tape: &Tape<S>, picture: &mut Picture) {
        let motion = |index: usize| {
            let [velocity, late] = self.derived.motion(index, lane);
            let ratio = self.bands.rows[index].ratio[lane];
            (late / ratio, velocity.hypot(late))
        };
        self.bands.objects.draw(lane, &motion, picture);
    }
}
