//! A pluck: a force that draws the string aside, and lets go.
//!
//! The force is the integral of the Liljencrants-Fant pulse that Lee (2013, section 4.9) fits to
//! the string's acceleration: a growing sine while the string is drawn, and an exponential return
//! as it slips off. The return takes back exactly what the draw gave.

use std::f32::consts::{PI, TAU};

use super::{Block, Exciter, Intent};
use crate::controls::Controls;
use crate::patch::Param;
use crate::port::{Hold, Load, Port};
use crate::primitive::lanes::*;
use crate::primitive::math::{MIDDLE_C_HZ, exp, exp2, sin_cos_turns};
use crate::primitive::noise::{Noise, density_gain};

const HARDNESS: Param = Param::named("pluck.hardness");
const DRAW: Param = Param::named("pluck.draw");
const TOUCH: Param = Param::named("pluck.touch");
const NOISE: Param = Param::named("pluck.noise");
const VARIATION: Param = Param::named("pluck.variation");
const TREMOLO: Param = Param::named("pluck.tremolo");

const LUCK_STREAM: u32 = 0x706c;
const SCRAPE_STREAM: u32 = 0x706d;
/// The return's corner for a thumb, and the octaves from there to a hard plectrum.
const THUMB_HZ: f32 = 200.0;
const HARDNESS_OCTAVES: f32 = 6.0;
/// The velocity at which the hardness is as set, and the octaves across all velocities.
const PLAIN_VELOCITY: f32 = 0.8;
const VELOCITY_OCTAVES: f32 = 2.2;
/// The width of the finger rounds the pulse again, this far above the corner.
const WIDTH_RATIO: f32 = 5.0;
/// How much the draw's sine grows, in nepers.
const GROWTH: f32 = 3.0;
/// Long strings are drawn for longer than middle C's, by up to this ratio.
const LONGEST_DRAW_RATIO: f32 = 2.0;
const SHORTEST_DRAW_SAMPLES: f32 = 4.0;
/// The share of a ringing string's motion that the finger stops while it draws.
const GRIP: f32 = 0.5;
/// What full variation does to the force, in octaves; to the corner; and to the position.
const FORCE_LUCK: f32 = 0.3;
const CORNER_LUCK: f32 = 0.7;
const POSITION_LUCK: f32 = 0.15;
const SCRAPE: f32 = 0.35;
/// The return is over after this many of its time constants.
const RETURN_SPAN: f32 = 30.0;

/// One pulse in each lane.
#[derive(Clone, Copy)]
struct Pulse<S: Simd> {
    /// Samples left of the draw; below zero during the return.
    left: Lanes<S>,
    /// The draw is `offset` less the real part of a growing phasor.
    phasor: [Lanes<S>; 2],
    step: [Lanes<S>; 2],
    offset: Lanes<S>,
    scrape: Lanes<S>,
    /// Two one-pole low-passes, for the return and for the width.
    shares: [Lanes<S>; 2],
    smoothed: [Lanes<S>; 2],
    noise: Noise<S>,
}

impl<S: Simd> Pulse<S> {
    #[inline(always)]
    fn next(&mut self) -> Lanes<S> {
        let drawing = self.left.simd_gt(0.0);
        self.left -= 1.0;
        let ([real, imaginary], [cos, sin]) = (self.phasor, self.step);
        self.phasor = [
            only(real.mul_sub(cos, imaginary * sin), drawing),
            only(real.mul_add(sin, imaginary * cos), drawing),
        ];
        let roughness = self.noise.draw().mul_add(self.scrape, 1.0);
        let force = only((self.offset - self.phasor[0]) * roughness, drawing);
        self.smoothed[0] = lerp(self.smoothed[0], force, self.shares[0]);
        self.smoothed[1] = lerp(self.smoothed[1], self.smoothed[0], self.shares[1]);
        self.smoothed[1]
    }

    /// Begins a draw of a whole number of `samples`, which ends at `force` with no slope.
    #[inline(always)]
    fn begin(&mut self, lanes: Mask<S>, force: Lanes<S>, samples: Lanes<S>) {
        let (sin, cos) = sin_cos_turns(0.5 / samples);
        let (growth, size) = (exp(GROWTH / samples), force * (GROWTH.exp() + 1.0).recip());
        self.left = lanes.select(samples, self.left);
        self.offset = lanes.select(size, self.offset);
        self.phasor[0] = lanes.select(size, self.phasor[0]);
        self.phasor[1] = lanes.select(size * (GROWTH / PI), self.phasor[1]);
        self.step[0] = lanes.select(growth * cos, self.step[0]);
        self.step[1] = lanes.select(growth * sin, self.step[1]);
    }

    #[inline(always)]
    fn lasts(&self) -> Mask<S> {
        (self.left * self.shares[0]).simd_gt(-RETURN_SPAN)
    }
}

pub(super) struct Pluck<S: Simd> {
    pulse: Pulse<S>,
    /// Whether any lane's pulse lasts.
    sounding: bool,
    /// Lanes whose string was ringing when their pulse began.
    repeated: Mask<S>,
    luck: Noise<S>,
    position_luck: Lanes<S>,
    /// The tremolo's progress to its next stroke.
    turns: Lanes<S>,
}

impl<S: Simd> Pluck<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            pulse: Pulse {
                left: splat(simd, -RETURN_SPAN),
                phasor: [zero; 2],
                step: [zero; 2],
                offset: zero,
                scrape: zero,
                shares: [splat(simd, 1.0); 2],
                smoothed: [zero; 2],
                noise: Noise::new(simd),
            },
            sounding: false,
            repeated: Mask::splat(simd, false),
            luck: Noise::new(simd),
            position_luck: zero,
            turns: zero,
        }
    }

    /// From -1 to 1 at full variation.
    #[inline(always)]
    fn chance(&mut self, c: &Controls<S>) -> Lanes<S> {
        self.luck.draw() * c.get(VARIATION)
    }

    #[inline(always)]
    fn strike(&mut self, c: &Controls<S>, lanes: Mask<S>, pitch_hz: Lanes<S>) {
        let (touch, velocity) = (c.get(TOUCH), c.struck.select(c.velocity, c.dynamics));
        let velocity = (velocity - PLAIN_VELOCITY).mul_add(touch, PLAIN_VELOCITY);
        let octaves = c.get(HARDNESS) * HARDNESS_OCTAVES
            + (velocity - PLAIN_VELOCITY) * VELOCITY_OCTAVES
            + self.chance(c) * CORNER_LUCK;
        // A short string slips off sooner, so that no key is too high for a thumb.
        let corner_hz = exp2(octaves).mul_add(THUMB_HZ, pitch_hz);
        let radians = corner_hz * (-TAU / c.rate_hz);
        let shares = &mut self.pulse.shares;
        shares[0] = lanes.select(1.0 - exp(radians), shares[0]);
        shares[1] = lanes.select(1.0 - exp(radians * WIDTH_RATIO), shares[1]);

        let force = velocity.mul_add(0.85, 0.15) * velocity.mul_add(0.95, 0.05);
        let force = force * exp2(self.chance(c) * FORCE_LUCK);
        let draw_ms = c.get(DRAW) * (MIDDLE_C_HZ / pitch_hz).sqrt().min(LONGEST_DRAW_RATIO);
        let samples = (draw_ms * (1e-3 * c.rate_hz)).round_ties_even();
        self.pulse
            .begin(lanes, force, samples.max(SHORTEST_DRAW_SAMPLES));
        let scrape = c.get(NOISE) * (SCRAPE * density_gain(c.rate_hz));
        self.pulse.scrape = lanes.select(scrape, self.pulse.scrape);
        self.pulse.noise.seed(c.struck, c.seeds, SCRAPE_STREAM);
        self.repeated = (self.repeated | lanes) & !c.started;
    }
}

impl<S: Simd> Exciter<S> for Pluck<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        let pulse = &mut self.pulse;
        pulse.left = lanes.select(splat(pulse.left.simd, -1e9), pulse.left);
        pulse.smoothed = [
            cleared(pulse.smoothed[0], lanes),
            cleared(pulse.smoothed[1], lanes),
        ];
    }

    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        if c.struck.any_true() {
            self.luck.seed(c.struck, c.seeds, LUCK_STREAM);
            // Moving the contact point along a ringing string would be heard.
            let luck = self.chance(c) * POSITION_LUCK;
            self.position_luck = c.started.select(luck, self.position_luck);
        }
        let mut hold = Hold::plain(c);
        let margin = hold.position.min(1.0 - hold.position);
        hold.position = margin.mul_add(self.position_luck, hold.position);
        hold
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, _hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        let tremolo_hz = only(c.get(TREMOLO), c.held);
        let turns = cleared(tremolo_hz.mul_add(c.elapsed_s, self.turns), c.struck);
        self.turns = turns.fract();
        let strokes = c.struck | turns.simd_ge(1.0);
        if strokes.any_true() {
            self.strike(c, strokes, load.pitch_hz);
        }
        let lasts = self.pulse.lasts();
        self.sounding = lasts.any_true();
        for smoothed in &mut self.pulse.smoothed {
            *smoothed = only(flushed(*smoothed), lasts);
        }
        Intent {
            listens: (self.repeated & self.pulse.left.simd_gt(0.0)).any_true(),
            ..Intent::deaf(c.simd, lasts | tremolo_hz.simd_gt(0.0))
        }
    }

    #[inline(always)]
    fn push(&mut self, port: Port<S>) -> Lanes<S> {
        let gripping = self.repeated & self.pulse.left.simd_gt(0.0);
        let drag = port.free * GRIP / port.admittance.max(1.0);
        self.pulse.next() - only(drag, gripping)
    }

    #[inline(always)]
    fn fill(&mut self, _block: &Block, pushes: &mut [Lanes<S>]) {
        if self.sounding {
            let mut pulse = self.pulse;
            for push in pushes {
                *push = pulse.next();
            }
            self.pulse = pulse;
        }
    }
}

#[cfg(test)]
mod tests {
    use antinode_meter::{Spectrum, key_hz, peak, rms};

    use super::*;
    use crate::Note;
    use crate::testing::{native, patch, playing, record};

    #[test]
    fn the_draw_is_the_integral_of_a_growing_sine() {
        let (simd, mut pulse) = (native(), Pluck::new(native()).pulse);
        pulse.begin(
            Mask::splat(simd, true),
            splat(simd, 1.0),
            splat(simd, 160.0),
        );
        let slope = |n: u32| {
            let time = (f64::from(n) + 0.5) / 16_000.0;
            (f64::from(GROWTH) * time).exp() * (std::f64::consts::PI * time).sin()
        };
        let area = |samples: u32| (0..samples * 100).map(slope).sum::<f64>();
        for sample in 1..=160 {
            let error = f64::from(pulse.next()[0]) - area(sample) / area(160);
            assert!(error.abs() < 1e-4, "{sample}: {error}");
        }
        assert_eq!(pulse.next()[0], 0.0);
    }

    #[test]
    fn a_plectrum_is_brighter_than_a_thumb() {
        let [thumb, plectrum] = ["thumb", "plectrum"].map(|hardness| {
            let mut engine = playing(&patch(&[("pluck.hardness", hardness)]), 48e3, 48, 100);
            let tenth_hz = 10.0 * key_hz(48.0);
            Spectrum::of(&record(&mut engine, 0.2), 48e3)
                .peak_near(tenth_hz, 30.0)
                .1
        });
        assert!(plectrum > 3.0 * thumb, "{thumb} {plectrum}");
    }

    #[test]
    fn repeated_notes_differ_and_share_one_string() {
        let mut engine = playing(&patch(&[("material", "1")]), 48e3, 55, 100);
        let first = record(&mut engine, 0.1);
        for _ in 0..30 {
            engine.note_off(Note::new(0, 55).into());
            engine.note_on(Note::new(0, 55), 100.0 / 127.0);
            let next = record(&mut engine, 0.1);
            assert_eq!(engine.active_voices(), 1);
            assert!(next != first && peak(&next) < 2.5 * peak(&first));
            assert!(rms(&next) > 0.4 * rms(&first));
        }
    }
}
