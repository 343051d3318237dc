//! An object as a bank of modes that share one push (van den Doel 1998, section 4.7).
//!
//! The lanes hold eight modes of one voice, so a lone note costs no more than its own modes.

mod bank;
mod kernel;
mod motion;
mod pipe;
mod row;
#[cfg(test)]
mod tests;

use super::Resonator;
use crate::controls::Controls;
use crate::object::{MOST_MODES, Objects};
use crate::patch::Param;
use crate::picture::Picture;
use crate::port::{Hold, Load, Port};
use crate::primitive::delay::DelayMemory;
use crate::primitive::lanes::*;
use crate::primitive::math::exp2;
use bank::ModalBank;
use kernel::Kernel;
use pipe::Pipe;

const GLIDE: Param = Param::named("modal.glide");

const ROWS: usize = MOST_MODES / LANES;

/// The level of one mode, which leaves room for the others.
const GAIN: f32 = 0.35;
/// The energy that the hardest blow leaves, at which the pitch has glided all the way.
const FULL_ENERGY: f32 = 0.4;
/// A gliding pitch is followed in steps of a fifth of a cent.
const GLIDE_STEP: f32 = 1.2e-4;

pub(super) struct Modal<S: Simd> {
    simd: S,
    objects: Objects<S, ROWS>,
    banks: Vec<ModalBank<S>>,
    kernel: Kernel<S>,
    pipe: Pipe<S>,
    active: Mask<S>,
    /// What the pitch was last multiplied by for the object's tension.
    tension: Lanes<S>,
    load: Load<S>,
    /// The contact point's next velocity if left alone, where the last sample worked it out.
    free: Option<Lanes<S>>,
    /// The sum of the modes' speeds a sample ago.
    last: Stereo<S>,
}

impl<S: Simd> Modal<S> {
    pub fn new(simd: S) -> Self {
        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        Self {
            simd,
            objects: Objects::new(simd),
            banks: vec![ModalBank::new(simd); LANES],
            kernel: Kernel::new(simd),
            pipe: Pipe::new(simd),
            active: Mask::splat(simd, false),
            tension: one,
            load: Load {
                pitch_hz: splat(simd, 440.0),
                decay_per_s: one,
                coupling: one,
                admittance: one,
                harmonic: zero,
                register: splat(simd, 1.0),
            },
            free: None,
            last: [zero; 2],
        }
    }

    #[inline(always)]
    fn redesign(&mut self, c: &Controls<S>, lane: usize, glide: bool) {
        let (object, bank) = (self.objects.voice(lane), &mut self.banks[lane]);
        bank.redesign(c, object, object.pitch_hz * self.tension[lane], glide);
        let keynote = object.mode(object.keynote);
        self.load.pitch_hz[lane] = keynote.hz;
        self.load.decay_per_s[lane] = keynote.decay_per_s;
        self.load.coupling[lane] = keynote.contact * keynote.contact;
        self.load.admittance[lane] = bank.admittance;
        self.load.harmonic[lane] = f32::from(object.is_harmonic());
    }

    /// A membrane that swings wide is stretched, and sounds sharp until it has died down. Returns
    /// the lanes whose pitch moves.
    #[inline(always)]
    fn stretch(&mut self, c: &Controls<S>) -> Mask<S> {
        let semitones = only(c.get(GLIDE), c.active);
        if (semitones.simd_eq(0.0) & self.tension.simd_eq(1.0)).all_true() {
            return Mask::splat(c.simd, false);
        }
        let mut energy = c.splat(0.0);
        for lane in each(semitones.simd_ne(0.0)) {
            energy[lane] = self.banks[lane].energy(c.simd);
        }
        let share = energy / energy.mul_add(0.25, 0.75 * FULL_ENERGY);
        let tension = exp2(share * semitones * (1.0 / 12.0));
        let slack = (tension - 1.0).abs().simd_lt(GLIDE_STEP);
        let tension = slack.select(c.splat(1.0), tension);
        let moves = (tension - self.tension).abs().simd_ge(GLIDE_STEP) | c.started;
        self.tension = moves.select(tension, self.tension);
        moves
    }

    /// Turns the modes' summed speeds into sound.
    #[inline(always)]
    fn hear(&mut self, speeds: Stereo<S>) -> Stereo<S> {
        let last = std::mem::replace(&mut self.last, speeds);
        self.pipe.step([
            (speeds[0] + last[0]) * (0.5 * GAIN),
            (speeds[1] + last[1]) * (0.5 * GAIN),
        ])
    }
}

impl<S: Simd> Resonator<S> for Modal<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        for lane in each(lanes) {
            self.banks[lane].clear(self.simd);
        }
        self.pipe.clear(lanes);
        self.last = [cleared(self.last[0], lanes), cleared(self.last[1], lanes)];
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, _tape: &mut DelayMemory<S>) -> Load<S> {
        let changes = self.objects.update(c, hold);
        let (changed, moved) = (
            changes.any() | self.stretch(c),
            changes.pickups & !c.started,
        );
        let cut_short = c.elapsed_s * c.rate_hz < c.tick_samples - 0.5;
        (self.active, self.free) = (c.active, None);
        for lane in each(c.active) {
            let glided = self.banks[lane].is_gliding();
            if glided || changed.test(lane) {
                self.redesign(c, lane, moved.test(lane) || glided && cut_short);
            }
            self.banks[lane].settle();
        }
        self.pipe.control(c, self.load.pitch_hz);
        self.load
    }

    #[inline(always)]
    fn sense(&mut self, _tape: &DelayMemory<S>) -> Port<S> {
        let mut free = self.free.unwrap_or(splat(self.simd, 0.0));
        if self.free.is_none() {
            for lane in each(self.active) {
                free[lane] = self.banks[lane].free(self.simd);
            }
        }
        Port {
            free,
            admittance: self.load.admittance,
        }
    }

    #[inline(always)]
    fn advance(&mut self, push: Lanes<S>, _tape: &mut DelayMemory<S>) -> Stereo<S> {
        let zero = splat(self.simd, 0.0);
        let (mut speeds, mut free) = ([zero; 2], zero);
        for lane in each(self.active) {
            ([speeds[0][lane], speeds[1][lane]], free[lane]) =
                self.banks[lane].step(self.simd, push[lane]);
        }
        self.free = Some(free);
        self.hear(speeds)
    }

    #[inline(always)]
    fn run(&mut self, pushes: &[Lanes<S>], _tape: &mut DelayMemory<S>, sound: &mut [Stereo<S>]) {
        let zero = splat(self.simd, 0.0);
        let mut pushed = zero;
        for push in pushes {
            pushed += push.abs();
        }
        sound.fill([zero; 2]);
        for lane in each(self.active) {
            self.banks[lane].run(self.kernel, lane, pushed[lane] > 0.0, pushes, sound);
        }
        for sound in sound {
            *sound = self.hear(*sound);
        }
        self.free = None;
    }

    fn draw(&self, lane: usize, _tape: &DelayMemory<S>, picture: &mut Picture) {
        let (rows, object) = (self.banks[lane].ringing(), self.objects.voice(lane));
        let motion = |mode: usize| match rows.get(mode / LANES) {
            Some(row) => {
                let [real, imaginary] = row.phasor().map(|part| part[mode % LANES]);
                let ratio = object.ratios[mode / LANES][mode % LANES];
                (imaginary / ratio, real.hypot(imaginary))
            }
            None => (0.0, 0.0),
        };
        self.objects.draw(lane, &motion, picture);
    }
}
