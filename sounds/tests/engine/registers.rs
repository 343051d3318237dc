//! The wind instruments' fingerings, bores, bells and mutes.

use antinode_dsp::Fingering;
use antinode_meter::{Spectrum, Tone, cents_off, db, key_hz, rms};
use antinode_sounds::*;

/// The settled part of a note.
fn spectrum(player: &mut Player, key: u8, velocity: u8, seconds: f32) -> Spectrum {
    player.note(key, velocity, 0.5);
    Spectrum::of(&player.listen(seconds), RATE_HZ)
}

fn plain(name: &str, settings: &str, key: u8, velocity: u8) -> Spectrum {
    let mut player = Player::new(&preset(name, settings), RATE_HZ);
    spectrum(&mut player, key, velocity, 0.5)
}

fn partial_db(spectrum: &Spectrum, key: u8, partial: f32) -> f32 {
    db(spectrum.peak_near(partial * key_hz(key.into()), 20.0).1)
}

/// The mean power between two frequencies.
fn band_db(spectrum: &Spectrum, [low_hz, high_hz]: [f32; 2]) -> f32 {
    let [from, to] = [low_hz, high_hz].map(|hz| (hz / spectrum.bin_hz) as usize);
    let powers = spectrum.levels[from..to].iter().map(|level| level * level);
    10.0 * (powers.sum::<f64>() / (to - from) as f64).log10() as f32
}

fn mode(name: &str, key: u8) -> u8 {
    let rows = preset(name, "").assets.fingerings;
    rows.iter().find(|row| row.key == key).unwrap().mode
}

#[test]
fn the_tables_hold_the_fingerings_that_players_use() {
    // A clarinet's break, and a trumpet's open notes with the valved ones under them.
    assert_eq!(
        [68, 69, 82, 83].map(|key| mode("Clarinet", key)),
        [1, 3, 3, 5]
    );
    let trumpet = [58, 59, 65, 66, 70, 74, 77, 78, 82].map(|key| mode("Trumpet", key));
    assert_eq!(trumpet, [2, 3, 3, 4, 4, 5, 6, 8, 8]);
}

#[test]
fn the_breath_finds_the_other_modes_of_an_upper_registers_bore() {
    // The n-th mode of a bore has neighbours at (n ± 1)/n of its pitch, and nothing half way there.
    for (name, key, mode) in [("Trumpet", 70, 4.0), ("Flute", 79, 2.0)] {
        let contrast_db = |settings: &str| {
            let settings = format!("tube.colour=0 breath.noise=0.4 {settings}");
            let mut player = Player::new(&preset(name, &settings), RATE_HZ);
            let spectrum = spectrum(&mut player, key, 90, 3.0);
            let around = |modes: f32| {
                let edges = [-0.12, 0.12].map(|edge| 1.0 + (modes + edge) / mode);
                band_db(&spectrum, edges.map(|edge| edge * key_hz(key.into())))
            };
            around(-1.0) - around(-0.5).max(around(-1.5))
        };
        let (fingered, short) = (contrast_db(""), contrast_db("tube.fingered=off"));
        assert!(fingered > 4.0 && short < 1.0, "{name}: {fingered}, {short}");
    }
}

#[test]
fn a_colour_moves_its_own_partial_by_its_gain() {
    let mut oboe = preset("Oboe", "breath.noise=0");
    let mut heard = |row: Fingering, velocity| {
        oboe.assets.fingerings = vec![row];
        spectrum(&mut Player::new(&oboe, RATE_HZ), 64, velocity, 0.5)
    };
    let mut row = Fingering::new(0);
    (row.colours_db[0][2], row.colours_db[1][2]) = (-9.0, 12.0);
    row.levels_db = [2.0, -3.0];
    for (velocity, dynamic) in Fingering::VELOCITIES.into_iter().zip(0..) {
        let (with, without) = (heard(row, velocity), heard(Fingering::new(0), velocity));
        for (partial, gain_db) in [(3.0, row.colours_db[dynamic][2]), (9.0, 0.0)] {
            let moved_db = partial_db(&with, 64, partial) - partial_db(&without, 64, partial);
            let error_db = moved_db - gain_db - row.levels_db[dynamic];
            assert!(error_db.abs() < 0.5, "{velocity}, {partial}: {error_db}");
        }
    }
}

#[test]
fn any_table_of_fingerings_plays() {
    let mut rng = fastrand::Rng::with_seed(18);
    let mut player = Player::new(&preset("Tuba", ""), RATE_HZ);
    for name in ["Tuba", "Clarinet", "Flute"].repeat(8) {
        let mut wind = preset(name, "");
        for row in &mut wind.assets.fingerings {
            let mut any = || [f32::NAN, f32::INFINITY, -1e9, 0.5, 30.0][rng.usize(..5)];
            (row.vent, row.holes, row.levels_db) = (any(), any(), [any(), any()]);
            row.colours_db.as_flattened_mut().fill_with(any);
            (row.key, row.mode) = (rng.u8(..), rng.u8(..20));
        }
        assert_plays(&mut player, &wind);
    }
}

#[test]
fn breath_overblows_a_jet_that_travels() {
    for key in [60, 65, 72] {
        for (settings, semitones, most_cents) in [
            ("", 0.0, 3.0),
            ("breath.pressure=1", 12.0, 25.0),
            ("breath.pressure=1 jet.travel=0", 0.0, 3.0),
        ] {
            let mut player = Player::new(&preset("Flute", settings), RATE_HZ);
            player.engine.midi(&[0xB0, 2, 40]);
            player.press(key, 80);
            let soft = player.listen(1.0);
            player.engine.midi(&[0xB0, 2, 127]);
            let loud = player.listen(1.0);
            for (sound, semitones, most_cents) in [(soft, 0.0, 3.0), (loud, semitones, most_cents)]
            {
                let off = cents_off(&sound, RATE_HZ, f32::from(key) + semitones, Tone::Harmonic);
                let is_near = off.is_some_and(|cents| cents.abs() < most_cents);
                assert!(is_near, "{key} {settings}, {semitones} up: {off:?}");
            }
        }
    }
}

#[test]
fn a_double_reed_is_keener_than_a_single_one() {
    let [single, double] = ["reed.double=0", "reed.double=1"].map(|reed| {
        let spectrum = plain(
            "Oboe",
            &format!("tube.colour=0 breath.noise=0 {reed}"),
            65,
            80,
        );
        band_db(&spectrum, [5000.0, 10_000.0]) - band_db(&spectrum, [200.0, 2000.0])
    });
    assert!(double > single + 2.0, "{single}, {double}");
}

#[test]
fn brassiness_grows_with_the_breath() {
    let [soft_db, loud_db] = [40, 127].map(|velocity| {
        let [plain_db, blaring_db] = ["tube.blare=0", "tube.blare=1"].map(|blare| {
            let spectrum = plain("Trombone", &format!("breath.noise=0 {blare}"), 58, velocity);
            band_db(&spectrum, [3000.0, 8000.0])
        });
        blaring_db - plain_db
    });
    assert!(loud_db > soft_db + 4.0, "{soft_db}, {loud_db}");
}

#[test]
fn mutes_change_what_radiates_as_published() {
    // At these partials of B3: 247, 494, 741, 1,235, 1,976 and 3,951 Hz.
    let change_db = |settings: &str| {
        let [open, muted] = ["", settings].map(|settings| plain("Trumpet", settings, 59, 110));
        [1.0, 2.0, 3.0, 5.0, 8.0, 16.0]
            .map(|n| partial_db(&muted, 59, n) - partial_db(&open, 59, n))
    };
    let straight = change_db("tube.mute=straight");
    let published = [-15.0, -7.0, -7.0, -11.0, -4.0, -2.0];
    let is_near = straight
        .iter()
        .zip(published)
        .all(|(db, own)| (db - own).abs() < 2.5);
    assert!(is_near, "{straight:?}");
    let cup = change_db("tube.mute=cup");
    assert!(cup[3] > cup[0].max(cup[5]) + 12.0, "{cup:?}");
    let [harmon, closed] = ["tube.mute=harmon", "tube.mute=harmon tube.hand=1"].map(change_db);
    assert!(
        harmon[4] > harmon[5] + 6.0 && harmon[0] < -25.0,
        "{harmon:?}"
    );
    assert!(closed[2] > closed[4] + 6.0, "{closed:?}");
}

#[test]
fn lips_and_a_single_reed_start_without_any_forcing() {
    for (name, keys) in [
        ("Clarinet", [50, 62, 74]),
        ("Trumpet", [54, 70, 82]),
        ("Tuba", [28, 43, 60]),
    ] {
        let mut player = Player::new(&preset(name, "breath.forcing=0"), RATE_HZ);
        for key in keys {
            let sound = player.note(key, 80, 1.0);
            let off = cents_off(&sound, RATE_HZ, key.into(), Tone::Harmonic);
            assert!(
                off.is_some_and(|cents| cents.abs() < 3.0),
                "{name} {key}: {off:?}"
            );
            let risen = rms(&sound[7200..12_000]) / rms(&sound[36_000..]);
            assert!(risen > 0.5, "{name} {key}: {risen}");
        }
    }
}

#[test]
fn a_singer_rings_and_tunes_the_first_formant() {
    let [lax_db, ringing_db] = ["tract.ring=0", "tract.ring=1"]
        .map(|ring| band_db(&plain("Voice", ring, 48, 100), [2300.0, 3000.0]));
    assert!(ringing_db > lax_db + 3.0, "{lax_db}, {ringing_db}");
    // An `i` has its first formant at 270 Hz, far under this note, and its second over the third partial.
    let [fixed_db, tuned_db] = ["tract.tuning=0", "tract.tuning=1"].map(|tuning| {
        let spectrum = plain(
            "Voice",
            &format!("tract.vowel=1 tract.tracking=0 {tuning}"),
            74,
            100,
        );
        partial_db(&spectrum, 74, 1.0) - band_db(&spectrum, [2000.0, 4000.0])
    });
    assert!(tuned_db > fixed_db + 6.0, "{fixed_db}, {tuned_db}");
}
