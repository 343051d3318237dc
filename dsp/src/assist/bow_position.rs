//! Keeps a bow on the part of a string where Helmholtz motion can be had.

use crate::primitive::lanes::*;

/// The nearest and the farthest that a bow comes to the end of a string. Nearer, the corner is
/// wider than the slip; farther, other motions than Helmholtz's take over.
const PLAYABLE: [f32; 2] = [0.04, 0.24];

/// Keeps a position on a string playable. It is unchanged over the usual range, and eases into
/// each limit, so that the whole travel of the control is heard.
#[inline(always)]
pub(crate) fn playable<S: Simd>(position: Lanes<S>) -> Lanes<S> {
    let [nearest, farthest] = PLAYABLE;
    let near = position.min(1.0 - position);
    let eased = near.mul_add(0.5, nearest).max(near);
    let eased = eased.min((near - 0.5).mul_add(0.2, farthest));
    position.simd_gt(0.5).select(1.0 - eased, eased)
}
