use std::f64::consts::TAU;

use super::*;
use crate::controls::TICK_SAMPLES;
use crate::exciter::plain_hold;
use crate::primitive::noise::Noise;
use crate::testing::{Native, Scene, Spectrum, cents, decay_per_s, native, rms};

/// A resonator on its own, with the same voice in every lane.
struct Rig {
    scene: Scene,
    banded: Banded<Native>,
    tape: Tape<Native>,
    rate_hz: f32,
    pitch_hz: f32,
    sample: usize,
}

impl Rig {
    fn new(settings: &[(&str, &str)], rate_hz: f32, pitch_hz: f32) -> Self {
        Self {
            scene: Scene::new(settings),
            banded: Banded::new(native()),
            tape: Tape::new(native(), rate_hz),
            rate_hz,
            pitch_hz,
            sample: 0,
        }
    }

    fn set(&mut self, id: &str, value: f32) {
        self.scene.patch.set(Param::find(id).unwrap(), value);
    }

    /// One sample, whose push is chosen from the free motion. Returns the motion and the sound.
    fn step(&mut self, push: impl FnOnce(f32) -> f32) -> (f32, f32) {
        if self.sample.is_multiple_of(TICK_SAMPLES) {
            let tick = self.sample / TICK_SAMPLES;
            let c = self.scene.controls(self.rate_hz, self.pitch_hz, tick);
            self.banded.control(&c, &plain_hold(&c), &mut self.tape);
        }
        self.sample += 1;
        let response = self.banded.sense(&self.tape);
        let push = push(response.free[0]);
        let sound = self.banded.advance(splat(native(), push), &mut self.tape);
        self.tape.turn();
        (
            response.free[0] + response.admittance[0] * push,
            sound[0][0],
        )
    }

    /// The motion and the sound after a push of one.
    fn strike(&mut self, seconds: f32) -> (Vec<f32>, Vec<f32>) {
        (0..(seconds * self.rate_hz) as usize)
            .map(|n| self.step(|_| f32::from(n == 0)))
            .unzip()
    }

    fn mode(&self, index: usize) -> crate::object::Mode {
        self.banded.bands.objects.voice(0).mode(index)
    }
}

/// What returns to the contact point in the thesis's block diagram, run as it is drawn: a comb, a
/// resonator, and two delay lines that feed each other.
fn drawn_band(turns: f64, nepers: f64, [bridge, nut]: [usize; 2], length: usize) -> Vec<f64> {
    let (trip, radius) = (bridge + nut, (-nepers).exp());
    let residue = if turns == 0.0 { 1.0 } else { 2.0 } / trip as f64;
    let (mut real, mut imaginary) = (0.0, 0.0);
    let (mut to_bridge, mut to_nut) = (vec![0.0; length], vec![0.0; length]);
    let returned = |line: &[f64], n: usize, delay: usize| match n.checked_sub(delay) {
        Some(then) => -radius.powi(delay as i32) * line[then],
        None => 0.0,
    };
    let sample = |n: usize| {
        let combed = f64::from(n == 0) - f64::from(n == trip) * radius.powi(trip as i32);
        let (sin, cos) = (TAU * turns).sin_cos();
        (real, imaginary) = (
            radius * (real * cos - imaginary * sin) + combed * residue,
            radius * (real * sin + imaginary * cos),
        );
        let (from_bridge, from_nut) = (returned(&to_bridge, n, bridge), returned(&to_nut, n, nut));
        (to_bridge[n], to_nut[n]) = (from_nut + real, from_bridge + real);
        from_bridge + from_nut
    };
    (0..length).map(sample).collect()
}

#[test]
fn derived_bands_answer_as_the_block_diagram_does() {
    let mut rig = Rig::new(&[("shape", "string"), ("modes", "32")], 44_100.0, 441.0);
    let (motion, _) = rig.strike(0.2);
    let still = (
        0.0,
        rig.mode(0).decay_per_s + derived::STILL_BAND_LEAK_PER_S,
    );
    let modes = (0..32).map(|index| ((index + 1) as f64 / 100.0, rig.mode(index).decay_per_s));
    let mut expected = vec![0.0; motion.len()];
    expected[0] = 1.0;
    for (turns, decay_per_s) in modes.chain([still]) {
        let band = drawn_band(
            turns,
            f64::from(decay_per_s) / 44_100.0,
            [14, 86],
            motion.len(),
        );
        for (sum, value) in expected.iter_mut().zip(band) {
            *sum += value;
        }
    }
    for (n, (&ours, expected)) in motion.iter().zip(expected).enumerate() {
        assert!((f64::from(ours) - expected).abs() < 2e-3, "sample {n}");
    }
}

#[test]
fn a_derived_band_rings_as_one_decaying_sinusoid() {
    for form in ["derived"] {
        let mut rig = Rig::new(&[("modes", "1")], 48_000.0, 523.3);
        let (motion, sound) = rig.strike(0.5);
        let mode = rig.mode(0);
        let at_port = 4.0 * 523.3 / 48_000.0 * mode.contact * mode.contact;
        for n in 0..sound.len() {
            let time_s = n as f64 / 48_000.0;
            let ringing = (-f64::from(mode.decay_per_s) * time_s).exp();
            let ringing = (ringing * (TAU * f64::from(mode.hz) * time_s).cos()) as f32;
            assert!((sound[n] / sound[0] - ringing).abs() < 1e-3, "{form} {n}");
            assert!(
                n < 3000 || (motion[n] / at_port - ringing).abs() < 2e-3,
                "{form} {n}"
            );
        }
    }
}

/// The worst share by which a mode's decay misses the one asked for. Checks its tuning too.
fn worst_decay(settings: &[(&str, &str)], rate_hz: f32, pitch_hz: f32) -> f32 {
    let mut rig = Rig::new(settings, rate_hz, pitch_hz);
    let (_, sound) = rig.strike(0.5);
    let miss = |index: usize| {
        let mode = rig.mode(index);
        let seconds = (4.0 / mode.decay_per_s).min(0.45);
        let part = &sound[(0.03 * rate_hz) as usize..][..(seconds * rate_hz) as usize];
        let heard_hz = Spectrum::of(part, rate_hz).peak_near(mode.hz, 20.0).0;
        assert!(
            cents(heard_hz, mode.hz).abs() < 1.0,
            "{settings:?}: mode {index}"
        );
        (decay_per_s(part, rate_hz, mode.hz) / mode.decay_per_s - 1.0).abs()
    };
    let bands = &rig.banded.bands;
    let whole = (0..bands.live).filter(|&index| bands.rows[index].presence[0] == 1.0);
    whole.map(miss).fold(0.0, f32::max)
}

#[test]
fn every_derived_band_decays_as_asked_at_every_rate() {
    for rate_hz in [44_100.0, 96_000.0, 192_000.0] {
        for (shape, material) in [
            ("free bar", "steel"),
            ("string", "glass"),
            ("cantilever", "glass"),
        ] {
            let settings = [("shape", shape), ("material", material)];
            let miss = worst_decay(&settings, rate_hz, 233.0);
            assert!(miss < 0.01, "{settings:?} at {rate_hz} Hz: {miss}");
        }
    }
}

#[test]
fn moving_the_contact_leaves_a_ringing_note_alone() {
    for form in ["derived"] {
        let settings = [("modes", "32")];
        let mut rigs = [(); 2].map(|()| Rig::new(&settings, 48_000.0, 220.0));
        for rig in &mut rigs {
            rig.strike(0.05);
        }
        for n in 0..4000 {
            rigs[1].set("strike.position", n as f32 / 4000.0);
            assert_eq!(rigs[0].step(|_| 0.0).1, rigs[1].step(|_| 0.0).1, "{form}");
        }
    }
}

#[test]
fn a_bend_leaves_nothing_ringing_between_the_derived_modes() {
    let mut rig = Rig::new(&[("modes", "1"), ("material", "steel")], 48_000.0, 220.0);
    rig.strike(0.05);
    for n in 0..=9600 {
        rig.pitch_hz = 220.0 * (n as f32 / 9600.0).exp2();
        rig.step(|_| 0.0);
    }
    let motion: Vec<f32> = (0..24_000).map(|_| rig.step(|_| 0.0).0).collect();
    let spectrum = Spectrum::of(&motion[TICK_SAMPLES..], 48_000.0);
    let level = |hz: f32| spectrum.peak_near(hz, 100.0).1;
    assert!(level(880.0).max(level(1320.0)) < 1e-5 * level(440.0));
}

#[test]
fn it_dies_away_after_any_automation() {
    let mut noise = Noise::new(native());
    let mut random = move || 0.5 + 0.5 * noise.draw()[0];
    for trial in 0..60 {
        let shape = ["string", "free bar", "membrane"][trial % 3];
        let settings = [("shape", shape)];
        let mut rig = Rig::new(&settings, 22_050.0, 100.0);
        rig.set("modes", 1.0 + 32.0 * random());
        for _ in 0..6 {
            rig.pitch_hz = 40.0 * (7.3 * random()).exp2();
            rig.set("material", 0.6 * random());
            rig.set("strike.position", random());
            rig.strike(0.02);
        }
        let (motion, _) = rig.strike(1.0);
        let (early, late) = (rms(&motion[..5000]), rms(&motion[17_000..]));
        assert!(
            late < 0.9 * early,
            "{:?} at {} Hz",
            rig.scene.patch,
            rig.pitch_hz
        );
    }
}
