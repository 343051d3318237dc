//! Sections of players, measured bodies, and the room around them.

use antinode_dsp::{BodyMode, Expression, MeasuredBody, Note};
use antinode_files::Preset;
use antinode_meter::{Spectrum, Tone, band, cents_off, db, key_hz, rms};
use antinode_sounds::*;

#[test]
fn a_section_is_in_tune_as_loud_as_one_player_and_wider() {
    let play = |players: u8| {
        let settings = format!("performer=1 body=none spread=0 section.players={players}");
        let mut player = Player::new(&preset("String Ensemble", &settings), RATE_HZ);
        player.press(64, 90);
        player.listen(0.5);
        player.stereo(3.0)
    };
    let width = |[left, right]: &Stereo| {
        let side: Vec<f32> = left.iter().zip(right).map(|(l, r)| l - r).collect();
        rms(&side) / rms(left)
    };
    let one = play(1);
    for players in [4, 16] {
        let many = play(players);
        let more_db = level_db(&many) - level_db(&one);
        assert!(more_db.abs() < 4.0, "{players}: {more_db}");
        assert!(
            width(&many) > width(&one) + 0.2,
            "{players}: {}",
            width(&many)
        );
        let off = cents_off(&many[0], RATE_HZ, 64.0, Tone::Harmonic);
        assert!(
            off.is_some_and(|cents| cents.abs() < 8.0),
            "{players}: {off:?}"
        );
    }
}

#[test]
fn a_section_divides_so_that_every_key_of_a_chord_sounds() {
    const KEYS: [u8; 7] = [48, 50, 52, 53, 55, 57, 59];
    let settings = "body=none section.players=16 section.scatter=0";
    let mut player = Player::new(&preset("String Ensemble", settings), RATE_HZ);
    for key in KEYS {
        player.press(key, 90);
        player.listen(0.05);
    }
    player.listen(0.5);
    assert_eq!(heard(&mut player, &KEYS), KEYS);
}

#[test]
fn a_measured_mode_peaks_as_its_formula_says() {
    // On the fourth partial of A3, where one plus the gain is four.
    let mode = BodyMode::new(4.0 * key_hz(57.0), 100.0, [3.0, 0.0]);
    let tilt_db = |modes: &[BodyMode]| {
        let mut preset = preset(
            "Violin",
            "body.resonance=0.5 body.width=0 bow.noise=0 bow.waver=0",
        );
        preset.assets.bodies = vec![MeasuredBody::new("violin", modes, 1.0).unwrap()];
        let sound = Player::new(&preset, RATE_HZ).note(57, 80, 1.5);
        let spectrum = Spectrum::of(&sound[24_000..], RATE_HZ);
        let [first, fourth] = [1.0, 4.0].map(|n| spectrum.peak_near(n * key_hz(57.0), 20.0).1);
        db(fourth / first)
    };
    let lift_db = tilt_db(&[mode]) - tilt_db(&[]);
    assert!((lift_db - db(4.0)).abs() < 0.5, "{lift_db}");
}

#[test]
fn a_measured_body_stands_in_only_for_its_own_kind() {
    let is_measured = |kind: &str| {
        let [on, off] = ["on", "off"].map(|measured| {
            let settings = format!("body={kind} body.measured={measured}");
            Player::new(&preset("Violin", &settings), RATE_HZ).note(62, 80, 0.2)
        });
        on != off
    };
    assert_eq!(
        ["violin", "cello", "guitar"].map(is_measured),
        [true, false, false]
    );
}

/// A chord through all the bodies is the sum of its notes, each through its own alone.
#[test]
fn each_register_of_a_section_sounds_through_its_own_body() {
    const KEYS: [u8; 3] = [40, 57, 76];
    let whole = preset(
        "String Ensemble",
        "bow.noise=0 bow.waver=0 sympathy.level=0",
    );
    let play = |preset: &Preset, heard: &[u8]| {
        let mut player = Player::new(preset, RATE_HZ);
        for key in KEYS {
            // Every note is played each time, so that each has the same luck.
            player.press(key, 80);
            let volume = f32::from(heard.contains(&key));
            (player.engine).express(Note::new(0, key).into(), Expression::Volume, volume);
        }
        player.listen(0.5)
    };
    let mut rest = play(&whole, &KEYS);
    let (level, mut registers) = (rms(&rest), Vec::new());
    for key in KEYS {
        let mut alone = whole.clone();
        let reached = whole
            .assets
            .bodies
            .iter()
            .rev()
            .filter(|body| body.lowest <= key);
        let own = reached.max_by_key(|body| body.lowest).unwrap();
        registers.push(own.lowest);
        alone.assets.bodies = vec![own.clone()];
        for (rest, sample) in rest.iter_mut().zip(play(&alone, &[key])) {
            *rest -= sample;
        }
    }
    assert!(registers.is_sorted_by(|a, b| a < b), "{registers:?}");
    assert!(db(rms(&rest) / level) < -60.0, "{}", db(rms(&rest) / level));
}

#[test]
fn the_players_of_one_register_take_turns_among_its_bodies() {
    let level = |directs: &[f32]| {
        let mut preset = preset(
            "String Ensemble",
            "body.mix=1 section.players=2 spread=0 sympathy.level=0",
        );
        let body = |&direct: &f32| MeasuredBody::new("violin", &[], direct).unwrap();
        preset.assets.bodies = directs.iter().map(body).collect();
        let mut player = Player::new(&preset, RATE_HZ);
        player.press(64, 90);
        place_db(&player.stereo(1.0))
    };
    // A body that passes nothing leaves only the player on the other side.
    let [left, right] = [level(&[1.0, 0.0]), level(&[0.0, 1.0])];
    assert!(left < -6.0 && right > 6.0, "{left} {right}");
}

#[test]
fn only_what_needs_format_two_is_saved_in_it() {
    let first_line = |preset: Preset| {
        preset
            .to_text()
            .lines()
            .find(|line| line.starts_with("format"))
            .map(str::to_owned)
    };
    assert_eq!(first_line(preset("Marimba", "")).unwrap(), "format = 1");
    assert_eq!(
        first_line(preset("Marimba", "room.early=0.1")).unwrap(),
        "format = 2"
    );
    assert_eq!(first_line(preset("Violin", "")).unwrap(), "format = 2");
}

fn knock(settings: &str) -> Stereo {
    let mut player = Player::new(
        &preset("Brushed Snare", &format!("room.mix=0.3 {settings}")),
        RATE_HZ,
    );
    player.press(60, 100);
    player.stereo(1.0)
}

#[test]
fn early_reflections_add_sound_that_survives_in_mono() {
    for distance in [0.0, 0.5, 1.0] {
        let [with, without] =
            [1, 0].map(|early| knock(&format!("room.distance={distance} room.early={early}")));
        let added: Vec<f32> = with[0]
            .iter()
            .zip(&without[0])
            .map(|(a, b)| a - b)
            .collect();
        assert!(db(rms(&added) / rms(&without[0])) > -15.0);
        for low_hz in [200.0, 800.0, 3200.0] {
            let [with_db, without_db] = [&with, &without].map(|sound| {
                let [left, right] =
                    [0, 1].map(|side| band(&sound[side], RATE_HZ, [low_hz, 2.0 * low_hz]));
                let mono: Vec<f32> = left
                    .iter()
                    .zip(&right)
                    .map(|(l, r)| 0.5 * (l + r))
                    .collect();
                db(0.5 * (rms(&left) + rms(&right)) / rms(&mono))
            });
            assert!(
                with_db < without_db + 1.0,
                "{distance}, {low_hz} Hz: {with_db} against {without_db}"
            );
        }
    }
}

#[test]
fn distance_trades_direct_sound_for_the_room() {
    let [near, far] = [0, 1].map(|distance| {
        let settings = format!("room.mix=0.2 room.distance={distance}");
        let sound = Player::new(&preset("Woodblock", &settings), RATE_HZ).note(72, 100, 1.0);
        db(rms(&sound[..480]) / rms(&sound[14_400..]))
    });
    assert!(near > far + 6.0, "{near} {far}");
}
