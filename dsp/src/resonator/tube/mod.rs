//! A wind instrument's bore: two round trips that meet at the mouthpiece.
//!
//! One runs to the toneholes or the bell. The other is a stub with an open end, which stands for
//! a cone's missing tip. While the two are equal, only odd harmonics resonate, as in a cylinder
//! closed by a reed; a short stub gives every harmonic, as in a cone or a flute. The modes stay
//! harmonic all the way between, so the bore can change shape under a sounding note.
//!
//! An upper register is the same bore with whole periods added: to both trips of a cylinder, and
//! to the long one of a cone. The note's harmonics stay modes, and others appear between them.

mod bell;
mod bore;
mod draw;
mod fingers;
mod lattice;
mod steepening;
mod vent;

use std::f32::consts::{LN_2, PI, TAU};

use super::Resonator;
use crate::assist::{FingeringColour, MuteFilter, RadiationEq};
use crate::controls::{Controls, LOWEST_HZ};
use crate::patch::{Param, Patch, TubeEnd};
use crate::picture::Picture;
use crate::port::{Hold, Load, Port};
use crate::primitive::delay::{DelayLine, DelayMemory};
use crate::primitive::glissable::{Glissable, SHORTEST_SAMPLES};
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::math::{exp, log2, sin_cos_turns};
use crate::primitive::phasor::Phasor;
use crate::primitive::ramp::Ramp;
use bell::Bell;
use bore::BoreGeometry;
use fingers::{FINGERED, Fingers, PAD_S};
use lattice::{Lattice, OPEN_HOLES};
use steepening::Steepening;
use vent::Vent;

const END: Param = Param::named("tube.end");
const CONE: Param = Param::named("tube.cone");
const BELL: Param = Param::named("tube.bell");

/// The most nepers that a player is asked to make up for, on a bore too short to tune.
const MOST_FILTERED: f32 = 0.5;
/// The rate to whose bell the others are matched.
const BELL_RATE_HZ: f32 = 96_000.0;
/// Up to this cone, the waves are too smooth to alias at the output rate.
const GENTLE_CONE: f32 = 0.25;
/// A delay costs twice as much while it moves, so each stays put within this share of the period.
/// The bore makes up for the stub, and is itself good to a twentieth of a cent.
const SLACKS: [f32; 2] = [3e-5, 5e-4];
/// The round trip between holes 29 mm apart, about a clarinet's spacing.
const SPACING_S: f32 = 1.0 / 6000.0;
/// Keeps the air in a hole from ringing on by itself.
const HOLE_LOSS_PER_S: f32 = 60.0;

pub(super) struct Tube<S: Simd> {
    end: TubeEnd,
    spacing_s: f32,
    fingers: Fingers<S>,
    geometry: BoreGeometry<S>,
    bore: Glissable<S>,
    stub: Glissable<S>,
    /// The walls' loss: a gain on the bore, and a treble shelf on the stub.
    gain: Ramp<S>,
    wall: OnePole<S>,
    shelf: Ramp<S>,
    /// A stub is like a cone's tip only for long waves, so it absorbs the short ones.
    tip: OnePole<S>,
    vent: Vent<S>,
    lattice: Lattice<S>,
    bell: Bell<S>,
    steepening: Steepening<S>,
    /// The bell again, for the steepened wave.
    flare: Bell<S>,
    /// How loud each hole is heard, and last the bell.
    outlets: [Ramp<S>; OPEN_HOLES + 1],
    eq: RadiationEq<S>,
    colour: FingeringColour<S>,
    mute: MuteFilter<S>,
    from_bore: Lanes<S>,
    from_stub: Lanes<S>,
    radiated: Lanes<S>,
    /// The round trips of the bore and the stub, in samples.
    lengths: [Lanes<S>; 2],
    decay_per_s: Lanes<S>,
}

impl<S: Simd> Tube<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        let delay = Glissable::new(simd, DelayLine::new(simd, 0, 4));
        Self {
            end: TubeEnd::Holes,
            spacing_s: SPACING_S,
            fingers: Fingers::new(simd),
            geometry: BoreGeometry::new(simd),
            bore: delay,
            stub: delay,
            gain: Ramp::new(simd),
            wall: OnePole::new(simd),
            shelf: Ramp::new(simd),
            tip: OnePole::new(simd),
            vent: Vent::new(simd),
            lattice: Lattice::new(simd),
            bell: Bell::new(simd),
            steepening: Steepening::new(simd),
            flare: Bell::new(simd),
            outlets: [Ramp::new(simd); OPEN_HOLES + 1],
            eq: RadiationEq::new(simd),
            colour: FingeringColour::new(simd),
            mute: MuteFilter::new(simd),
            from_bore: zero,
            from_stub: zero,
            radiated: zero,
            lengths: [zero; 2],
            decay_per_s: zero,
        }
    }

    #[inline(always)]
    fn build(&mut self, c: &Controls<S>) {
        let rows = (c.rate_hz / LOWEST_HZ) as u32;
        self.end = c.patch.choice(END);
        self.bore = Glissable::new(c.simd, DelayLine::new(c.simd, 0, rows));
        self.stub = Glissable::new(c.simd, DelayLine::new(c.simd, rows, rows));
        self.spacing_s = self.lattice.build(SPACING_S, HOLE_LOSS_PER_S, c.rate_hz);
    }

    /// How loud the holes and the bell are heard.
    #[inline(always)]
    fn outlet_gains(&mut self, c: &Controls<S>, hold: &Hold<S>) -> [Lanes<S>; 2] {
        let g = &self.geometry;
        let gain = (self.eq).control(
            c,
            g.sounding_hz,
            g.least_cutoff,
            self.fingers.lingering_s,
            hold.blown,
        );
        let hole_gain = gain * self.eq.pitch_hz.mul_add(1e-3, 1.0).min(3.0);
        let bell_gain = if self.end == TubeEnd::Holes {
            hole_gain * c.get(BELL)
        } else {
            // A wave less its low-passed self loses a share of itself that depends on the rate.
            let sample_s = c.rate_hz.recip() - BELL_RATE_HZ.recip();
            gain * exp(g.bell_hz.min(0.25 * c.rate_hz) * (PI * sample_s))
        };
        [hole_gain, bell_gain * 3.0]
    }

    /// Sets everything but the lengths.
    #[inline(always)]
    fn shape(&mut self, c: &Controls<S>, hold: &Hold<S>) {
        let [hole_gain, bell_gain] = self.outlet_gains(c, hold);
        let g = &self.geometry;
        c.aim(&mut self.gain, exp(-g.loss));
        c.aim(&mut self.shelf, g.shelf);
        self.wall.tune(g.shelf_hz, c.rate_hz);
        self.flare.tune(c, g.bell_hz, g.flare);
        self.tip.tune(g.tip_hz, c.rate_hz);
        self.bell.tune(c, g.bell_hz, g.flare);
        // A row of holes cuts off where the mass in one resonates with the air between two.
        let cutoff = g.cutoff_hz * TAU;
        let mobility = cutoff * cutoff * (0.5 * self.spacing_s / c.rate_hz);
        for hole in 0..OPEN_HOLES {
            let opening = g.openings[hole];
            self.lattice
                .open(hole, mobility * opening, c.tick_samples, c.started);
            c.aim(&mut self.outlets[hole], hole_gain * opening);
        }
        c.aim(&mut self.outlets[OPEN_HOLES], bell_gain);
        self.steepening.control(c);
        self.mute.control(c);
    }

    /// What the far end and the stub's shelf do to a tone of `turns` a sample, inversions aside.
    #[inline(always)]
    fn responses(&self, turns: Lanes<S>) -> (Phasor<S>, Phasor<S>) {
        let (unit, delay) = (splat(turns.simd, 1.0), Phasor::delay(turns));
        let bell = self.bell.reflectance(turns, delay);
        let end = match self.end {
            TubeEnd::Holes => {
                let reflectance = self.lattice.reflectance(turns, bell.scaled(-unit));
                reflectance.scaled(-unit)
            }
            TubeEnd::Bell | TubeEnd::Stopped => bell,
        };
        let shelf = self.geometry.shelf;
        let wall = Phasor::real(1.0 - shelf) + self.wall.response(delay).scaled(shelf);
        (end, wall * self.tip.response(delay))
    }

    /// Cuts both round trips so that, with every filter's lag, the sounding mode is in tune.
    #[inline(always)]
    fn tune(
        &mut self,
        c: &Controls<S>,
        pitch_hz: Lanes<S>,
        memory: &mut DelayMemory<S>,
    ) -> Load<S> {
        let g = &self.geometry;
        let (period, mode_hz) = (c.rate_hz / pitch_hz, pitch_hz * g.mode);
        let turns = g.mode / period;
        let (end, wall) = self.responses(turns);
        let (end_lag, wall_lag) = (end.lag_turns() / turns, wall.lag_turns() / turns);
        let trips = if self.end == TubeEnd::Stopped {
            2.0
        } else {
            1.0
        };
        let both = period * (1.0 / trips) - end_lag - wall_lag;
        let stub = (period * g.stub - wall_lag).min(both - SHORTEST_SAMPLES);
        let stub = stub.max(SHORTEST_SAMPLES);
        let (register, stub_periods) = (self.fingers.register, g.stub_periods);
        let stub = self.settle(1, stub_periods.mul_add(period, stub), period, c.started);
        let both = (register - 1.0).mul_add(period, both);
        let bore = self.settle(0, both - stub, period, c.started);
        let moved = Controls {
            slurred: c.slurred | self.fingers.shifted,
            ..*c
        };
        for (trip, samples) in [(&mut self.bore, bore), (&mut self.stub, stub)] {
            let mut length = moved.length(samples, mode_hz);
            if self.fingers.rows.is_some() {
                length.legato_samples = PAD_S * c.rate_hz;
            }
            trip.set(memory, length);
        }
        let g = &self.geometry;
        let vented = self.vent.control(&moved, g, &self.fingers, period, bore);

        let filtered = (log2(end.power() * wall.power()) * (-0.5 * LN_2)).min(MOST_FILTERED);
        self.decay_per_s = (g.loss + filtered + vented) * pitch_hz * trips / register;
        let (shape, _) = sin_cos_turns((stub + wall_lag) * turns * 0.5);
        Load {
            pitch_hz: mode_hz,
            decay_per_s: self.decay_per_s,
            coupling: shape * shape * (2.0 * trips) / (g.mode * register),
            admittance: c.splat(1.0),
            harmonic: c.splat(1.0),
            register,
        }
    }

    /// Takes a new length for the bore or the stub, unless the old one is near enough.
    #[inline(always)]
    fn settle(
        &mut self,
        trip: usize,
        samples: Lanes<S>,
        period: Lanes<S>,
        started: Mask<S>,
    ) -> Lanes<S> {
        let moved = (samples - self.lengths[trip])
            .abs()
            .simd_gt(period * SLACKS[trip]);
        self.lengths[trip] = (moved | started).select(samples, self.lengths[trip]);
        self.lengths[trip]
    }

    /// Sends a wave out through the toneholes, and returns what they reflect.
    #[inline(always)]
    fn leave_by_holes(&mut self, outgoing: Lanes<S>) -> Lanes<S> {
        let scattered = self.lattice.scatter(outgoing);
        let (low, escaped) = self.bell.split(scattered.passed);
        self.lattice.turn(-low);
        let mut radiated = escaped * self.outlets[OPEN_HOLES].next();
        for hole in 0..OPEN_HOLES {
            radiated = scattered.pressures[hole].mul_add(self.outlets[hole].next(), radiated);
        }
        self.radiated = radiated;
        scattered.reflected
    }

    /// The same for an end without holes, which reflects the lows and lets out the rest.
    #[inline(always)]
    fn leave_by_bell(&mut self, outgoing: Lanes<S>) -> Lanes<S> {
        let (low, _) = self.bell.split(outgoing);
        let steep = self.steepening.step(outgoing);
        self.radiated = self.flare.split(steep).1 * self.outlets[OPEN_HOLES].next();
        if self.end == TubeEnd::Stopped {
            low
        } else {
            -low
        }
    }
}

impl<S: Simd> Resonator<S> for Tube<S> {
    /// A cylinder's waves are gentle enough to do without, unless fingerings lift their treble.
    fn oversamples(&self, patch: &Patch) -> bool {
        patch.get(CONE) > GENTLE_CONE
            || patch.is_on(FINGERED)
            || patch.choice::<TubeEnd>(END) != TubeEnd::Holes
    }

    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.bore.clear(lanes);
        self.stub.clear(lanes);
        self.wall.clear(lanes);
        self.tip.clear(lanes);
        self.lattice.clear(lanes);
        self.bell.clear(lanes);
        self.steepening.clear(lanes);
        self.flare.clear(lanes);
        self.eq.clear(lanes);
        self.colour.clear(lanes);
        self.mute.clear(lanes);
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, memory: &mut DelayMemory<S>) -> Load<S> {
        if c.opening {
            self.build(c);
        }
        self.fingers.place(c, hold, self.end);
        self.geometry.choose(c, hold, &self.fingers, self.end);
        let overblown = self.geometry.sounding_hz / hold.pitch_hz;
        self.colour.control(
            c,
            self.fingers.rows.as_ref(),
            c.heard_hz * overblown,
            self.fingers.lingering_s,
        );
        self.shape(c, hold);
        self.tune(c, hold.pitch_hz, memory)
    }

    #[inline(always)]
    fn sense(&mut self, memory: &DelayMemory<S>) -> Port<S> {
        let outgoing = self.bore.read(memory) * self.gain.next();
        self.from_bore = match self.end {
            TubeEnd::Holes => self.leave_by_holes(outgoing),
            TubeEnd::Bell | TubeEnd::Stopped => self.leave_by_bell(outgoing),
        };
        let returning = self.tip.step(self.stub.read(memory));
        self.from_stub =
            (returning - self.wall.step(returning)).mul_sub(self.shelf.next(), returning);
        let free = self.from_bore + self.from_stub;
        Port {
            free,
            admittance: splat(free.simd, 1.0),
        }
    }

    #[inline(always)]
    fn advance(&mut self, push: Lanes<S>, memory: &mut DelayMemory<S>) -> Stereo<S> {
        self.bore.write(memory, flushed(self.from_stub + push));
        self.stub.write(memory, self.from_bore + push);
        self.vent.leak(&self.bore.line, memory);
        let coloured = self.colour.step(self.eq.step(self.radiated));
        [self.mute.step(coloured); 2]
    }

    fn draw(&self, lane: usize, memory: &DelayMemory<S>, picture: &mut Picture) {
        self.draw_lane(lane, memory, picture);
    }
}
