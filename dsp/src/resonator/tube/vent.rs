//! The register vent: a small resistive hole at a pressure node of an upper mode, which damps the
//! modes that have no node there.
//!
//! The bore's line holds the outgoing and the returning wave, so the hole meets it at two taps.
//! It only ever shrinks the pressure that they add up to, and costs nothing while it is closed.

use super::bore::BoreGeometry;
use super::fingers::Fingers;
use crate::controls::Controls;
use crate::primitive::delay::{DelayLine, DelayMemory};
use crate::primitive::lanes::*;
use crate::primitive::math::smoothstep;
use crate::primitive::ramp::Ramp;

/// The share of the pressure that the open vent takes from each wave.
const MOST_LEAK: f32 = 0.4;
/// The same for a fingering's own vent, and how quickly that opens.
const FINGERED_LEAK: f32 = 0.14;
const OPENING_S: f32 = 0.02;

pub(super) struct Vent<S: Simd> {
    open: Mask<S>,
    any_open: bool,
    leak: Ramp<S>,
    fingered: Lanes<S>,
    /// The second tap's delay; the first is at the mouthpiece.
    apart_samples: Lanes<S>,
    /// One where the taps lie half a wave of the spared mode apart, and -1 for a whole wave.
    sign: Lanes<S>,
}

impl<S: Simd> Vent<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            open: Mask::splat(simd, false),
            any_open: false,
            leak: Ramp::new(simd),
            fingered: zero,
            apart_samples: zero,
            sign: zero,
        }
    }

    /// Returns the nepers that the sounding mode loses in a round trip.
    #[inline(always)]
    pub fn control(
        &mut self,
        c: &Controls<S>,
        geometry: &BoreGeometry<S>,
        fingers: &Fingers<S>,
        period_samples: Lanes<S>,
        bore_samples: Lanes<S>,
    ) -> Lanes<S> {
        let twelfth = geometry.vented_mode.simd_gt(2.5);
        let apart = period_samples * twelfth.select(c.splat(1.0 / 6.0), c.splat(0.5));
        let opening = smoothstep(geometry.vent.mul_add(3.0, -1.2));
        // A fingering's vent spares its note's harmonics, or a cylinder's odd ones. It opens anew
        // for each note, since moving it while it is open would click.
        let by_table = opening.simd_le(0.0) & fingers.register.simd_gt(1.0);
        let wanted = only(fingers.vent * FINGERED_LEAK, by_table & !c.slurred);
        let moved = c.slurred & self.fingered.simd_gt(0.0);
        let followed = lerp(self.fingered, wanted, c.share_within(OPENING_S));
        self.fingered = c
            .started
            .select(wanted, only(followed, wanted.simd_gt(0.0)));
        let odd = by_table & geometry.stub_periods.simd_gt(0.0) | !by_table & twelfth;
        let spared = c.rate_hz / c.heard_hz;
        let apart = by_table.select(odd.select(spared * 0.5, spared), apart);
        self.apart_samples = apart.min(bore_samples - 3.0);
        self.sign = odd.select(c.splat(1.0), c.splat(-1.0));
        let fits = self.apart_samples.simd_ge(1.0);
        let leak = only(opening * opening * MOST_LEAK, fits);
        debug_assert!(
            !leak.simd_gt(0.5).any_true(),
            "a leak over a half would turn the pressure round"
        );
        let either = leak.max(self.fingered);
        self.leak.aim(either, c.tick_samples, c.started | moved);
        self.open = either.max(self.leak.value()).simd_gt(0.0) & fits & c.active;
        self.any_open = self.open.any_true();
        only(leak * 2.0, geometry.mode.simd_lt(1.5))
    }

    /// Call after the line has been written.
    #[inline(always)]
    pub fn leak(&mut self, line: &DelayLine<S>, memory: &mut DelayMemory<S>) {
        if !self.any_open {
            return;
        }
        let leak = self.leak.next();
        for lane in each(self.open) {
            let (apart, sign) = (self.apart_samples[lane], self.sign[lane]);
            let whole = apart as u32;
            let late = apart - whole as f32;
            let taps = [
                (0, 1.0),
                (whole, sign * (1.0 - late)),
                (whole + 1, sign * late),
            ];
            let mut pressure = 0.0;
            for (delay, weight) in taps {
                pressure += weight * line.peek(memory, lane, delay);
            }
            for (delay, weight) in taps {
                line.add(memory, lane, delay, -weight * leak[lane] * pressure);
            }
        }
    }
}
