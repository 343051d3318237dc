//! The flow between two vocal folds, and the pressures on them (Avanzini 2001, section 4.1.1).
//!
//! Lengths are in millimetres and pressures in kilopascals. A flow of one passes a half-width of
//! one at the speed that a pressure of one gives it.

use super::super::valve::gap;
use crate::primitive::lanes::*;

/// The viscous drop along a millimetre of the folds, at a flow and a half-width of one.
const VISCOSITY: f32 = 2.325e-3;
/// The drop at the inlet over Bernoulli's, for the vena contracta.
const INLET: f32 = 1.38;
/// The glottis's area at a half-width of one, over the tract's.
const AREA_SHARE: f32 = 0.056;

/// What surrounds the folds in one sample.
#[derive(Clone, Copy)]
pub(super) struct Airway<S: Simd> {
    pub lungs: Lanes<S>,
    /// The pressure above the folds is `free` + `impedance` · flow.
    pub free: Lanes<S>,
    pub impedance: Lanes<S>,
    /// The width over which the folds close. They do so from one end, like a zip.
    pub rounding: Lanes<S>,
}

pub(super) struct Passage<S: Simd> {
    pub flow: Lanes<S>,
    /// The mean pressure on the lower and the upper edge.
    pub pressures: [Lanes<S>; 2],
    /// How far each edge presses into the other fold, and from 0 to 1 whether it does.
    pub depths: [Lanes<S>; 2],
    pub contacts: [Lanes<S>; 2],
}

impl<S: Simd> Airway<S> {
    /// Solves the flow past edges at these positions and of these thicknesses, with no delay.
    #[inline(always)]
    pub fn pass(&self, positions: [Lanes<S>; 2], thicknesses: [f32; 2]) -> Passage<S> {
        let widths = [
            gap(positions[0], self.rounding).max(1e-4),
            gap(positions[1], self.rounding).max(1e-4),
        ];
        let (lower, upper) = (1.0 / widths[0], 1.0 / widths[1]);
        let (lower_square, upper_square) = (lower * lower, upper * upper);
        let lower_drag = lower_square * lower * (VISCOSITY * thicknesses[0]);
        let upper_drag = upper_square * upper * (VISCOSITY * thicknesses[1]);
        let share = (widths[1] * AREA_SHARE).min(0.5);
        let recovery = upper_square * share * (1.0 - share) * 2.0;

        let quadratic = lower_square.mul_add(INLET - 1.0, upper_square - recovery);
        let half_linear = (lower_drag + upper_drag + self.impedance) * 0.5;
        let head = self.lungs - self.free;
        let root = half_linear
            .mul_add(half_linear, quadratic * head.abs())
            .sqrt();
        let flow = head / (half_linear + root);

        let (square, half_flow) = (flow * flow.abs(), flow * 0.5);
        let above = self.impedance.mul_add(flow, self.free);
        let depths = [widths[0] - positions[0], widths[1] - positions[1]];
        let contacts = [
            depths[0] / (depths[0] + widths[0]),
            depths[1] / (depths[1] + widths[1]),
        ];
        let on_lower = self.lungs - square * lower_square * INLET - half_flow * lower_drag;
        let on_upper = above - square * recovery + half_flow * upper_drag;
        // A closed edge takes the whole pressure of the side from which air reaches it.
        let upstream = lerp(self.lungs, above, contacts[0]);
        Passage {
            flow,
            pressures: [
                lerp(on_lower, self.lungs, contacts[0]),
                lerp(on_upper, upstream, contacts[1]),
            ],
            depths,
            contacts,
        }
    }
}
