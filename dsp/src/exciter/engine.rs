//! A four-stroke engine whose cylinders fire at the pitch of the key (van den Doel 1998, section
//! 6.4): a burst of 1/f noise on a pressure pulse, a hiss of exhaust, a breath of intake, and a
//! silent compression.

use super::forcing::{BROADBAND_POINTS_PER_S, Gate, Profile, Slope, pace};
use super::{Block, Exciter, Intent};
use crate::assist::{DriveLimiter, DriveMatching};
use crate::controls::Controls;
use crate::patch::Param;
use crate::port::{Hold, Load};
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::math::{exp2, sin_cos_turns, smoothstep};
use crate::primitive::noise::Noise;
use crate::primitive::ramp::Ramp;

const CYLINDERS: Param = Param::named("engine.cylinders");
const OCTAVE: Param = Param::named("engine.octave");
const COMBUSTION: Param = Param::named("engine.combustion");
const EXHAUST: Param = Param::named("engine.exhaust");
const INTAKE: Param = Param::named("engine.intake");
const FAN: Param = Param::named("engine.fan");
const LOPE: Param = Param::named("engine.lope");
const STUMBLE: Param = Param::named("engine.stumble");
const SPIN_UP: Param = Param::named("engine.spin_up");

const MOST_CYLINDERS: usize = 8;
const STREAMS: [u32; 2] = [0x656e, 0x656f];
/// At full lope: how much weaker each cylinder is, and how early it fires, in firing intervals.
const WEAKNESS: [f32; MOST_CYLINDERS] = [0.0, 0.55, 0.2, 0.75, 0.35, 0.05, 0.65, 0.4];
const EARLINESS: [f32; MOST_CYLINDERS] = [0.0, 0.25, 0.05, 0.3, 0.0, 0.15, 0.3, 0.1];
/// The share of its speed with which the engine catches, and at which it stalls.
const CRANKING: f32 = 0.35;
/// The engine is at full strength for all but this share of its spinning up and down.
const CATCHING: f32 = 0.3;
const FAN_BLADES: f32 = 7.0;
/// A cycle lasts at least this many samples for each cylinder.
const FEWEST_SAMPLES: f32 = 3.0;
/// Against noise of the reference density: the noise of each stroke, and the pulse and the fan for
/// each root of a hertz of firing rate.
const NOISE_GAIN: f32 = 1.2;
const PULSE_GAIN: f32 = 0.012;
const FAN_GAIN: f32 = 0.004;

#[derive(Clone, Copy)]
struct Cylinder<S: Simd> {
    /// How far it is ahead of the first, in cycles.
    lead: Lanes<S>,
    /// Its place in its cycle, in strokes from the spark.
    strokes: Lanes<S>,
    strength: Lanes<S>,
    /// How well its last charge burned.
    charge: Lanes<S>,
}

pub(super) struct PistonEngine<S: Simd> {
    cylinders: [Cylinder<S>; MOST_CYLINDERS],
    count: usize,
    /// Cycles of two revolutions, and their step.
    turns: Lanes<S>,
    turn_step: Lanes<S>,
    stumble: Lanes<S>,
    sparks: Noise<S>,
    noise: Profile<S>,
    noise_step: Lanes<S>,
    pink: Slope<S>,
    steady: OnePole<S>,
    /// The pulse, its burst, the exhaust, the intake and the fan.
    gains: [Ramp<S>; 5],
    gate: Gate<S>,
    matching: DriveMatching<S>,
    limiter: DriveLimiter<S>,
}

impl<S: Simd> PistonEngine<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        let cylinder = Cylinder {
            lead: zero,
            strokes: zero,
            strength: zero,
            charge: zero,
        };
        Self {
            cylinders: [cylinder; MOST_CYLINDERS],
            count: 1,
            turns: zero,
            turn_step: zero,
            stumble: zero,
            sparks: Noise::new(simd),
            noise: Profile::new(simd),
            noise_step: zero,
            pink: Slope::new(simd),
            steady: OnePole::new(simd),
            gains: [Ramp::new(simd); 5],
            gate: Gate::new(simd),
            matching: DriveMatching::new(simd),
            limiter: DriveLimiter::new(simd),
        }
    }

    /// Sets the crank's speed and each cylinder's place on it. Returns the firing rate.
    #[inline(always)]
    fn crank(&mut self, c: &Controls<S>) -> Lanes<S> {
        self.count = (c.patch.get(CYLINDERS) as usize).clamp(1, MOST_CYLINDERS);
        let (interval, lope) = ((self.count as f32).recip(), c.get(LOPE));
        let spin = self.gate.level().mul_add(1.0 - CRANKING, CRANKING);
        let firing_hz = (c.pitch_hz * exp2(c.get(OCTAVE)) * spin).min(c.rate_hz / FEWEST_SAMPLES);
        self.turn_step = firing_hz * (interval / c.rate_hz);
        self.turns = cleared(self.turns, c.started);
        self.stumble = c.get(STUMBLE);
        for (index, cylinder) in self.cylinders.iter_mut().enumerate().take(self.count) {
            cylinder.lead = (lope * EARLINESS[index] + (self.count - index) as f32) * interval;
            cylinder.strength = 1.0 - lope * WEAKNESS[index];
            cylinder.strokes = cleared(cylinder.strokes, c.started);
            cylinder.charge = c.started.select(c.splat(1.0), cylinder.charge);
        }
        firing_hz
    }

    /// The envelopes of combustion, exhaust and intake, summed over the cylinders.
    #[inline(always)]
    fn strokes(&mut self) -> [Lanes<S>; 3] {
        let mut sums = [splat(self.turns.simd, 0.0); 3];
        // Many cylinders overlap, and their bursts would merge unless they were shorter.
        let haste = (self.count as f32 / 3.0).max(1.0);
        for cylinder in &mut self.cylinders[..self.count] {
            let strokes = (self.turns + cylinder.lead).fract() * 4.0;
            let sparked = (strokes + 2.0).simd_lt(cylinder.strokes);
            cylinder.strokes = strokes;
            if sparked.any_true() {
                let luck = self.sparks.draw_in(sparked);
                cylinder.charge = sparked.select(luck.mul_add(self.stumble, 1.0), cylinder.charge);
            }
            let fired = cylinder.strength * cylinder.charge;
            let within = (strokes - 2.0).clamp(0.0, 1.0);
            let breath = within * (1.0 - within) * 4.0;
            sums[0] = burst(strokes * haste).mul_add(fired, sums[0]);
            sums[1] = burst((strokes - 1.0) * haste).mul_add(fired, sums[1]);
            sums[2] = (breath * breath).mul_add(cylinder.strength, sums[2]);
        }
        sums
    }
}

/// Rises smoothly to one at a fifth of the way from zero to one, and dies away over the rest.
#[inline(always)]
fn burst<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    const PEAK: f32 = 0.2 * 0.8 * 0.8 * 0.8 * 0.8;
    // Its last hundredth would sink into the subnormal range.
    let x = only(x.max(0.0), x.simd_lt(0.99));
    let rest = (1.0 - x) * (1.0 - x);
    let root = x * rest * rest * PEAK.recip();
    root * root
}

impl<S: Simd> Exciter<S> for PistonEngine<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.steady.clear(lanes);
        self.limiter.clear(lanes);
    }

    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        Hold {
            keyed: false,
            ..self.gate.hold(c, c.get(SPIN_UP), c.get(SPIN_UP))
        }
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, _hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        self.sparks.seed(c.started, c.seeds, STREAMS[0]);
        self.noise.restart(c, STREAMS[1]);
        let firing_hz = self.crank(c);
        let (step, density) = pace(c, c.splat(BROADBAND_POINTS_PER_S));
        self.noise_step = step;
        self.pink.tune(c, load.pitch_hz, c.splat(1.0));
        self.steady.tune(firing_hz * 0.2, c.rate_hz);

        let running = smoothstep(self.gate.travel() * CATCHING.recip());
        let throttle = c.dynamics.mul_add(0.85, 0.15) * running;
        let force = throttle * self.matching.gain(c, load) * self.limiter.share(c);
        let (noise, tone) = (force * density * NOISE_GAIN, force * firing_hz.sqrt());
        let (exhaust, intake, fan) = (c.get(EXHAUST), c.get(INTAKE), c.get(FAN));
        let blades_hz = firing_hz * (2.0 * FAN_BLADES / self.count as f32);
        let whine = smoothstep(9.0 - blades_hz * (20.0 / c.rate_hz)) * fan * fan;
        let gains = [
            tone * c.get(COMBUSTION) * PULSE_GAIN,
            noise * c.get(COMBUSTION) * c.dynamics,
            noise * exhaust * exhaust * c.dynamics,
            noise * intake * intake * 0.5,
            tone * whine * FAN_GAIN,
        ];
        for (ramp, gain) in self.gains.iter_mut().zip(gains) {
            c.aim(ramp, gain);
        }
        Intent::deaf(c.simd, self.gate.busy(c))
    }

    #[inline(always)]
    fn fill(&mut self, _block: &Block, pushes: &mut [Lanes<S>]) {
        for push in pushes {
            let [combustion, exhaust, intake] = self.strokes();
            let white = self.noise.next(self.noise_step);
            let [pulse, burn, hiss, breath, fan] = &mut self.gains;
            let bang = self.pink.pass(white).mul_add(burn.next(), pulse.next()) * combustion;
            let gases = exhaust.mul_add(hiss.next(), intake * breath.next()) * white;
            let blades = sin_cos_turns(self.turns * (2.0 * FAN_BLADES)).0 * (white + 1.0);
            *push = blades.mul_add(fan.next(), gases + bang - self.steady.step(bang));
            self.turns = (self.turns + self.turn_step).fract();
        }
    }

    #[inline(always)]
    fn radiate(&mut self, _block: &Block, _pushes: &[Lanes<S>], sound: &mut [Stereo<S>]) {
        self.limiter.hear(sound);
    }
}
