//! A waveguide string: two round trips that meet at the contact point (Fink 2013, section 2.4.3).

use super::Resonator;
use crate::controls::{Controls, LOWEST_HZ};
use crate::patch::Param;
use crate::picture::{Form, POINTS, Picture};
use crate::port::{Hold, Load, Response};
use crate::primitive::glissable::{Glissable, SHORTEST_SAMPLES};
use crate::primitive::lanes::*;
use crate::primitive::math::{exp, exp2, sin_cos_turns};
use crate::primitive::ramp::Ramp;
use crate::primitive::tape::{Line, Tape};

const MATERIAL: Param = Param::named("material");

const DAMPER_PER_S: f32 = 40.0;

pub(super) struct Strings<S: Simd> {
    to_bridge: Glissable<S>,
    to_nut: Glissable<S>,
    gain: Ramp<S>,
    from_bridge: Lanes<S>,
    from_nut: Lanes<S>,
    bridge_samples: Lanes<S>,
    period_samples: Lanes<S>,
}

impl<S: Simd> Strings<S> {
    pub fn new(simd: S) -> Self {
        let (zero, delay) = (
            splat(simd, 0.0),
            Glissable::new(simd, Line::new(simd, 0, 4)),
        );
        Self {
            to_bridge: delay,
            to_nut: delay,
            gain: Ramp::new(simd),
            from_bridge: zero,
            from_nut: zero,
            bridge_samples: zero,
            period_samples: zero,
        }
    }
}

impl<S: Simd> Resonator<S> for Strings<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.to_bridge.clear(lanes);
        self.to_nut.clear(lanes);
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, tape: &mut Tape<S>) -> Load<S> {
        if c.opening {
            let rows = (c.rate_hz / LOWEST_HZ) as u32;
            self.to_bridge = Glissable::new(c.simd, Line::new(c.simd, 0, rows));
            self.to_nut = Glissable::new(c.simd, Line::new(c.simd, rows, rows));
        }
        let decay_per_s = hold
            .damper
            .mul_add(DAMPER_PER_S, exp2(5.0 - c.get(MATERIAL) * 6.0));
        c.aim(&mut self.gain, exp(-decay_per_s / hold.pitch_hz));
        let period = c.rate_hz / hold.pitch_hz;
        let bridge = (period * hold.position).clamp(SHORTEST_SAMPLES, period - SHORTEST_SAMPLES);
        self.to_bridge.set(tape, c.length(bridge, hold.pitch_hz));
        self.to_nut
            .set(tape, c.length(period - bridge, hold.pitch_hz));
        (self.bridge_samples, self.period_samples) = (bridge, period);
        let (shape, _) = sin_cos_turns(bridge / period * 0.5);
        Load {
            pitch_hz: hold.pitch_hz,
            decay_per_s,
            coupling: shape * shape * 2.0,
            admittance: c.splat(1.0),
        }
    }

    #[inline(always)]
    fn sense(&mut self, tape: &Tape<S>) -> Response<S> {
        self.from_bridge = -self.to_bridge.read(tape) * self.gain.next();
        self.from_nut = -self.to_nut.read(tape);
        let free = self.from_bridge + self.from_nut;
        Response {
            free,
            admittance: splat(free.simd, 1.0),
        }
    }

    #[inline(always)]
    fn advance(&mut self, push: Lanes<S>, tape: &mut Tape<S>) -> Stereo<S> {
        self.to_bridge.write(tape, self.from_nut + push);
        self.to_nut.write(tape, self.from_bridge + push);
        [self.from_bridge; 2]
    }

    fn draw(&self, lane: usize, tape: &Tape<S>, picture: &mut Picture) {
        picture.form = Form::String;
        let (bridge, period) = (self.bridge_samples[lane], self.period_samples[lane]);
        let mut height = 0.0;
        for (point, drawn) in picture.line.iter_mut().enumerate() {
            let offset = period * point as f32 / (POINTS - 1) as f32 - bridge;
            let (line, trip) = match offset < 0.0 {
                true => (&self.to_bridge.line, bridge),
                false => (&self.to_nut.line, period - bridge),
            };
            let wave = |delay: f32| line.peek(tape, lane, (delay as u32).max(1));
            let slope = wave(offset.abs() / 2.0) + wave(trip - offset.abs() / 2.0);
            height -= slope * offset.signum() / POINTS as f32;
            *drawn = height;
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::*;

    #[test]
    fn it_rings_at_the_pitch_of_the_key() {
        for key in [28, 60, 100] {
            let mut engine = playing(&patch(&[("material", "1")]), 48_000.0, key, 100);
            let hz = key_hz(key.into());
            let heard_hz = Spectrum::of(&record(&mut engine, 4.0), 48_000.0)
                .peak_near(hz, 100.0)
                .0;
            assert!(cents(heard_hz, hz).abs() < 10.0, "{key}: {heard_hz}");
        }
    }
}
