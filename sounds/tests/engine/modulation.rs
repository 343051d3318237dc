//! Routes, macros and the arpeggiator.

use antinode_dsp::{Assets, Note, Param, Route, Source};
use antinode_meter::peak;
use antinode_sounds::*;

const PITCH: Param = Param::named("pitch");

/// A sine on key 81, which a source of one raises by six semitones.
fn routed(source: Source, settings: &str) -> Player {
    let (mut player, mut assets) = (sine(settings), Assets::default());
    assets.routes.push(Route::new(source, PITCH, 0.25));
    drop(player.engine.swap_assets(Box::new(assets)));
    player.press(81, 127);
    player
}

/// The source's value at each of the times.
fn trace<const N: usize>(player: &mut Player, times_s: [f32; N]) -> [f32; N] {
    let mut now_s = 0.0;
    times_s.map(|time_s| {
        player.listen(time_s - 0.005 - std::mem::replace(&mut now_s, time_s + 0.005));
        (pitch(player, 0.01) - 81.0) / 6.0
    })
}

#[track_caller]
fn assert_close<const N: usize>(values: [f32; N], expected: [f32; N]) {
    assert!(
        values
            .iter()
            .zip(expected)
            .all(|(value, expected)| (value - expected).abs() < 0.04),
        "{values:?}"
    );
}

#[test]
fn controllers_and_macros_move_their_targets() {
    let moves: [(Source, &[u8], f32); 7] = [
        (Source::Velocity, &[], 1.0),
        (Source::Key, &[], 21.0 / 48.0),
        (Source::Pressure, &[0xD0, 127], 1.0),
        (Source::Slide, &[0xB0, 74, 0], -1.0),
        (Source::Wheel, &[0xB0, 1, 127], 1.0),
        (Source::Breath, &[0xB0, 2, 127], 1.0),
        (Source::Expression, &[0xB0, 11, 64], -63.0 / 127.0),
    ];
    for (source, message, value) in moves {
        let mut player = routed(source, "wheel.vibrato=0");
        player.listen(0.05);
        player.engine.midi(message);
        assert_settles_on(&mut player, 81.0 + 6.0 * value);
    }
    let mut player = routed(Source::Macro3, "");
    assert_settles_on(&mut player, 81.0);
    player.set("macro.3", "0.5");
    assert_settles_on(&mut player, 84.0);
    assert_eq!(player.engine.patch().get(PITCH), 0.0);
}

#[test]
fn lfos_run_free_or_on_the_hosts_beat() {
    let times_s = [0.125, 0.25, 0.625, 1.25];
    assert_close(
        trace(&mut routed(Source::Lfo1, "lfo1.rate=1"), times_s),
        [0.707, 1.0, -0.707, 1.0],
    );
    let mut synced = routed(Source::Lfo2, "lfo2.sync=1/2 lfo2.shape=saw");
    synced.engine.set_transport(60.0, Some(6.5));
    assert_close(trace(&mut synced, times_s), [0.375, 0.25, -0.125, -0.75]);
    let mut own = routed(
        Source::Lfo2,
        "lfo2.sync=1/4 lfo2.shape=triangle lfo2.retrigger=on",
    );
    own.engine.set_transport(60.0, Some(6.5));
    assert_close(trace(&mut own, times_s), [0.5, 1.0, -0.5, 1.0]);
}

#[test]
fn an_envelope_has_its_four_stages() {
    let shape = "envelope1.attack=0.4 envelope1.decay=0.46 envelope1.sustain=0.5 envelope1.release=0.92 object.damper=0";
    let mut player = routed(Source::Envelope1, shape);
    assert_close(
        trace(&mut player, [0.2, 0.5, 1.2]),
        [0.5, 0.5 + 0.5 / std::f32::consts::E, 0.5],
    );
    player.lift(81);
    assert_close(
        trace(&mut player, [0.2, 1.0]),
        [0.5 / std::f32::consts::E, 0.0],
    );
}

#[test]
fn each_note_draws_its_own_random_value_and_keeps_it() {
    let mut player = routed(Source::Random, "");
    let draws = [(); 6].map(|()| {
        player.engine.midi(&[0xB0, 120, 0]);
        player.press(81, 127);
        let [early, late] = trace(&mut player, [0.05, 0.2]);
        assert!((early - late).abs() < 0.01);
        late
    });
    assert!(
        draws.iter().any(|&draw| draw > 0.1) && draws.iter().any(|&draw| draw < -0.1),
        "{draws:?}"
    );
}

#[test]
fn routes_at_rest_change_nothing_and_new_ones_make_no_click() {
    let (mut plain, mut resting) = (sine(""), routed(Source::Pressure, ""));
    let before = plain.note(81, 127, 0.2);
    assert!(resting.listen(0.2) == before);
    let mut assets = Assets::default();
    assets.routes = vec![Route::new(Source::Velocity, Param::named("level"), -0.02); Route::MOST];
    drop(plain.engine.swap_assets(Box::new(assets)));
    let after = plain.listen(0.1);
    assert!(peak(&after[2400..]) < 0.03 * peak(&before));
    assert!(sharpest(&[&before[9000..], &after].concat()) < 2.0 * sharpest(&before[4800..]));
}

/// The keys of the first steps of a pattern on C, E and G, at two steps a second; 0 for a rest.
fn steps(pattern: &str, method: Option<&str>, count: usize) -> Vec<u8> {
    let (mut player, mut assets) = (
        sine(&format!("arp.sync=1/4 arp.gate=0.3 {pattern}")),
        Assets::default(),
    );
    assets.method = method.map(|method| method.parse().unwrap());
    drop(player.engine.swap_assets(Box::new(assets)));
    [64, 60, 67]
        .into_iter()
        .for_each(|key| player.press(key, 100));
    let step = |_| {
        player.listen(0.03);
        let loud = peak(&player.listen(0.02)) > 1e-3;
        let key = pitch(&mut player, 0.1).round() as u8;
        player.listen(0.35);
        key * u8::from(loud)
    };
    (0..count).map(step).collect()
}

#[test]
fn patterns_play_the_held_keys_in_their_order() {
    assert_eq!(
        steps("arp.pattern=up arp.octaves=2", None, 7),
        [60, 64, 67, 72, 76, 79, 60]
    );
    assert_eq!(steps("arp.pattern=down", None, 4), [67, 64, 60, 67]);
    assert_eq!(
        steps("arp.pattern=up-down", None, 6),
        [60, 64, 67, 64, 60, 64]
    );
    let mut random = steps("arp.pattern=random", None, 16);
    random.sort();
    random.dedup();
    assert_eq!(random, [60, 64, 67]);
    // Rounds at both strokes, the handstroke's gap, then 132 and 312.
    assert_eq!(
        steps("arp.pattern=changes", Some("1.3"), 14),
        [67, 64, 60, 67, 64, 60, 0, 67, 60, 64, 60, 67, 64, 0]
    );
}

/// The samples at which a voice was added or struck again.
fn onsets(player: &mut Player, samples: usize) -> Vec<usize> {
    let mut voices = 0;
    let grows = |_: &usize| {
        player.engine.process(&mut [0.0], &mut [0.0]);
        let now = player.engine.active_voices();
        std::mem::replace(&mut voices, now) < now
    };
    (0..samples).filter(grows).collect()
}

#[test]
fn steps_fall_on_the_hosts_grid_to_the_sample() {
    let mut player = sine("arp.pattern=up arp.sync=1/8 arp.swing=0.5 object.damper=0");
    player.engine.set_transport(100.0, Some(3.9));
    [60, 62, 64, 65]
        .into_iter()
        .for_each(|key| player.press(key, 100));
    assert_eq!(onsets(&mut player, 50_000), [2880, 20_880, 31_680, 49_680]);
}

#[test]
fn a_strum_spreads_the_chord_and_its_notes_end_with_the_keys() {
    let mut player = sine("arp.pattern=strum arp.sync=1/2 arp.strum=20");
    player.engine.set_transport(120.0, Some(0.0));
    let notes = [60, 64, 67].map(|key| Note::new(0, key).with_id(Some(key.into())));
    notes
        .iter()
        .for_each(|&note| player.engine.note_on(note, 0.8));
    assert_eq!(onsets(&mut player, 4000), [0, 960, 1920]);
    player.listen(2.5);
    assert_eq!(player.engine.take_ended(), None);
    player.engine.let_go();
    player.listen(2.0);
    let mut ended: Vec<_> = std::iter::from_fn(|| player.engine.take_ended()).collect();
    ended.sort_by_key(|note| note.key);
    assert!(ended == notes && player.engine.is_silent());
}
