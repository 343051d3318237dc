//! Wheels, pedals, MPE and legato.

use antinode_dsp::{Engine, Expression, Learned, Note, Notes, Param};
use antinode_files::factory;
use antinode_meter::{Tone, cents_off, db, key_hz, peak, rms};
use antinode_sounds::*;
use fastrand::Rng;

fn loudness_db(player: &mut Player, messages: &[&[u8]]) -> f32 {
    player.engine.reset();
    send(player, messages);
    player.press(60, 100);
    db(rms(&player.listen(0.8)[19_200..]))
}

#[test]
fn half_pedal_damps_by_degrees() {
    let mut player = strings("");
    let levels = [0, 64, 127].map(|depth| {
        player.note(48, 100, 0.1);
        send(&mut player, &[&[0xB0, 64, depth], &[0x80, 48, 0]]);
        db(rms(&player.listen(0.6)[24_000..]))
    });
    assert!(
        levels[0] + 10.0 < levels[1] && levels[1] + 6.0 < levels[2],
        "{levels:?}"
    );
}

#[test]
fn a_late_pedal_catches_a_note_that_still_rings() {
    let mut player = strings("");
    let levels = [0, 127].map(|depth| {
        player.note(48, 100, 0.1);
        player.lift(48);
        player.listen(0.04);
        player.engine.midi(&[0xB0, 64, depth]);
        db(rms(&player.listen(0.6)[24_000..]))
    });
    assert!(
        levels[1] > levels[0] + 40.0 && levels[1] > -60.0,
        "{levels:?}"
    );
}

#[test]
fn sostenuto_holds_only_the_keys_that_were_down() {
    let mut player = strings("");
    send(
        &mut player,
        &[
            &[0x90, 60, 100],
            &[0xB0, 66, 127],
            &[0x90, 65, 100],
            &[0xB0, 66, 120],
        ],
    );
    player.listen(0.1);
    send(&mut player, &[&[0x80, 60, 0], &[0x80, 65, 0]]);
    player.listen(0.5);
    assert_eq!(heard(&mut player, &[60, 65]), [60]);
    player.engine.midi(&[0xB0, 66, 0]);
    player.listen(2.0);
    assert!(player.engine.is_silent());
}

#[test]
fn level_controllers_act_on_struck_and_sustained_sounds_alike() {
    for name in ["Steel Guitar", "Violin", "Clarinet"] {
        let mut player = Player::new(&preset(name, ""), RATE_HZ);
        let plain = loudness_db(&mut player, &[]);
        for lower in [
            [0xB0, 7, 64],
            [0xB0, 11, 50],
            [0xB0, 2, 20],
            [0xB0, 67, 127],
        ] {
            assert!(
                loudness_db(&mut player, &[&lower]) < plain - 1.0,
                "{name} {lower:?}"
            );
        }
        assert!(loudness_db(&mut player, &[&[0xB0, 2, 50], &[0xB0, 2, 0]]) < plain - 90.0);
        let unblown = loudness_db(&mut player, &[&[0xB0, 2, 0]]);
        assert_eq!(unblown == plain, name == "Steel Guitar");
        assert_eq!(
            loudness_db(
                &mut player,
                &[&[0xB0, 11, 0], &[0xB0, 2, 9], &[0xB0, 121, 0]]
            ),
            plain
        );
    }
}

#[test]
fn pan_and_pressure_and_the_wheel_are_heard() {
    let mut player = sine("");
    send(&mut player, &[&[0xB0, 10, 0], &[0x90, 69, 100]]);
    let [left, right] = player.stereo(0.1);
    assert!(peak(&right) < 1e-4 * peak(&left));

    send(&mut player, &[&[0xB0, 1, 127]]);
    player.set("vibrato.drift", "0");
    let widest = (0..30)
        .map(|_| (pitch(&mut player, 0.02) - 69.0).abs())
        .fold(0.0, f32::max);
    assert!((widest - 0.35).abs() < 0.04, "{widest}");

    let mut violin = Player::new(&preset("Violin", ""), RATE_HZ);
    for pressure in [&[0xD0, 127][..], &[0xA0, 69, 127]] {
        let soft = rms(&violin.note(69, 30, 0.6)[14_400..]);
        violin.engine.midi(pressure);
        assert!(db(rms(&violin.listen(0.6)[14_400..]) / soft) > 4.0);
    }
}

#[test]
fn legato_changes_pitch_on_one_voice_and_returns_to_the_held_key() {
    for (name, settings) in [
        ("Violin", "polyphony=1"),
        ("Clarinet", "polyphony=1 glide.time=0.1"),
    ] {
        let mut player = Player::new(&preset(name, settings), RATE_HZ);
        let steady = rms(&player.note(64, 90, 0.6)[14_400..]);
        for (message, key) in [
            ([0x90, 67, 90], 67.0),
            ([0x90, 69, 90], 69.0),
            ([0x80, 67, 0], 69.0),
            ([0x80, 69, 0], 64.0),
        ] {
            player.engine.midi(&message);
            let sound = player.listen(1.0);
            assert_eq!(player.engine.active_voices(), 1);
            assert!(
                cents_off(&sound, RATE_HZ, key, Tone::Harmonic)
                    .unwrap()
                    .abs()
                    < 3.0,
                "{name} {key}"
            );
            assert!(
                sound.chunks(960).all(|part| rms(part) > 0.15 * steady),
                "{name} {key}"
            );
        }
    }
}

#[test]
fn a_glide_takes_its_time() {
    let mut player = sine("polyphony=1 glide.time=1");
    player.note(60, 100, 0.1);
    player.press(72, 100);
    player.listen(0.49);
    assert!((pitch(&mut player, 0.04) - 66.0).abs() < 0.2);
    player.listen(0.45);
    assert_settles_on(&mut player, 72.0);
}

#[test]
fn each_mpe_note_bends_alone_and_the_master_bends_and_holds_them_all() {
    let mut player = sine("mpe.zone=lower");
    send(
        &mut player,
        &[&[0xE1, 0, 72], &[0x91, 60, 100], &[0x92, 72, 100]],
    );
    assert_eq!(heard(&mut player, &[60, 66, 72, 78]), [66, 72]);
    send(
        &mut player,
        &[
            &[0xB0, 64, 127],
            &[0xE0, 0, 0],
            &[0x81, 60, 0],
            &[0x82, 72, 0],
        ],
    );
    // The channel is free for the next note, whose bend is not the released one's.
    send(&mut player, &[&[0xE1, 0, 30]]);
    player.listen(1.0);
    assert_eq!(heard(&mut player, &[64, 66, 70, 72]), [64, 70]);
    send(&mut player, &[&[0xB0, 64, 0]]);
    player.listen(3.0);
    assert!(player.engine.is_silent());
}

#[test]
fn a_controller_can_announce_its_zone_and_range() {
    let mut player = sine("");
    let zone: [&[u8]; 3] = [&[0xBF, 101, 0], &[0xBF, 100, 6], &[0xBF, 6, 4]];
    let range: [&[u8]; 3] = [&[0xBE, 101, 0], &[0xBE, 100, 0], &[0xBE, 6, 24]];
    send(
        &mut player,
        &[
            &zone[..],
            &range,
            &[&[0xEB, 0, 96], &[0xEF, 0, 96], &[0x9B, 60, 100]],
        ]
        .concat(),
    );
    assert_settles_on(&mut player, 73.0);
}

#[test]
fn switching_mpe_in_the_middle_of_a_bend_leaves_no_pitch_stuck() {
    for (from, to, bent) in [("lower", "off", 72.0), ("off", "lower", 60.5)] {
        let mut player = sine(&format!("mpe.zone={from}"));
        send(&mut player, &[&[0x91, 60, 100], &[0xE1, 0, 80]]);
        assert_settles_on(&mut player, bent);
        player.set("mpe.zone", to);
        assert_settles_on(&mut player, 60.0);
    }
}

#[test]
fn expressions_and_modulation_reach_only_the_note_that_they_name() {
    let mut player = sine("");
    let notes = [1, 2, 3].map(|id| Note::new(0, 60).with_id(Some(id)));
    notes
        .iter()
        .for_each(|&note| player.engine.note_on(note, 0.8));
    player
        .engine
        .express(notes[1].into(), Expression::Tuning, 3.0);
    player
        .engine
        .modulate(notes[2].into(), Param::named("pitch"), 0.25);
    assert_eq!(heard(&mut player, &[60, 63, 66, 69]), [60, 63, 66]);
    player.engine.choke(notes[1].into());
    player.listen(0.05);
    assert_eq!(
        [player.engine.take_ended(), player.engine.take_ended()],
        [Some(notes[1]), None]
    );
}

#[test]
fn a_learned_controller_turns_its_knob_until_the_knob_itself_moves() {
    let mut learned = preset("Marimba", "");
    let material = Param::named("material");
    learned.assets.learned.extend(Learned::new(7, material));
    let mut player = Player::new(&learned, RATE_HZ);
    let played = |player: &mut Player| {
        let mut patch = learned.patch.clone();
        assert!(peak(&player.listen(0.01)) > 1e-4);
        player.engine.applied(&mut patch);
        patch.get(material)
    };
    send(&mut player, &[&[0x90, 60, 100], &[0xB3, 7, 127]]);
    assert_eq!(
        (player.engine.take_moved_controller(), played(&mut player)),
        (Some(7), 1.0)
    );
    assert_eq!(player.engine.patch(), &learned.patch);
    player.set("material", "0.5");
    assert_eq!(played(&mut player), 0.5);
}

#[test]
fn keyswitches_choose_the_articulation_and_make_no_sound() {
    let mut player = Player::new(
        &preset("Violin", "keyswitch.articulations=off keyswitch.key=24"),
        RATE_HZ,
    );
    for (switch, same_as) in [
        (26, "exciter=pluck"),
        (27, "bow.tremolo=13"),
        (28, "string.harmonic=2"),
        (24, ""),
    ] {
        player.engine.reset();
        player.press(switch, 100);
        assert_eq!(peak(&player.listen(0.01)), 0.0);
        player.press(69, 100);
        assert!(
            player.listen(0.2)
                == Player::new(&preset("Violin", same_as), RATE_HZ).note(69, 100, 0.2),
            "{same_as}"
        );
    }
}

#[test]
fn the_velocity_curve_keeps_its_ends_and_bends_the_middle() {
    let levels = |settings| [64, 127].map(|velocity| rms(&sine(settings).note(60, velocity, 0.1)));
    let [plain, light, even] = ["", "velocity.curve=1", "velocity.range=0"].map(levels);
    assert!(light[0] > 1.2 * plain[0] && light[1] == plain[1] && even[0] == even[1]);
}

fn random_event(rng: &mut Rng, engine: &mut Engine, down: &mut Vec<Note>) {
    let note = Note::new(rng.u8(..3), rng.u8(58..64));
    let modes = [
        "polyphony",
        "arp.pattern",
        "mpe.zone",
        "glide.time",
        "exciter",
    ]
    .map(Param::named);
    match rng.u8(..10) {
        0..4 => {
            engine.note_on(note, rng.f32());
            down.push(note);
        }
        4..7 if !down.is_empty() => {
            engine.note_off(down.swap_remove(rng.usize(..down.len())).into())
        }
        7 => engine.midi(&[
            0xB0 | note.channel,
            [64, 66, 65, 126, 127, 121][rng.usize(..6)],
            rng.u8(..128),
        ]),
        8 => {
            let param = modes[rng.usize(..modes.len())];
            engine.set(param, param.value_at(rng.f32().powi(4)));
        }
        _ if rng.u8(..8) == 0 => engine.choke(Notes {
            key: Some(note.key),
            ..Notes::default()
        }),
        _ => {}
    }
}

#[test]
fn no_random_stream_of_events_leaves_a_note_hanging() {
    let mut player = Player::new(&preset("", ""), 22_050.0);
    for seed in 0..40 {
        player.load(&preset("", "exciter=bow resonator=string"));
        let (mut rng, mut down) = (Rng::with_seed(seed), Vec::new());
        for _ in 0..200 {
            random_event(&mut rng, &mut player.engine, &mut down);
            player.listen(rng.f32().powi(4) * 0.02 - 1e-4);
        }
        down.iter()
            .for_each(|&note| player.engine.note_off(note.into()));
        (0..3).for_each(|channel| {
            send(
                &mut player,
                &[&[0xB0 | channel, 64, 0], &[0xB0 | channel, 66, 0]],
            )
        });
        player.listen(3.0);
        assert!(player.engine.is_silent(), "seed {seed}");
    }
}

#[test]
fn changing_the_sound_during_a_note_makes_no_spike() {
    let mut player = Player::new(&preset("", ""), RATE_HZ);
    let (presets, mut spikes) = (factory::all(), Vec::new());
    for (index, first) in presets.iter().enumerate() {
        let key = first.info.lowest.midpoint(first.info.highest);
        let mut next = presets[(index * 7 + 3) % presets.len()].clone();
        // An arpeggiator would rightly start notes of its own on the held key.
        next.patch.set(Param::named("arp.pattern"), 0.0);
        player.load(first);
        let untouched = peak(&player.note(key, 100, 0.5));
        for change in ["exciter", "resonator", &next.info.name] {
            player.load(first);
            player.note(key, 100, 0.3);
            match Param::find(change) {
                Some(param) => player.engine.set(
                    param,
                    (first.patch.get(param) + 1.0) % (param.maximum() + 1.0),
                ),
                None => {
                    player.engine.load(&next.patch);
                    drop(player.engine.swap_assets(Box::new(next.assets.clone())));
                }
            }
            let after = peak(&player.listen(0.2));
            if after > 2.0 * untouched + 1e-3 {
                spikes.push((&first.info.name, change.to_owned(), db(after / untouched)));
            }
        }
    }
    assert!(spikes.is_empty(), "{spikes:?}");
}

#[test]
fn a_transposed_note_starts_in_tune() {
    let mut player = sine("");
    player.note(40, 100, 0.1);
    player.engine.choke(Notes::default());
    player.listen(0.02);
    player.set("tuning.transpose", "12");
    player.set("tuning.reference", "415");
    player.press(69, 100);
    player.listen(0.005);
    assert!((key_hz(pitch(&mut player, 0.03)) - 830.0).abs() < 0.5);
}
