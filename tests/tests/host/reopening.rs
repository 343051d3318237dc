//! A project sounds as it did, after a restart of processing and after it is saved and reopened.

use crate::daw::*;
use crate::support::*;
use antinode_dsp::Param;
use antinode_meter::{db, rms};
use antinode_tests::{Bus, Event, Score};

in_both_formats!(
    a_host_that_resends_every_parameter_reopens_the_same_sound,
    what_midi_has_set_up_outlasts_a_restart_in_mid_song,
    a_learned_controllers_value_outlasts_a_restart_and_is_saved,
    a_knob_that_is_set_takes_over_from_its_learned_controller,
    the_tail_lasts_as_long_as_a_bell_rings,
);

const LEARNED: &str = "format = 1\nlearned = [{ controller = 21, to = 'pitch' }]
    parameters = { exciter = 'reed', resonator = 'tube', room.mix = 0 }";
const PITCH: Param = Param::named("pitch");
const TURN: Event = Event::Midi([0xB0, 21, 72]);

fn a_host_that_resends_every_parameter_reopens_the_same_sound<D: Daw>() {
    for name in ["Marimba", "Clarinet"] {
        let mut first = D::playing(&preset(name, &[]));
        let (played, state, values) = (first.hear(&one_note()), first.state(), first.values());
        let mut second = D::insert(INSTRUMENT);
        second.set_state(&state);
        let reopened = second.play_resending(&values, &one_note());
        assert!(is_audible(&played[0]));
        assert_eq!(first_difference(&played, &reopened), None, "{name}");
    }
}

/// Each way of stopping, in turn.
fn restarted<D: Daw>(mut daw: D, check: impl Fn(&mut D)) -> D {
    check(&mut daw);
    daw.restart_processing();
    check(&mut daw);
    let mut daw = daw.reactivate(&[Bus::Fed], |_| 0.0);
    check(&mut daw);
    daw
}

fn what_midi_has_set_up_outlasts_a_restart_in_mid_song<D: Daw>() {
    const UP_THREE: &[u8] = &[0xF0, 0x7F, 0x7F, 0x04, 0x04, 0x00, 67, 0xF7];
    let mut daw = D::playing(&dry("Clarinet"));
    let setup = Score::new(0.1).with(0.0, Event::SysEx(UP_THREE));
    daw.hear(&with_rpn(
        with_rpn(setup, 0.01, 0, 6, &[15]),
        0.02,
        1,
        0,
        &[8],
    ));
    // The range that the second channel was given is the whole zone's.
    let bent = (Score::new(1.0).with(0.0, Event::Midi([0xE2, 0, 96])))
        .with(0.0, Event::Midi([0x92, 55, 100]));
    restarted(daw, |daw| {
        assert_pitch(span(&daw.hear(&bent)[0], 0.5, 1.0), RATE_HZ, 62.0)
    });
}

fn assert_turned<D: Daw>(daw: &mut D) {
    let [left, _] = daw.hear(&one_note());
    assert_pitch(
        span(&left, 0.4, 0.9),
        RATE_HZ,
        60.0 + PITCH.value_at(72.0 / 127.0),
    );
}

fn a_learned_controllers_value_outlasts_a_restart_and_is_saved<D: Daw>() {
    let mut daw = D::playing(&read(LEARNED));
    daw.hear(&Score::new(0.1).with(0.0, TURN));
    let mut first = restarted(daw, assert_turned);
    let (state, mut second) = (first.state(), D::insert(INSTRUMENT));
    second.set_state(&state);
    assert_eq!(second.state(), state);
    first.restart_processing();
    let [played, bounced] = [&mut first, &mut second].map(|daw| daw.hear(&one_note()));
    assert_eq!(first_difference(&played, &bounced), None);

    first.set_state(&state_of(&read(LEARNED)));
    first.restart_processing();
    assert_pitch(span(&first.hear(&one_note())[0], 0.4, 0.9), RATE_HZ, 60.0);
}

fn a_knob_that_is_set_takes_over_from_its_learned_controller<D: Daw>() {
    let mut first = D::playing(&read(LEARNED));
    first.hear(&(Score::new(0.1).with(0.0, TURN)).with(0.05, Event::Set(PITCH, -2.0)));
    let mut second = D::insert(INSTRUMENT);
    second.set_state(&first.state());
    assert_pitch(span(&second.hear(&one_note())[0], 0.4, 0.9), RATE_HZ, 58.0);
}

fn the_tail_lasts_as_long_as_a_bell_rings<D: Daw>() {
    let mut daw = D::playing(&preset("Church Bell", &[])).reactivate(&[], |_| 0.0);
    // A host may ask before it has processed anything.
    let tail_s = daw.tail_s();
    assert!((10.0..120.0).contains(&tail_s), "{tail_s}");
    let [left, _] = daw.hear(&Score::new(tail_s + 1.0).note(0.0, 0.1, 60, 127));
    let fall_db = db(rms(span(&left, 0.0, 0.5))) - db(rms(span(&left, tail_s + 0.1, tail_s + 0.6)));
    assert!(fall_db > 55.0, "{fall_db} dB down after {tail_s} s");
}

#[test]
fn midis_setup_and_learned_values_outlast_a_change_of_rate() {
    let mut host = Host::with(&read(LEARNED));
    host.play(&with_rpn(Score::new(0.1).with(0.0, TURN), 0.0, 0, 2, &[61]));
    let Host { player, mut plugin } = host;
    drop(player);
    let [left, _] = (plugin.activate(44_100.0, 512).unwrap().render(&one_note())).unwrap();
    assert_pitch(
        &left[20_000..39_000],
        44_100.0,
        57.0 + PITCH.value_at(72.0 / 127.0),
    );
}

#[test]
fn a_song_that_starts_in_silence_plays_alike_and_keeps_the_controllers() {
    let bend = Event::Midi([0xE0, 0, 96]);
    let [mut used, mut fresh] = [(); 2].map(|()| Host::with(&dry("Violin")));
    used.play(&Score::new(15.0).with(0.0, bend).note(0.0, 0.5, 67, 100));
    fresh.play(&Score::new(0.1).with(0.0, bend));
    let [again, first] = [&mut used, &mut fresh].map(|host| {
        host.player.tempo_bpm = Some(120.0);
        host.play(&one_note())
    });
    assert_eq!(first_difference(&again, &first), None);
    assert_pitch(span(&again[0], 0.4, 0.9), RATE_HZ, 61.0);

    // A note that is held as the transport starts goes on.
    let mut held = Host::with(&dry("Violin"));
    held.play(&Score::new(0.5).with(0.0, Event::On(60, 1, 0.8)));
    held.player.tempo_bpm = Some(120.0);
    assert!(is_audible(span(&held.play(&Score::new(1.0))[0], 0.5, 1.0)));
}
