//! One voice's lossless modes on their shared bridge, eight modes to a row.
//!
//! Van Duyne's loop of an allpass, a delay and an inversion has the transfer function of the real
//! part of a complex rotation, which single precision tunes far better. His coupling filter's gain
//! at each mode is folded into a weight on that mode's link to the bridge, so that the loss can
//! follow any material or list of modes.

use super::{GAIN, ROWS};
use crate::controls::Controls;
use crate::object::Object;
use crate::primitive::lanes::*;
use crate::primitive::phasor::Phasor;
use crate::primitive::ramp::Ramp;
use crate::resonator::ceiling::under_ceiling;

#[derive(Clone, Copy)]
struct Row<S: Simd> {
    /// The velocity in the coming sample, if nothing pushes.
    velocity: Phasor<S>,
    /// The pole, less one.
    step: Phasor<S>,
    contact: Lanes<S>,
    link: Lanes<S>,
    gains: [Ramp<S>; 2],
}

/// How the losses are shared out.
#[derive(Clone, Copy)]
pub(super) struct Losses {
    /// The share of the material's loss that goes through the bridge.
    pub coupling: f32,
    /// The part of each decay rate that is a hand or a damper, and so stays with its mode.
    pub damping_per_s: f32,
}

#[derive(Clone)]
pub(super) struct CoupledBank<S: Simd> {
    rows: [Row<S>; ROWS],
    audible: usize,
    /// The velocity that a push of one gives a mode, for a shape of one.
    mobility: f32,
    /// Half of what a push of one adds to the links' summed velocity.
    push_to_bridge: f32,
    /// Half of what the bridge's pull adds to the contact point's.
    bridge_to_contact: f32,
    bridge_scale: f32,
    /// The bridge's pull in the coming sample, if nothing pushes.
    pull: f32,
    pub free: f32,
    pub admittance: f32,
    pub gliding: bool,
}

impl<S: Simd> CoupledBank<S> {
    pub fn new(simd: S) -> Self {
        let row = Row {
            velocity: Phasor::zero(simd),
            step: Phasor::zero(simd),
            contact: splat(simd, 0.0),
            link: splat(simd, 0.0),
            gains: [Ramp::new(simd); 2],
        };
        Self {
            rows: [row; ROWS],
            audible: 0,
            mobility: 0.0,
            push_to_bridge: 0.0,
            bridge_to_contact: 0.0,
            bridge_scale: 0.0,
            pull: 0.0,
            free: 0.0,
            admittance: 0.0,
            gliding: false,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, simd: S) {
        self.stop_from(simd, 0);
        (self.audible, self.pull, self.free, self.gliding) = (0, 0.0, 0.0, false);
    }

    #[inline(always)]
    fn stop_from(&mut self, simd: S, first: usize) {
        for row in self.rows.iter_mut().take(self.audible).skip(first) {
            row.velocity = Phasor::zero(simd);
        }
    }

    /// Takes up the object's modes. While `gliding`, the pickups move there over a tick.
    #[inline(always)]
    pub fn redesign(&mut self, c: &Controls<S>, object: &Object<S, ROWS>, losses: Losses) {
        let sample_s = c.rate_hz.recip();
        let mut places = Lanes::simd_from(c.simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        let jump = Mask::splat(c.simd, !self.gliding);
        let (mut sums, mut audible) = ([c.splat(0.0); 3], 0);
        for (index, row) in self.rows.iter_mut().enumerate().take(object.rows()) {
            let (hz, presence) = under_ceiling(object.ratios[index] * object.pitch_hz, c.rate_hz);
            if presence.simd_gt(0.0).any_true() {
                audible = index + 1;
            }
            // The rest of the last row must not load the bridge.
            let presence = only(presence, places.simd_lt(object.count as f32));
            places += LANES as f32;
            let decay_per_s = object.decays_per_s[index];
            let shared_per_s = (decay_per_s - losses.damping_per_s).max(0.0) * losses.coupling;
            let shared_per_s = shared_per_s * presence;
            row.step =
                Phasor::pole_less_one(hz * sample_s, (decay_per_s - shared_per_s) * sample_s);
            row.link = (shared_per_s * (2.0 * sample_s)).sqrt();
            row.contact = object.contact[index] * presence;
            for (gain, pickup) in row.gains.iter_mut().zip(object.pickups[index]) {
                gain.aim(pickup * presence * GAIN, c.tick_samples, jump);
            }
            sums[0] = row.link.mul_add(row.link, sums[0]);
            sums[1] = row.link.mul_add(row.contact, sums[1]);
            sums[2] = row.contact.mul_add(row.contact, sums[2]);
        }
        self.stop_from(c.simd, audible);
        self.audible = audible;
        // The bridge and the port both act on the mean of the velocities before and after a sample's
        // forces, which makes the bridge's loss and the port's work exact.
        self.mobility = 4.0 * object.pitch_hz * sample_s;
        self.bridge_scale = (1.0 + 0.5 * sums[0].reduce_sum()).recip();
        self.bridge_to_contact = 0.5 * sums[1].reduce_sum();
        self.push_to_bridge = self.bridge_to_contact * self.mobility * self.bridge_scale;
        self.admittance = 0.5 * sums[2].reduce_sum() * self.mobility
            - self.push_to_bridge * self.bridge_to_contact;
    }

    /// Once a tick: keeps this share of every amplitude, and returns the sum of the modes' mean
    /// squares.
    #[inline(always)]
    pub fn settle(&mut self, simd: S, kept: f32) -> f32 {
        let [mut bridge, mut contact, mut energy] = [splat(simd, 0.0); 3];
        for row in &mut self.rows[..self.audible] {
            row.velocity = row.velocity.scaled(splat(simd, kept));
            row.velocity.flush();
            let Phasor { re, im } = row.velocity;
            bridge = re.mul_add(row.link, bridge);
            contact = re.mul_add(row.contact, contact);
            energy = re.mul_add(re, im.mul_add(im, energy));
        }
        self.foresee(bridge, contact);
        0.5 * flushed(energy).reduce_sum()
    }

    #[inline(always)]
    fn foresee(&mut self, bridge: Lanes<S>, contact: Lanes<S>) {
        self.pull = bridge.reduce_sum() * self.bridge_scale;
        self.free = contact.reduce_sum() - self.pull * self.bridge_to_contact;
    }

    /// Runs one sample. Returns its sound, with the modes still apart.
    #[inline(always)]
    pub fn step(&mut self, simd: S, push: f32) -> Stereo<S> {
        let drive = splat(simd, push * self.mobility);
        let pull = splat(simd, -(self.pull + push * self.push_to_bridge));
        let [mut left, mut right, mut bridge, mut contact] = [splat(simd, 0.0); 4];
        for row in &mut self.rows[..self.audible] {
            let re = pull.mul_add(row.link, drive.mul_add(row.contact, row.velocity.re));
            if self.gliding {
                row.gains[0].next();
                row.gains[1].next();
            }
            left = re.mul_add(row.gains[0].value(), left);
            right = re.mul_add(row.gains[1].value(), right);
            row.velocity = Phasor::new(re, row.velocity.im).stepped(row.step);
            bridge = row.velocity.re.mul_add(row.link, bridge);
            contact = row.velocity.re.mul_add(row.contact, contact);
        }
        self.foresee(bridge, contact);
        [left, right]
    }

    /// A mode's velocity, and its displacement times its angular frequency.
    pub fn motion(&self, mode: usize) -> [f32; 2] {
        let velocity = &self.rows[mode / LANES].velocity;
        [velocity.re[mode % LANES], velocity.im[mode % LANES]]
    }
}
