//! Two shelves and a bell, on trapezoidal state-variable filters, which stay quiet as they move.

use std::f32::consts::SQRT_2;

use super::{Fader, Frame, flush};
use crate::patch::{Param, Patch};
use crate::primitive::math::db_to_gain;
use crate::primitive::svf;

const WIDTH: Param = Param::named("eq.width");

#[derive(Clone, Copy)]
enum Kind {
    LowShelf,
    Bell,
    HighShelf,
}

struct Band {
    kind: Kind,
    gain: Param,
    frequency: Param,
    running: bool,
    /// The gain, frequency and width that `design` was made for.
    designed_for: [f32; 3],
    design: [f32; 5],
    /// The warped frequency and the damping, then what is added of the input, band and low outputs.
    terms: [Fader; 5],
    /// Two integrators for each side.
    states: [[f32; 2]; 2],
}

impl Band {
    fn new(kind: Kind, gain: Param, frequency: Param) -> Self {
        Self {
            kind,
            gain,
            frequency,
            running: false,
            designed_for: [f32::NAN; 3],
            design: [0.0; 5],
            terms: Default::default(),
            states: Default::default(),
        }
    }

    fn design(&self, [gain_db, hz, octaves]: [f32; 3], rate_hz: f32) -> [f32; 5] {
        let (root, warped) = (db_to_gain(gain_db / 2.0), svf::prewarped(hz / rate_hz));
        let gain = root * root;
        match self.kind {
            Kind::LowShelf => [
                warped / root.sqrt(),
                SQRT_2,
                0.0,
                SQRT_2 * (root - 1.0),
                gain - 1.0,
            ],
            Kind::HighShelf => [
                warped * root.sqrt(),
                SQRT_2,
                gain - 1.0,
                SQRT_2 * (root - gain),
                1.0 - gain,
            ],
            Kind::Bell => {
                let damping = ((octaves / 2.0).exp2() - (-octaves / 2.0).exp2()) / root;
                [warped, damping, 0.0, damping * (gain - 1.0), 0.0]
            }
        }
    }

    fn control(&mut self, patch: &Patch, waking: bool, rate_hz: f32) {
        let settings = [self.gain, self.frequency, WIDTH].map(|param| patch.get(param));
        if std::mem::replace(&mut self.designed_for, settings) != settings {
            self.design = self.design(settings, rate_hz);
        }
        let starting = waking || !self.running;
        for (index, (term, target)) in self.terms.iter_mut().zip(self.design).enumerate() {
            term.aim(target, waking || starting && index < 2);
        }
        self.running = !self.terms[2..].iter().all(Fader::is_shut);
        self.states = self
            .states
            .map(|side| side.map(|state| if starting { 0.0 } else { flush(state) }));
    }

    fn process(&mut self, frames: &mut [Frame]) {
        for frame in frames {
            let [warped, damping, of_input, of_band, of_low] =
                self.terms.each_mut().map(Fader::next);
            let scale = (1.0 + warped * (warped + damping)).recip();
            for (sample, state) in frame.iter_mut().zip(&mut self.states) {
                let (band, low) = svf::step(state, *sample, warped, scale);
                *sample += of_input * *sample + of_band * band + of_low * low;
            }
        }
    }
}

pub(super) struct Equaliser {
    rate_hz: f32,
    bands: [Band; 3],
}

impl Equaliser {
    pub fn new(rate_hz: f32) -> Self {
        let band =
            |kind, gain, frequency| Band::new(kind, Param::named(gain), Param::named(frequency));
        Self {
            rate_hz,
            bands: [
                band(Kind::LowShelf, "eq.low", "eq.low_frequency"),
                band(Kind::Bell, "eq.mid", "eq.mid_frequency"),
                band(Kind::HighShelf, "eq.high", "eq.high_frequency"),
            ],
        }
    }

    pub fn control(&mut self, patch: &Patch, waking: bool) {
        self.bands
            .iter_mut()
            .for_each(|band| band.control(patch, waking, self.rate_hz));
    }

    pub fn process(&mut self, frames: &mut [Frame]) {
        self.bands
            .iter_mut()
            .filter(|band| band.running)
            .for_each(|band| band.process(frames));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{db, patch, rms};

    fn gain_db(settings: &[(&str, &str)], hz: f32, rate_hz: f32) -> f32 {
        let (patch, mut equaliser) = (patch(settings), Equaliser::new(rate_hz));
        let sine = |n: usize| {
            [(std::f64::consts::TAU * f64::from(hz / rate_hz) * n as f64).sin() as f32; 2]
        };
        let mut frames: Vec<Frame> = (0..rate_hz as usize).map(sine).collect();
        for (tick, frames) in frames.chunks_mut(64).enumerate() {
            equaliser.control(&patch, tick == 0);
            equaliser.process(frames);
        }
        db(rms(frames[frames.len() / 2..].as_flattened()) * SQRT_2)
    }

    #[test]
    fn each_band_has_its_gain_and_half_of_it_at_its_edge() {
        let low = [("eq.low", "12"), ("eq.low_frequency", "400")];
        let mid = [
            ("eq.mid", "-12"),
            ("eq.mid_frequency", "1000"),
            ("eq.width", "2"),
        ];
        let high = [("eq.high", "-9"), ("eq.high_frequency", "2000")];
        let cases: [(&[_], _); 3] = [
            (&low, [(20.0, 12.0), (400.0, 6.0), (8000.0, 0.0)]),
            (&mid, [(20.0, 0.0), (1000.0, -12.0), (500.0, -6.0)]),
            (&high, [(100.0, 0.0), (2000.0, -4.5), (18_000.0, -9.0)]),
        ];
        for (settings, points) in cases {
            for ((hz, expected_db), rate_hz) in points
                .into_iter()
                .flat_map(|point| [(point, 44_100.0), (point, 192_000.0)])
            {
                assert!(
                    (gain_db(settings, hz, rate_hz) - expected_db).abs() < 0.05,
                    "{settings:?} at {hz}"
                );
            }
        }
    }
}
