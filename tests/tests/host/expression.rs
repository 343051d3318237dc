//! What CLAP offers beyond MIDI: numbered notes, their expressions and modulation, and the clock.

use crate::support::*;
use antinode_dsp::Param;
use antinode_meter::{db, rms};
use antinode_tests::{Event, Report, Score};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::voice_info::{PluginVoiceInfo, VoiceInfoFlags};
use clack_host::events::event_types::NoteExpressionType as Kind;

const POSITION: Param = Param::named("strike.position");

fn held(events: &[Event]) -> Score {
    let add = |score: Score, event: &Event| score.with(0.0, *event);
    events.iter().fold(Score::new(1.0), add)
}

#[test]
fn a_tuning_expression_moves_only_its_own_note() {
    let score = held(&[Event::On(60, 1, 0.8), Event::On(60, 2, 0.8)]);
    let score = score.with(0.2, Event::Express(2, Kind::Tuning, 3.5));
    let [left, _] = Host::with(&dry("Clarinet")).play(&score);
    assert_pitch(span(&left, 0.5, 1.0), RATE_HZ, 60.0);
    assert_pitch(span(&left, 0.5, 1.0), RATE_HZ, 63.5);
}

#[test]
fn every_expression_is_heard() {
    let text = "format = 1\nroutes = [{ from = 'slide', to = 'level', amount = 0.1 }]
        parameters = { exciter = 'bow', room.mix = 0 }";
    let levels_db = |events: &[Event]| {
        let score = held(&[&[Event::On(60, 7, 0.6)], events].concat());
        let audio = Host::with(&read(text)).play(&score);
        (
            audio.each_ref().map(|side| db(rms(span(side, 0.5, 1.0)))),
            audio,
        )
    };
    let ([plain, _], steady) = levels_db(&[]);
    let moved = |kind, value| levels_db(&[Event::Express(7, kind, value)]);
    assert!((moved(Kind::Volume, 0.5).0[0] - plain + 6.02).abs() < 0.1);
    let [left, right] = moved(Kind::Pan, 1.0).0;
    assert!(right > left + 12.0);
    assert!(moved(Kind::Brightness, 1.0).0[0] > plain + 3.0);
    assert!(moved(Kind::Expression, 0.2).0[0] < plain - 3.0);
    assert!(moved(Kind::Pressure, 1.0).0[0] > plain + 1.0);
    assert!(first_difference(&moved(Kind::Vibrato, 1.0).1, &steady).is_some());
}

/// A string that is plucked in the middle has no second harmonic.
fn is_plucked_in_the_middle(samples: &[f32], key: f32) -> bool {
    level_db(samples, key + 12.0) < level_db(samples, key) - 20.0
}

#[test]
fn modulation_reaches_one_note_or_all_and_is_not_saved() {
    let string = read("format = 1\nparameters = { strike.position = 0.2, room.mix = 0 }");
    let notes = [Event::On(57, 1, 0.8), Event::On(62, 2, 0.8)];
    let [one, all] = [Some(2), None].map(|note| Event::Modulate(POSITION, note, 0.3));
    for (events, expected) in [
        (&[one][..], [false, true]),
        (&[all], [true, true]),
        // A note's own amount replaces the common one.
        (&[all, one], [true, true]),
        (
            &[all, Event::Modulate(POSITION, Some(1), 0.0)],
            [false, true],
        ),
    ] {
        let mut host = Host::with(&string);
        let state = host.plugin.save().unwrap();
        let [left, _] = host.play(&held(&[&notes, events].concat()));
        let heard = [57.0, 62.0].map(|key| is_plucked_in_the_middle(&left, key));
        assert_eq!(heard, expected, "{events:?}");
        assert_eq!(host.plugin.save().unwrap(), state);
    }
}

#[test]
fn each_note_ends_once_whether_released_or_stolen() {
    let mut host = Host::with(&preset("Clarinet", &[("polyphony", "4")]));
    let score = (0..12).fold(Score::new(8.0), |score, id| {
        let (key, start_s) = (55 + id as u8 % 7, f64::from(id) * 0.02);
        let score = score.with(start_s, Event::On(key, id, 0.7));
        score.with(0.5, Event::Off(key, id))
    });
    host.play(&score.with(1.0, Event::On(72, 99, 0.7)));
    let ended = host.player.reports.iter().map(|report| match report {
        Report::NoteEnd(id) => *id,
        other => panic!("{other:?}"),
    });
    let mut ended: Vec<u32> = ended.collect();
    ended.sort();
    assert_eq!(ended, Vec::from_iter(0..12));
}

#[test]
fn the_host_learns_the_polyphony_and_the_tail() {
    let mut host = Host::with(&preset(
        "Marimba",
        &[("polyphony", "5"), ("room.mix", "0.5")],
    ));
    let [left, _] = host.play(&Score::new(30.0).note(0.0, 0.1, 96, 127));
    let (voices, handle) = host.plugin.extension::<PluginVoiceInfo>().unwrap();
    let voices = voices.get(&handle).unwrap();
    assert_eq!((voices.voice_count, voices.voice_capacity), (5, 64));
    assert!(
        voices
            .flags
            .contains(VoiceInfoFlags::SUPPORTS_OVERLAPPING_NOTES)
    );

    // The note is over within a second, and then only the room rings.
    let tail_s = host.player.tail_s().unwrap();
    assert!((0.5..28.0).contains(&tail_s), "{tail_s}");
    assert!(db(rms(span(&left, 1.0 + tail_s, 30.0))) < -90.0);
    host.plugin.take_tail_change();
    host.plugin.load(&dry("Marimba")).unwrap();
    host.play(&Score::new(0.1));
    assert!(host.plugin.take_tail_change());
    assert!(host.player.tail_s().unwrap() < tail_s);
}

#[test]
fn controller_pages_start_with_the_physical_controls_and_hold_every_parameter() {
    let mut host = Host::new();
    let (remote, handle) = host.plugin.extension::<PluginRemoteControls>().unwrap();
    let mut buffer = RemoteControlsPageBuffer::new();
    let page = |index| remote.get(&handle, index, &mut buffer).unwrap().param_ids;
    let pages: Vec<_> = (0..remote.count(&handle)).map(page).collect();
    let first =
        "bow.pressure strike.position reed.stiffness material macro.1 macro.2 macro.3 macro.4";
    let id = |param| Some(host.plugin.id(param));
    let first = first.split(' ').map(|name| id(Param::named(name)));
    assert_eq!(pages[0][..], first.collect::<Vec<_>>());
    assert!(Param::all().all(|param| pages[1..].as_flattened().contains(&id(param))));
}

#[test]
fn an_arpeggio_keeps_to_the_hosts_tempo_and_bar() {
    let arpeggio = read(
        "format = 1\n[parameters]\nexciter = 'mallet'\nresonator = 'modal'\nmaterial = 0
        room.mix = 0\narp = { pattern = 'up', sync = '1/4' }",
    );
    let mut host = Host::with(&arpeggio);
    (host.player.tempo_bpm, host.player.beats) = (Some(90.0), 7.5);
    let [left, _] = host.play(&Score::new(3.0).note(0.0, 3.0, 72, 100));
    for beat in [1.5, 2.5, 3.5] {
        let at_s = beat * 60.0 / 90.0;
        let [before, after] = [at_s - 0.01, at_s].map(|from| rms(span(&left, from, from + 0.01)));
        assert!(after > 10.0 * before, "{beat}: {before} then {after}");
    }
}

#[test]
fn system_exclusive_tuning_and_mpe_arrive() {
    const UP_THREE: &[u8] = &[0xF0, 0x7F, 0x7F, 0x04, 0x04, 0x00, 67, 0xF7];
    let messages = [
        Event::SysEx(&[0xF0; 500]),
        Event::SysEx(UP_THREE),
        Event::On(60, 1, 0.8),
    ];
    let [left, _] = Host::with(&dry("Clarinet")).play(&held(&messages));
    assert_pitch(span(&left, 0.5, 1.0), RATE_HZ, 63.0);

    let zone = Event::Set(Param::named("mpe.zone"), 1.0);
    let [bend, bent, plain] = [[0xE1, 0, 72], [0x91, 60, 100], [0x92, 60, 100]].map(Event::Midi);
    let [left, _] = Host::with(&dry("Clarinet")).play(&held(&[zone, bend, bent, plain]));
    assert_pitch(span(&left, 0.5, 1.0), RATE_HZ, 60.0);
    assert_pitch(span(&left, 0.5, 1.0), RATE_HZ, 66.0);
}
