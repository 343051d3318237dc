//! The bore that a note is played on: its shape, walls and holes, cut to the pitch.
//!
//! Its constants are design values and no measurements: they keep the modes harmonic, and the first
//! one the strongest, on every key.

use super::fingers::Fingers;
use super::lattice::OPEN_HOLES;
use crate::controls::Controls;
use crate::patch::{Param, TubeEnd};
use crate::port::Hold;
use crate::primitive::lanes::*;
use crate::primitive::math::{at_least, exp2, log2, smoothstep};

const MATERIAL: Param = Param::named("material");
const CONE: Param = Param::named("tube.cone");
const CUTOFF: Param = Param::named("tube.cutoff");
const HOLES: Param = Param::named("tube.holes");
const FLARE: Param = Param::named("tube.flare");
const VENT: Param = Param::named("tube.vent");

/// The pitch at which the figures below hold.
const MIDDLE_HZ: f32 = 220.0;
/// A released bore falls by 60 dB in under 0.3 s.
const DAMPER_PER_S: f32 = 25.0;
/// A full cone's stub, and what an octave adds to it. A stub is the cone's missing tip, which is a
/// larger share of a shorter bore.
const TIP: f32 = 0.17;
const TIP_PER_OCTAVE: f32 = 0.015;
/// Walls of middling material: nepers in a period, halvings of the treble, and from which mode.
const WALL_LOSS: f32 = 0.085;
const SHELF_HALVINGS: f32 = 0.5;
const SHELF_MODE: f32 = 4.0;
/// The lowest cutoff of the holes and of a bell, as a multiple of the pitch. Any lower, and the end
/// would stop reflecting the note.
const LEAST_HOLE_CUTOFF: f32 = 2.4;
const LEAST_BELL_CUTOFF: f32 = 3.5;
const LEAST_FLARED_CUTOFF: f32 = 2.5;
/// Corners as multiples of the cutoff, and the stub's lowest as a multiple of the pitch.
const BELL_BEYOND_HOLES: f32 = 1.25;
const TIP_CUTOFF: f32 = 1.3;
const LEAST_TIP_CUTOFF: f32 = 6.0;
/// A longer bore is also a wider one, so its walls take less than in proportion.
const REGISTER_LOSS_POWER: f32 = 0.75;
/// A stub longer than this overblows at the twelfth, and a shorter one at the octave.
const TWELFTH_STUB: f32 = 0.4;

pub(super) struct BoreGeometry<S: Simd> {
    /// The pitch in octaves above `MIDDLE_HZ`.
    octaves: Lanes<S>,
    /// The pitch of the mode that sounds, as it moves with the vent.
    pub sounding_hz: Lanes<S>,
    pub cone: Lanes<S>,
    /// The stub's round trip as a share of the period.
    pub stub: Lanes<S>,
    /// The whole periods that an upper register adds to it.
    pub stub_periods: Lanes<S>,
    /// How far the register vent is open, the mode that it spares, and the mode that sounds.
    pub vent: Lanes<S>,
    pub vented_mode: Lanes<S>,
    pub mode: Lanes<S>,
    /// The walls' loss in nepers a round trip, and the share of the treble that they take too.
    pub loss: Lanes<S>,
    pub shelf: Lanes<S>,
    pub shelf_hz: Lanes<S>,
    pub cutoff_hz: Lanes<S>,
    /// The end must go on reflecting the note, so its cutoff stays this far above the pitch.
    pub least_cutoff: Lanes<S>,
    pub flare: Lanes<S>,
    pub openings: [Lanes<S>; OPEN_HOLES],
    pub tip_hz: Lanes<S>,
    pub bell_hz: Lanes<S>,
}

impl<S: Simd> BoreGeometry<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            octaves: zero,
            sounding_hz: zero,
            cone: zero,
            stub: zero,
            stub_periods: zero,
            vent: zero,
            vented_mode: zero,
            mode: zero,
            loss: zero,
            shelf: zero,
            shelf_hz: zero,
            cutoff_hz: zero,
            least_cutoff: zero,
            flare: zero,
            openings: [zero; OPEN_HOLES],
            tip_hz: zero,
            bell_hz: zero,
        }
    }

    #[inline(always)]
    pub fn choose(&mut self, c: &Controls<S>, hold: &Hold<S>, fingers: &Fingers<S>, end: TubeEnd) {
        self.octaves = log2(hold.pitch_hz * MIDDLE_HZ.recip());
        self.choose_bore(c, hold, end);
        // Decided with the fingering, so that a change of shape under a note moves nothing far.
        let halves = only(
            ((fingers.register - 1.0) * 0.5).floor(),
            self.stub.simd_gt(TWELFTH_STUB),
        );
        let is_new = c.started | c.slurred | fingers.shifted;
        self.stub_periods = is_new.select(halves, self.stub_periods);
        self.choose_walls(c, hold, fingers.register, end);
        let overblown = smoothstep(self.vent.mul_add(8.0, -3.6));
        self.sounding_hz = hold.pitch_hz * lerp(c.splat(1.0), self.vented_mode, overblown);
        self.choose_end(c, fingers.holes, end);
        debug_assert!(
            (self.stub.simd_gt(0.0) & self.stub.simd_lt(1.0) & self.loss.simd_gt(0.0)).all_true(),
            "the stub is part of a period, and the walls only take energy"
        );
    }

    #[inline(always)]
    fn choose_bore(&mut self, c: &Controls<S>, hold: &Hold<S>, end: TubeEnd) {
        self.cone = c.get(CONE);
        // A cone's missing tip is a larger share of a shorter bore.
        let tip = self.octaves.mul_add(TIP_PER_OCTAVE, TIP).clamp(0.16, 0.3);
        let stub = lerp(c.splat(0.5), tip, self.cone);
        let off_centre = hold.position - 0.5;
        self.stub = stub * (off_centre.min(0.0) * 0.7 + off_centre.max(0.0) * 0.5 + 1.0);
        let twelfth =
            self.stub.simd_gt(TWELFTH_STUB) | Mask::splat(c.simd, end == TubeEnd::Stopped);
        if end == TubeEnd::Stopped {
            self.stub *= 0.4;
        }
        self.vent = c.get(VENT);
        self.vented_mode = twelfth.select(c.splat(3.0), c.splat(2.0));
        self.mode = self
            .vent
            .simd_gt(0.5)
            .select(self.vented_mode, c.splat(1.0));
    }

    /// Loss at the walls grows as the root of the frequency, which a shelf follows for ten modes.
    #[inline(always)]
    fn choose_walls(&mut self, c: &Controls<S>, hold: &Hold<S>, register: Lanes<S>, end: TubeEnd) {
        let trip = if end == TubeEnd::Stopped { 0.5 } else { 1.0 };
        let roughness =
            exp2(c.get(MATERIAL).mul_add(-2.0, 1.0) - self.octaves.max(-1.0) * 0.3) * trip;
        let damped = (hold.damper * (DAMPER_PER_S * trip) / hold.pitch_hz).min(1.0);
        let longer = exp2(log2(register) * REGISTER_LOSS_POWER);
        self.loss = (roughness * longer).mul_add(WALL_LOSS, damped * register);
        self.shelf = 1.0 - exp2(roughness * -SHELF_HALVINGS);
        self.shelf_hz = hold.pitch_hz * SHELF_MODE;
    }

    #[inline(always)]
    fn choose_end(&mut self, c: &Controls<S>, holes: Lanes<S>, end: TubeEnd) {
        let sounding_hz = self.sounding_hz;
        (self.flare, self.least_cutoff) = match end {
            TubeEnd::Holes => (c.splat(0.0), c.splat(LEAST_HOLE_CUTOFF)),
            TubeEnd::Bell | TubeEnd::Stopped => {
                let lowered = LEAST_FLARED_CUTOFF - LEAST_BELL_CUTOFF;
                (
                    c.get(FLARE),
                    c.get(FLARE).mul_add(lowered, LEAST_BELL_CUTOFF),
                )
            }
        };
        self.cutoff_hz = at_least(c.get(CUTOFF), sounding_hz * self.least_cutoff);
        self.bell_hz = self.cutoff_hz
            * if end == TubeEnd::Holes {
                BELL_BEYOND_HOLES
            } else {
                1.0
            };
        self.tip_hz = at_least(self.cutoff_hz * TIP_CUTOFF, sounding_hz * LEAST_TIP_CUTOFF);
        // On the shortest bores, a covered hole would leave no room to tune.
        let shading = (1.0 - c.get(HOLES) * holes) * smoothstep(2.0 - sounding_hz * (1.0 / 800.0));
        let second = 1.0 - shading;
        self.openings = [1.0 - shading * 0.75, second * second, c.splat(1.0)];
    }
}
