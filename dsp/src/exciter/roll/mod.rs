//! A ball that rolls to and fro: a chain of small contacts over smooth noise, each with the
//! resonances and notches of its place (Lee 2013, chapter 2).

mod ball;

use super::cloud::{Cloud, Outlet, Source, drive, transposition};
use super::{Block, Exciter, Intent};
use crate::controls::Controls;
use crate::patch::{Assets, Param, RollSurface};
use crate::port::{Hold, Load};
use crate::primitive::lanes::*;
use crate::primitive::math::{exp2, sin_cos_turns};
use crate::primitive::ramp::Ramp;
use crate::primitive::svf::Svf;
use crate::primitive::xorshift::Xorshift;
use crate::texture::{Clip, Track, built_in};
use ball::{Ball, Settings};

const SURFACE: Param = Param::named("roll.surface");
const SPEED: Param = Param::named("roll.speed");
const SIZE: Param = Param::named("roll.size");
const ROUGHNESS: Param = Param::named("roll.roughness");
const NOTCHES: Param = Param::named("roll.notches");
const WOBBLE: Param = Param::named("roll.wobble");
const SPREAD: Param = Param::named("roll.spread");
const PITCH: Param = Param::named("roll.pitch");
const TRACKING: Param = Param::named("roll.tracking");
const DIRECT: Param = Param::named("roll.direct");
const ATTACK: Param = Param::named("roll.attack");
const RELEASE: Param = Param::named("roll.release");

const STREAM: u32 = 0x726f;
/// The octaves by which the sound falls from the smallest ball to the largest.
const SIZE_OCTAVES: f32 = 2.5;
/// The first notch at one end of the way, and the octaves that it rises to the other.
const LOWEST_NOTCH_HZ: f32 = 220.0;
const NOTCH_OCTAVES: f32 = 2.0;
/// A bending wave cancels its own echo from the edge at the squares of the whole numbers.
const NOTCH_RATIOS: [f32; 3] = [1.0, 4.0, 9.0];
/// One over a notch's Q.
const NOTCH_WIDTH: f32 = 0.45;
/// The time constant with which the notches and the pan follow the ball.
const FOLLOW_S: f32 = 0.03;

impl Source for Track {
    fn mark(&self) -> u64 {
        Track::clip(self).mark()
    }

    fn clip(&self, _index: u8) -> Option<&Clip> {
        Some(Track::clip(self))
    }
}

fn track(surface: RollSurface, assets: &Assets) -> &Track {
    match (surface, &assets.roll) {
        (RollSurface::Capture, Some(track)) => track,
        // Wood stands in for a capture that is not there.
        _ => &built_in::TRACKS[(surface as usize).saturating_sub(RollSurface::Wood as usize)],
    }
}

pub(super) struct Roll<S: Simd> {
    surface: RollSurface,
    balls: [Ball; LANES],
    cloud: Cloud<S>,
    outlet: Outlet<S>,
    /// From 0 at one end of the way to 1 at the other.
    place: Lanes<S>,
    notches: [Svf<S>; NOTCH_RATIOS.len()],
    depth: Ramp<S>,
    /// The gains of the middle and of the side.
    pan: [Ramp<S>; 2],
}

impl<S: Simd> Roll<S> {
    pub fn new(simd: S) -> Self {
        Self {
            surface: RollSurface::Capture,
            balls: std::array::from_fn(|_| Ball::new(Xorshift::new(0))),
            cloud: Cloud::new(simd, false),
            outlet: Outlet::new(simd),
            place: splat(simd, 0.0),
            notches: [Svf::new(simd); NOTCH_RATIOS.len()],
            depth: Ramp::new(simd),
            pan: [Ramp::new(simd); 2],
        }
    }

    /// Moves the notches and the pan along with the balls.
    #[inline(always)]
    fn follow(&mut self, c: &Controls<S>, ratios: Lanes<S>) {
        let mut place = self.place;
        for (lane, ball) in self.balls.iter().enumerate() {
            place[lane] = ball.place();
        }
        let share = c.splat((c.elapsed_s / FOLLOW_S).min(1.0));
        self.place = flushed(c.started.select(place, lerp(self.place, place, share)));
        let first_hz = exp2(self.place * NOTCH_OCTAVES) * ratios * LOWEST_NOTCH_HZ;
        for (notch, ratio) in self.notches.iter_mut().zip(NOTCH_RATIOS) {
            notch.tune(first_hz * ratio, c.splat(NOTCH_WIDTH), c.rate_hz);
        }
        c.aim(&mut self.depth, c.get(NOTCHES) * NOTCH_WIDTH);
        let (side, middle) = sin_cos_turns((self.place - 0.5) * c.get(SPREAD) * 0.25);
        c.aim(&mut self.pan[0], middle);
        c.aim(&mut self.pan[1], side);
    }

    #[inline(always)]
    fn clear_notches(&mut self, lanes: Mask<S>) {
        for notch in &mut self.notches {
            notch.clear(lanes);
        }
    }
}

impl<S: Simd> Exciter<S> for Roll<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.cloud.clear(lanes);
        self.clear_notches(lanes);
    }

    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        self.outlet.hold(c, c.get(ATTACK), c.get(RELEASE))
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, _hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        self.surface = c.patch.choice(SURFACE);
        let track = track(self.surface, c.assets);
        let is_new = self.cloud.adopt(track);
        self.clear_notches(Mask::splat(c.simd, is_new));
        let busy = self.outlet.busy(c);
        self.cloud.clear(!busy);
        for lane in each(c.started) {
            self.balls[lane] = Ball::new(Xorshift::new(c.seeds[lane] ^ STREAM));
        }
        let smallness = 0.5 - c.get(SIZE);
        let octaves = smallness.mul_add(SIZE_OCTAVES, c.get(PITCH) * (1.0 / 12.0));
        let ratios = transposition(c, c.get(TRACKING), octaves);
        let drive = drive(track.drive(), ratios);
        self.outlet.control(c, load, c.get(DIRECT), drive, is_new);
        let quickness = exp2(smallness * 2.0);
        for lane in each(busy) {
            let settings = Settings {
                elapsed: (c.elapsed_s * c.rate_hz).round(),
                ahead: c.tick_samples,
                sample_s: c.rate_hz.recip(),
                ratio: ratios[lane],
                speed: c.get(SPEED)[lane],
                quickness: quickness[lane],
                roughness: c.get(ROUGHNESS)[lane],
                wobble: c.get(WOBBLE)[lane],
            };
            self.balls[lane].tick(track, &settings, &mut self.cloud.lanes[lane]);
        }
        self.follow(c, ratios);
        Intent::deaf(c.simd, busy)
    }

    #[inline(always)]
    fn fill(&mut self, block: &Block, pushes: &mut [Lanes<S>]) {
        if !(self.cloud).render(track(self.surface, block.assets), pushes.len()) {
            self.outlet.cut();
            self.clear_notches(Mask::splat(self.place.simd, true));
        }
        for sound in &mut self.cloud.sound[..pushes.len()] {
            let (mut signal, depth) = (sound[0], self.depth.next());
            for notch in &mut self.notches {
                signal -= notch.step(signal).0 * depth;
            }
            *sound = [signal * self.pan[0].next(), signal * self.pan[1].next()];
        }
        self.outlet.push(&*self.cloud.sound, pushes);
    }

    #[inline(always)]
    fn radiate(&mut self, _block: &Block, _pushes: &[Lanes<S>], sound: &mut [Stereo<S>]) {
        self.outlet.radiate(&*self.cloud.sound, sound);
    }
}
