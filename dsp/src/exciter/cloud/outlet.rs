//! A texture's two ways out: into the resonator, and straight to the air.

use crate::assist::DriveMatching;
use crate::controls::Controls;
use crate::exciter::forcing::Gate;
use crate::port::{Hold, Load};
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::ramp::Ramp;

/// With this gain a clip comes out at its own level, at velocity 100.
const DIRECT_GAIN: f32 = 2.84;
/// The push of a texture whose level is one in the band that a resonator answers.
const DRIVE_GAIN: f32 = 0.04;
/// What lies under this share of the pitch would only shove the resonator about.
const LOWEST_SHARE: f32 = 0.5;
/// Above this many times the pitch the push fades, or a resonator with every harmonic would be far
/// louder than one with a few modes.
const BRIGHTEST_RATIO: f32 = 4.0;
/// The time constant with which a sound that is cut off comes to rest.
const REST_S: f32 = 0.002;

/// A signal that glides to zero from wherever it is cut off.
#[derive(Clone, Copy)]
struct Ending<S: Simd> {
    last: Lanes<S>,
    rest: Lanes<S>,
}

impl<S: Simd> Ending<S> {
    #[inline(always)]
    fn pass(&mut self, signal: Lanes<S>, kept: f32) -> Lanes<S> {
        self.rest *= kept;
        self.last = signal + self.rest;
        self.last
    }
}

pub(in crate::exciter) struct Outlet<S: Simd> {
    gate: Gate<S>,
    matching: DriveMatching<S>,
    drive: Ramp<S>,
    direct: Ramp<S>,
    under: OnePole<S>,
    over: OnePole<S>,
    /// Left, right and the push.
    endings: [Ending<S>; 3],
    kept: f32,
}

/// A source's own gain into a resonator, made up for how thin a faster reading spreads its power.
#[inline(always)]
pub(in crate::exciter) fn drive<S: Simd>(own: f32, ratios: Lanes<S>) -> Lanes<S> {
    ratios.sqrt() * own
}

impl<S: Simd> Outlet<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        let ending = Ending {
            last: zero,
            rest: zero,
        };
        Self {
            gate: Gate::new(simd),
            matching: DriveMatching::new(simd),
            drive: Ramp::new(simd),
            direct: Ramp::new(simd),
            under: OnePole::new(simd),
            over: OnePole::new(simd),
            endings: [ending; 3],
            kept: 0.0,
        }
    }

    #[inline(always)]
    pub fn hold(&mut self, c: &Controls<S>, attack_s: Lanes<S>, release_s: Lanes<S>) -> Hold<S> {
        self.gate.hold(c, attack_s, release_s)
    }

    /// The lanes that are to go on sounding.
    #[inline(always)]
    pub fn busy(&self, c: &Controls<S>) -> Mask<S> {
        self.gate.busy(c) & c.active
    }

    /// Lets the output come to rest without a step, now that its source has gone.
    #[inline(always)]
    pub fn cut(&mut self) {
        for ending in &mut self.endings {
            ending.rest = ending.last;
        }
        self.clear(Mask::splat(self.endings[0].last.simd, true));
    }

    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.under.clear(lanes);
        self.over.clear(lanes);
    }

    /// `drive` is from [`drive`]. A new source starts at its gains.
    #[inline(always)]
    pub fn control(
        &mut self,
        c: &Controls<S>,
        load: &Load<S>,
        direct: Lanes<S>,
        drive: Lanes<S>,
        is_new: bool,
    ) {
        if is_new {
            self.cut();
        }
        for ending in &mut self.endings {
            ending.rest = flushed(cleared(ending.rest, c.started));
        }
        self.kept = 1.0 - (REST_S * c.rate_hz).recip();
        self.clear(c.started);
        self.over.tune(load.pitch_hz * BRIGHTEST_RATIO, c.rate_hz);
        self.under.tune(load.pitch_hz * LOWEST_SHARE, c.rate_hz);
        let level = self.gate.level() * c.dynamics * (c.dynamics + 1.0);
        let drive = level * self.matching.gain(c, load) * (drive * DRIVE_GAIN);
        let jump = c.started | Mask::splat(c.simd, is_new);
        self.drive.aim(drive, c.tick_samples, jump);
        c.aim(&mut self.direct, level * direct * DIRECT_GAIN);
    }

    /// `texture` is its middle and side.
    #[inline(always)]
    pub fn push(&mut self, texture: &[[Lanes<S>; 2]], pushes: &mut [Lanes<S>]) {
        for (push, [middle, _]) in pushes.iter_mut().zip(texture) {
            let felt = self.over.step(*middle - self.under.step(*middle));
            *push = self.endings[2].pass(felt * self.drive.next(), self.kept);
        }
    }

    #[inline(always)]
    pub fn radiate(&mut self, texture: &[[Lanes<S>; 2]], sound: &mut [Stereo<S>]) {
        for (sound, &[middle, side]) in sound.iter_mut().zip(texture) {
            let gain = self.direct.next();
            sound[0] += self.endings[0].pass((middle - side) * gain, self.kept);
            sound[1] += self.endings[1].pass((middle + side) * gain, self.kept);
        }
    }
}
