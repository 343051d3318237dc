//! The lip on the reed. It plays through tables that come from a finite-difference reed.

use super::tables::BITES;
use crate::primitive::lanes::*;

/// Gaps are shares of the resting gap, and pressures of the one that would close a free reed.
pub(super) struct Embouchure<S: Simd> {
    /// The flow through the resting gap under a pressure of one.
    pub aperture: Lanes<S>,
    pub curled_gap: Lanes<S>,
    /// How far the curled reed yields to a pressure of one.
    pub curled_yield: Lanes<S>,
    pub free_hz: Lanes<S>,
    pub curled_hz: Lanes<S>,
    pub sweep_s: Lanes<S>,
}

impl<S: Simd> Embouchure<S> {
    /// `tightness` runs from 0 to 1 through the tables; `hardness` scales their stiffness.
    #[inline(always)]
    pub fn new(tightness: Lanes<S>, hardness: Lanes<S>) -> Self {
        let place = tightness * (BITES.len() - 1) as f32;
        let mut figures = [splat(place.simd, 0.0); 6];
        for (index, bite) in BITES.iter().enumerate() {
            let weight = (1.0 - (place - index as f32).abs()).max(0.0);
            for (figure, own) in figures.iter_mut().zip(bite.figures()) {
                *figure = weight.mul_add(own, *figure);
            }
        }
        let [
            aperture,
            curled_gap,
            curled_yield,
            free_hz,
            curled_hz,
            sweep_s,
        ] = figures;
        let root = hardness.sqrt();
        Self {
            aperture: aperture / root,
            curled_gap,
            curled_yield,
            free_hz: free_hz * root,
            curled_hz: curled_hz * root,
            sweep_s: sweep_s / hardness,
        }
    }
}
