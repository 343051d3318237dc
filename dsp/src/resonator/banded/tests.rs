use std::f64::consts::TAU;

use super::tree::Tree;
use super::*;
use crate::controls::TICK_SAMPLES;
use crate::primitive::noise::Noise;
use crate::testing::{Native, Spectrum, cents, decay_per_s, native, rms};

pub(super) const FORMS: [&str; 4] = ["derived A", "derived B", "classic", "filterbank"];

pub(super) type Rig = crate::resonator::rig::Rig<Banded<Native>>;

pub(super) fn rig(settings: &[(&str, &str)], rate_hz: f32, pitch_hz: f32) -> Rig {
    Rig::new(Banded::new(native()), settings, rate_hz, pitch_hz)
}

impl Rig {
    fn mode(&self, index: usize) -> crate::object::Mode {
        self.model.bands.objects.voice(0).mode(index)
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
    let mut rig = rig(&[("shape", "string"), ("modes", "32")], 44_100.0, 441.0);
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
    for form in &FORMS[..2] {
        let mut rig = rig(&[("banded.form", form), ("modes", "1")], 48_000.0, 523.3);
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
    let mut rig = rig(settings, rate_hz, pitch_hz);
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
    let bands = &rig.model.bands;
    let whole = (0..bands.live).filter(|&index| bands.rows[index].presence[0] == 1.0);
    whole.map(miss).fold(0.0, f32::max)
}

#[test]
fn every_derived_band_decays_as_asked_at_every_rate() {
    for rate_hz in [44_100.0, 96_000.0, 192_000.0] {
        for (form, shape, material) in [
            ("derived A", "free bar", "steel"),
            ("derived A", "string", "glass"),
            ("derived B", "cantilever", "glass"),
        ] {
            let settings = [
                ("banded.form", form),
                ("shape", shape),
                ("material", material),
            ];
            let miss = worst_decay(&settings, rate_hz, 233.0);
            assert!(miss < 0.01, "{settings:?} at {rate_hz} Hz: {miss}");
        }
    }
}

#[test]
fn classic_decays_do_not_stretch_with_narrow_bands() {
    for bandwidth in ["20", "100", "400", "2000"] {
        let settings = [
            ("banded.form", "classic"),
            ("banded.bandwidth", bandwidth),
            ("modes", "3"),
        ];
        let miss = worst_decay(&settings, 44_100.0, 441.0);
        assert!(miss < 0.03, "{bandwidth} Hz: {miss}");
    }
}

#[test]
fn wide_classic_bands_let_the_loops_harmonics_ring() {
    let harmonic = |bandwidth: &str| {
        let settings = [
            ("banded.form", "classic"),
            ("banded.bandwidth", bandwidth),
            ("modes", "1"),
        ];
        let (_, sound) = rig(&settings, 44_100.0, 441.0).strike(0.2);
        let spectrum = Spectrum::of(&sound, 44_100.0);
        spectrum.peak_near(882.0, 100.0).1 / spectrum.peak_near(441.0, 20.0).1
    };
    assert!(harmonic("100") < 1e-3 && harmonic("10000") > 0.3);
}

/// The complex gain from a tree's input to each band, at `turns` a sample.
fn tree_gains(bands: &[f32], turns: f64) -> Vec<[f64; 2]> {
    let mut tree = Tree::new(native());
    tree.grow(bands.len());
    tree.tune(
        &bands
            .iter()
            .map(|&band| splat(native(), band))
            .collect::<Vec<_>>(),
    );
    let mut gains = vec![[0.0; 2]; bands.len()];
    for n in 0..6000 {
        tree.split(splat(native(), f32::from(n == 0)));
        let (sin, cos) = (-TAU * turns * f64::from(n)).sin_cos();
        for (gain, leaf) in gains.iter_mut().zip(tree.leaves) {
            *gain = [
                gain[0] + cos * f64::from(leaf[0]),
                gain[1] + sin * f64::from(leaf[0]),
            ];
        }
    }
    gains
}

#[test]
fn the_tree_is_the_thesis_example() {
    // Half of one plus `sign` times the allpass with this denominator.
    let side = |denominator: &[f64], sign: f64, turns: f64| {
        let terms = denominator.iter().zip(0..).map(|(term, power)| {
            let (sin, cos) = (-TAU * turns * f64::from(power)).sin_cos();
            [term * cos, term * sin]
        });
        let [re, im] = terms.fold([0.0; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]]);
        let phase = -TAU * turns * (denominator.len() - 1) as f64 - 2.0 * im.atan2(re);
        [(1.0 + sign * phase.cos()) / 2.0, sign * phase.sin() / 2.0]
    };
    let times = |a: [f64; 2], b: [f64; 2]| [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
    let root = [1.0, -0.519880, -0.202246, 0.168425];
    let (first, second) = ([1.0, -1.108509, 0.370192], [1.0, 0.293114, -0.051462]);
    for turns in [0.02, 0.1, 0.17, 0.3, 0.41] {
        let expected = [
            times(side(&root, -1.0, turns), side(&first, -1.0, turns)),
            times(side(&root, 1.0, turns), side(&second, -1.0, turns)),
        ];
        for (ours, expected) in tree_gains(&[0.1, 0.3], turns).iter().zip(expected) {
            assert!(
                (ours[0] - expected[0]).hypot(ours[1] - expected[1]) < 1e-5,
                "{turns}"
            );
        }
    }
}

#[test]
fn the_bands_part_the_harmonics_and_sum_back_to_them() {
    for count in [1, 8, 20, 32] {
        let bands: Vec<f32> = (1..=count)
            .map(|harmonic| harmonic as f32 / 100.0)
            .collect();
        for (own, &turns) in bands.iter().enumerate() {
            for (band, [re, im]) in tree_gains(&bands, turns.into()).into_iter().enumerate() {
                let error = (re - f64::from(band == own)).hypot(im);
                assert!(error < 1e-4, "band {band} of {count} at {turns}: {error}");
            }
        }
    }
}

#[test]
fn filterbank_harmonics_are_in_tune_and_keep_their_own_decays() {
    for (modes, material) in [("6", "glass"), ("16", "wood"), ("32", "wood")] {
        let settings = [
            ("banded.form", "filterbank"),
            ("shape", "string"),
            ("modes", modes),
            ("material", material),
        ];
        let miss = worst_decay(&settings, 44_100.0, 441.0);
        assert!(miss < 0.05, "{modes}: {miss}");
    }
}

#[test]
fn moving_the_contact_leaves_a_ringing_note_alone() {
    for form in &FORMS[..3] {
        let settings = [("banded.form", *form)];
        let mut rigs = [(); 2].map(|()| rig(&settings, 48_000.0, 220.0));
        for rig in &mut rigs {
            rig.strike(0.05);
        }
        for n in 0..4000 {
            rigs[1].set("strike.position", n as f32 / 4000.0);
            assert_eq!(
                rigs[0].step(|_, _| 0.0).1,
                rigs[1].step(|_, _| 0.0).1,
                "{form}"
            );
        }
    }
}

#[test]
fn a_bend_leaves_nothing_ringing_between_the_derived_modes() {
    let mut rig = rig(&[("modes", "1"), ("material", "steel")], 48_000.0, 220.0);
    rig.strike(0.05);
    for n in 0..=9600 {
        rig.pitch_hz = 220.0 * (n as f32 / 9600.0).exp2();
        rig.step(|_, _| 0.0);
    }
    let motion: Vec<f32> = (0..24_000).map(|_| rig.step(|_, _| 0.0).0).collect();
    let spectrum = Spectrum::of(&motion[TICK_SAMPLES..], 48_000.0);
    let level = |hz: f32| spectrum.peak_near(hz, 100.0).1;
    assert!(level(880.0).max(level(1320.0)) < 1e-5 * level(440.0));
}

#[test]
fn every_form_dies_away_after_any_automation() {
    let mut noise = Noise::new(native());
    let mut random = move || 0.5 + 0.5 * noise.draw()[0];
    for trial in 0..60 {
        let shape = ["string", "free bar", "membrane"][trial % 3];
        let settings = [("banded.form", FORMS[trial % 4]), ("shape", shape)];
        let mut rig = rig(&settings, 22_050.0, 100.0);
        rig.set("modes", 1.0 + 32.0 * random());
        for _ in 0..6 {
            rig.pitch_hz = 40.0 * (7.3 * random()).exp2();
            rig.set("material", 0.6 * random());
            rig.set("strike.position", random());
            rig.set("banded.bandwidth", 10.0 * (10.0 * random()).exp2());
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

/// A spring holds the contact point. It starts with all the energy, and must never have more.
#[test]
fn a_lossless_load_cannot_draw_energy_from_any_form() {
    for form in FORMS {
        for shape in ["string", "free bar", "membrane", "bowl"] {
            for stiffness in [0.01, 0.1, 1.0] {
                let settings = [("banded.form", form), ("shape", shape), ("material", "0.4")];
                let mut rig = rig(&settings, 22_050.0, 400.0);
                let mut force = 0.1f32;
                for _ in 0..16_000 {
                    rig.step(|free, admittance| {
                        let push = (force - stiffness * free) / (1.0 + stiffness * admittance);
                        force = 2.0 * push - force;
                        push
                    });
                    assert!(force.abs() < 0.101, "{form}, {shape}, {stiffness}");
                }
            }
        }
    }
}
