//! What MIDI's standards say of paired controllers, zones, resets and tuning messages.

use antinode_dsp::{Engine, Learned, Param, Route, Scale, Source};
use antinode_files::Preset;
use antinode_meter::{db, rms};
use antinode_sounds::*;

const MATERIAL: Param = Param::named("material");

/// Enters a registered parameter's coarse byte, and then any fine one.
fn register(player: &mut Player, channel: u8, parameter: u8, data: &[u8]) {
    let entries = [(101, 0), (100, parameter)].into_iter();
    for (controller, value) in entries.chain([6, 38].into_iter().zip(data.iter().copied())) {
        player.engine.midi(&[0xB0 | channel, controller, value]);
    }
}

fn with_assets(player: &mut Player, change: impl Fn(&mut Preset)) {
    let mut preset = Preset::default();
    change(&mut preset);
    drop(player.engine.swap_assets(Box::new(preset.assets)));
}

fn learn(player: &mut Player, controller: u8) {
    with_assets(player, |preset| {
        let learned = Learned::new(controller, MATERIAL);
        preset.assets.learned.extend(learned);
    });
}

/// A sine whose pitch a source raises by up to 12 semitones.
fn routed(source: Source) -> Player {
    let mut player = sine("wheel.vibrato=0");
    let route = Route::new(source, Param::named("pitch"), 0.5);
    with_assets(&mut player, |preset| preset.assets.routes.push(route));
    player
}

#[test]
fn a_bend_range_counts_its_fine_byte_in_cents() {
    let mut player = sine("");
    register(&mut player, 0, 0, &[1, 50]);
    send(&mut player, &[&[0xE0, 0, 0], &[0x90, 69, 100]]);
    assert_settles_on(&mut player, 67.5);
}

#[test]
fn a_fine_byte_refines_its_controller_and_a_coarse_one_starts_afresh() {
    let mut player = routed(Source::Wheel);
    player.press(69, 100);
    for (message, share) in [
        ([0xB0, 1, 32], 32.0 / 127.0),
        ([0xB0, 33, 100], 4196.0 / 16_383.0),
        ([0xB0, 33, 20], 4116.0 / 16_383.0),
        ([0xB0, 1, 127], 1.0),
    ] {
        player.engine.midi(&message);
        assert_settles_on(&mut player, 69.0 + 12.0 * share);
    }
}

#[test]
fn a_pair_is_learned_as_one_controller() {
    let mut player = sine("");
    send(&mut player, &[&[0xB0, 21, 64], &[0xB0, 53, 0]]);
    assert_eq!(player.engine.take_moved_controller(), Some(21));
    learn(&mut player, 21);
    send(&mut player, &[&[0xB0, 21, 64], &[0xB0, 53, 64]]);
    assert_eq!(
        player.engine.learned_value(MATERIAL),
        Some(8256.0 / 16_383.0)
    );
}

#[test]
fn a_plain_knob_with_a_fine_byte_s_number_can_be_learned_and_stays_so() {
    let mut player = sine("");
    player.engine.midi(&[0xB0, 53, 10]);
    assert_eq!(player.engine.take_moved_controller(), Some(53));
    learn(&mut player, 53);
    send(&mut player, &[&[0xB0, 21, 0], &[0xB0, 53, 127]]);
    assert_eq!(player.engine.learned_value(MATERIAL), Some(1.0));
}

#[test]
fn announcing_one_zone_leaves_the_other_as_it_was() {
    let mut player = sine("");
    register(&mut player, 0, 6, &[7]);
    register(&mut player, 1, 0, &[12]);
    send(&mut player, &[&[0xE1, 0, 72], &[0x91, 69, 100]]);
    for members in [7, 0] {
        register(&mut player, 15, 6, &[members]);
        assert_settles_on(&mut player, 70.5);
    }
    // Announced again, a zone keeps its notes and gets the usual range.
    register(&mut player, 0, 6, &[7]);
    assert_settles_on(&mut player, 75.0);
}

#[test]
fn channels_that_enter_or_leave_a_zone_are_silenced_and_reset() {
    let mut player = sine("");
    register(&mut player, 0, 6, &[15]);
    send(&mut player, &[&[0x91, 60, 100], &[0x9A, 72, 100]]);
    send(&mut player, &[&[0xEA, 0, 100], &[0xBA, 7, 0]]);
    player.listen(0.1);
    register(&mut player, 0, 6, &[7]);
    assert_eq!(player.engine.active_voices(), 1);
    send(&mut player, &[&[0xB1, 120, 0], &[0x9A, 72, 100]]);
    assert_settles_on(&mut player, 72.0);
}

#[test]
fn a_reset_of_controllers_keeps_what_rp_015_keeps() {
    let mut player = routed(Source::Slide);
    register(&mut player, 0, 0, &[12]);
    send(
        &mut player,
        &[&[0xB0, 74, 127], &[0xB0, 7, 64], &[0xE0, 0, 0]],
    );
    player.press(60, 100);
    assert_settles_on(&mut player, 60.0);
    let before = rms(&player.listen(0.05));
    // The data entry finds no parameter selected.
    send(&mut player, &[&[0xB0, 121, 0], &[0xB0, 6, 1]]);
    assert_settles_on(&mut player, 72.0);
    assert!(db(rms(&player.listen(0.05)) / before).abs() < 3.0);
    player.engine.midi(&[0xE0, 0, 32]);
    assert_settles_on(&mut player, 66.0);
}

#[test]
fn a_reset_of_controllers_takes_the_pressure_off_keys_that_an_arpeggio_plays() {
    let mut player = routed(Source::Pressure);
    player.set("arp.pattern", "up");
    send(
        &mut player,
        &[&[0x90, 60, 100], &[0xA0, 60, 127], &[0xB0, 121, 0]],
    );
    let (hz, _) =
        antinode_meter::Spectrum::of(&player.listen(0.2), RATE_HZ).peak_near(370.0, 900.0);
    assert!((hz - 261.6).abs() < 1.0, "{hz}");
}

fn tuning(kind: u8, body: &[u8]) -> Vec<u8> {
    [&[0xF0, kind, 0x7F, 0x08], body, &[0xF7]].concat()
}

#[test]
fn single_notes_are_retuned_at_once_or_from_their_next_stroke() {
    let mut player = sine("tuning.reference=415");
    player.engine.midi(&tuning(
        0x7F,
        &[2, 0, 2, 60, 0x7F, 0x7F, 0x7F, 69, 69, 64, 0],
    ));
    player.press(69, 100);
    assert_settles_on(&mut player, 69.5);
    player
        .engine
        .midi(&tuning(0x7F, &[7, 0, 0, 1, 69, 70, 32, 0]));
    assert_settles_on(&mut player, 70.25);
    player
        .engine
        .midi(&tuning(0x7E, &[7, 0, 0, 1, 69, 64, 0, 0]));
    assert_settles_on(&mut player, 70.25);
    player.engine.midi(&[0xB0, 120, 0]);
    player.press(69, 100);
    assert_settles_on(&mut player, 64.0);
}

#[test]
fn a_bulk_dump_tunes_every_key_until_a_scale_is_loaded() {
    // Quarter tones from key 0 at pitch 30, but for key 61.
    let entry = |key: u8| match key {
        61 => [0x7F; 3],
        _ => [30 + key / 2, 64 * (key % 2), 0],
    };
    let dump: Vec<u8> = (0..128).flat_map(entry).collect();
    for head in [&[1, 0][..], &[4, 0, 0]] {
        let mut player = sine("");
        let message = tuning(0x7E, &[head, b"Quarter tones   ", &dump, &[0]].concat());
        let assert_plays = |player: &mut Player, key, pitch| {
            send(player, &[&[0xB0, 120, 0], &[0x90, key, 100]]);
            assert_settles_on(player, pitch);
        };
        player.engine.midi(&[&message[..200], &[0xF7]].concat());
        assert_plays(&mut player, 40, 40.0);
        player.engine.midi(&message);
        for (key, pitch) in [(40, 50.0), (61, 61.0), (127, 93.5)] {
            assert_plays(&mut player, key, pitch);
        }
        with_assets(&mut player, |preset| {
            let (description, cents) = (String::new(), vec![200.0]);
            preset.assets.tuning.scale = Some(Scale { description, cents });
        });
        assert_plays(&mut player, 63, 66.0);
    }
}

#[test]
fn random_messages_leave_the_sound_finite() {
    let (mut rng, mut player) = (fastrand::Rng::with_seed(1), sine(""));
    for _ in 0..2000 {
        let length = [rng.usize(..40), rng.usize(400..420)][rng.usize(..2)];
        let mut body: Vec<u8> = (0..=length).map(|_| rng.u8(..128)).collect();
        body[0] %= 10;
        player.engine.midi(&tuning(rng.u8(0x7E..0x80), &body));
        register(
            &mut player,
            rng.u8(..16),
            rng.u8(..8),
            &body[..length.min(2)],
        );
        player
            .engine
            .midi(&[rng.u8(0x80..0xF0), rng.u8(..128), rng.u8(..128)]);
        assert!(player.listen(0.001).iter().all(|sample| sample.is_finite()));
    }
}

/// A zone with a range of 12, a retuned key, a learned value, and a bend and a pedal left down.
fn set_up() -> Player {
    let mut player = sine("");
    learn(&mut player, 21);
    register(&mut player, 0, 6, &[7]);
    register(&mut player, 1, 0, &[12]);
    player.engine.midi(&tuning(0x7F, &[2, 0, 1, 69, 69, 64, 0]));
    send(
        &mut player,
        &[&[0xB0, 21, 127], &[0xE0, 0, 0], &[0xB0, 64, 127]],
    );
    player
}

#[test]
fn a_stop_and_a_new_engine_keep_the_setup_and_let_go_of_the_rest() {
    let mut stopped = set_up();
    let mut renewed = Player {
        engine: Engine::new(RATE_HZ),
    };
    renewed.engine.load(stopped.engine.patch());
    learn(&mut renewed, 21);
    renewed.engine.restore(&stopped.engine.setup());
    stopped.engine.stop();
    for mut player in [stopped, renewed] {
        assert_eq!(player.engine.learned_value(MATERIAL), Some(1.0));
        send(&mut player, &[&[0xE2, 0, 72], &[0x92, 69, 100]]);
        assert_settles_on(&mut player, 71.0);
        player.engine.midi(&[0x82, 69, 0]);
        player.listen(1.0);
        assert!(player.engine.is_silent());
    }
}

#[test]
fn a_parameter_set_since_a_setup_was_taken_wins_over_it() {
    let mut player = set_up();
    let setup = player.engine.setup();
    player.set("material", "0.9");
    player.set("mpe.bend_range", "24");
    player.engine.restore(&setup);
    assert_eq!(player.engine.learned_value(MATERIAL), None);
    send(&mut player, &[&[0xE2, 0, 72], &[0x92, 60, 100]]);
    assert_settles_on(&mut player, 63.0);
}
