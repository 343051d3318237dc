//! A wind instrument's bore: two round trips that meet at the mouthpiece.
//!
//! One runs to the toneholes or the bell. The other is a stub with an open end, which stands for
//! a cone's missing tip. While the two are equal, only odd harmonics resonate, as in a cylinder
//! closed by a reed; a short stub gives every harmonic, as in a cone or a flute. The modes stay
//! harmonic all the way between, so the bore can change shape under a sounding note.

mod draw;
mod fingering;
mod lattice;
mod steepening;
mod vent;

use std::f32::consts::{LN_2, TAU};

use super::Resonator;
use crate::controls::{Controls, LOWEST_HZ};
use crate::patch::{Param, Patch, TubeEnd};
use crate::picture::Picture;
use crate::port::{Hold, Load, Port};
use crate::primitive::glissable::{Glissable, SHORTEST_SAMPLES};
use crate::primitive::lanes::*;
use crate::primitive::lowpass::{OnePole, TwoPole};
use crate::primitive::math::{exp, log2, sin_cos_turns};
use crate::primitive::phasor::Phasor;
use crate::primitive::ramp::Ramp;
use crate::primitive::tape::{Line, Tape};
use fingering::Fingering;
use lattice::{Lattice, OPEN_HOLES};
use steepening::Steepening;
use vent::Vent;

const END: Param = Param::named("tube.end");
const CONE: Param = Param::named("tube.cone");

/// The most nepers that a player is asked to make up for, on a bore too short to tune.
const MOST_FILTERED: f32 = 0.5;
const GENTLE_CONE: f32 = 0.25;
/// A delay costs twice as much while it moves, so each stays put within this share of the period.
/// The bore makes up for the stub, and is itself good to a twentieth of a cent.
const SLACKS: [f32; 2] = [3e-5, 5e-4];
/// The round trip between holes 29 mm apart.
const SPACING_S: f32 = 1.0 / 6000.0;
const HOLE_LOSS_PER_S: f32 = 60.0;

pub(super) struct Tube<S: Simd> {
    end: TubeEnd,
    spacing_s: f32,
    fingering: Fingering<S>,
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
    bell: OnePole<S>,
    steepening: Steepening<S>,
    /// The bell again, for the steepened wave.
    flare: OnePole<S>,
    /// How loud each hole is heard, and last the bell.
    outlets: [Ramp<S>; OPEN_HOLES + 1],
    bass: OnePole<S>,
    treble: TwoPole<S>,
    /// A treble shelf over soft playing.
    veil: OnePole<S>,
    veil_depth: Ramp<S>,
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
        let delay = Glissable::new(simd, Line::new(simd, 0, 4));
        Self {
            end: TubeEnd::Holes,
            spacing_s: SPACING_S,
            fingering: Fingering::new(simd),
            bore: delay,
            stub: delay,
            gain: Ramp::new(simd),
            wall: OnePole::new(simd),
            shelf: Ramp::new(simd),
            tip: OnePole::new(simd),
            vent: Vent::new(simd),
            lattice: Lattice::new(simd),
            bell: OnePole::new(simd),
            steepening: Steepening::new(simd),
            flare: OnePole::new(simd),
            outlets: [Ramp::new(simd); OPEN_HOLES + 1],
            bass: OnePole::new(simd),
            treble: TwoPole::new(simd),
            veil: OnePole::new(simd),
            veil_depth: Ramp::new(simd),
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
        self.bore = Glissable::new(c.simd, Line::new(c.simd, 0, rows));
        self.stub = Glissable::new(c.simd, Line::new(c.simd, rows, rows));
        self.spacing_s = self.lattice.build(SPACING_S, HOLE_LOSS_PER_S, c.rate_hz);
    }

    /// Sets everything but the lengths.
    #[inline(always)]
    fn shape(&mut self, c: &Controls<S>) {
        let f = &self.fingering;
        c.aim(&mut self.gain, exp(-f.loss));
        c.aim(&mut self.shelf, f.shelf);
        self.wall.tune(f.shelf_hz, c.rate_hz);
        self.flare.tune(f.bell_hz, c.rate_hz);
        self.tip.tune(f.tip_hz, c.rate_hz);
        self.bell.tune(f.bell_hz, c.rate_hz);
        self.bass.tune(f.bass_hz, c.rate_hz);
        self.treble.tune(f.treble_hz, f.treble_width, c.rate_hz);
        self.veil.tune(f.veil_hz, c.rate_hz);
        c.aim(&mut self.veil_depth, f.veil);
        // A row of holes cuts off where the mass in one resonates with the air between two.
        let cutoff = f.cutoff_hz * TAU;
        let mobility = cutoff * cutoff * (0.5 * self.spacing_s / c.rate_hz);
        for hole in 0..OPEN_HOLES {
            let opening = f.openings[hole];
            self.lattice
                .open(hole, mobility * opening, c.tick_samples, c.started);
            c.aim(&mut self.outlets[hole], f.hole_gain * opening);
        }
        c.aim(&mut self.outlets[OPEN_HOLES], f.bell_gain);
        self.steepening.control(c);
    }

    /// What the far end and the stub's shelf do to a tone of `turns` a sample, inversions aside.
    #[inline(always)]
    fn responses(&self, turns: Lanes<S>) -> (Phasor<S>, Phasor<S>) {
        let (unit, delay) = (splat(turns.simd, 1.0), Phasor::delay(turns));
        let bell = self.bell.response(delay);
        let end = match self.end {
            TubeEnd::Holes => {
                let reflectance = self.lattice.reflectance(turns, bell.scaled(-unit));
                reflectance.scaled(-unit)
            }
            TubeEnd::Bell | TubeEnd::Stopped => bell,
        };
        let shelf = self.fingering.shelf;
        let wall = Phasor::real(1.0 - shelf) + self.wall.response(delay).scaled(shelf);
        (end, wall * self.tip.response(delay))
    }

    /// Cuts both round trips so that, with every filter's lag, the sounding mode is in tune.
    #[inline(always)]
    fn tune(&mut self, c: &Controls<S>, pitch_hz: Lanes<S>, tape: &mut Tape<S>) -> Load<S> {
        let f = &self.fingering;
        let (period, mode_hz) = (c.rate_hz / pitch_hz, pitch_hz * f.mode);
        let turns = f.mode / period;
        let (end, wall) = self.responses(turns);
        let (end_lag, wall_lag) = (end.lag_turns() / turns, wall.lag_turns() / turns);
        let trips = if self.end == TubeEnd::Stopped {
            2.0
        } else {
            1.0
        };
        let both = period * (1.0 / trips) - end_lag - wall_lag;
        let stub = (period * f.stub - wall_lag).min(both - SHORTEST_SAMPLES);
        let stub = stub.max(SHORTEST_SAMPLES);
        let stub = self.settle(1, stub, period, c.started);
        let bore = self.settle(0, both - stub, period, c.started);
        self.bore.set(tape, c.length(bore, mode_hz));
        self.stub.set(tape, c.length(stub, mode_hz));
        let f = &self.fingering;
        let vented = self.vent.control(c, f, period, bore);

        let filtered = (log2(end.power() * wall.power()) * (-0.5 * LN_2)).min(MOST_FILTERED);
        self.decay_per_s = (f.loss + filtered + vented) * pitch_hz * trips;
        let (shape, _) = sin_cos_turns((stub + wall_lag) * turns * 0.5);
        Load {
            pitch_hz: mode_hz,
            decay_per_s: self.decay_per_s,
            coupling: shape * shape * (2.0 * trips) / f.mode,
            admittance: c.splat(1.0),
            harmonic: c.splat(1.0),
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
        let low = self.bell.step(scattered.passed);
        self.lattice.turn(-low);
        let mut radiated = (scattered.passed - low) * self.outlets[OPEN_HOLES].next();
        for hole in 0..OPEN_HOLES {
            radiated = scattered.pressures[hole].mul_add(self.outlets[hole].next(), radiated);
        }
        self.radiated = radiated;
        scattered.reflected
    }

    /// The same for an end without holes, which reflects the lows and lets out the rest.
    #[inline(always)]
    fn leave_by_bell(&mut self, outgoing: Lanes<S>) -> Lanes<S> {
        let low = self.bell.step(outgoing);
        let steep = self.steepening.step(outgoing);
        self.radiated = (steep - self.flare.step(steep)) * self.outlets[OPEN_HOLES].next();
        if self.end == TubeEnd::Stopped {
            low
        } else {
            -low
        }
    }
}

impl<S: Simd> Resonator<S> for Tube<S> {
    /// A cylinder's waves are gentle enough to do without.
    fn oversamples(&self, patch: &Patch) -> bool {
        patch.get(CONE) > GENTLE_CONE || patch.choice::<TubeEnd>(END) != TubeEnd::Holes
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
        self.bass.clear(lanes);
        self.treble.clear(lanes);
        self.veil.clear(lanes);
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, tape: &mut Tape<S>) -> Load<S> {
        if c.opening {
            self.build(c);
        }
        self.fingering.choose(c, hold, self.end);
        self.shape(c);
        self.tune(c, hold.pitch_hz, tape)
    }

    #[inline(always)]
    fn sense(&mut self, tape: &Tape<S>) -> Port<S> {
        let outgoing = self.bore.read(tape) * self.gain.next();
        self.from_bore = match self.end {
            TubeEnd::Holes => self.leave_by_holes(outgoing),
            TubeEnd::Bell | TubeEnd::Stopped => self.leave_by_bell(outgoing),
        };
        let returning = self.tip.step(self.stub.read(tape));
        self.from_stub =
            (returning - self.wall.step(returning)).mul_sub(self.shelf.next(), returning);
        let free = self.from_bore + self.from_stub;
        Port {
            free,
            admittance: splat(free.simd, 1.0),
        }
    }

    #[inline(always)]
    fn advance(&mut self, push: Lanes<S>, tape: &mut Tape<S>) -> Stereo<S> {
        self.bore.write(tape, flushed(self.from_stub + push));
        self.stub.write(tape, self.from_bore + push);
        self.vent.leak(&self.bore.line, tape);
        let radiated = self.radiated - self.bass.step(self.radiated);
        let veiled = lerp(radiated, self.veil.step(radiated), self.veil_depth.next());
        [self.treble.step(veiled).1; 2]
    }

    fn draw(&self, lane: usize, tape: &Tape<S>, picture: &mut Picture) {
        self.draw_lane(lane, tape, picture);
    }
}
