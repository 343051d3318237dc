//! Struck objects.

use antinode_files::Recording;
use antinode_meter::{Spectrum, Tone, cents, cents_off, db, key_hz, peak, rms, timbre_distance_db};
use antinode_sounds::*;

fn player(name: &str, settings: &str) -> Player {
    Player::new(&preset(name, settings), RATE_HZ)
}

fn span(sound: &[f32], from_s: f32, to_s: f32) -> &[f32] {
    &sound[(from_s * RATE_HZ) as usize..(to_s * RATE_HZ) as usize]
}

#[test]
fn struck_bars_are_within_a_cent_on_every_key() {
    for name in ["Marimba", "Vibraphone", "Xylophone", "Glockenspiel"] {
        assert_in_tune(name, Tone::Ringing, RATE_HZ, 1.0);
    }
}

#[test]
fn a_bell_has_its_nominal_an_octave_above_the_key() {
    for (name, most_cents) in [("Tubular Bells", 1.0), ("Church Bell", 3.0)] {
        let (info, mut player) = (preset(name, "").info, player(name, ""));
        for key in info.lowest..=info.highest {
            let sound = player.note(key, 80, 1.0);
            let off = cents_off(&sound, RATE_HZ, f32::from(key + 12), Tone::Ringing);
            assert!(
                off.is_some_and(|off| off.abs() < most_cents),
                "{name} {key}: {off:?}"
            );
        }
    }
}

#[test]
#[cfg_attr(not(reference_data), ignore = "no reference data")]
fn bars_sound_like_their_recordings() {
    let file = &reference_files("recordings/struck")[0];
    let notes = [
        ("marimba_C3", "Marimba", 48, 100),
        ("marimba_F6", "Marimba", 89, 100),
        ("vibraphone_soft-mallet_A3", "Vibraphone", 57, 45),
        ("vibraphone_C6", "Vibraphone", 84, 100),
        ("xylophone_C5_loud", "Xylophone", 72, 100),
        ("glockenspiel_G5", "Glockenspiel", 79, 100),
    ];
    let mut distances = notes.map(|(stem, name, key, velocity)| {
        let real = Recording::load(&file.with_file_name(format!("{stem}.flac"))).unwrap();
        let ours = Player::new(&preset(name, ""), real.rate_hz).note(key, velocity, 1.7);
        timbre_distance_db(&real.samples, &ours, real.rate_hz)
    });
    distances.sort_by(f32::total_cmp);
    assert!(distances[2].midpoint(distances[3]) <= 8.0, "{distances:?}");
}

#[test]
fn a_vibraphone_stops_on_release_and_a_marimba_rings_on() {
    let lost_db = |name| {
        let mut player = player(name, "");
        let held = player.note(57, 100, 0.6);
        player.note(57, 100, 0.2);
        player.lift(57);
        db(rms(span(&held, 0.5, 0.6)) / rms(span(&player.listen(0.4), 0.3, 0.4)))
    };
    assert!(lost_db("Vibraphone") > 30.0);
    assert!(lost_db("Marimba").abs() < 0.1);
}

#[test]
fn a_hard_blow_on_a_drum_glides_down() {
    let mut tom = player("Tom", "modes=1 mallet.knock=0");
    let mut fall_cents = |velocity| {
        let sound = tom.note(57, velocity, 0.7);
        let hz = |part| Spectrum::of(part, RATE_HZ).peak_near(key_hz(57.0), 400.0).0;
        cents(hz(span(&sound, 0.005, 0.065)), hz(span(&sound, 0.5, 0.7)))
    };
    let (hard, soft) = (fall_cents(127), fall_cents(30));
    assert!(hard > 40.0 && soft.abs() < 3.0, "{hard} {soft}");
}

#[test]
fn a_harder_blow_is_brighter() {
    let mut marimba = player("Marimba", "");
    let centroid_hz =
        |velocity| Spectrum::of(&marimba.note(55, velocity, 0.1), RATE_HZ).centroid_hz();
    assert!([20, 60, 127].map(centroid_hz).is_sorted());
}

/// The times of the blows on an object that is dead between them.
fn blows_s(settings: &str) -> Vec<f32> {
    let dead = "mallet.knock=0 material=rubber object.decay=0.3";
    let mut player = player("Woodblock", &format!("{dead} {settings}"));
    let mut sound = player.note(84, 127, 1.0);
    player.lift(84);
    sound.extend(player.listen(0.5));
    assert_eq!(player.engine.active_voices(), 0);
    let (least, mut last_s) = (0.01 * peak(&sound), -1.0);
    let loud = sound
        .iter()
        .enumerate()
        .filter(|(_, sample)| sample.abs() > least);
    let times_s = loud.map(|(index, _)| index as f32 / RATE_HZ);
    times_s
        .filter(|&time_s| time_s - std::mem::replace(&mut last_s, time_s) > 0.01)
        .collect()
}

#[test]
fn a_bouncing_mallet_comes_back_ever_sooner() {
    let blows_s = blows_s("mallet.bounce=0.2");
    let flights_s: Vec<f32> = blows_s.windows(2).map(|pair| pair[1] - pair[0]).collect();
    assert!(flights_s.len() > 5, "{blows_s:?}");
    assert!(flights_s.is_sorted_by(|a, b| a > b), "{flights_s:?}");
}

#[test]
fn a_roll_keeps_its_rate_until_the_key_lifts() {
    let blows_s = blows_s("mallet.roll=12.5");
    assert_eq!(blows_s.len(), 13, "{blows_s:?}");
}

#[test]
fn a_split_pair_beats() {
    let settings = "modes=2 object.split=40 strike.across=0.45 pickup.left=0.45 pickup.right=0.45";
    let spectrum = Spectrum::of(&player("Handbell", settings).note(69, 100, 1.5), RATE_HZ);
    let [lower, upper] = [440.0, 450.3].map(|hz| spectrum.peak_near(hz, 10.0));
    assert!((cents(upper.0, lower.0) - 40.0).abs() < 1.0);
    assert!(db(upper.1 / lower.1).abs() < 3.0);
}

/// Each stroke meets a surface that still swings, so its timing decides how much it adds.
#[test]
fn a_roll_is_equally_loud_at_every_rate() {
    for name in ["Rolled Metal", "Timpani", "Vibraphone"] {
        let [slow, fast] = [44_100.0, 192_000.0].map(|rate_hz| {
            let mut player = Player::new(&preset(name, "mallet.roll=14"), rate_hz);
            db(rms(&player.note(53, 100, 2.0)))
        });
        assert!((slow - fast).abs() < 0.2, "{name}: {slow} {fast}");
    }
}
