use std::f64::consts::TAU;

use super::*;
use crate::port::Hold;
use crate::primitive::noise::Noise;
use crate::resonator::rig::Rig;
use crate::testing::{Native, Scene, Spectrum, decay_per_s, native, rms};

fn rig(settings: &[(&str, &str)], rate_hz: f32, pitch_hz: f32) -> Rig<Coupled<Native>> {
    Rig::new(Coupled::new(native()), settings, rate_hz, pitch_hz)
}

/// The impulse response at 48 kHz of modes whose whole loss goes through the bridge.
fn ring(hz: &[f32], decay_per_s: f32, contact: &[f32], seconds: f32) -> Vec<f32> {
    let scene = Scene::new(&[("modes", &hz.len().to_string())]);
    let c = scene.controls(48_000.0, 12_000.0, 0);
    let mut objects = Objects::new(native());
    objects.update(&c, &Hold::plain(&c));
    let mut object = objects.voice(0).clone();
    object.decays_per_s[0] = c.splat(decay_per_s);
    for (mode, (hz, contact)) in hz.iter().zip(contact).enumerate() {
        object.ratios[0][mode] = hz / 12_000.0;
        object.contact[0][mode] = *contact;
        object.pickups[0][0][mode] = contact / GAIN;
    }
    let losses = Losses {
        coupling: 1.0,
        damping_per_s: 0.0,
    };
    let mut bank = CoupledBank::new(native());
    bank.redesign(&c, &object, losses);
    let sample = |n| bank.step(native(), f32::from(n == 0))[0].reduce_sum();
    (0..(seconds * 48_000.0) as usize).map(sample).collect()
}

#[test]
fn it_is_the_papers_structure_of_allpass_loops() {
    const LOSS: f64 = 0.9999;
    let hz = [440.0, 1213.0, 2378.0, 3930.0];
    let asked_per_s = (48_000.0 * (1.0 - LOSS) / (1.0 + LOSS)) as f32;
    let ours = ring(&hz, asked_per_s, &[1.0; 4], 0.5);

    let filter = 2.0 * (1.0 - LOSS) / (1.0 + 4.0 + (1.0 - 4.0) * LOSS);
    // Each loop's delayed sample, and its allpass's state.
    let mut loops = hz.map(|hz| (-(TAU * f64::from(hz) / 48_000.0).cos(), 0.0, 0.0));
    for (n, &ours) in ours.iter().enumerate() {
        let passed = loops.map(|(a, delayed, state)| a * delayed + state);
        let shared = filter * passed.iter().sum::<f64>() + f64::from(n == 0);
        for ((a, delayed, state), passed) in loops.iter_mut().zip(passed) {
            (*state, *delayed) = (*delayed - *a * passed, shared - passed);
        }
        let theirs: f64 = loops.iter().map(|(_, delayed, _)| delayed).sum();
        assert!((f64::from(ours) - theirs).abs() < 5e-3, "sample {n}");
    }
    for hz in hz {
        assert!((Spectrum::of(&ours, 48_000.0).peak_near(hz, 20.0).0 - hz).abs() < 0.01);
        assert!((decay_per_s(&ours, 48_000.0, hz) / 2.4 - 1.0).abs() < 0.01);
    }
}

/// Two modes Δω apart that share the decay k have the poles −k ± √(k² − Δω²/4).
#[test]
fn close_modes_beat_when_weakly_coupled_and_decay_in_two_stages_when_strongly() {
    let hz = [1000.0, 1000.0 + 20.0 / std::f32::consts::TAU];
    let level = |sound: &[f32], at_s: f32| rms(&sound[(at_s * 48_000.0) as usize..][..96]);

    let strong = ring(&hz, 20.0, &[1.0, 1.0], 1.1);
    assert!(level(&strong, 0.03) < 0.4 * level(&strong, 0.0));
    let slow_per_s = (level(&strong, 0.5) / level(&strong, 1.0)).ln() / 0.5;
    assert!((slow_per_s - 2.68).abs() < 0.02, "{slow_per_s}");

    // The envelope is e^(−5t)·(cos 8.66t − 0.577·sin 8.66t).
    let weak = ring(&hz, 5.0, &[1.0, 1.0], 0.6);
    for null_s in [0.1209, 0.4837] {
        assert!(level(&weak, null_s - 0.001) < 0.05 * level(&weak, null_s + 0.08));
    }
}

#[test]
fn the_port_never_gives_back_more_work_than_it_took() {
    let mut noise = Noise::new(native());
    for shape in ["string", "membrane", "plate"] {
        let settings = [
            ("shape", shape),
            ("modes", "99"),
            ("material", "0.1"),
            ("coupled.coupling", "1"),
            ("coupled.bloom", "1"),
        ];
        let (mut rig, mut work) = (rig(&settings, 22_050.0, 300.0), 0.0);
        for n in 0..20_000 {
            // Noise goes in, and then a matched damper takes out all that it can.
            let mut push = 0.0;
            let (motion, _) = rig.step(|free, admittance| {
                push = match n % 500 < 5 {
                    true => noise.draw()[0],
                    false => -0.5 * free / admittance,
                };
                push
            });
            work += motion * push;
            assert!(work >= 0.0, "{shape} at {n}");
        }
    }
}

/// The wash alone, after a blow that lasts `contact_s`.
fn wash(rate_hz: f32, contact_s: f32, more: &[(&str, &str)]) -> Vec<f32> {
    let play = |amount: &str| {
        let settings = [
            &[
                ("modes", "4"),
                ("material", "glass"),
                ("coupled.wash", amount),
            ],
            more,
        ];
        let mut rig = rig(&settings.concat(), rate_hz, 100.0);
        let length = (contact_s * rate_hz).max(1.0);
        let blow = |n: f32| match n < length {
            true => (std::f32::consts::PI * (n + 0.5) / length).sin().powi(2),
            false => 0.0,
        };
        let area: f32 = (0..=length as usize).map(|n| blow(n as f32)).sum();
        let push = |n: usize| blow(n as f32) * rate_hz / (400.0 * area);
        (0..rate_hz as usize)
            .map(|n| rig.step(|_, _| push(n)).1)
            .collect::<Vec<_>>()
    };
    let (with, without) = (play("0.5"), play("0.001"));
    with.iter()
        .zip(without)
        .map(|(with, without)| with - without)
        .collect()
}

fn centroid_hz(sound: &[f32]) -> f32 {
    Spectrum::of(sound, 48_000.0).centroid_hz()
}

#[test]
fn the_wash_closes_as_it_decays_and_opens_with_a_harder_blow() {
    let (hard, soft) = (wash(48_000.0, 0.0, &[]), wash(48_000.0, 0.001, &[]));
    assert!(centroid_hz(&hard[..4800]) > 2.0 * centroid_hz(&hard[24_000..]));
    assert!(centroid_hz(&hard[..4800]) > 3.0 * centroid_hz(&soft[..4800]));
}

#[test]
fn the_wash_is_as_loud_as_the_modes_that_it_stands_for() {
    for rate_hz in [44_100.0, 96_000.0] {
        let sound = wash(
            rate_hz,
            0.0,
            &[("object.decay", "20"), ("material", "steel")],
        );
        // A mode of amplitude one for every 100 Hz of the bands, which reach from 480 Hz to 17.5 kHz.
        let expected = GAIN * (170.0f32 / 2.0).sqrt();
        let db = 20.0 * (rms(&sound[500..][..(0.2 * rate_hz) as usize]) / expected).log10();
        assert!(db.abs() < 1.5, "{rate_hz} Hz: {db} dB");
    }
}

#[test]
fn a_bloom_swells_into_the_treble_without_gaining_energy() {
    let settings = [("coupled.bloom", "1"), ("material", "steel")];
    let sound = wash(48_000.0, 0.004, &settings);
    assert!(rms(&sound[12_000..16_000]) > 2.0 * rms(&sound[..1000]));
    assert!(centroid_hz(&sound[20_000..24_000]) > 2.0 * centroid_hz(&sound[..4000]));

    let mut rig = rig(&settings, 48_000.0, 100.0);
    rig.step(|_, _| 100.0);
    rig.strike(0.03);
    let mut before = f32::MAX;
    for _ in 0..50 {
        for _ in 0..640 {
            rig.step(|_, _| 0.0);
        }
        let voice = &rig.model.voices[0];
        let energy = voice.energy + voice.dense.energy();
        assert!(energy < before);
        before = energy;
    }
}
