//! A rumble: noise under a four-point envelope, for avalanches and wind (van den Doel 1998, section
//! 7.3.4), with gusts and tumbling debris.

use super::forcing::{BROADBAND_POINTS_PER_S, Gate, Profile, pace};
use super::{Block, Exciter, Intent};
use crate::assist::DriveMatching;
use crate::controls::Controls;
use crate::patch::Param;
use crate::port::{Hold, Load};
use crate::primitive::lanes::*;
use crate::primitive::math::{exp2, smoothstep};
use crate::primitive::ramp::Ramp;
use crate::primitive::svf::Svf;

const RISE: Param = Param::named("rumble.rise");
const FALL: Param = Param::named("rumble.fall");
const SUSTAIN: Param = Param::named("rumble.sustain");
const RELEASE: Param = Param::named("rumble.release");
const TONE: Param = Param::named("rumble.tone");
const GUSTS: Param = Param::named("rumble.gusts");
const GUST_RATE: Param = Param::named("rumble.gust_rate");
const HOWL: Param = Param::named("rumble.howl");
const DEBRIS: Param = Param::named("rumble.debris");

const STREAMS: [u32; 4] = [0x7275, 0x7276, 0x7277, 0x7278];
const FORCE: f32 = 0.22;
/// The tone's corner lies up to this many octaves above the note.
const TONE_OCTAVES: f32 = 8.0;
/// The octaves by which the corner closes as the rumble fades to nothing.
const FADING_OCTAVES: f32 = 2.0;
/// The doublings of force in the strongest gust.
const GUST_DOUBLINGS: f32 = 2.2;
/// Flurries ride on the gusts, this much faster and this strong against them.
const FLURRY_PACE: f32 = 3.7;
const FLURRY_SHARE: f32 = 0.3;
/// Keeps the corners of the gusts' straight lines out of the pitch.
const GUST_LAG: f32 = 8.0;
/// Chances a second for a rock to land, and the gain that keeps the level as they take over.
const DEBRIS_POINTS_PER_S: f32 = 90.0;
const DEBRIS_GAIN: f32 = 6.0;

pub(super) struct Rumble<S: Simd> {
    noise: Profile<S>,
    noise_step: Lanes<S>,
    lowpass: Svf<S>,
    gusts: [Profile<S>; 2],
    /// From −1 in a lull to 1 in the strongest gust.
    gust: Lanes<S>,
    debris: Profile<S>,
    debris_step: f32,
    /// The even force, and what a rock adds.
    forces: [Ramp<S>; 2],
    gate: Gate<S>,
    /// From zero at the envelope's peak to one at its sustain.
    fallen: Lanes<S>,
    matching: DriveMatching<S>,
}

impl<S: Simd> Rumble<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            noise: Profile::new(simd),
            noise_step: zero,
            lowpass: Svf::new(simd),
            gusts: [Profile::new(simd); 2],
            gust: zero,
            debris: Profile::new(simd),
            debris_step: 0.0,
            forces: [Ramp::new(simd); 2],
            gate: Gate::new(simd),
            fallen: zero,
            matching: DriveMatching::new(simd),
        }
    }

    #[inline(always)]
    fn blow(&mut self, c: &Controls<S>) {
        self.gusts[0].restart(c, STREAMS[0]);
        self.gusts[1].restart(c, STREAMS[1]);
        let step = cleared(c.get(GUST_RATE) * (2.0 * c.elapsed_s), c.started);
        let (slow, flurry) = (
            self.gusts[0].next(step),
            self.gusts[1].next(step * FLURRY_PACE),
        );
        let gust = lerp(slow, flurry, c.splat(FLURRY_SHARE));
        self.gust = lerp(
            cleared(self.gust, c.started),
            gust,
            (step * GUST_LAG).min(1.0),
        );
    }

    /// A repeated note swells again from wherever the envelope stands.
    #[inline(always)]
    fn envelope(&mut self, c: &Controls<S>) -> Lanes<S> {
        let rise_s = c.get(RISE);
        let step = c.elapsed_s / c.age_s.simd_lt(rise_s).select(-rise_s, c.get(FALL));
        self.fallen = cleared(self.fallen + step, c.started).clamp(0.0, 1.0);
        self.gate.level() * lerp(c.splat(1.0), c.get(SUSTAIN), smoothstep(self.fallen))
    }
}

impl<S: Simd> Exciter<S> for Rumble<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.lowpass.clear(lanes);
    }

    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        self.blow(c);
        Hold {
            // Wind sings higher as it blows harder.
            pitch_hz: c.pitch_hz * exp2(self.gust * c.get(HOWL) * (1.0 / 12.0)),
            ..self.gate.hold(c, c.get(RISE), c.get(RELEASE))
        }
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, _hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        self.noise.restart(c, STREAMS[2]);
        self.debris.restart(c, STREAMS[3]);
        let (step, density) = pace(c, c.splat(BROADBAND_POINTS_PER_S));
        (self.noise_step, self.debris_step) = (step, DEBRIS_POINTS_PER_S / c.rate_hz);

        let (envelope, gusts) = (self.envelope(c), c.get(GUSTS));
        let strength = envelope * c.dynamics;
        let octaves = (strength - 1.0).mul_add(FADING_OCTAVES, c.get(TONE) * TONE_OCTAVES);
        let corner_hz = load.pitch_hz * exp2(self.gust.mul_add(gusts, octaves).max(0.0));
        self.lowpass
            .tune(corner_hz, c.splat(std::f32::consts::SQRT_2), c.rate_hz);

        let gusting = exp2((self.gust - 0.2) * gusts * GUST_DOUBLINGS);
        let force = strength * (c.dynamics + 1.0) * gusting * density * FORCE;
        let (force, debris) = (force * self.matching.gain(c, load), c.get(DEBRIS));
        c.aim(&mut self.forces[0], force * (1.0 - debris));
        c.aim(&mut self.forces[1], force * debris * DEBRIS_GAIN);
        Intent::deaf(c.simd, self.gate.busy(c))
    }

    #[inline(always)]
    fn fill(&mut self, _block: &Block, pushes: &mut [Lanes<S>]) {
        for push in pushes {
            // The floor keeps its eighth power out of the subnormal range.
            let height = self.debris.next(splat(push.simd, self.debris_step));
            let mut rock = height.abs().max(0.01);
            for _ in 0..3 {
                rock *= rock;
            }
            let force = rock.mul_add(self.forces[1].next(), self.forces[0].next());
            *push = self
                .lowpass
                .step(self.noise.next(self.noise_step) * force)
                .1;
        }
    }
}
