//! Reeds, flutes, brass and voices.

use antinode_files::Recording;
use antinode_meter::{Spectrum, Tone, attack_s, cents_off, db, key_hz, rms, timbre_distance_db};
use antinode_sounds::*;

use crate::blowing::SOLOISTS;

const REEDS: [&str; 3] = ["Clarinet", "Bass Clarinet", "Alto Sax"];
const WINDS: [&str; 5] = ["Clarinet", "Bass Clarinet", "Alto Sax", "Flute", "Trumpet"];

/// A player of a preset, and its lowest, middle and highest key.
fn pick_up(name: &str, settings: &str, rate_hz: f32) -> (Player, [u8; 3]) {
    let preset = preset(name, settings);
    let (lowest, highest) = (preset.info.lowest, preset.info.highest);
    (
        Player::new(&preset, rate_hz),
        [lowest, lowest.midpoint(highest), highest],
    )
}

#[track_caller]
fn assert_pitch(sound: &[f32], rate_hz: f32, key: f32, most_cents: f32, case: &str) {
    let off = cents_off(sound, rate_hz, key, Tone::Harmonic);
    assert!(
        off.is_some_and(|cents| cents.abs() <= most_cents),
        "{case}, key {key}: {off:?}"
    );
}

fn settled(sound: &[f32]) -> Spectrum {
    Spectrum::of(&sound[sound.len() / 2..], RATE_HZ)
}

#[test]
fn the_winds_and_the_voice_are_in_tune_on_every_key() {
    for name in SOLOISTS.into_iter().chain(["Voice"]) {
        assert_in_tune(name, Tone::Harmonic, RATE_HZ, 3.0);
    }
}

#[test]
fn they_are_in_tune_at_other_rates() {
    for name in WINDS.into_iter().chain(["Voice", "Choir", "Reed Bar"]) {
        for rate_hz in [44_100.0, 96_000.0] {
            let (mut player, keys) = pick_up(name, "", rate_hz);
            for (key, velocity) in keys.into_iter().flat_map(|key| [(key, 30), (key, 127)]) {
                assert_pitch(
                    &player.note(key, velocity, 1.0),
                    rate_hz,
                    key.into(),
                    3.0,
                    name,
                );
            }
        }
    }
}

#[test]
fn stiffness_changes_a_reeds_timbre_and_not_its_pitch() {
    for name in REEDS {
        let (mut player, keys) = pick_up(name, "", RATE_HZ);
        for (key, velocity) in keys.into_iter().flat_map(|key| [(key, 30), (key, 127)]) {
            let [soft, hard] = ["reed.stiffness=0.1", "reed.stiffness=0.9"].map(|setting| {
                player.load(&preset(name, setting));
                let sound = player.note(key, velocity, 1.5);
                assert_pitch(&sound, RATE_HZ, key.into(), 5.0, name);
                sound
            });
            let change_db = timbre_distance_db(&soft, &hard, RATE_HZ);
            assert!(change_db > 3.0, "{name} {key} {velocity}: {change_db}");
        }
    }
}

#[test]
fn reeds_speak_within_60_ms() {
    for name in REEDS {
        let (mut player, [lowest, _, highest]) = pick_up(name, "", RATE_HZ);
        for key in (lowest..=highest).step_by(4) {
            let attack_s = attack_s(&player.note(key, 80, 2.0), RATE_HZ);
            assert!(attack_s < 0.06, "{name} {key}: {attack_s}");
        }
    }
}

#[test]
fn a_swell_of_breath_spans_30_db_and_brightens_in_one_register() {
    for name in WINDS.into_iter().chain(["Voice"]) {
        let (mut player, keys) = pick_up(name, "", RATE_HZ);
        for key in keys {
            player.engine.reset();
            player.engine.midi(&[0xB0, 2, 1]);
            player.press(key, 80);
            let (mut levels_db, mut centroids_hz) = (Vec::new(), Vec::new());
            for breath in 1..=127 {
                player.engine.midi(&[0xB0, 2, breath]);
                player.listen(0.005);
                if breath % 31 == 3 {
                    let sound = player.listen(1.0);
                    assert_pitch(&sound, RATE_HZ, key.into(), 3.0, name);
                    levels_db.push(db(rms(&sound)));
                    centroids_hz.push(settled(&sound).centroid_hz());
                }
            }
            assert!(
                levels_db.is_sorted() && levels_db[4] - levels_db[0] > 30.0,
                "{name} {key}: {levels_db:?}"
            );
            assert!(
                centroids_hz[4] > centroids_hz[0],
                "{name} {key}: {centroids_hz:?}"
            );
        }
    }
}

#[test]
fn only_the_clarinet_has_weak_even_harmonics() {
    let second_db = |name, key: u8| {
        let spectrum = settled(&pick_up(name, "", RATE_HZ).0.note(key, 100, 1.0));
        let level = |harmonic: f32| spectrum.peak_near(harmonic * key_hz(key.into()), 30.0).1;
        db(level(2.0) / (level(1.0) * level(3.0)).sqrt())
    };
    for key in [50, 55, 60] {
        assert!(second_db("Clarinet", key) < -14.0, "{key}");
        assert!(second_db("Alto Sax", key) > -4.0, "{key}");
    }
}

#[test]
fn aliasing_is_60_db_under_the_top_note() {
    for name in SOLOISTS.into_iter().chain(["Voice"]) {
        for rate_hz in [44_100.0, 48_000.0] {
            let (mut player, [.., key]) = pick_up(name, "breath.noise=0", rate_hz);
            player.note(key, 127, 1.0);
            let spectrum = Spectrum::of(&player.listen(1.0), rate_hz);
            let (pitch_hz, mut powers) = (key_hz(key.into()), [0.0; 2]);
            for (bin, level) in spectrum.levels.iter().enumerate() {
                let harmonic = bin as f32 * spectrum.bin_hz / pitch_hz;
                let stray = (harmonic - harmonic.round()).abs() * pitch_hz > 40.0;
                powers[usize::from(stray)] += level * level;
            }
            let aliasing_db = 10.0 * (powers[1] / powers[0]).log10();
            assert!(aliasing_db < -60.0, "{name} at {rate_hz}: {aliasing_db}");
        }
    }
}

#[test]
#[cfg_attr(not(reference_data), ignore = "no reference data")]
fn the_timbres_are_near_the_recordings() {
    let notes = [
        ("clarinet_D3", "Clarinet", 50),
        ("clarinet_D5", "Clarinet", 74),
        ("alto-sax_A3_loud", "Alto Sax", 57),
        ("alto-sax_A3_soft", "Alto Sax", 57),
        ("alto-sax_D5_soft", "Alto Sax", 74),
        ("flute_A4", "Flute", 69),
        ("trumpet_A4", "Trumpet", 69),
    ];
    let mut distances_db = Vec::new();
    for path in reference_files("recordings/sustained") {
        let Some((stem, name, key)) = notes
            .iter()
            .find(|note| path.file_stem().unwrap() == note.0)
        else {
            continue;
        };
        let real = Recording::load(&path).unwrap();
        let velocity = if stem.ends_with("soft") { 45 } else { 100 };
        let ours = pick_up(name, "", real.rate_hz).0.note(*key, velocity, 1.6);
        distances_db.push(timbre_distance_db(&real.samples, &ours, real.rate_hz));
    }
    distances_db.sort_by(f32::total_cmp);
    assert_eq!(distances_db.len(), notes.len());
    assert!(distances_db[notes.len() / 2] <= 6.5, "{distances_db:?}");
}

#[test]
fn position_material_and_holes_can_be_swept_under_a_note() {
    let moves = [
        "strike.position=0",
        "material=0",
        "tube.holes=0",
        "strike.position=1",
        "material=1",
    ];
    for name in WINDS {
        let (mut player, keys) = pick_up(name, "", RATE_HZ);
        for key in keys {
            player.load(&preset(name, ""));
            player.note(key, 80, 0.2);
            for setting in moves {
                let (id, value) = setting.split_once('=').unwrap();
                player.set(id, value);
                assert_pitch(
                    &player.listen(1.0),
                    RATE_HZ,
                    key.into(),
                    3.0,
                    &format!("{name} {setting}"),
                );
            }
        }
    }
}

#[test]
fn the_vent_overblows_a_cylinder_at_the_twelfth_and_a_cone_at_the_octave() {
    for (name, semitones) in [
        ("Clarinet", 19.02),
        ("Alto Sax", 12.0),
        ("Flute", 12.0),
        ("Trumpet", 12.0),
    ] {
        let (mut player, [lowest, _, highest]) = pick_up(name, "", RATE_HZ);
        for key in (lowest..=highest - semitones as u8).step_by(3) {
            player.note(key, 90, 0.3);
            player.set("tube.vent", "1");
            assert_pitch(
                &player.listen(1.0),
                RATE_HZ,
                f32::from(key) + semitones,
                3.0,
                name,
            );
            player.set("tube.vent", "0");
            assert_pitch(&player.listen(1.0), RATE_HZ, key.into(), 3.0, name);
        }
    }
}

#[test]
fn slurs_and_bends_make_no_click_and_land_in_tune() {
    for name in WINDS.into_iter().chain(["Voice"]) {
        let (mut player, [lowest, middle, highest]) =
            pick_up(name, "polyphony=1 breath.noise=0", RATE_HZ);
        let (mut last, mut steady) = (middle, sharpest(&player.note(middle, 90, 0.5)[12_000..]));
        for (key, bend) in [
            (middle + 2, 0),
            (lowest, 0),
            (lowest + 7, 0),
            (highest - 2, 0),
            (middle, 0),
            (middle, -2),
        ] {
            if key == last {
                player.engine.midi(&[0xE0, 0, 0]);
            } else {
                player.press(key, 90);
                player.lift(std::mem::replace(&mut last, key));
            }
            let sound = player.listen(1.0);
            assert_pitch(&sound, RATE_HZ, f32::from(key) + bend as f32, 3.0, name);
            let before = std::mem::replace(&mut steady, sharpest(&sound[24_000..]));
            let excess = sharpest(&sound) / steady.max(before);
            assert!(excess < 2.5, "{name} to {key}: {excess}");
        }
    }
}
