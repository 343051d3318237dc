//! Banded waveguides: each mode of an object is a wave that travels in a band of its own.

mod bands;
mod classic;
#[cfg(test)]
mod comparison;
mod derived;
mod filterbank;
#[cfg(test)]
mod tests;
mod tree;

use super::Resonator;
use crate::controls::Controls;
use crate::patch::{BandForm, Param};
use crate::picture::Picture;
use crate::port::{Hold, Load, Port};
use crate::primitive::delay::DelayMemory;
use crate::primitive::lanes::*;
use crate::primitive::math::sin_cos_turns;
use bands::Bands;
use classic::Classic;
use derived::Derived;
use filterbank::Filterbank;

const FORM: Param = Param::named("banded.form");

/// With fewer bands than this, a string has no corner for a bow to follow.
const FEWEST_HARMONICS: usize = 5;

pub(super) struct Banded<S: Simd> {
    bands: Bands<S>,
    form: BandForm,
    derived: Derived<S>,
    classic: Classic<S>,
    filterbank: Filterbank<S>,
}

impl<S: Simd> Banded<S> {
    pub fn new(simd: S) -> Self {
        Self {
            bands: Bands::new(simd),
            form: BandForm::DerivedA,
            derived: Derived::new(simd),
            classic: Classic::new(simd),
            filterbank: Filterbank::new(simd),
        }
    }

    #[inline(always)]
    fn open(&mut self, c: &Controls<S>) {
        self.form = c.patch.choice(FORM);
        match self.form {
            BandForm::DerivedA => self.derived.open(c, false),
            BandForm::DerivedB => self.derived.open(c, true),
            BandForm::Classic => self.classic.open(c, &self.bands),
            BandForm::Filterbank => self.filterbank.open(c, &self.bands),
        }
    }

    #[inline(always)]
    fn load(&self, c: &Controls<S>) -> Load<S> {
        let (bands, keynote) = (&self.bands, self.bands.keynote(c));
        let harmonic = bands.objects.voice(first_lane(c)).is_harmonic();
        let load = Load {
            pitch_hz: bands.pitch_hz * keynote.ratio,
            decay_per_s: keynote.decay_per_s,
            coupling: keynote.contact * keynote.contact,
            admittance: self.derived.admittance,
            harmonic: c.splat(f32::from(harmonic && bands.count >= FEWEST_HARMONICS)),
            register: c.splat(1.0),
        };
        match self.form {
            BandForm::DerivedA | BandForm::DerivedB => load,
            BandForm::Classic => Load {
                admittance: self.classic.admittance,
                ..load
            },
            BandForm::Filterbank => Load {
                register: load.register,
                pitch_hz: bands.pitch_hz,
                decay_per_s: bands.rows[0].decay_per_s,
                coupling: 1.0 - sin_cos_turns(bands.position).1,
                admittance: c.splat(1.0),
                harmonic: c.splat(1.0),
            },
        }
    }
}

/// A sounding voice, which stands for the group where they all share a shape.
#[inline(always)]
fn first_lane<S: Simd>(c: &Controls<S>) -> usize {
    each(c.active).next().unwrap_or(0)
}

impl<S: Simd> Resonator<S> for Banded<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        match self.form {
            BandForm::DerivedA | BandForm::DerivedB => self.derived.clear(lanes),
            BandForm::Classic => self.classic.clear(lanes),
            BandForm::Filterbank => self.filterbank.clear(lanes),
        }
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, memory: &mut DelayMemory<S>) -> Load<S> {
        let moved = self.bands.update(c, hold);
        if c.opening {
            self.open(c);
        }
        let bands = &self.bands;
        match self.form {
            BandForm::DerivedA | BandForm::DerivedB => {
                self.derived.control(c, bands, moved, memory)
            }
            BandForm::Classic => self.classic.control(c, bands, moved, memory),
            BandForm::Filterbank => self.filterbank.control(c, bands, moved, memory),
        }
        self.load(c)
    }

    #[inline(always)]
    fn sense(&mut self, memory: &DelayMemory<S>) -> Port<S> {
        match self.form {
            BandForm::DerivedA | BandForm::DerivedB => self.derived.sense(memory),
            BandForm::Classic => self.classic.sense(memory),
            BandForm::Filterbank => self.filterbank.sense(memory),
        }
    }

    #[inline(always)]
    fn advance(&mut self, push: Lanes<S>, memory: &mut DelayMemory<S>) -> Stereo<S> {
        let bands = &mut self.bands;
        match self.form {
            BandForm::DerivedA | BandForm::DerivedB => self.derived.advance(push, bands, memory),
            BandForm::Classic => self.classic.advance(push, bands, memory),
            BandForm::Filterbank => self.filterbank.advance(push, bands, memory),
        }
    }

    #[inline(always)]
    fn run(&mut self, pushes: &[Lanes<S>], memory: &mut DelayMemory<S>, sound: &mut [Stereo<S>]) {
        let derived = matches!(self.form, BandForm::DerivedA | BandForm::DerivedB);
        for (&push, sound) in pushes.iter().zip(sound) {
            *sound = if derived {
                self.derived.run(push, &mut self.bands, memory)
            } else {
                self.sense(memory);
                self.advance(push, memory)
            };
            memory.turn();
        }
    }

    fn draw(&self, lane: usize, _tape: &DelayMemory<S>, picture: &mut Picture) {
        let motion = |index: usize| {
            let [velocity, late] = match self.form {
                BandForm::DerivedA | BandForm::DerivedB => self.derived.motion(index, lane),
                BandForm::Classic => self.classic.motion(index, lane),
                BandForm::Filterbank => self.filterbank.motion(index, lane),
            };
            let ratio = self.bands.rows[index].ratio[lane];
            (late / ratio, velocity.hypot(late))
        };
        self.bands.objects.draw(lane, &motion, picture);
    }
}
