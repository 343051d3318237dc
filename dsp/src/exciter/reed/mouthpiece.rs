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
            admittance.mul_add(swept_gain, 1.0),
            admittance * conductance,
            (-admittance).mul_add(swept, head),
        );
        let drop = root * root.abs();
        self.mass.advance(drop.clamp(DRIVES[0], DRIVES[1]));
        conductance.mul_add(root, swept_gain.mul_add(drop, swept))
    }
}
