//! Rosin: the string sticks to the bow until the force passes a limit, slides against a friction
//! that falls with speed, and is captured again at a lower force (Smith 1997).

use crate::primitive::lanes::*;

/// Fast sliding friction as a share of the static limit. The usual coefficients for rosin, 0.3 and
/// 0.8, give 0.375.
pub(super) const SLIDING: f32 = 0.4;

/// One sample's conditions at the contact.
#[derive(Clone, Copy)]
pub(super) struct Rub<S: Simd> {
    /// How much faster the bow moves than the string would alone.
    pub relative_speed: Lanes<S>,
    pub admittance: Lanes<S>,
    /// The static limit.
    pub grip: Lanes<S>,
    /// Multiplies the force that it takes to release the string.
    pub hold: Lanes<S>,
    /// The sliding speed at which friction is halfway down.
    pub knee: Lanes<S>,
}

pub(super) struct Friction<S: Simd> {
    pub slipping: Mask<S>,
    /// How far the last sample was from release, and from capture; positive on the sliding side.
    margins: [Lanes<S>; 2],
    relative_speed: Lanes<S>,
}

impl<S: Simd> Friction<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            slipping: Mask::splat(simd, false),
            margins: [zero; 2],
            relative_speed: zero,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.slipping &= !lanes;
        self.margins = [
            cleared(self.margins[0], lanes),
            cleared(self.margins[1], lanes),
        ];
        self.relative_speed = cleared(self.relative_speed, lanes);
    }

    /// The force on the string, and the share of the sample that passed before a change of state.
    /// The force never opposes `relative_speed`, so friction only takes energy from the relative motion.
    #[inline(always)]
    pub fn solve(&mut self, rub: Rub<S>) -> (Lanes<S>, Lanes<S>) {
        let (size, floor) = (rub.relative_speed.abs(), rub.grip * SLIDING);
        // With w the sliding speed plus the knee, friction is floor + excess/w: a quadratic in w.
        let excess = (rub.grip - floor) * rub.knee;
        let product = excess * rub.admittance;
        let half_sum = (size + rub.knee - floor * rub.admittance) * 0.5;
        let slowest = product.sqrt().max(rub.knee);
        let root = half_sum + half_sum.mul_sub(half_sum, product).max(0.0).sqrt();
        let sliding = floor + excess / root.max(slowest);

        let limit = rub.grip * rub.admittance;
        let capture = floor.mul_add(rub.admittance, slowest * 2.0 - rub.knee);
        let margins = [size - limit * rub.hold, size - capture.min(limit)];
        let onward = self.slipping & (rub.relative_speed * self.relative_speed).simd_gt(0.0);
        let margin = onward.select(margins[1], margins[0]);
        let slipping = margin.simd_gt(0.0);

        // A change of state between two samples counts for its share of this one. Otherwise the
        // period would lock to whole samples.
        let last = self.slipping.select(self.margins[1], self.margins[0]);
        let changed = (margin * last).simd_lt(0.0);
        let before = only(last / (last - margin), changed);
        let impedance = 1.0 / rub.admittance;
        let sticking = size * impedance;
        let jump = (size - margin).mul_sub(impedance, sliding);
        let force = slipping.select(
            jump.mul_add(before, sliding),
            (-jump).mul_add(before, sticking),
        );
        (self.slipping, self.margins, self.relative_speed) =
            (slipping, margins, rub.relative_speed);
        (
            force.max(0.0).min(sticking).copysign(rub.relative_speed),
            before,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Native, native};

    const KNEE: f64 = 0.05;

    /// The force once the state has settled, for a grip and an admittance of one.
    fn settle(friction: &mut Friction<Native>, relative_speed: f64) -> f64 {
        let [relative_speed, one, knee] =
            [relative_speed, 1.0, KNEE].map(|x| splat(native(), x as f32));
        let rub = Rub {
            relative_speed,
            admittance: one,
            grip: one,
            hold: one,
            knee,
        };
        friction.solve(rub);
        friction.solve(rub).0[0].into()
    }

    #[test]
    fn it_is_released_at_the_limit_and_captured_under_it() {
        let mut friction = Friction::new(native());
        let curve = |speed: f64| 0.4 + 0.6 * KNEE / (KNEE + speed);
        for relative_speed in [0.3, 0.8, 0.99] {
            assert!((settle(&mut friction, relative_speed) - relative_speed).abs() < 1e-6);
        }
        // The load line touches the curve at a relative speed of 0.696.
        for relative_speed in [1.01, 5.0, 0.99, 0.8, 0.7] {
            let force = settle(&mut friction, relative_speed);
            assert!(force < relative_speed - 0.1, "{relative_speed}");
            assert!(
                (force - curve(relative_speed - force)).abs() < 1e-5,
                "{relative_speed}"
            );
        }
        assert!((settle(&mut friction, 0.69) - 0.69).abs() < 1e-6);
        assert!((settle(&mut friction, -3.0) + curve(2.588)).abs() < 1e-3);
    }
}
