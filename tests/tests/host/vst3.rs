//! What only the VST3 has to get right.

use crate::daw::*;
use crate::support::*;
use crate::vst3_host::{class, text};
use antinode_dsp::Param;
use antinode_meter::{db, rms};
use antinode_tests::{Event, Score};
use clack_host::events::event_types::NoteExpressionType as Kind;
use std::ffi::c_char;
use vst3::Steinberg::Vst::RestartFlags_::kParamTitlesChanged;

fn titles(daw: &Vst3) -> Vec<String> {
    let params = daw.plugin.params();
    params.iter().map(|info| text(&info.title)).collect()
}

#[test]
fn each_hidden_controller_reads_what_was_last_sent_or_else_its_default() {
    let mut daw = Vst3::playing(&dry("Marimba"));
    for info in daw.plugin.params().into_iter().skip(Param::all().len()) {
        assert_eq!(daw.plugin.value(info.id), info.defaultNormalizedValue);
    }
    daw.hear(&Score::new(0.01).with(0.0, Event::Midi([0xB3, 7, 100])));
    let volume = daw.plugin.value(daw.player.proxies[3][7]);
    assert_eq!(volume, f64::from(100.0f32 / 127.0));
}

#[test]
fn a_project_that_saved_every_controller_at_a_half_reopens_at_its_level() {
    // The song's own volume comes on the same sample, and must still count.
    let song = one_note().with(0.0, Event::Midi([0xB0, 7, 110]));
    for name in ["Marimba", "Violin"] {
        let [mut fresh, mut old] = [(); 2].map(|()| Vst3::playing(&preset(name, &[])));
        let halves = old.player.proxies.concat().into_iter().map(|id| (id, 0.5));
        let reopened = old.play_resending(&halves.collect(), &song);
        assert_eq!(
            first_difference(&reopened, &fresh.hear(&song)),
            None,
            "{name}"
        );
    }
}

#[test]
fn a_note_ons_tuning_is_played_and_an_expression_adds_to_it() {
    for id in [7, Event::NO_ID] {
        let mut daw = Vst3::playing(&dry("Clarinet"));
        daw.player.tuning_cents = -35.0;
        let score = Score::new(4.0).with(0.0, Event::On(60, id, 0.8));
        let score = score.with(0.8, Event::Express(7, Kind::Tuning, 2.0));
        let [left, _] = daw.hear(&score.with(1.5, Event::Off(60, id)));
        assert_pitch(span(&left, 0.3, 0.8), RATE_HZ, 59.65);
        assert_pitch(
            span(&left, 1.0, 1.5),
            RATE_HZ,
            if id == 7 { 61.65 } else { 59.65 },
        );
        assert!(!is_audible(span(&left, 3.5, 4.0)));
    }
}

#[test]
fn every_note_expression_sounds_as_in_the_clap() {
    let text = "format = 1\nroutes = [{ from = 'slide', to = 'level', amount = 0.1 }]
        parameters = { exciter = 'bow', room.mix = 0 }";
    let plain = Score::new(1.0).with(0.0, Event::On(60, 7, 0.6));
    let unmoved = Vst3::playing(&read(text)).hear(&plain);
    for (kind, value) in [
        (Kind::Volume, 0.5),
        (Kind::Pan, 0.75),
        (Kind::Tuning, 3.75),
        (Kind::Vibrato, 1.0),
        (Kind::Expression, 0.25),
        (Kind::Brightness, 1.0),
    ] {
        let score = plain.clone().with(0.1, Event::Express(7, kind, value));
        let vst3 = Vst3::playing(&read(text)).hear(&score);
        let clap = Host::playing(&read(text)).hear(&score);
        assert_eq!(first_difference(&vst3, &clap), None, "{kind:?}");
        let change: Vec<f32> = (vst3[0].iter().zip(&unmoved[0]))
            .map(|(a, b)| a - b)
            .collect();
        assert!(db(rms(&change)) > db(rms(&unmoved[0])) - 20.0, "{kind:?}");
    }
}

#[test]
fn the_instruments_parameters_keep_the_first_releases_ids_and_places() {
    // Ardour saves automation by place. Each line is the host's id and the parameter's.
    let listed = std::fs::read_to_string("fixtures/vst3-parameters-1.txt").unwrap();
    let daw = Vst3::insert(INSTRUMENT);
    let params = daw.plugin.params();
    for (line, info) in listed.lines().zip(&params) {
        let (number, id) = line.split_once(' ').unwrap();
        let name = Param::find(id).unwrap().name().to_owned();
        assert_eq!(
            (info.id.to_string(), text(&info.title)),
            (number.into(), name)
        );
    }
    assert!(listed.lines().count() > 250);
    assert_eq!(daw.player.proxies[0][0], (1 << 31) - 2080);
}

#[test]
fn the_host_learns_the_macros_names() {
    let mut daw = Vst3::insert(EFFECT);
    let physical = [
        "Bow Pressure",
        "Strike Position",
        "Reed Stiffness",
        "Material",
    ];
    assert_eq!(titles(&daw)[..4], physical);
    daw.set_state(&state_of(&read("format = 1\nmacros = ['Glanz ✨']")));
    assert_eq!(titles(&daw)[4..6], ["Glanz ✨ (Macro 1)", "Macro 2"]);
    assert_eq!(daw.plugin.asked().restarts, [kParamTitlesChanged]);
}

#[test]
fn the_instrument_has_a_side_chain_and_the_effect_an_id_of_its_own() {
    let letters = |text: &[c_char]| -> String {
        let bytes = text.iter().take_while(|&&byte| byte != 0);
        bytes.map(|&byte| byte as u8 as char).collect()
    };
    for (place, kind, types) in [
        (INSTRUMENT, "Instrument", &[0, 1][..]),
        (EFFECT, "Fx", &[0]),
    ] {
        assert!(letters(&class(place).subCategories).starts_with(kind));
        let inputs = Vst3::insert(place).plugin.audio_inputs();
        assert_eq!(Vec::from_iter(inputs.iter().map(|bus| bus.busType)), types);
    }
    if !cfg!(windows) {
        assert_eq!(letters(&class(INSTRUMENT).cid), "AntinodePhysical");
    }
    // A host that starts from the defaults must find the effect's first sound there.
    let effect = Vst3::insert(EFFECT);
    for info in effect.plugin.params() {
        assert!((effect.plugin.value(info.id) - info.defaultNormalizedValue).abs() < 1e-6);
    }
}

#[test]
fn a_damaged_state_is_refused_and_leaves_the_sound() {
    let mut daw = Vst3::playing(&dry("Marimba"));
    let before = daw.state();
    for broken in [&[], &before[..before.len() / 2], &[0xFF; 64]] {
        assert!(!daw.plugin.restore(broken));
    }
    assert_eq!(daw.state(), before);
}

#[test]
fn it_is_activated_again_on_a_small_stack_as_ardour_does() {
    let mut daw = Vst3::playing(&dry("Clarinet"));
    let Vst3 { player, plugin } = &mut daw;
    let [left, _] = std::thread::scope(|scope| {
        let audio = std::thread::Builder::new().stack_size(100_000);
        let audio = audio.spawn_scoped(scope, || {
            plugin.deactivate();
            plugin.activate(&player.buses);
            player.render(&one_note())
        });
        audio.unwrap().join().unwrap()
    });
    assert_pitch(span(&left, 0.4, 0.9), RATE_HZ, 60.0);
}

#[test]
fn a_bounce_without_a_restart_does_not_depend_on_what_was_played_before() {
    let [mut used, mut fresh] = [(); 2].map(|()| Vst3::playing(&preset("Violin", &[])));
    used.hear(&one_note());
    used.player.is_offline = true;
    let [bounced, expected] = [&mut used, &mut fresh].map(|daw| daw.hear(&one_note()));
    assert_eq!(first_difference(&bounced, &expected), None);
}

#[test]
fn looking_ahead_is_as_late_as_it_reports() {
    let mut daw = Vst3::playing(&dry("Marimba"));
    assert_eq!(daw.plugin.latency_samples(), 0);
    let ahead = Event::Set(Param::named("performer.lookahead"), 1.0);
    daw.hear(&Score::new(0.05).with(0.0, ahead));
    let [left, _] = daw.hear(&Score::new(0.5).note(0.0, 0.1, 60, 100));
    let onset = left.iter().position(|&sample| sample != 0.0).unwrap();
    assert_eq!(daw.plugin.latency_samples(), RATE_HZ as usize / 4);
    assert!(onset.abs_diff(RATE_HZ as usize / 4) < 100, "{onset}");
}
