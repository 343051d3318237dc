//! A vocal tract: a tube of changing width that moves through five vowels.
//!
//! The glottis feeds it directly. An exciter without a pitch of its own plays a pipe that leads
//! into it.

mod ladder;
mod pipe;
mod shape;

use super::Resonator;
use crate::controls::Controls;
use crate::patch::Patch;
use crate::picture::{Form, POINTS, Partial, Picture};
use crate::port::{Hold, Load, Port};
use crate::primitive::delay::DelayMemory;
use crate::primitive::lanes::*;
use crate::primitive::loss::DECAY_NEPERS;
use crate::primitive::math::{exp2, log2};
use crate::primitive::ramp::Ramp;
use ladder::Ladder;
use pipe::Pipe;
use shape::{Posture, SECTIONS};

/// What the glottis's end reflects, the losses of the windpipe taken off.
const CLOSURE: f32 = 0.94;
/// The harmonics from which a note's loudness is judged, as if it were no lower than this.
const JUDGED_HARMONICS: usize = 8;
const LOWEST_JUDGED_HZ: f32 = 100.0;
/// How much of the difference in loudness between vowels and keys the singer makes up.
const EVENING: f32 = 0.97;
const OUTPUT_GAIN: f32 = 4.5;
const PIPED_GAIN: f32 = 0.4;
/// Under this pitch, a pipe that is not blown sends ever more harmonics into the formants.
const UNBLOWN_HZ: f32 = 300.0;
/// The flow that keeps up a pressure of one at a typical formant.
const FORMANT_CONDUCTANCE: f32 = 0.3;

pub(super) struct Tract<S: Simd> {
    posture: Posture<S>,
    ladder: Ladder<S>,
    pipe: Pipe<S>,
    piped: bool,
    gain: Ramp<S>,
    even_gain: Lanes<S>,
    reflected: Lanes<S>,
    entering: Lanes<S>,
    rate_hz: f32,
}

impl<S: Simd> Tract<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            posture: Posture::new(simd),
            ladder: Ladder::new(simd),
            pipe: Pipe::new(simd),
            piped: false,
            gain: Ramp::new(simd),
            even_gain: zero,
            reflected: zero,
            entering: zero,
            rate_hz: 1.0,
        }
    }

    /// An assist: the gain that evens out notes, wherever their harmonics meet the formants.
    #[inline(always)]
    fn even_gain(&self) -> Lanes<S> {
        let pitch_hz = self.posture.pitch_hz().max(LOWEST_JUDGED_HZ);
        let mut power = splat(pitch_hz.simd, 0.0);
        for harmonic in 1..=JUDGED_HARMONICS {
            let turns = (pitch_hz * (harmonic as f32 / self.rate_hz)).min(0.45);
            // The flow through a glottis falls by about 10 dB an octave.
            power += self.ladder.power_gain(turns, CLOSURE) * (harmonic as f32).powf(-3.3);
        }
        exp2(log2(power.max(1e-7)) * (-0.5 * EVENING)) * OUTPUT_GAIN
    }
}

impl<S: Simd> Resonator<S> for Tract<S> {
    fn oversamples(&self, _patch: &Patch) -> bool {
        true
    }

    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.ladder.clear(lanes);
        self.pipe.clear(lanes);
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, memory: &mut DelayMemory<S>) -> Load<S> {
        if c.opening {
            (self.piped, self.rate_hz) = (hold.keyed, c.rate_hz);
            self.ladder.build(c.rate_hz);
        }
        let moved = self.posture.follow(c, hold);
        if moved {
            let (areas, size) = (self.posture.areas(), self.posture.size());
            self.ladder
                .shape(&areas, size, self.posture.bandwidth_hz(), c.rate_hz);
        }
        self.ladder.aim(c.tick_samples, c.started, c.rate_hz);
        if moved {
            self.even_gain = self.even_gain();
        }
        let gain = match (self.piped, hold.blown) {
            (false, _) => c.splat(1.0),
            (true, true) => c.splat(PIPED_GAIN),
            (true, false) => (self.posture.pitch_hz() / UNBLOWN_HZ).min(1.0) * PIPED_GAIN,
        };
        c.aim(&mut self.gain, self.even_gain * gain);
        if self.piped {
            return self.pipe.control(c, hold, memory);
        }
        Load {
            pitch_hz: hold.pitch_hz,
            decay_per_s: hold.pitch_hz * (2.0 * FORMANT_CONDUCTANCE),
            coupling: c.splat(1.0),
            admittance: c.splat(1.0),
            harmonic: c.splat(0.0),
            register: c.splat(1.0),
        }
    }

    #[inline(always)]
    fn sense(&mut self, memory: &DelayMemory<S>) -> Port<S> {
        let returning = self.ladder.sense();
        self.reflected = returning * CLOSURE;
        let free = if self.piped {
            self.pipe.sense(memory)
        } else {
            returning + self.reflected
        };
        Port {
            free,
            admittance: splat(free.simd, 1.0),
        }
    }

    #[inline(always)]
    fn advance(&mut self, push: Lanes<S>, memory: &mut DelayMemory<S>) -> Stereo<S> {
        let flow = if self.piped {
            self.pipe.advance(push, memory)
        } else {
            push
        };
        self.entering = self.reflected + flow;
        [self.ladder.advance(self.entering) * self.gain.next(); 2]
    }

    fn draw(&self, lane: usize, _tape: &DelayMemory<S>, picture: &mut Picture) {
        picture.form = Form::Tract;
        picture.contact[0] = 0.0;
        let radii = self.posture.areas().map(|area| area[lane].sqrt());
        let widest = radii
            .iter()
            .fold(WIDEST_RADIUS, |widest, radius| radius.max(widest));
        let pressures = self.ladder.pressures(lane, self.entering[lane]);
        for point in 0..POINTS {
            let place = point as f32 * (SECTIONS - 1) as f32 / POINTS as f32;
            let (section, share) = (place as usize, place.fract());
            let between = |values: &[f32; SECTIONS]| {
                values[section] + (values[section + 1] - values[section]) * share
            };
            picture.line[point] = between(&pressures);
            picture.profile[point] = between(&radii) / widest;
        }
        let decay_s = DECAY_NEPERS / (std::f32::consts::PI * self.posture.bandwidth_hz()[lane]);
        for (slot, hz) in picture.partials.iter_mut().zip(self.formants_hz(lane)) {
            *slot = Some(Partial {
                hz,
                level: 0.0,
                decay_s,
            });
        }
    }
}

/// The root of the area in cm² that fills the picture.
const WIDEST_RADIUS: f32 = 3.6;
const FORMANT_STEP_HZ: f32 = 40.0;
const FORMANT_STEPS: usize = 128;

impl<S: Simd> Tract<S> {
    /// The peaks of one lane's response.
    fn formants_hz(&self, lane: usize) -> impl Iterator<Item = f32> {
        let simd = self.entering.simd;
        let mut powers = [0.0; FORMANT_STEPS];
        simd.vectorize(
            #[inline(always)]
            || {
                for (step, power) in powers.iter_mut().enumerate().skip(1) {
                    let turns = splat(simd, step as f32 * FORMANT_STEP_HZ / self.rate_hz);
                    *power = self.ladder.power_gain(turns, CLOSURE)[lane];
                }
            },
        );
        (2..FORMANT_STEPS - 1).filter_map(move |step| {
            let [before, at, after] = [step - 1, step, step + 1].map(|step| powers[step].recip());
            let offset = 0.5 * (before - after) / (before - 2.0 * at + after);
            (at < before && at <= after).then_some((step as f32 + offset) * FORMANT_STEP_HZ)
        })
    }
}

#[cfg(test)]
mod tests {
    use antinode_meter::Spectrum;

    use super::*;
    use crate::port::Hold;
    use crate::testing::{Scene, native};

    /// The first two peaks in the answer to an impulse of flow.
    fn formants_hz(vowel: &str, size: &str, rate_hz: f32) -> [f32; 2] {
        let scene = Scene::new(&[("tract.vowel", vowel), ("tract.size", size)]);
        let (mut tract, mut memory) = (Tract::new(native()), DelayMemory::new(native(), 100.0));
        let ticks = (rate_hz / 640.0) as usize;
        // Silence ahead of the impulse puts it in the middle of the window.
        let mut sound = vec![0.0; 64 * ticks];
        for tick in 0..ticks {
            let c = scene.controls(rate_hz, 110.0, tick);
            let hold = Hold {
                keyed: false,
                ..Hold::plain(&c)
            };
            tract.control(&c, &hold, &mut memory);
            for n in 0..64 {
                tract.sense(&memory);
                let push = c.splat(if tick + n == 0 { 1.0 } else { 0.0 });
                sound.push(tract.advance(push, &mut memory)[0][0]);
            }
        }
        let Spectrum { levels, bin_hz } = Spectrum::of(&sound, rate_hz);
        let mut peaks =
            ((150.0 / bin_hz) as usize..).filter(|&k| levels[k] > levels[k - 1].max(levels[k + 1]));
        [(); 2].map(|()| peaks.next().unwrap() as f32 * bin_hz)
    }

    #[test]
    fn vowels_have_the_published_formants_at_any_rate_and_size() {
        // Peterson and Barney's averages for men.
        let published = [
            ("u", [300.0, 870.0]),
            ("o", [570.0, 840.0]),
            ("a", [730.0, 1090.0]),
            ("e", [530.0, 1840.0]),
            ("i", [270.0, 2290.0]),
        ];
        for (vowel, wanted_hz) in published {
            for (rate_hz, size) in [
                (44_100.0, 1.0),
                (96_000.0, 1.0),
                (192_000.0, 1.0),
                (88_200.0, 0.7),
                (96_000.0, 1.4),
            ] {
                let heard_hz = formants_hz(vowel, &size.to_string(), rate_hz);
                for (heard, wanted) in heard_hz.into_iter().zip(wanted_hz) {
                    let error = heard * size / wanted - 1.0;
                    assert!(
                        error.abs() < 0.03,
                        "{vowel} x{size} at {rate_hz}: {heard_hz:?}"
                    );
                }
            }
        }
    }
}
