//! Scales, key maps, and tuning by MIDI.

use antinode_dsp::{Assets, Keymap, Param, Scale};
use antinode_files::{Error, Preset, Song, scala};
use antinode_meter::{Tone, cents_off, db, peak, rms};
use antinode_sounds::*;

const SCALE: &str =
    "! just.scl\n!\nCinq degrés\n 5\n!\n 9/8 a tone\n 386.31371\n 3 / 2\n 1000.\n 2\n";
const KEYMAP: &str = "! size\n6\n0\n100\n60\n61\n300.0\n5\n! keys\n0\n1\nx\n2\n4\n";

fn tuned(scale: Option<Scale>, keymap: Option<Keymap>) -> Box<Assets> {
    let mut preset = Preset::default();
    (preset.assets.tuning.scale, preset.assets.tuning.keymap) = (scale, keymap);
    let saved = Preset::from_bytes(preset.to_text().as_bytes()).unwrap();
    assert_eq!(saved, preset);
    Box::new(saved.assets)
}

fn number_of(hz: f32) -> f32 {
    69.0 + 12.0 * (hz / 440.0).log2()
}

#[test]
fn a_scale_and_a_map_give_the_pitches_worked_out_by_hand() {
    let (scale, keymap) = (
        read_as("tuning", SCALE.as_bytes(), scala::load_scale).ok(),
        read_as("tuning", KEYMAP.as_bytes(), scala::load_keymap).ok(),
    );
    let (c, base) = (261.6256, 300.0 * 8.0 / 9.0);
    let plain = [
        (60, c),
        (61, c * 9.0 / 8.0),
        (62, c * 1.25),
        (65, c * 2.0),
        (58, c * 0.75),
    ];
    let mapped = [
        (61, 300.0),
        (60, base),
        (63, base * 1.25),
        (67, 600.0),
        (57, base * 0.625),
        (105, 3520.0),
    ];
    let mut player = sine("");
    for (keymap, pitches) in [(None, &plain[..]), (keymap, &mapped)] {
        drop(player.engine.swap_assets(tuned(scale.clone(), keymap)));
        for &(key, hz) in pitches {
            player.note(key, 100, 0.0);
            assert_settles_on(&mut player, number_of(hz));
        }
    }
    assert_eq!(
        [62, 65].map(|key| peak(&player.note(key, 100, 0.1))),
        [0.0; 2]
    );
}

/// The pitch of a key by a direct reading of the two files' definitions.
fn defined_pitch(scale: &Scale, map: &Keymap, key: i32) -> Option<f64> {
    let size = scale.cents.len() as i32;
    let degree = |degree: i32| {
        let step = [&[0.0], &scale.cents[..]].concat()[degree.rem_euclid(size) as usize];
        step + f64::from(degree.div_euclid(size)) * scale.cents[size as usize - 1]
    };
    let cents = |key: i32| match map.pattern.len() as i32 {
        0 => Some(degree(key - map.middle_key)),
        keys => {
            let repeats = f64::from((key - map.middle_key).div_euclid(keys));
            Some(
                degree(map.pattern[(key - map.middle_key).rem_euclid(keys) as usize]?)
                    + repeats * degree(map.octave_degree),
            )
        }
    };
    Some(
        f64::from(number_of(map.reference_hz as f32))
            + (cents(key)? - cents(map.reference_key)?) / 100.0,
    )
}

#[test]
#[cfg_attr(not(reference_data), ignore = "no reference data")]
fn every_reference_tuning_plays_within_a_cent_however_it_is_saved() {
    let mut player = sine("");
    for path in reference_files("tunings") {
        let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).replace("\r\n", "\n");
        let variants = [
            format!("\u{feff}{text}").into_bytes(),
            [b"! \xE9t\xE9\n", text.as_bytes()].concat(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
        ];
        let (scale, keymap) = if path.extension().unwrap() == "scl" {
            let scale = scala::load_scale(&path).unwrap();
            variants.iter().for_each(|bytes| {
                assert_eq!(read_as("tuning", bytes, scala::load_scale).unwrap(), scale)
            });
            (scale, Keymap::default())
        } else {
            let keymap = scala::load_keymap(&path).unwrap();
            variants.iter().for_each(|bytes| {
                assert_eq!(
                    read_as("tuning", bytes, scala::load_keymap).unwrap(),
                    keymap
                )
            });
            (
                scala::load_scale(&path.with_file_name("31edo2.scl")).unwrap(),
                keymap,
            )
        };
        drop(
            player
                .engine
                .swap_assets(tuned(Some(scale.clone()), Some(keymap.clone()))),
        );
        for key in (52..74).step_by(3) {
            player.note(key, 100, 0.0);
            match defined_pitch(&scale, &keymap, key.into()) {
                Some(expected) => assert_settles_on(&mut player, expected as f32),
                None => assert_eq!(peak(&player.listen(0.1)), 0.0),
            }
        }
    }
}

#[test]
fn a_broken_file_names_its_line() {
    let scales = [
        ("386.31371", "386,3", 7),
        ("9/8", "9/0", 6),
        ("9/8", "-9/8", 6),
        (" 5\n", " five\n", 4),
        (" 5\n", " 6\n", 10),
    ];
    for (right, wrong, line) in scales {
        let error = read_as(
            "tuning",
            SCALE.replace(right, wrong).as_bytes(),
            scala::load_scale,
        )
        .unwrap_err();
        assert!(
            error.to_string().contains(&format!("line {line}: ")),
            "{error}"
        );
    }
    for (right, wrong, line) in [("300.0", "0", 7), ("x", "y", 12), ("61", "62", 6)] {
        let error = read_as(
            "tuning",
            KEYMAP.replace(right, wrong).as_bytes(),
            scala::load_keymap,
        )
        .unwrap_err();
        assert!(
            error.to_string().contains(&format!("line {line}: ")),
            "{error}"
        );
    }
}

#[test]
fn whatever_follows_a_pitch_is_a_remark() {
    for pitch in ["701.955", "3/2", "3 / 2"] {
        for remark in [
            ";fifth", ", G", ",G", "fifth", "-fifth", "(G)", "\t5", "#2", "=G",
        ] {
            let text = format!("Fifths\n2\n{pitch}{remark}\n2{remark}\n");
            let scale = read_as("tuning", text.as_bytes(), scala::load_scale);
            let cents = scale.unwrap_or_else(|error| panic!("{error}")).cents;
            assert!(
                (cents[0] - 701.955).abs() < 1e-3 && cents[1] == 1200.0,
                "{text}"
            );
        }
    }
}

const ABLETON: &str = "! Five\nFive steps\n5\n240.\n480.\n720.\n960.\n2/1\n! @ABL NOTE_NAMES a b c d e\n! @ABL REFERENCE_PITCH 3 2 432\n";

#[test]
fn an_ableton_scale_pins_its_degree_and_puts_the_nearest_step_on_middle_c() {
    let read = |text: &str| read_as("five.ascl", text.as_bytes(), scala::load_tuning);
    let (tuning, mut player) = (read(ABLETON).unwrap(), sine(""));
    drop(
        player
            .engine
            .swap_assets(tuned(tuning.scale, tuning.keymap)),
    );
    // Four steps under 432 Hz lie 248 Hz, and three 285.
    for (key, hz) in [(64, 432.0), (59, 216.0)] {
        player.note(key, 100, 0.0);
        assert_settles_on(&mut player, number_of(hz));
    }
    assert_eq!(read(SCALE).unwrap().keymap, None);
    let error = read(&ABLETON.replace("3 2 432", "3 5 432")).unwrap_err();
    assert!(error.to_string().contains("line 10: "), "{error}");
    fuzz(ABLETON.as_bytes(), 1500, |bytes| {
        read_as("tuning", bytes, scala::load_tuning).map(|read| tuned(read.scale, read.keymap))
    });
}

#[test]
fn damaged_tunings_are_refused_or_play() {
    let mut player = sine("");
    let mut play = |assets| {
        drop(player.engine.swap_assets(assets));
        assert!(peak(&player.note(64, 100, 0.002)).is_finite());
    };
    fuzz(SCALE.as_bytes(), 1500, |bytes| {
        read_as("tuning", bytes, scala::load_scale).map(|scale| play(tuned(Some(scale), None)))
    });
    fuzz(KEYMAP.as_bytes(), 1500, |bytes| {
        read_as("tuning", bytes, scala::load_keymap).map(|keymap| play(tuned(None, Some(keymap))))
    });
}

#[test]
fn every_resonator_follows_a_new_tuning_under_a_sounding_note() {
    let wide = Scale {
        description: String::new(),
        cents: vec![137.0],
    };
    for resonator in Param::named("resonator").choices() {
        let settings = format!(
            "exciter=pluck resonator={resonator} shape=string material=1 strike.position=0.3"
        );
        let exciter = if ["tube", "tract"].contains(resonator) {
            "exciter=reed"
        } else {
            ""
        };
        let mut player = Player::new(&preset("", &format!("{settings} {exciter}")), RATE_HZ);
        player.note(62, 100, 0.1);
        drop(player.engine.swap_assets(tuned(Some(wide.clone()), None)));
        player.listen(0.3);
        let off = cents_off(&player.listen(1.0), RATE_HZ, 62.74, Tone::Ringing);
        assert!(
            off.is_some_and(|cents| cents.abs() < 1.0),
            "{resonator}: {off:?}"
        );
    }
}

#[test]
fn a_master_tuning_overrides_the_scale_while_it_is_followed() {
    let mut player = sine("tuning.reference=415");
    player.note(69, 100, 0.1);
    player.engine.set_master_tuning(Some(&[Some(71.5); 128]));
    assert_settles_on(&mut player, 71.5);
    player.set("tuning.mts", "off");
    assert_settles_on(&mut player, number_of(415.0));
}

#[test]
fn very_low_and_very_high_tunings_stay_finite_on_every_resonator() {
    let mut player = sine("");
    for resonator in Param::named("resonator").choices() {
        for exciter in Param::named("exciter").choices() {
            player.load(&preset(
                "",
                &format!("exciter={exciter} resonator={resonator}"),
            ));
            drop(player.engine.swap_assets(tuned(
                Some(Scale {
                    description: String::new(),
                    cents: vec![9000.0],
                }),
                None,
            )));
            [0, 59, 61, 127]
                .into_iter()
                .for_each(|key| player.press(key, 127));
            assert!(
                peak(&player.listen(0.15)) < 16.0,
                "{exciter} on {resonator}"
            );
        }
    }
}

/// Plays a conformance file on a sine, and calls `measure` at each of the times.
fn sample<T>(
    name: &str,
    times_s: impl IntoIterator<Item = f64>,
    mut measure: impl FnMut(&mut Player) -> T,
) -> Vec<T> {
    let path = reference_files("midi/conformance")
        .into_iter()
        .find(|path| path.ends_with(format!("test-{name}.mid")))
        .unwrap();
    let (song, mut player) = (Song::load(&path).unwrap(), sine(""));
    let at = |time_s: f64| {
        let mut now_s = 0.0;
        player.engine.reset();
        let mut run_to = |player: &mut Player, to_s: f64| {
            player.listen((to_s - std::mem::replace(&mut now_s, to_s)) as f32)
        };
        let played = song.play(|cue| {
            if cue.seconds <= time_s {
                run_to(&mut player, cue.seconds);
                player.engine.midi(cue.message);
            }
            Ok::<_, Error>(())
        });
        played.unwrap();
        run_to(&mut player, time_s);
        measure(&mut player)
    };
    times_s.into_iter().map(at).collect()
}

#[test]
#[cfg_attr(not(reference_data), ignore = "no reference data")]
fn the_tuning_files_play_the_scales_that_their_texts_name() {
    let major = [60.0, 62.0, 64.0, 65.0, 67.0, 69.0, 71.0, 72.0];
    let scales: [(&str, &[f32]); 4] = [
        (
            "rpn-00-01-fine-tuning",
            &[64.0, 64.5, 65.0, 65.5, 66.0, 66.5],
        ),
        ("rpn-00-02-coarse-tuning", &major),
        ("sysex-7f-04-04-master-coarse-tuning", &major),
        (
            "sysex-7f-04-03-master-fine-tuning",
            &[59.0, 59.5, 60.0, 60.5, 61.0],
        ),
    ];
    for (name, pitches) in scales {
        let times_s = (0..pitches.len()).map(|note| 0.25 + 0.5 * note as f64);
        for (heard, expected) in sample(name, times_s, |player| pitch(player, 0.2))
            .iter()
            .zip(pitches)
        {
            assert!(
                (heard - expected).abs() < 0.01,
                "{name}: {heard}, not {expected}"
            );
        }
    }
}

#[test]
#[cfg_attr(not(reference_data), ignore = "no reference data")]
fn the_bend_range_file_bends_as_far_as_midi_says() {
    let full_bend = |player: &mut Player| {
        player.engine.midi(&[0xE0, 0, 0]);
        player.listen(0.15);
        60.0 - pitch(player, 0.5)
    };
    let ranges = sample(
        "rpn-00-00-pitch-bend-range",
        (0..5).map(|note| 0.1 + 6.0 * f64::from(note)),
        full_bend,
    );
    // Its text takes a fine byte of 64 for half a semitone, but MIDI 1.0 counts cents.
    for (heard, expected) in ranges.iter().zip([2.0, 0.64, 12.0, 24.0, 36.0]) {
        assert!((heard - expected).abs() < 0.01, "{heard}, not {expected}");
    }
}

#[test]
#[cfg_attr(not(reference_data), ignore = "no reference data")]
fn the_pedal_and_portamento_files_do_what_their_texts_say() {
    let levels = sample("control-40-damper", [2.7, 7.2], |player| {
        db(rms(&player.listen(0.1)))
    });
    assert!(levels[1] > levels[0] + 30.0, "{levels:?}");
    // The second note of each run, where the portamento is first off and then on.
    let on_its_key = |player: &mut Player| {
        antinode_meter::Spectrum::of(&player.listen(0.06), RATE_HZ)
            .peak_near(329.6, 20.0)
            .1
    };
    let levels = sample("control-41-portamento", [0.505, 5.005, 5.3], on_its_key);
    assert!(
        levels[1] < 0.3 * levels[0] && levels[2] > 0.7 * levels[0],
        "{levels:?}"
    );
    let slide = sample(
        "control-54-portamento-control",
        [0.01, 0.23, 1.0],
        |player| pitch(player, 0.06),
    );
    assert!(
        slide[0] < 49.0 && (52.0..56.0).contains(&slide[1]) && (slide[2] - 60.0).abs() < 0.02,
        "{slide:?}"
    );
}
