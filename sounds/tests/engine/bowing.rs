//! The violin family beyond the bowed string itself: open strings, the mute, and the body's ring.

use antinode_meter::{Spectrum, attack_s, db, key_hz, rms};
use antinode_sounds::*;

fn player(name: &str, settings: &str) -> Player {
    Player::new(&preset(name, settings), RATE_HZ)
}

fn partial_db(sound: &[f32], hz: f32) -> f32 {
    db(Spectrum::of(sound, RATE_HZ).peak_near(hz, 30.0).1)
}

#[test]
fn an_open_string_rings_after_its_octave_and_not_after_a_stranger() {
    for (name, open) in [
        ("Violin", 55),
        ("Viola", 48),
        ("Cello", 36),
        ("Double Bass", 28),
    ] {
        let ring_db = |key: u8| {
            let mut player = player(name, "performer=1 body=none string.release=0.1");
            let held = player.note(key, 90, 1.0);
            player.lift(key);
            player.listen(0.5);
            db(rms(&player.listen(0.2)) / rms(&held))
        };
        let [octave_db, stranger_db] = [12, 13].map(|step| ring_db(open + step));
        assert!(
            octave_db > -40.0 && octave_db > stranger_db + 8.0,
            "{name}: {octave_db} {stranger_db}"
        );
    }
}

#[test]
fn a_string_that_is_being_played_does_not_also_ring_in_sympathy() {
    let added_db = |keys: &[u8]| {
        let [with, without] = ["", "sympathy.level=0"].map(|settings| {
            let mut player = player("Violin", &format!("body=none {settings}"));
            keys.iter().for_each(|&key| player.press(key, 90));
            player.listen(1.5)
        });
        let added: Vec<f32> = with.iter().zip(&without).map(|(a, b)| a - b).collect();
        partial_db(&added, key_hz(67.0)) - partial_db(&without, key_hz(67.0))
    };
    // The A is stopped on the G string, which then cannot answer the G above it.
    let (free_db, stopped_db) = (added_db(&[67]), added_db(&[57, 67]));
    assert!(free_db > stopped_db + 15.0, "{free_db} {stopped_db}");
}

#[test]
fn a_mute_acts_as_a_mass_on_a_sprung_bridge() {
    let [bare, muted] = ["as+played", "mute"].map(|articulation| {
        let settings = format!(
            "body=none sympathy.level=0 bow.noise=0 bow.waver=0 articulation={articulation}"
        );
        player("Violin", &settings)
            .note(69, 90, 1.0)
            .split_off(24_000)
    });
    // What a spring passes of the force on a mass, in units of a bare bridge with a Q of 1.5.
    let passed = |x: f32, mass: f32, resistance: f32| {
        (1.0 - mass * x * x).hypot(resistance * x / 1.5).recip()
    };
    for partial in [1.0, 2.0, 3.0, 5.0, 6.0, 10.0] {
        let (hz, x) = (440.0 * partial, 440.0 * partial / 3000.0);
        let error_db = partial_db(&muted, hz)
            - partial_db(&bare, hz)
            - db(passed(x, 4.0, 3.0) / passed(x, 1.0, 1.0));
        assert!(error_db.abs() < 0.7, "{partial}: {error_db}");
    }
}

/// With its drawn body, the slowest key took 78 ms.
#[test]
fn the_measured_body_does_not_slow_the_double_bass() {
    let mut player = player("Double Bass", "");
    for key in 28..=67 {
        let attack_s = attack_s(&player.note(key, 80, 6.0), RATE_HZ);
        assert!(attack_s <= 0.078, "{key}: {attack_s}");
    }
}

#[test]
fn velocity_brightens_more_by_the_bow_than_by_its_filter() {
    for (name, keys) in [
        ("Violin", [60, 71, 78]),
        ("Viola", [52, 60, 71]),
        ("Cello", [40, 52, 64]),
        ("Double Bass", [31, 40, 52]),
    ] {
        for key in keys {
            let octaves = |settings: &str| {
                let mut player = player(name, &format!("performer=1 bow.noise=0 {settings}"));
                let [soft, loud] = [35, 120].map(|velocity| {
                    Spectrum::of(&player.note(key, velocity, 1.5)[24_000..], RATE_HZ).centroid_hz()
                });
                (loud / soft).log2()
            };
            let (bow, both) = (octaves("bow.filter=0"), octaves(""));
            println!("{name} {key}: {bow:.2} of {both:.2} octaves");
            assert!(
                bow > 0.5 * both && both > 0.0,
                "{name} {key}: {bow} of {both}"
            );
        }
    }
}
