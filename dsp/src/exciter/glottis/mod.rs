//! A singing glottis. The folds oscillate by themselves and own the pitch.

mod airway;
mod folds;
mod identified;

use super::breath::{Breath, LEAST_UNIT, WindLoad, aim_unit};
use super::{Exciter, Intent};
use crate::assist::PeriodServo;
use crate::controls::{Controls, Nuance};
use crate::patch::{GlottisModel, Param, Patch, Throat};
use crate::port::{Hold, Load, Port};
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::math::exp2;
use crate::primitive::ramp::Ramp;
use crate::primitive::svf::Svf;
use airway::Airway;
use folds::{DelayedMass, Folds, Larynx, TwoMass};
use identified::Identified;

const MODEL: Param = Param::named("glottis.model");
const TENSION: Param = Param::named("glottis.tension");
const BREATHINESS: Param = Param::named("glottis.breathiness");
const DELAY: Param = Param::named("glottis.delay");
const JITTER: Param = Param::named("glottis.jitter");

const JITTER_STREAM: u32 = 0x6a69;
/// The folds need this many samples for a period, and sing no higher.
const LEAST_PERIOD_SAMPLES: f32 = 14.0;
/// The tract's impedance in the airway's units. It is well under a real throat's, with which the
/// voice would break wherever the pitch meets a formant.
const IMPEDANCE: f32 = 0.15;
/// High notes close more gradually, which keeps them from aliasing.
const ROUNDING: f32 = 0.01;
const ROUNDING_PER_HZ: f32 = 2e-5;
/// The corner of a lax, soft voice, and how far full effort raises it.
const INERTIA_HZ: f32 = 750.0;
const INERTIA_OCTAVES: f32 = 2.5;
/// The lungs' pressure from no effort to full, and the folds' rest from lax to pressed.
const LUNGS: [f32; 2] = [0.6, 1.0];
const RESTS: [f32; 2] = [0.25, 0.03];
/// Low notes have weaker treble, and get less hiss in proportion up to about here.
const EVEN_HISS_HZ: f32 = 330.0;
const HISS: f32 = 0.1;
/// The folds take about this long to follow a slur, as the tract does.
const SLUR_S: f32 = 0.012;
/// What a unit of unrest does to the folds' tension.
const UNREST_TENSION: f32 = 0.15;
const ASPIRATION_HZ: f32 = 2200.0;

pub(super) struct Glottis<S: Simd> {
    model: GlottisModel,
    two_mass: TwoMass<S>,
    delayed_mass: DelayedMass<S>,
    identified: Identified<S>,
    breath: Breath<S>,
    servo: PeriodServo<S>,
    /// The share of a period that a sample takes.
    turns: Ramp<S>,
    lungs: Ramp<S>,
    rest: Ramp<S>,
    delay_ms: Ramp<S>,
    rounding: Ramp<S>,
    impedance: Lanes<S>,
    /// The push that a flow of one gives.
    unit: Ramp<S>,
    /// The air's inertia, which rounds the flow's corners.
    inertia: OnePole<S>,
    aspiration: Svf<S>,
    /// The flow through the chink that the folds never close.
    leak: Lanes<S>,
}

impl<S: Simd> Glottis<S> {
    pub fn new(simd: S) -> Self {
        let (zero, ramp) = (splat(simd, 0.0), Ramp::new(simd));
        Self {
            model: GlottisModel::TwoMass,
            two_mass: TwoMass::new(simd),
            delayed_mass: DelayedMass::new(simd),
            identified: Identified::new(simd),
            breath: Breath::new(simd),
            servo: PeriodServo::new(simd),
            turns: ramp,
            lungs: ramp,
            rest: ramp,
            delay_ms: ramp,
            rounding: ramp,
            impedance: zero,
            unit: ramp,
            inertia: OnePole::new(simd),
            aspiration: Svf::new(simd),
            leak: zero,
        }
    }

    #[inline(always)]
    fn start(&mut self, c: &Controls<S>) {
        self.model = c.patch.choice(MODEL);
        let period_ms = match self.model {
            GlottisModel::TwoMass => start(&mut self.two_mass, c.started),
            GlottisModel::DelayedMass => start(&mut self.delayed_mass, c.started),
            GlottisModel::Identified => {
                let throat = c.assets.throat.as_ref().unwrap_or(&Throat::PLAIN);
                self.identified.learn(throat, c.started);
                start(&mut self.identified, c.started)
            }
        };
        self.servo.start(c.splat(period_ms), c.started);
        self.servo.noise.seed(c.started, c.seeds, JITTER_STREAM);
    }
}

/// Starts some lanes of a model, and returns its period.
#[inline(always)]
fn start<S: Simd, F: Folds<S>>(folds: &mut F, lanes: Mask<S>) -> f32 {
    folds.start(lanes);
    F::PERIOD_MS
}

impl<S: Simd> Exciter<S> for Glottis<S> {
    fn oversamples(&self, _patch: &Patch) -> bool {
        true
    }

    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.breath.clear(lanes);
        self.inertia.clear(lanes);
        self.aspiration.clear(lanes);
    }

    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        Hold {
            keyed: false,
            ..self.breath.hold(c)
        }
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, _hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        if c.started.any_true() {
            self.start(c);
        }
        let intent = self.breath.control(c, load);
        let (effort, breathiness) = (self.breath.effort, c.get(BREATHINESS));
        let firmer =
            (c.nuance(Nuance::Force) - 1.0).mul_add(0.5, self.breath.unrest.lips * UNREST_TENSION);
        let tension = (c.get(TENSION) + firmer).clamp(0.0, 1.0);
        let turns = (c.pitch_hz * c.rate_hz.recip()).min(LEAST_PERIOD_SAMPLES.recip());
        let share = c.splat((c.tick_samples / (c.rate_hz * SLUR_S)).min(1.0));
        let followed = lerp(self.turns.value(), turns, share);
        c.aim(&mut self.turns, c.started.select(turns, followed));
        let lungs = effort.mul_add(LUNGS[1] - LUNGS[0], LUNGS[0]);
        c.aim(
            &mut self.lungs,
            lungs * self.breath.flutter.mul_add(0.6, 1.0),
        );
        c.aim(
            &mut self.rest,
            tension.mul_add(RESTS[1] - RESTS[0], RESTS[0]),
        );
        c.aim(&mut self.delay_ms, c.get(DELAY));
        c.aim(
            &mut self.rounding,
            (c.pitch_hz * ROUNDING_PER_HZ).min(0.03) + ROUNDING,
        );
        self.servo.jitter = c.get(JITTER) * c.get(JITTER) * 0.08;

        let conductance = WindLoad::of(load).conductance;
        self.impedance = (conductance * 0.5).min(IMPEDANCE);
        let size = (conductance * 3.0).min(1.0);
        aim_unit(c, &mut self.unit, self.breath.strength * size);
        let openness = (effort - breathiness) * INERTIA_OCTAVES + tension * 1.5;
        self.inertia.tune(exp2(openness) * INERTIA_HZ, c.rate_hz);
        self.aspiration
            .tune(c.splat(ASPIRATION_HZ), c.splat(2.0), c.rate_hz);
        self.leak = breathiness * 0.4;
        self.breath.turbulence *=
            exp2(breathiness * 3.0) * (c.pitch_hz / EVEN_HISS_HZ).min(1.5) * HISS;
        // The period servo keeps the pitch, and leaves the pitch servo nothing to do.
        Intent {
            servo_reach_cents: c.splat(0.0),
            ..intent
        }
    }

    #[inline(always)]
    fn push(&mut self, port: Port<S>) -> Lanes<S> {
        let (unit, turns, lungs) = (
            self.unit.next().max(LEAST_UNIT),
            self.turns.next(),
            self.lungs.next(),
        );
        let larynx = Larynx {
            airway: Airway {
                lungs,
                free: (port.free * self.impedance / unit).clamp(-lungs, lungs),
                impedance: port.admittance * self.impedance,
                rounding: self.rounding.next(),
            },
            step_ms: self.servo.step_ms(turns),
            rest: self.rest.next(),
            delay_ms: self.delay_ms.next(),
        };
        let (flow, mark) = match self.model {
            GlottisModel::TwoMass => self.two_mass.step(&larynx),
            GlottisModel::DelayedMass => self.delayed_mass.step(&larynx),
            GlottisModel::Identified => self.identified.step(&larynx),
        };
        self.servo.feel(mark, turns);
        let hiss = self
            .aspiration
            .step(self.breath.eddy() * (flow + self.leak))
            .1;
        (self.inertia.step(flow) + hiss) * unit
    }
}
