//! A waveguide string, or a course of up to three on one bridge.
//!
//! A string is the same from either end, so the side that is called the bridge is always the
//! shorter. The longer side has room for the filters, whose delay is taken out of its length.

mod bridge;
mod course;
mod decay;
mod drawing;
mod pickup;
mod stiffness;
#[cfg(test)]
mod tests;
mod wire;

use super::Resonator;
use crate::controls::{Controls, LOWEST_HZ};
use crate::patch::{Param, StringCourse};
use crate::picture::Picture;
use crate::port::{Hold, Load, Port};
use crate::primitive::delay::DelayMemory;
use crate::primitive::glissable::SHORTEST_SAMPLES;
use crate::primitive::lanes::*;
use crate::primitive::loss::{Loss, Tone};
use crate::primitive::math::{cents_to_ratio, sin_cos_turns};
use crate::primitive::ramp::Ramp;
use bridge::Bridge;
use course::{Course, MOST_WIRES};
pub(super) use decay::Decay;
use drawing::Pose;
use pickup::Pickup;
use stiffness::Stiffness;
use wire::Wire;

const COURSE: Param = Param::named("string.course");
const DETUNE: Param = Param::named("string.detune");
const COUPLING: Param = Param::named("string.coupling");
const HARMONIC: Param = Param::named("string.harmonic");
const TOUCH: Param = Param::named("string.touch");
const STRETCH: Param = Param::named("string.stretch");

/// The nearest that anything comes to an end, as a share of the length.
const NEAREST: f32 = 0.02;
/// At full coupling, motion in step dies this many times faster than a lone string's.
const MOST_COUPLING: f32 = 10.0;
/// What a light and a firm finger reflect. A half absorbs the most.
const TOUCH_REFLECTION: [f32; 2] = [0.02, 0.5];
/// Spare rows in each line, for detuning and interpolation.
const MARGIN: f32 = 1.03;

pub(super) struct Strings<S: Simd> {
    course: Course,
    /// The partial that a light finger leaves, and that sounds the key; one without a finger.
    harmonic: f32,
    wires: [Wire<S>; MOST_WIRES],
    gain: Ramp<S>,
    pole: Ramp<S>,
    stiffness: Stiffness<S>,
    bridge: Bridge<S>,
    finger_reflection: Ramp<S>,
    pickup: Pickup<S>,
    pose: Pose<S>,
}

impl<S: Simd> Strings<S> {
    pub fn new(simd: S) -> Self {
        Self {
            course: Course::of(StringCourse::Single),
            harmonic: 1.0,
            wires: std::array::from_fn(|_| Wire::new(simd, 0, [4; 3])),
            gain: Ramp::new(simd),
            pole: Ramp::new(simd),
            stiffness: Stiffness::new(simd),
            bridge: Bridge::new(simd, 0, 0.0),
            finger_reflection: Ramp::new(simd),
            pickup: Pickup::new(simd, 0, 4),
            pose: Pose::new(simd),
        }
    }

    /// Takes up the latched parameters, and shares out the delay memory.
    #[inline(never)]
    fn restring(&mut self, c: &Controls<S>) {
        self.course = Course::of(c.patch.choice(COURSE));
        self.harmonic = c.patch.get(HARMONIC);
        let longest = MARGIN * c.rate_hz / LOWEST_HZ;
        let finger = self.finger_share();
        let rows = [0.5, 1.0 - finger, finger].map(|share| (share * longest) as u32 + 4);
        let mut start = 0;
        for wire in &mut self.wires[..self.course.wires] {
            *wire = Wire::new(c.simd, start, rows);
            start += rows.iter().sum::<u32>();
        }
        self.pickup = Pickup::new(c.simd, start, rows[0]);
        self.bridge = Bridge::new(c.simd, start + rows[0], c.rate_hz);
    }

    #[inline(always)]
    fn touched(&self) -> bool {
        self.harmonic > 1.0
    }

    /// The share of the string that lies behind the finger.
    #[inline(always)]
    fn finger_share(&self) -> f32 {
        if self.touched() {
            self.harmonic.recip()
        } else {
            0.0
        }
    }

    /// Sets each line. `far_samples` is what the filters leave of the trip to the nut.
    #[inline(always)]
    fn tune(&mut self, c: &Controls<S>, far_samples: Lanes<S>, memory: &mut DelayMemory<S>) {
        let (pose, touched, finger) = (self.pose, self.touched(), self.finger_share());
        let cents = c.get(DETUNE);
        for (wire, share) in self.wires[..self.course.wires]
            .iter_mut()
            .zip(self.course.detune)
        {
            let slack = (cents_to_ratio(cents * -share) - 1.0) * pose.trip_samples;
            let behind = (pose.trip_samples + slack) * finger;
            let far = far_samples + slack - behind;
            wire.to_bridge
                .set(memory, c.length(pose.near_samples, pose.pitch_hz));
            wire.to_nut.set(memory, c.length(far, pose.pitch_hz));
            if touched {
                wire.past_finger
                    .set(memory, c.length(behind, pose.pitch_hz));
            }
            wire.flush();
        }
    }

    #[inline(always)]
    fn gather<const WIRES: usize>(&mut self, memory: &DelayMemory<S>) -> Lanes<S> {
        let (loss, touched) = ([self.gain.next(), self.pole.next()], self.touched());
        self.stiffness.coefficient.next();
        let wires = &mut self.wires[..WIRES];
        for wire in wires.iter_mut() {
            wire.read(memory, loss, &self.stiffness);
        }
        if touched {
            let reflection = self.finger_reflection.next();
            for wire in wires.iter_mut() {
                wire.touch(memory, reflection);
            }
        }
        if WIRES == 1 {
            return wires[0].from_bridge + wires[0].from_nut;
        }
        let zero = splat(loss[0].simd, 0.0);
        let (mut common, mut free) = (zero, zero);
        for (wire, weight) in wires.iter().zip(self.course.bridge) {
            common = wire.from_bridge.mul_add(weight, common);
        }
        let taken = self.bridge.take(common, memory);
        for (index, wire) in wires.iter_mut().enumerate() {
            wire.from_bridge -= taken * self.course.bridge[index];
            free = (wire.from_bridge + wire.from_nut).mul_add(self.course.contact[index], free);
        }
        free
    }

    #[inline(always)]
    fn scatter<const WIRES: usize>(
        &mut self,
        push: Lanes<S>,
        memory: &mut DelayMemory<S>,
    ) -> Stereo<S> {
        let mut sound = [splat(push.simd, 0.0); 2];
        for (index, wire) in self.wires[..WIRES].iter().enumerate() {
            wire.write(memory, push * self.course.contact[index], self.touched());
            for (sound, heard) in sound.iter_mut().zip(&self.course.heard) {
                *sound = wire.from_bridge.mul_add(heard[index], *sound);
            }
        }
        if WIRES > 1 {
            self.bridge.write(memory);
        }
        self.pickup.hear(sound, memory)
    }
}

/// A tuner's stretch: none at A4, and growing as a cube to each end of a piano's keys.
#[inline(always)]
fn stretch_cents<S: Simd>(c: &Controls<S>) -> Lanes<S> {
    let keys = c.key - 69.0;
    let reach = (keys * (1.0 / 39.0))
        .max(keys * (1.0 / 48.0))
        .clamp(-1.0, 1.0);
    reach * reach * reach * c.get(STRETCH)
}

impl<S: Simd> Resonator<S> for Strings<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        for wire in &mut self.wires[..self.course.wires] {
            wire.clear(lanes);
        }
        self.bridge.clear(lanes);
        self.pickup.clear(lanes);
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, memory: &mut DelayMemory<S>) -> Load<S> {
        if c.opening {
            self.restring(c);
        }
        let pitch_hz = hold.pitch_hz * cents_to_ratio(stretch_cents(c));
        let pitch_hz = pitch_hz.max(LOWEST_HZ * self.harmonic);
        let (pitch, period) = (Tone::new(pitch_hz, c.rate_hz), c.rate_hz / pitch_hz);
        let trip_samples = period * self.harmonic;
        let trip_s = trip_samples * c.rate_hz.recip();

        let decay = Decay::of(c, hold.damper);
        let rates = [decay.low_per_s, decay.high_per_s];
        let loss = Loss::design(rates, &pitch, trip_s, c.rate_hz);
        c.aim(&mut self.gain, loss.gain);
        c.aim(&mut self.pole, loss.pole);
        let mut bridge_per_s = c.splat(0.0);
        if self.course.wires > 1 {
            bridge_per_s = c.get(COUPLING) * decay.free_per_s * (MOST_COUPLING - 1.0);
            self.bridge
                .control(c, bridge_per_s * trip_s, pitch_hz, memory);
        }
        let [light, firm] = TOUCH_REFLECTION;
        let reflection = c.get(TOUCH).mul_add(firm - light, light);
        c.aim(&mut self.finger_reflection, reflection);

        // The contact point keeps its place within the sounding length, which a harmonic divides.
        let near = hold.position.min(1.0 - hold.position).max(NEAREST);
        let spare = period - loss.samples - SHORTEST_SAMPLES * MARGIN;
        let inharmonicity = stiffness::inharmonicity(c);
        let room = (spare - SHORTEST_SAMPLES).min(period * 0.4);
        let stiff_samples =
            self.stiffness
                .control(c, inharmonicity * self.harmonic.recip(), &pitch, room);
        let near_samples = (period * near)
            .min(spare - stiff_samples)
            .max(SHORTEST_SAMPLES);
        let far_samples = trip_samples - near_samples - loss.samples - stiff_samples;
        self.pose = Pose {
            pitch_hz,
            trip_samples,
            near_samples,
            far_samples,
            mirrored: hold.position.simd_gt(0.5),
            inharmonicity,
            decay,
        };
        self.tune(c, far_samples, memory);
        self.pickup.control(c, pitch_hz, memory);

        let (shape, _) = sin_cos_turns(near_samples / period * 0.5);
        Load {
            pitch_hz,
            decay_per_s: decay.low_per_s + bridge_per_s,
            coupling: shape * shape * 2.0,
            admittance: c.splat(1.0),
            harmonic: c.splat(1.0),
            register: c.splat(1.0),
        }
    }

    #[inline(always)]
    fn sense(&mut self, memory: &DelayMemory<S>) -> Port<S> {
        let free = match self.course.wires {
            1 => self.gather::<1>(memory),
            2 => self.gather::<2>(memory),
            _ => self.gather::<3>(memory),
        };
        Port {
            free,
            admittance: splat(free.simd, 1.0),
        }
    }

    #[inline(always)]
    fn advance(&mut self, push: Lanes<S>, memory: &mut DelayMemory<S>) -> Stereo<S> {
        match self.course.wires {
            1 => self.scatter::<1>(push, memory),
            2 => self.scatter::<2>(push, memory),
            _ => self.scatter::<3>(push, memory),
        }
    }

    fn draw(&self, lane: usize, memory: &DelayMemory<S>, picture: &mut Picture) {
        self.pose
            .draw(&self.wires[0], self.finger_share(), lane, memory, picture);
    }
}
