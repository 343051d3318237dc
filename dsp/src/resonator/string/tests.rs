use std::f64::consts::TAU;

use antinode_meter::{Spectrum, cents, decay_per_s, key_hz, peak};
use realfft::num_complex::Complex64;

use super::*;
use crate::controls::TICK_SAMPLES;
use crate::testing::{Native, Scene, native};

const RATE_HZ: f32 = 48_000.0;

// Each stays out of line, since one function with the whole string in it takes minutes to compile.
#[inline(never)]
fn control(strings: &mut Strings<Native>, c: &Controls<Native>, memory: &mut DelayMemory<Native>) {
    strings.control(c, &Hold::plain(c), memory);
}

#[inline(never)]
fn step(strings: &mut Strings<Native>, push: f32, memory: &mut DelayMemory<Native>) -> f32 {
    strings.sense(memory);
    let sound = strings.advance(splat(native(), push), memory)[0][0];
    memory.turn();
    sound
}

/// The sound after a unit push on a steel string. `alter` may change it before the push.
fn response(
    settings: &[(&str, &str)],
    [rate_hz, pitch_hz, seconds]: [f32; 3],
    alter: fn(&mut Strings<Native>),
) -> Vec<f32> {
    let plain = [("material", "1"), ("string.tracking", "0")];
    let scene = Scene::new(&[&plain, settings].concat());
    let (mut strings, mut memory) = (Strings::new(native()), DelayMemory::new(native(), rate_hz));
    let mut sound = Vec::new();
    for tick in 0..(seconds * rate_hz) as usize / TICK_SAMPLES {
        let c = scene.controls(rate_hz, pitch_hz, tick);
        control(&mut strings, &c, &mut memory);
        if tick == 0 {
            alter(&mut strings);
        }
        for _ in 0..TICK_SAMPLES {
            sound.push(step(&mut strings, f32::from(sound.is_empty()), &mut memory));
        }
    }
    sound
}

fn struck(settings: &[(&str, &str)], pitch_hz: f32, seconds: f32) -> Vec<f32> {
    response(settings, [RATE_HZ, pitch_hz, seconds], |_| {})
}

/// Lee (2013), section 4.7: a string of 204 samples, plucked at 142 and heard at 154.
#[test]
fn pulses_reach_the_pickup_as_on_lees_open_a_string() {
    let (position, pickup) = ((62.0 / 204.0).to_string(), (50.0 / 204.0).to_string());
    let settings = [
        ("strike.position", position.as_str()),
        ("string.pickup", &pickup),
        ("string.decay", "120"),
        ("string.treble_decay", "60"),
    ];
    let sound = struck(&settings, RATE_HZ / 408.0, 0.02);
    let pulses = (0..520).filter(|&at| sound[at].abs() > 0.1);
    // The wave is read once it is back from the bridge, where it was inverted.
    let arrivals: Vec<_> = pulses.map(|at| (at - 112, -sound[at].round())).collect();
    assert_eq!(arrivals, [(12, 1.0), (112, -1.0), (296, -1.0), (396, 1.0)]);
}

/// Fink (2013), appendix A: a C4 string whose decay rates are b₁ + b₂·(nπ/L)².
#[test]
fn the_loops_poles_are_those_of_the_analogue_string() {
    let pitch_hz = 261.587;
    let rate_per_s = |n: f32| 1.1 + 2.7e-4 * (n * std::f32::consts::PI / 0.63).powi(2);
    let [low, high] = [1.0, 4000.0 / pitch_hz].map(|n| (6.907_755 / rate_per_s(n)).to_string());
    let settings = [("string.decay", &*low), ("string.treble_decay", &*high)];
    let sound = struck(&settings, pitch_hz, 1.0);
    let spectrum = Spectrum::of(&sound, RATE_HZ);
    for n in [1.0, 2.0, 5.0, 10.0, 16.0] {
        let share = decay_per_s(&sound, RATE_HZ, n * pitch_hz) / rate_per_s(n);
        let off = cents(spectrum.peak_near(n * pitch_hz, 20.0).0, n * pitch_hz);
        assert!((share - 1.0).abs() < 0.02, "{n}: {share}");
        assert!(off.abs() < 0.5, "{n}: {off}");
    }
}

#[test]
fn its_filters_neither_detune_it_nor_shorten_a_high_note() {
    for (treble, stiffness) in [("9", "0"), ("0.02", "0"), ("9", "1"), ("0.1", "0.5")] {
        for (key, rate_hz) in [(28.0, 48e3), (60.0, 44.1e3), (84.0, 96e3), (108.0, 44.1e3)] {
            let settings = [
                ("string.decay", "3"),
                ("string.treble_decay", treble),
                ("string.stiffness", stiffness),
            ];
            let hz = key_hz(key);
            let sound = response(&settings, [rate_hz, hz, 1.0], |_| {});
            let off = cents(Spectrum::of(&sound, rate_hz).peak_near(hz, 100.0).0, hz);
            let decay_s = 6.907_755 / decay_per_s(&sound, rate_hz, hz);
            assert!(off.abs() < 0.2, "{settings:?} {key}: {off}");
            assert!((decay_s - 3.0).abs() < 0.2, "{settings:?} {key}: {decay_s}");
        }
    }
}

/// The first case is Lee's open D string (2013, section 4.6); the rest are a piano's.
#[test]
fn partials_stretch_as_on_a_stiff_string() {
    for (pitch_hz, stiff, partials) in [
        (147.85, 1.1e-4f32, 15),
        (32.7, 1.6e-4, 20),
        (261.6, 3.4e-4, 15),
        (1046.5, 2.5e-3, 4),
    ] {
        let amount = (stiff / 0.01).cbrt().to_string();
        let settings = [
            ("string.stiffness", &*amount),
            ("string.scaling", "0"),
            ("strike.position", "0.04"),
        ];
        let spectrum = Spectrum::of(&struck(&settings, pitch_hz, 1.0), RATE_HZ);
        for n in (2..=partials).map(|n| n as f32) {
            let hz = pitch_hz * n * ((1.0 + stiff * n * n) / (1.0 + stiff)).sqrt();
            let off = cents(spectrum.peak_near(hz, 30.0).0, hz);
            assert!(off.abs() < 4.0, "{pitch_hz} Hz, partial {n}: {off}");
        }
    }
}

/// The two poles near `hz`, less its own rotation, from four snapshots (Prony's method).
fn pole_pair(sound: &[f32], hz: f64) -> [Complex64; 2] {
    const HOP: usize = 12_000;
    let [a, b, c, d] = [1, 2, 3, 4].map(|hop| {
        let term = |at: usize| {
            let window = (0.5 * TAU * (at % HOP) as f64 / HOP as f64).sin().powi(4);
            let turns = hz * at as f64 / f64::from(RATE_HZ);
            Complex64::from_polar(window * f64::from(sound[at]), -TAU * turns)
        };
        (hop * HOP..(hop + 1) * HOP).map(term).sum::<Complex64>()
    });
    let (sum, product) = (
        (b * c - a * d) / (b * b - a * c),
        (c * c - b * d) / (b * b - a * c),
    );
    let half_gap = (sum * sum / 4.0 - product).sqrt();
    [1.0, -1.0].map(|sign| (sum / 2.0 + half_gap * sign).ln() * f64::from(RATE_HZ) / HOP as f64)
}

/// Stilson (1997): two equal strings 2 rad/s apart, coupled by k, have poles at −k ± √(k² − 1).
#[test]
fn coupled_strings_beat_or_decay_in_two_stages() {
    // The bridge's echoes cancel at the pitch, and leave its give at the mean.
    let pitch_hz = RATE_HZ / 173.0;
    let detune = cents(pitch_hz + 2.0 / TAU as f32, pitch_hz).to_string();
    for (k, poles) in [
        (0.5, [(-0.5, 0.866), (-0.5, -0.866)]),
        (2.0, [(-0.268, 0.0), (-3.732, 0.0)]),
    ] {
        let coupling = (2.0 * k / (0.5 * (MOST_COUPLING - 1.0))).to_string();
        let settings = [
            ("string.course", "double"),
            ("string.decay", "13.8155"),
            ("string.detune", &detune),
            ("string.coupling", &coupling),
        ];
        let sound = response(&settings, [RATE_HZ, pitch_hz, 1.3], |strings| {
            strings.course.detune = [-0.5, 0.5, 0.0];
            strings.course.bridge = [0.5f32.sqrt(); 3];
            strings.course.contact = [1.0, 0.0, 0.0];
        });
        let found = pole_pair(&sound, pitch_hz.into());
        for (decay, turn) in poles {
            let pole = Complex64::new(decay - 0.5, turn);
            let close = found.iter().any(|found| (found - pole).norm() < 0.05);
            assert!(close, "{k}: {found:?}");
        }
    }
}

#[test]
fn a_light_finger_leaves_only_its_harmonic() {
    for harmonic in [2u8, 3, 5] {
        let sound = struck(&[("string.harmonic", &harmonic.to_string())], 660.0, 1.0);
        let spectrum = Spectrum::of(&sound[12_000..], RATE_HZ);
        let (hz, level) = spectrum.peak_near(660.0, 50.0);
        assert!(cents(hz, 660.0).abs() < 0.2, "{harmonic}: {hz}");
        for lower in 1..harmonic {
            let hz = 660.0 * f32::from(lower) / f32::from(harmonic);
            assert!(spectrum.peak_near(hz, 300.0).1 < 1e-3 * level);
        }
    }
}

#[test]
fn no_setting_gains_energy() {
    let mut seed = 7;
    let mut draw = || {
        seed = crate::primitive::noise::scramble(seed);
        (seed % 5) as f32 / 4.0
    };
    for _ in 0..60 {
        let own = Param::all().filter(|param| param.id().starts_with("string."));
        let values: Vec<_> = own
            .chain([Param::named("strike.position")])
            .map(|param| (param.id(), param.format(param.value_at(draw()))))
            .collect();
        let settings: Vec<_> = values.iter().map(|(id, text)| (*id, &**text)).collect();
        let pitch_hz = LOWEST_HZ * (0.3 * 22_050.0 / LOWEST_HZ).powf(draw());
        let sound = response(&settings, [22_050.0, pitch_hz, 1.0], |_| {});
        assert!(peak(&sound) < 4.0, "{pitch_hz} {settings:?}");
    }
}
