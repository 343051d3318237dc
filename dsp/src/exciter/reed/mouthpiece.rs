//! The lumped reed and the Bernoulli flow past it (Avanzini 2001, sections 3.1 and 3.2).
//!
//! The mass moves as the free reed would. The gap follows it down to where the reed curls onto the
//! lay, and closes slowly from there, so that beating needs no iteration and cannot go unstable.

use super::super::valve::{Mass, gap, root_of_drop};
use crate::primitive::lanes::*;
use crate::primitive::ramp::Ramp;

/// A resonator that rings on under a dying breath cannot bend the reed further than this.
const DRIVES: [f32; 2] = [-3.0, 8.0];

/// Pressures are in units of the one that would close a free reed.
pub(super) struct Mouthpiece<S: Simd> {
    pub mass: Mass<S>,
    /// The flow through the resting gap under a pressure of one.
    pub aperture: Ramp<S>,
    /// The gap at which the reed curls, and how far it then yields to a pressure of one.
    pub curled_gap: Ramp<S>,
    pub curled_yield: Lanes<S>,
    /// How gradually it meets the lay.
    pub rounding: Ramp<S>,
    /// The flow that the resting reed sweeps along at a speed of one.
    pub sweep: Lanes<S>,
    /// The pressure lost behind a double reed, against that across its resting gap.
    pub staple: Lanes<S>,
}

impl<S: Simd> Mouthpiece<S> {
    pub fn new(simd: S) -> Self {
        Self {
            mass: Mass::new(simd),
            aperture: Ramp::new(simd),
            curled_gap: Ramp::new(simd),
            curled_yield: splat(simd, 0.0),
            rounding: Ramp::new(simd),
            sweep: splat(simd, 0.0),
            staple: splat(simd, 0.0),
        }
    }

    /// The flow, given the pressure drop that there would be without any. `nudge` bends the reed,
    /// and `eddy` disturbs the jet.
    #[inline(always)]
    pub fn flow(
        &mut self,
        head: Lanes<S>,
        admittance: Lanes<S>,
        nudge: Lanes<S>,
        eddy: Lanes<S>,
    ) -> Lanes<S> {
        let (curled_gap, rounding) = (self.curled_gap.next(), self.rounding.next());
        let to_curl = (1.0 - curled_gap - nudge) - self.mass.position();
        let free = gap(to_curl, rounding);
        let curled = gap(
            to_curl.mul_add(self.curled_yield, curled_gap),
            rounding * self.curled_yield,
        );
        let open = free.mul_add(1.0 - self.curled_yield, curled);
        let conductance = open * (self.aperture.next() * (1.0 + eddy).max(0.0));

        // Less of the reed moves as it curls onto the lay.
        let sweep = free * self.sweep;
        let (speed, speed_gain) = self.mass.speed();
        let (swept, swept_gain) = (sweep * speed, sweep * speed_gain);
        let root = root_of_drop(
            admittance.mul_add(swept_gain, (open * open).mul_add(self.staple, 1.0)),
            admittance * conductance,
            (-admittance).mul_add(swept, head),
        );
        let drop = root * root.abs();
        self.mass.advance(drop.clamp(DRIVES[0], DRIVES[1]));
        conductance.mul_add(root, swept_gain.mul_add(drop, swept))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;
    use std::f64::consts::{PI, TAU};

    use super::*;
    use crate::testing::native;

    // The reed and the bore of Avanzini 2001, section 3.2.
    const RATE_HZ: f64 = 44_100.0;
    const CLOSING_PA: f64 = 4992.0;
    const APERTURE: f32 = 0.224;
    const SWEEP_S: f64 = 2.69e-5;
    const RESONANCE_HZ: f64 = 3700.0;
    const ROUND_TRIP_SAMPLES: usize = 137;

    /// A fourth-order Butterworth low-pass at 1,500 Hz.
    fn bell() -> impl FnMut(f64) -> f64 {
        let (k, mut states) = ((PI * 1500.0 / RATE_HZ).tan(), [[0.0; 2]; 2]);
        move |mut x| {
            for (state, angle) in states.iter_mut().zip([PI / 8.0, 3.0 * PI / 8.0]) {
                let band = (state[0] + k * (x - state[1])) / (1.0 + k * (k + 2.0 * angle.cos()));
                x = state[1] + k * band;
                *state = [2.0 * band - state[0], 2.0 * x - state[1]];
            }
            x
        }
    }

    /// Two seconds of the flow, for a breath that rises slowly and a small knock on the reed.
    fn flow(mouth_pa: f64, loop_gain: f64) -> Vec<f32> {
        let simd = native();
        let (lanes, all) = (|x: f64| splat(simd, x as f32), Mask::splat(simd, true));
        let mut reed = Mouthpiece::new(simd);
        let damping = 3000.0 / (2.0 * TAU * RESONANCE_HZ);
        reed.mass
            .tune(lanes(RESONANCE_HZ), lanes(damping), RATE_HZ as f32);
        reed.aperture.aim(splat(simd, APERTURE), 1.0, all);
        // The thesis's area is constant, and ours is two thirds of its most at the threshold.
        reed.sweep = lanes(1.5 * SWEEP_S * TAU * RESONANCE_HZ);
        let (mut bore, mut bell) = (VecDeque::from([0.0; ROUND_TRIP_SAMPLES]), bell());
        let sample = |n: u32| {
            let incoming = -loop_gain * bell(bore.pop_front().unwrap());
            let mouth = mouth_pa / CLOSING_PA * (f64::from(n) / 4410.0).min(1.0);
            let knock = lanes(if (8000..8150).contains(&n) { 0.02 } else { 0.0 });
            let flow = reed.flow(lanes(mouth - 2.0 * incoming), lanes(1.0), knock, lanes(0.0))[0];
            bore.push_back(incoming + f64::from(flow));
            flow
        };
        (0..88_200).map(sample).collect()
    }

    fn swing(flow: &[f32]) -> f32 {
        flow.iter().copied().fold(f32::MIN, f32::max)
            - flow.iter().copied().fold(f32::MAX, f32::min)
    }

    #[test]
    fn it_speaks_from_the_threshold_pressure() {
        for (loop_gain, threshold_pa) in [(1.0, 1669.0), (0.97, 1812.0)] {
            for (share, grows) in [(0.99, false), (1.01, true)] {
                let flow = flow(threshold_pa * share, loop_gain);
                let growth = swing(&flow[86_000..]) / swing(&flow[30_000..32_200]);
                assert_eq!(growth > 1.0, grows, "{threshold_pa} Pa x {share}: {growth}");
            }
        }
    }

    #[test]
    fn it_beats_against_the_lay_only_under_a_strong_breath() {
        let shut_share = |mouth_pa| {
            let flow = flow(mouth_pa, 1.0);
            flow[44_100..].iter().filter(|&&flow| flow == 0.0).count() as f32 / 44_100.0
        };
        assert_eq!(shut_share(2000.0), 0.0);
        assert!(shut_share(2800.0) > 0.2);
    }
}
