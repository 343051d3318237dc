//! Voices come and go as a player expects.

use antinode_meter::{Spectrum, Tone, cents, cents_off, db, key_hz, peak, rms};
use antinode_sounds::*;

#[test]
fn a_held_chord_survives_a_run_of_short_notes() {
    let mut player = strings("polyphony=4");
    [60, 64, 67]
        .into_iter()
        .for_each(|key| player.press(key, 60));
    for key in 70..90 {
        player.press(key, 127);
        player.listen(0.01);
        player.lift(key);
        player.listen(0.005);
        assert!(player.engine.active_voices() <= 4);
    }
    assert_eq!(heard(&mut player, &[60, 64, 67]), [60, 64, 67]);
}

#[test]
fn the_quietest_released_voice_is_stolen_first() {
    let mut player = strings("polyphony=3");
    player.engine.midi(&[0xB0, 64, 127]);
    for (key, velocity) in [(60, 127), (62, 50), (65, 120)] {
        player.press(key, velocity);
        player.listen(0.05);
        player.lift(key);
    }
    player.press(69, 100);
    player.listen(0.05);
    assert_eq!(heard(&mut player, &[60, 62, 65, 69]), [60, 65, 69]);
}

#[test]
fn a_chord_larger_than_the_polyphony_stays_within_it() {
    for polyphony in [2, 5, 64] {
        let mut player = strings(&format!("polyphony={polyphony}"));
        for round in 0..3 {
            (20..120).for_each(|key| player.engine.midi(&[0x90 + round, key, 80]));
            assert_eq!(player.engine.active_voices(), polyphony);
            player.listen(0.03);
            assert_eq!(player.engine.active_voices(), polyphony);
        }
    }
}

#[test]
fn stealing_makes_no_click() {
    // A low bar's first mode is a plain sine, on which any step would stand out.
    let mut player = Player::new(
        &preset(
            "",
            "exciter=mallet resonator=modal modes=1 material=1 polyphony=2",
        ),
        RATE_HZ,
    );
    for wait_s in [0.2, 0.2021, 0.2043] {
        player.note(45, 127, 0.01);
        player.press(48, 127);
        let before = player.listen(wait_s).split_off(4800);
        player.set("polyphony", "1");
        let during = [&before[before.len() - 2..], &player.listen(0.05)].concat();
        assert_eq!(player.engine.active_voices(), 1);
        assert!(sharpest(&during) < 2.0 * sharpest(&before));
        player.set("polyphony", "2");
    }
}

#[test]
fn the_pedal_holds_notes_until_it_lifts() {
    let mut player = strings("");
    let held = rms(&player.note(60, 100, 1.0)[24_000..]);
    player.engine.reset();
    player.engine.midi(&[0xB0, 64, 127]);
    player.press(60, 100);
    player.listen(0.1);
    player.lift(60);
    assert!(db(rms(&player.listen(0.9)[19_200..]) / held).abs() < 1.5);
    player.engine.midi(&[0xB0, 64, 0]);
    assert!(db(rms(&player.listen(1.0)[24_000..]) / held) < -30.0);
}

#[test]
fn all_notes_off_ends_in_true_silence() {
    let mut player = strings("room.mix=0.3 room.decay=0.5");
    (50..70).for_each(|key| player.press(key, 100));
    player.listen(0.2);
    player.engine.midi(&[0xB0, 123, 0]);
    player.listen(6.0);
    assert!(player.engine.is_silent());
    assert_eq!(peak(&player.listen(0.1)), 0.0);
}

#[test]
fn a_note_under_a_bend_starts_in_tune() {
    let mut player = strings("bend.range=12");
    player.engine.midi(&[0xE0, 0, 96]);
    player.press(60, 100);
    let sound = player.listen(1.0);
    assert!(
        cents_off(&sound, RATE_HZ, 66.0, Tone::Ringing)
            .unwrap()
            .abs()
            < 1.0
    );
    let early_hz = |sound: &[f32]| {
        Spectrum::of(&sound[..1440], RATE_HZ)
            .peak_near(key_hz(66.0), 600.0)
            .0
    };
    let off = cents(early_hz(&sound), early_hz(&player.note(66, 100, 0.1)));
    assert!(off.abs() < 3.0, "{off}");
}

#[test]
fn harder_notes_are_louder() {
    let mut player = strings("");
    let levels = [20, 70, 127].map(|velocity| db(rms(&player.note(60, velocity, 0.3))));
    assert!(
        levels[1] > levels[0] + 6.0 && levels[2] > levels[1] + 3.0,
        "{levels:?}"
    );
}

#[test]
fn the_limiter_holds_full_scale_and_leaves_quiet_sound_alone() {
    let mut player = strings("limiter=on level=24 volume=12 polyphony=64");
    (30..94).for_each(|key| player.press(key, 127));
    let [left, right] = player.stereo(0.5);
    assert!((0.9..=1.0).contains(&peak(&left).max(peak(&right))));
    let quiet = |limiter| strings(limiter).note(60, 80, 0.1);
    assert_eq!(quiet("limiter=on"), quiet("limiter=off"));
}
