//! Smith's nonlinear commuted bow (1997): the friction plays a bare string of its own, and each
//! slip of that string sends a short burst into the resonator.
//!
//! The burst stands for a body's fast, dense modes and for the width of the hair. The resonator
//! cannot upset the friction, so anything can be bowed as surely as a string.

use super::hair::Hair;
use crate::controls::Controls;
use crate::port::{Hold, Load, Port};
use crate::primitive::delay::{DelayLine, DelayMemory};
use crate::primitive::glissable::{Glissable, SHORTEST_SAMPLES};
use crate::primitive::lanes::*;
use crate::primitive::loss::{Loss, Tone};
use crate::primitive::math::sin_cos_turns;
use crate::primitive::ramp::Ramp;

/// The inner string skips samples to stay under this rate, so that its memory is fixed.
const FASTEST_HZ: f32 = 70_000.0;
/// Rows for the bridge's side, the nut's side and the burst.
const ROWS: [u32; 3] = [900, 2900, 296];
/// The inner string's decay rate for each hertz of its pitch, so that every key has the same Q of
/// about 200 and the same playable region.
const DECAY_PER_HZ: f32 = 0.015;
/// What the treble loses beyond that, which rounds the corner.
const TREBLE_PER_S: f32 = 80.0;
/// The burst: a delay in ms, and a gain, for each of its echoes.
const ECHOES: [[f32; 2]; 6] = [
    [0.23, -0.3],
    [0.52, 0.27],
    [0.94, 0.22],
    [1.48, -0.2],
    [2.29, 0.16],
    [3.35, -0.12],
];
/// The bow damps the resonator by this much, so that it follows within a few periods.
const DRAG: f32 = 0.6;

pub(super) struct Commuted<S: Simd> {
    memory: DelayMemory<S>,
    to_bridge: Glissable<S>,
    to_nut: Glissable<S>,
    slips: DelayLine<S>,
    loss: [Ramp<S>; 2],
    from_nut: Lanes<S>,
    echoes: [u32; ECHOES.len()],
    /// The motion that the resonator is drawn towards.
    burst: Lanes<S>,
    drag: Ramp<S>,
    stride: u32,
    countdown: u32,
}

impl<S: Simd> Commuted<S> {
    pub fn new(simd: S) -> Self {
        let [bridge, nut, slips] = ROWS;
        Self {
            memory: DelayMemory::of_rows(simd, (bridge + nut + slips) as usize),
            to_bridge: Glissable::new(simd, DelayLine::new(simd, 0, bridge)),
            to_nut: Glissable::new(simd, DelayLine::new(simd, bridge, nut)),
            slips: DelayLine::new(simd, bridge + nut, slips),
            loss: [Ramp::new(simd); 2],
            from_nut: splat(simd, 0.0),
            echoes: [1; ECHOES.len()],
            burst: splat(simd, 0.0),
            drag: Ramp::new(simd),
            stride: 1,
            countdown: 0,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.to_bridge.clear(lanes);
        self.to_nut.clear(lanes);
        self.slips.clear(lanes);
        self.from_nut = cleared(self.from_nut, lanes);
        self.burst = cleared(self.burst, lanes);
    }

    /// The tick as the inner string sees it.
    #[inline(always)]
    pub fn slowed<'a>(&mut self, c: &Controls<'a, S>) -> Controls<'a, S> {
        if c.opening {
            self.stride = ((c.rate_hz / FASTEST_HZ).ceil() as u32).next_power_of_two();
            self.countdown = 0;
            let samples_per_ms = 1e-3 * c.rate_hz / self.stride as f32;
            self.echoes = ECHOES.map(|[ms, _]| (ms * samples_per_ms).round() as u32);
        }
        Controls {
            rate_hz: c.rate_hz / self.stride as f32,
            tick_samples: c.tick_samples / self.stride as f32,
            ..*c
        }
    }

    /// Tunes the inner string, and says how it feels. `c` is the slowed tick.
    #[inline(always)]
    pub fn tune(&mut self, c: &Controls<S>, hold: &Hold<S>, position: Lanes<S>) -> Load<S> {
        let pitch_hz = hold
            .pitch_hz
            .clamp(c.rate_hz / ROWS[1] as f32, 0.3 * c.rate_hz);
        let (tone, period) = (Tone::new(pitch_hz, c.rate_hz), c.rate_hz / pitch_hz);
        let decay_per_s = pitch_hz * DECAY_PER_HZ;
        let rates = [decay_per_s, decay_per_s + TREBLE_PER_S];
        let loss = Loss::design(rates, &tone, 1.0 / pitch_hz, c.rate_hz);
        c.aim(&mut self.loss[0], loss.gain);
        c.aim(&mut self.loss[1], loss.pole);
        let near = (period * position.min(1.0 - position)).max(SHORTEST_SAMPLES);
        let far = period - near - loss.samples;
        self.to_bridge
            .set(&mut self.memory, c.length(near, pitch_hz));
        self.to_nut.set(&mut self.memory, c.length(far, pitch_hz));
        self.slips
            .prepare(&mut self.memory, c.splat(ROWS[2] as f32));
        self.from_nut = flushed(self.from_nut);
        let (shape, _) = sin_cos_turns(near / period * 0.5);
        Load {
            pitch_hz,
            decay_per_s,
            coupling: shape * shape * 2.0,
            admittance: c.splat(1.0),
            harmonic: c.splat(1.0),
            register: c.splat(1.0),
        }
    }

    /// `contact` runs from 0 with the bow lifted to 1 with it on the string.
    #[inline(always)]
    pub fn press(&mut self, c: &Controls<S>, contact: Lanes<S>) {
        c.aim(&mut self.drag, contact * DRAG);
    }

    #[inline(always)]
    pub fn push(&mut self, hair: &mut Hair<S>, port: Port<S>) -> Lanes<S> {
        if self.countdown == 0 {
            self.countdown = self.stride;
            self.step(hair);
        }
        self.countdown -= 1;
        let drag = self.drag.next();
        (self.burst - port.free) * drag / drag.mul_add(port.admittance, 1.0)
    }

    #[inline(always)]
    fn step(&mut self, hair: &mut Hair<S>) {
        let from_bridge = -self.to_bridge.read(&self.memory);
        let returned = -self.to_nut.read(&self.memory) * self.loss[0].next();
        self.from_nut = self.loss[1].next().mul_add(self.from_nut, returned);
        let free = from_bridge + self.from_nut;
        let touch = hair.rub(free, splat(free.simd, 1.0));
        self.to_bridge
            .write(&mut self.memory, self.from_nut + touch.force);
        self.to_nut
            .write(&mut self.memory, flushed(from_bridge + touch.force));
        self.burst = touch.carried;
        for (delay, [_, gain]) in self.echoes.into_iter().zip(ECHOES) {
            self.burst = self
                .slips
                .row(&self.memory, delay)
                .mul_add(gain, self.burst);
        }
        self.slips.write(&mut self.memory, touch.carried);
        self.memory.turn();
    }
}
