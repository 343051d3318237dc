//! Bowed objects, coupled modes, and the exciters that ignore the resonator's answer.

use antinode_meter::{Spectrum, Tone, attack_s, cents, db, key_hz, peak, rms};
use antinode_sounds::*;

/// One heavily damped mode, which passes a force on much as it is.
const PLAIN: &str = "resonator=modal modes=1 material=0 object.decay=0.05 object.damping=1";

fn player(name: &str, settings: &str) -> Player {
    Player::new(&preset(name, settings), RATE_HZ)
}

fn centroid_hz(sound: &[f32]) -> f32 {
    Spectrum::of(sound, RATE_HZ).centroid_hz()
}

#[test]
fn bowed_objects_are_in_tune() {
    for name in ["Bowed Bar", "Bowed Glass", "Singing Bowl"] {
        assert_in_tune(name, Tone::Rubbed, RATE_HZ, 3.0);
    }
}

#[test]
fn the_bar_and_the_glass_speak_within_400_ms() {
    for (name, keys) in [("Bowed Bar", [53, 71, 89]), ("Bowed Glass", [55, 75, 96])] {
        let mut player = player(name, "");
        for (key, velocity) in keys.into_iter().flat_map(|key| [(key, 30), (key, 127)]) {
            let attack_s = attack_s(&player.note(key, velocity, 6.0), RATE_HZ);
            assert!(attack_s < 0.4, "{name}, {key} at {velocity}: {attack_s}");
        }
    }
}

#[test]
fn every_form_of_bar_keeps_its_note_while_the_bow_and_the_material_move() {
    for form in ["derived+A", "derived+B", "classic", "filterbank"] {
        let mut player = player("Bowed Bar", &format!("banded.form={form}"));
        player.note(65, 90, 0.6);
        for (id, value) in [
            ("material", "0.4"),
            ("strike.position", "0.1"),
            ("material", "1"),
        ] {
            player.set(id, value);
            let spectrum = Spectrum::of(&player.listen(1.0)[24_000..], RATE_HZ);
            let (hz, level) = spectrum.peak_near(key_hz(65.0), 100.0);
            let off = cents(hz, key_hz(65.0));
            assert!(
                off.abs() < 3.0 && level > 0.01,
                "{form}, {id}: {off} {level}"
            );
        }
    }
}

#[test]
fn a_gong_blooms_only_when_it_is_hit_hard() {
    let mut player = player("Gong", "");
    let mut swell = |velocity: u8| {
        let sound = player.note(54, velocity, 1.2);
        let treble: Vec<f32> = sound.windows(3).map(|x| x[0] - 2.0 * x[1] + x[2]).collect();
        let late = rms(&treble[36_000..]);
        (late / rms(&treble[2400..7200]), late / rms(&sound))
    };
    let ((_, soft_share), (hard_swell, hard_share)) = (swell(20), swell(127));
    assert!(hard_swell > 2.0, "{hard_swell}");
    assert!(hard_share > 10.0 * soft_share, "{soft_share} {hard_share}");
}

#[test]
fn a_scrape_follows_its_speed_force_and_roughness() {
    let scrape = |settings: &str| {
        let settings =
            format!("exciter=scrape resonator=modal shape=plate material=0.2 {settings}");
        let sound = player("", &settings).note(55, 100, 1.0);
        (db(rms(&sound)), centroid_hz(&sound))
    };
    let (level_db, hz) = scrape("");
    assert!((scrape("scrape.force=1").0 - level_db - 6.02).abs() < 0.1);
    assert!(scrape("scrape.roughness=1").1 > 1.3 * hz);
    assert!(scrape("scrape.speed=0.3").1 < 0.8 * hz);
    assert!(scrape("scrape.speed=0").0 < -100.0);
}

#[test]
fn an_engine_fires_at_the_pitch_of_the_key_and_lopes_below_it() {
    for cylinders in [1, 2, 4, 8] {
        let spectrum = |more: &str| {
            let settings = format!("exciter=engine engine.cylinders={cylinders} {PLAIN} {more}");
            Spectrum::of(&player("", &settings).note(45, 100, 2.0), RATE_HZ)
        };
        let even = spectrum("engine.lope=0 engine.stumble=0");
        let (hz, level) = even.peak_near(110.0, 200.0);
        assert!(cents(hz, 110.0).abs() < 2.0, "{cylinders}: {hz}");
        assert!(even.peak_near(55.0, 20.0).1 < 0.05 * level, "{cylinders}");
        let below = spectrum("engine.lope=1").peak_near(55.0, 20.0).1;
        assert_eq!(below > 0.05 * level, cylinders > 1, "{cylinders}");
    }
}

#[test]
fn a_rumble_passes_through_its_four_points() {
    let envelope = "rumble.rise=0.5 rumble.fall=1 rumble.sustain=0.25 rumble.release=0.5";
    let settings = format!("exciter=rumble rumble.gusts=0 rumble.tone=1 {envelope} {PLAIN}");
    let mut player = player("", &settings);
    let sound = player.note(84, 100, 2.0);
    let level = |from_s: f32, to_s: f32| {
        rms(&sound[(from_s * RATE_HZ) as usize..(to_s * RATE_HZ) as usize])
    };
    let top = level(0.45, 0.6);
    assert!(level(0.0, 0.1) < 0.1 * top);
    assert!((level(1.5, 2.0) / top - 0.25).abs() < 0.04);
    player.lift(84);
    assert!(rms(&player.listen(0.2)) > 0.1 * top);
    player.listen(0.5);
    assert!(peak(&player.listen(0.1)) < 1e-5);
}

/// Holds A4 while the host sends a sine on the left channel, and returns the last half second.
fn resonate(settings: &str, hz: f32, amplitude: f32) -> Vec<f32> {
    let mut player = player("", &format!("exciter=input material=1 {settings}"));
    player.press(69, 100);
    let turns = |n: u32| f64::from(n) * f64::from(hz / RATE_HZ);
    let sine = |n| amplitude * (std::f64::consts::TAU * turns(n)).sin() as f32;
    let mut left: Vec<f32> = (0..96_000).map(sine).collect();
    player.engine.process(&mut left, &mut vec![0.0; 96_000]);
    left.split_off(72_000)
}

#[test]
fn the_input_rings_the_held_note_with_its_gain_in_hand() {
    for resonator in ["string", "tube", "modal", "banded", "coupled"] {
        let settings = format!("resonator={resonator}");
        let (on, off) = (
            resonate(&settings, 440.0, 0.02),
            resonate(&settings, 560.0, 0.02),
        );
        assert!(rms(&on) > 4.0 * rms(&off), "{resonator}");
        assert!(peak(&resonate(&settings, 440.0, 4.0)) < 0.7, "{resonator}");
    }
    assert!(peak(&resonate("input.side=1", 440.0, 1.0)) < 1e-6);
}
