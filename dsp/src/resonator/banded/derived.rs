//! The waveguide-derived, bidirectional band (Fink 2013, sections 4.4.1 and 4.4.2).
//!
//! Each band is a bandpass, (1 − BN)·R with R the mode's resonator, that feeds a trip to the bridge
//! B and a trip to the nut N. The waves that come back are R·(2BN − B − N) times the push: the
//! bandpass's zeros cancel the loop's poles. Left to happen in the signal, that cancellation fails
//! whenever a delay moves, and the loop's own harmonics ring. Here it is done in the algebra, so
//! each band is three taps of one shared line of past pushes, and the resonator. The taps lie on
//! whole samples, and their complex weights carry the fractions.

use super::bands::{Band, Bands, MOST_BANDS};
use crate::assist::PassivityObserver;
use crate::controls::{Controls, LOWEST_HZ};
use crate::patch::Link;
use crate::port::Port;
use crate::primitive::delay::{DelayLine, DelayMemory};
use crate::primitive::lanes::*;
use crate::primitive::math::{exp2, log2, sin_cos_turns};
use crate::primitive::phasor::Phasor;

/// Lets the band at zero frequency forget what a moving tap leaves in it.
pub(super) const STILL_BAND_LEAK_PER_S: f32 = 5.0;
/// The nut's gain in type B's inverse position comb, which rings for ever at one.
const COMB_GAIN: f32 = 0.7;

/// A mode as the pickups hear it.
#[derive(Clone, Copy)]
struct Mode<S: Simd> {
    /// In the coming sample, if nothing pushes.
    velocity: Phasor<S>,
    /// The pole, less one.
    step: Phasor<S>,
    drive: Lanes<S>,
    contact: Lanes<S>,
}

/// The waves of one band as they return to the contact point.
#[derive(Clone, Copy)]
struct Echo<S: Simd> {
    /// Once every tap has passed, this is the mode's velocity times its `contact`.
    wave: Phasor<S>,
    step: Phasor<S>,
    /// From the bridge, from the nut, and from both.
    delays: [Ints<S>; 3],
    weights: [Phasor<S>; 3],
    /// Whether its delays differ from those of the band before.
    taps_anew: bool,
}

/// Where a band's waves travel.
struct Route<S: Simd> {
    turns: Lanes<S>,
    nepers: Lanes<S>,
    trip_samples: Lanes<S>,
    residue: Lanes<S>,
    /// The phase that the trip to the bridge takes.
    bridge: Phasor<S>,
}

pub(super) struct Derived<S: Simd> {
    modes: [Mode<S>; MOST_BANDS],
    /// The band at zero frequency, then one for each mode.
    echoes: [Echo<S>; MOST_BANDS + 1],
    live: usize,
    /// The contact point's coming velocity by the modes alone.
    modal: Lanes<S>,
    pub admittance: Lanes<S>,
    observer: PassivityObserver<S>,
    pushes: DelayLine<S>,
    reach_samples: Lanes<S>,
    /// Type B's trip to the nut.
    comb: Option<Ints<S>>,
    /// Whether the echoes have stood still since an exciter last listened, and whether the line
    /// has been emptied for its return.
    resting: bool,
    emptied: bool,
}

impl<S: Simd> Derived<S> {
    pub fn new(simd: S) -> Self {
        let (zero, none) = (splat(simd, 0.0), Phasor::zero(simd));
        let mode = Mode {
            velocity: none,
            step: none,
            drive: zero,
            contact: zero,
        };
        let echo = Echo {
            wave: none,
            step: none,
            delays: [Ints::splat(simd, 1); 3],
            weights: [none; 3],
            taps_anew: true,
        };
        Self {
            modes: [mode; MOST_BANDS],
            echoes: [echo; MOST_BANDS + 1],
            live: 0,
            modal: zero,
            admittance: splat(simd, 1.0),
            observer: PassivityObserver::new(simd),
            pushes: DelayLine::new(simd, 0, 4),
            reach_samples: zero,
            comb: None,
            resting: false,
            emptied: false,
        }
    }

    /// Starts a group, as type B if `combed`.
    #[inline(always)]
    pub fn open(&mut self, c: &Controls<S>, combed: bool) {
        self.pushes = DelayLine::new(c.simd, 0, (c.rate_hz / LOWEST_HZ) as u32 + 4);
        self.comb = combed.then_some(Ints::splat(c.simd, 1));
        self.clear(Mask::splat(c.simd, true));
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.pushes.clear(lanes);
        self.observer.clear(lanes);
        for mode in &mut self.modes {
            mode.velocity.clear(lanes);
        }
        for echo in &mut self.echoes {
            echo.wave.clear(lanes);
        }
    }

    #[inline(always)]
    pub fn control(
        &mut self,
        c: &Controls<S>,
        bands: &Bands<S>,
        moved: bool,
        memory: &mut DelayMemory<S>,
    ) {
        if moved {
            self.tune(c, bands);
        }
        self.observer.flush();
        self.modal = c.splat(0.0);
        for mode in &mut self.modes[..self.live] {
            mode.velocity.flush();
            self.modal = mode.velocity.re.mul_add(mode.contact, self.modal);
        }
        for echo in &mut self.echoes[..=self.live] {
            echo.wave.flush();
        }
        if self.resting {
            self.rest(c);
        }
        self.emptied = self.resting;
        self.pushes.prepare(memory, self.reach_samples);
    }

    /// Readies the echoes for a listener, as if the last push were long past.
    #[inline(always)]
    fn rest(&mut self, c: &Controls<S>) {
        self.pushes.clear(Mask::splat(c.simd, !self.emptied));
        self.echoes[0].wave = Phasor::zero(c.simd);
        for (echo, mode) in self.echoes[1..=self.live].iter_mut().zip(&self.modes) {
            echo.wave = mode.velocity.scaled(mode.contact);
        }
    }

    #[inline(always)]
    fn tune(&mut self, c: &Controls<S>, bands: &Bands<S>) {
        for index in bands.live..self.live {
            self.modes[index].velocity = Phasor::zero(c.simd);
            self.echoes[index + 1].wave = Phasor::zero(c.simd);
        }
        self.live = bands.live;
        let pitch_turns = bands.pitch_hz * c.rate_hz.recip();
        let period = pitch_turns.recip();
        self.reach_samples = period + 1.0;
        if let Some(comb) = &mut self.comb {
            *comb = whole(period * (1.0 - bands.position)).to_int();
        }
        let still = Route {
            turns: c.splat(0.0),
            nepers: (bands.rows[0].decay_per_s + STILL_BAND_LEAK_PER_S) * c.rate_hz.recip(),
            trip_samples: period,
            residue: pitch_turns,
            bridge: Phasor::new(c.splat(1.0), c.splat(0.0)),
        };
        self.echoes[0].lay(&still, bands.position, self.comb);
        let (mut yielding, mut last_trip) = (c.splat(0.0), period);
        for (index, band) in bands.rows[..self.live].iter().enumerate() {
            let turns = band.hz * c.rate_hz.recip();
            // A band's trip holds about as many waves as a string's mode of that number, or fewer.
            // Rounded to octaves, the trips of most bands are the same, and share their taps.
            let octaves = log2((index + 1) as f32 / band.ratio).round_ties_even();
            let trip_samples = period * exp2(octaves.min(0.0));
            let (residue, bridge) = reflection(band, turns * trip_samples * bands.position);
            let route = Route {
                turns,
                nepers: band.decay_per_s * c.rate_hz.recip(),
                trip_samples,
                residue: residue * pitch_turns * band.presence,
                bridge,
            };
            let (mode, echo) = (&mut self.modes[index], &mut self.echoes[index + 1]);
            echo.lay(&route, bands.position, self.comb);
            echo.taps_anew = trip_samples.simd_ne(last_trip).any_true();
            last_trip = trip_samples;
            mode.step = echo.step;
            mode.drive = band.contact * band.presence * pitch_turns * 4.0;
            // The contact point moves along a mode that already rings.
            echo.wave.add(mode.velocity, band.contact - mode.contact);
            mode.contact = band.contact;
            yielding = mode.drive.mul_add(mode.contact * 0.5, yielding);
        }
        // The resistance would drain a second resonator, which so meets the modes alone.
        self.admittance = match c.patch.link() {
            Link::Coupled => yielding,
            _ => yielding.max(1.0),
        };
        self.observer.tune(pitch_turns, self.admittance - yielding);
    }

    #[inline(always)]
    pub fn sense(&mut self, memory: &DelayMemory<S>) -> Port<S> {
        self.resting = false;
        let simd = self.reach_samples.simd;
        let mut free = splat(simd, 0.0);
        let mut pushes = [free; 3];
        for echo in &mut self.echoes[..=self.live] {
            let mut wave = echo.wave;
            if echo.taps_anew {
                for (push, delay) in pushes.iter_mut().zip(echo.delays) {
                    *push = self.pushes.read(memory, delay);
                }
            }
            for (weight, push) in echo.weights.into_iter().zip(pushes) {
                wave.add(weight, push);
            }
            echo.wave = wave.stepped(echo.step);
            free += wave.re;
        }
        Port {
            free: self.modal + self.observer.allow(free - self.modal),
            admittance: self.admittance,
        }
    }

    #[inline(always)]
    pub fn advance(
        &mut self,
        push: Lanes<S>,
        bands: &mut Bands<S>,
        memory: &mut DelayMemory<S>,
    ) -> Stereo<S> {
        let push = flushed(push);
        self.observer.count(push);
        let sent = match self.comb {
            Some(delay) => self.pushes.read(memory, delay).mul_add(COMB_GAIN, push),
            None => push,
        };
        // The comb's own tail would otherwise sink into the subnormal range.
        self.pushes.write(memory, flushed(sent));
        self.ring(push, bands)
    }

    /// The block path. With no listener, only the modes need to move.
    #[inline(always)]
    pub fn run(
        &mut self,
        push: Lanes<S>,
        bands: &mut Bands<S>,
        memory: &mut DelayMemory<S>,
    ) -> Stereo<S> {
        self.resting = true;
        self.pushes.write(memory, splat(push.simd, 0.0));
        self.ring(push, bands)
    }

    #[inline(always)]
    fn ring(&mut self, push: Lanes<S>, bands: &mut Bands<S>) -> Stereo<S> {
        let mut modal = splat(push.simd, 0.0);
        let mut sound = [modal; 2];
        for (index, mode) in self.modes.iter_mut().enumerate().take(self.live) {
            let re = push.mul_add(mode.drive, mode.velocity.re);
            bands.hear(index, re, &mut sound);
            mode.velocity = Phasor::new(re, mode.velocity.im).stepped(mode.step);
            modal = mode.velocity.re.mul_add(mode.contact, modal);
        }
        self.modal = modal;
        sound
    }

    /// A mode's velocity, and its displacement times its angular frequency.
    pub fn motion(&self, index: usize, lane: usize) -> [f32; 2] {
        let velocity = &self.modes[index].velocity;
        [velocity.re[lane], velocity.im[lane]]
    }
}

impl<S: Simd> Echo<S> {
    /// Sets the taps so that each starts its share of the mode's ringing, in phase, when it passes.
    #[inline(always)]
    fn lay(&mut self, route: &Route<S>, position: Lanes<S>, comb: Option<Ints<S>>) {
        let simd = position.simd;
        self.step = Phasor::pole_less_one(route.turns, route.nepers);
        let mut residue = Phasor::new(route.residue, splat(simd, 0.0));
        if let Some(delay) = comb {
            let (sin, cos) = sin_cos_turns(route.turns * delay.to_float::<Lanes<S>>());
            residue = Phasor::new(1.0 - cos * COMB_GAIN, sin * COMB_GAIN).scaled(route.residue);
        }
        let to_bridge = route.trip_samples * position;
        let trips = [
            to_bridge,
            route.trip_samples - to_bridge,
            route.trip_samples,
        ];
        let shares = [
            Phasor::new(-route.bridge.re, route.bridge.im),
            Phasor::new(-route.bridge.re, -route.bridge.im),
            Phasor::new(splat(simd, 2.0), splat(simd, 0.0)),
        ];
        for tap in 0..3 {
            let delay = whole(trips[tap]);
            let travel = Phasor::pole(route.turns * delay, route.nepers * delay);
            self.delays[tap] = delay.to_int();
            self.weights[tap] = shares[tap].times(residue).times(travel);
        }
    }
}

/// A band's residue, in units of the pitch over the rate, and the phase φ of its bridge trip.
///
/// On a string they are 2 and `bridge_turns`, and the mode's shape squared is 1 − cos φ. Other
/// objects get the phase, and if need be the residue, that gives their own shape.
#[inline(always)]
fn reflection<S: Simd>(band: &Band<S>, bridge_turns: Lanes<S>) -> (Lanes<S>, Phasor<S>) {
    let squared = band.contact * band.contact;
    let residue = squared.max(2.0);
    let cos = 1.0 - squared * 2.0 / residue;
    let most = (1.0 - cos * cos).max(0.0).sqrt();
    let sin = sin_cos_turns(bridge_turns).0.clamp(-most, most);
    (residue, Phasor::new(cos, sin))
}

#[inline(always)]
fn whole<S: Simd>(samples: Lanes<S>) -> Lanes<S> {
    samples.round_ties_even().max(1.0)
}
