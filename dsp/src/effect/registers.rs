//! The bodies that sound side by side, such as a section's violins, violas and cellos.
//!
//! Each has a bus of its own. The first is the only one of most sounds, and takes the others' sum.

use fearless_simd::Level;

use super::Tick;
use super::body::Body;
use crate::controls::Buses;
use crate::patch::{MeasuredBody, Patch};

/// Even a body without modes stays awake for this long after its last voice.
const LEAST_TAIL_S: f32 = 0.05;

struct Register {
    body: Body,
    lowest: u8,
    /// Until it sleeps.
    left_s: f32,
}

pub(super) struct Registers {
    all: Vec<Register>,
    rate_hz: f32,
}

impl Registers {
    pub fn new(rate_hz: f32, level: Level) -> Self {
        let register = |_| Register {
            body: Body::new(rate_hz, level),
            lowest: 0,
            left_s: 0.0,
        };
        Self {
            all: (0..MeasuredBody::MOST).map(register).collect(),
            rate_hz,
        }
    }

    pub fn adopt(&mut self, bodies: &[MeasuredBody]) {
        for (bus, register) in self.all.iter_mut().enumerate() {
            register.body.adopt(bodies.get(bus));
            register.lowest = bodies.get(bus).map_or(0, |body| body.lowest);
        }
    }

    /// The bus of the body on which a section's player, or a soloist, plays a key.
    pub fn bus_for(&self, patch: &Patch, key: u8, player: u8) -> u8 {
        let numbered = (0..).zip(&self.all);
        let measured = numbered.filter(|(_, register)| register.body.is_measured(patch));
        // Keys under every register go to the lowest.
        let nearest = (measured.clone().map(|(_, register)| register.lowest))
            .min_by_key(|&lowest| (lowest > key, lowest.abs_diff(key)));
        let alike = measured.filter(|(_, register)| Some(register.lowest) == nearest);
        let turn = alike.cycle().nth(player.saturating_sub(1).into());
        turn.map_or(0, |(bus, _)| bus)
    }

    pub fn body(&self, bus: u8) -> &Body {
        &self.all[usize::from(bus)].body
    }

    pub fn control(&mut self, patch: &Patch, tick: &Tick, waking: bool) {
        self.all[0].body.control(patch, waking);
        for (bus, register) in self.all.iter_mut().enumerate().skip(1) {
            let slept = waking || register.left_s <= 0.0;
            register.left_s = match tick.fed_buses >> bus & 1 {
                1 => Body::tail_s(patch).max(LEAST_TAIL_S),
                _ if slept => 0.0,
                _ => register.left_s - tick.elapsed as f32 / self.rate_hz,
            };
            if register.left_s > 0.0 {
                register.body.control(patch, slept);
            }
        }
    }

    /// The buses after the first that may hold sound.
    pub fn awake(&self) -> impl Iterator<Item = usize> {
        (1..self.all.len()).filter(|&bus| self.all[bus].left_s > 0.0)
    }

    /// Leaves the sound of them all in the first bus.
    pub fn process(&mut self, buses: &mut Buses, count: usize) {
        let [sum, others @ ..] = buses;
        self.all[0].body.process(&mut sum[..count]);
        let others = self.all[1..].iter_mut().zip(others);
        for (register, frames) in others.filter(|(register, _)| register.left_s > 0.0) {
            register.body.process(&mut frames[..count]);
            for (sum, frame) in sum.iter_mut().zip(&frames[..count]) {
                *sum = [sum[0] + frame[0], sum[1] + frame[1]];
            }
        }
    }
}
