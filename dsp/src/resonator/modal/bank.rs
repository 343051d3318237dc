//! One voice's modes, of which only those that can be heard are run.

use super::ROWS;
use super::kernel::{Block, Kernel};
use super::row::{Design, Row};
use crate::controls::Controls;
use crate::object::Object;
use crate::primitive::lanes::*;
use crate::resonator::ceiling::{ceiling_hz, under_ceiling};

/// A row that nothing pushes stops when it is 130 dB down.
const DEAD: f32 = 3e-7;

#[derive(Clone)]
pub(super) struct ModalBank<S: Simd> {
    rows: [Row<S>; ROWS],
    /// Rows from here up lie above the ceiling.
    audible: usize,
    /// Rows from here up are at rest.
    ringing: usize,
    /// Whether it has been pushed since the last tick.
    pushed: bool,
    gliding: bool,
    /// Whether its gains are steady and its modes have no phases.
    plain: bool,
    /// How far the contact point yields at once to a push.
    pub admittance: f32,
}

impl<S: Simd> ModalBank<S> {
    pub fn new(simd: S) -> Self {
        Self {
            rows: [Row::new(simd); ROWS],
            audible: 0,
            ringing: 0,
            pushed: false,
            gliding: false,
            plain: true,
            admittance: 0.0,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, simd: S) {
        self.rows[..self.audible].fill(Row::new(simd));
        (self.audible, self.ringing, self.gliding) = (0, 0, false);
    }

    #[inline(always)]
    pub fn is_gliding(&self) -> bool {
        self.gliding
    }

    /// The rows that may be moving.
    #[inline(always)]
    pub fn ringing(&self) -> &[Row<S>] {
        &self.rows[..self.ringing]
    }

    /// The sum of the squares of its modes' amplitudes.
    #[inline(always)]
    pub fn energy(&self, simd: S) -> f32 {
        let mut energy = splat(simd, 0.0);
        for row in self.ringing() {
            energy += row.energy();
        }
        energy.reduce_sum()
    }

    /// Takes up the object's modes at a pitch. With `glide`, its sound moves there over a tick.
    #[inline(always)]
    pub fn redesign(&mut self, c: &Controls<S>, object: &Object<S, ROWS>, hz: f32, glide: bool) {
        let ceiling_hz = ceiling_hz(c.rate_hz);
        let mut audible = object.rows();
        while audible > 0
            && (object.ratios[audible - 1] * hz)
                .simd_ge(ceiling_hz)
                .all_true()
        {
            audible -= 1;
        }
        if audible < self.audible {
            self.rows[audible..self.audible].fill(Row::new(c.simd));
        }
        (self.audible, self.ringing, self.gliding) = (audible, self.ringing.min(audible), glide);

        self.plain = !glide && object.phases_turns.is_none();

        let sample_s = c.rate_hz.recip();
        let mut admittance = c.splat(0.0);
        for (index, row) in self.rows[..audible].iter_mut().enumerate() {
            let (mode_hz, presence) = under_ceiling(object.ratios[index] * hz, c.rate_hz);
            let design = Design {
                turns_per_sample: mode_hz * sample_s,
                nepers_per_sample: object.decays_per_s[index] * sample_s,
                mobility: 4.0 * object.pitch_hz * sample_s,
                contact: object.contact[index],
                pickups: object.pickups[index],
                phases_turns: object.phases_turns.as_ref().map(|rows| rows[index]),
                presence,
            };
            row.redesign(&design, glide.then_some(c.tick_samples));
            admittance += row.admittance;
        }
        self.admittance = admittance.reduce_sum();
    }

    /// Once a tick, lets what has died come to rest.
    #[inline(always)]
    pub fn settle(&mut self) {
        if std::mem::take(&mut self.pushed) {
            return;
        }
        for row in &mut self.rows[..self.ringing] {
            row.flush();
        }
        if let Some(top) = self.rows[..self.ringing].last_mut()
            && top.is_below(DEAD)
        {
            top.silence();
            self.ringing -= 1;
        }
    }

    /// The rows to run. Gains glide in resting rows too, in case a push comes.
    #[inline(always)]
    fn wake(&mut self, pushed: bool) -> &mut [Row<S>] {
        if pushed {
            (self.ringing, self.pushed) = (self.audible, true);
        }
        let count = if self.gliding {
            self.audible
        } else {
            self.ringing
        };
        &mut self.rows[..count]
    }

    /// The contact point's next velocity, if it is left alone.
    #[inline(always)]
    pub fn free(&self, simd: S) -> f32 {
        let mut free = splat(simd, 0.0);
        for row in self.ringing() {
            free = row.add_free(free);
        }
        free.reduce_sum()
    }

    /// Runs one sample. Returns its sound, and [`Self::free`] for the next.
    #[inline(always)]
    pub fn step(&mut self, simd: S, push: f32) -> ([f32; 2], f32) {
        let (zero, plain) = (splat(simd, 0.0), self.plain);
        let (mut sums, mut free) = ([zero; 2], zero);
        for row in self.wake(push != 0.0) {
            row.motion.step(splat(simd, push), plain, &mut sums);
            free = row.add_free(free);
        }
        let sound = [sums[0].reduce_sum(), sums[1].reduce_sum()];
        (sound, free.reduce_sum())
    }

    /// Runs a block, and adds its sound to `lane`.
    #[inline(always)]
    pub fn run(
        &mut self,
        kernel: Kernel<S>,
        lane: usize,
        pushed: bool,
        pushes: &[Lanes<S>],
        sound: &mut [Stereo<S>],
    ) {
        let plain = self.plain;
        kernel.run(
            self.wake(pushed),
            Block {
                lane,
                plain,
                pushes,
                sound,
            },
        );
    }
}
