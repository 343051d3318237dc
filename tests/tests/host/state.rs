//! Saving and restoring a project.

use crate::support::*;
use antinode_dsp::Param;
use antinode_files::{Preset, factory};
use antinode_tests::{Event, Plugin, Score, state_with};

#[test]
fn a_new_instance_restores_every_value_and_the_sound() {
    let mut first = Host::with(&preset("Violin", &[]));
    let moves = Param::all().filter(|param| !param.is_stepped());
    let score = moves.fold(Score::new(0.01), |score, param| {
        let travel = first.plugin.value(param).unwrap();
        score.with(0.0, Event::Raw(param, travel * 0.987_654))
    });
    first.play(&score);
    first.player.reset();
    let state = first.plugin.save().unwrap();
    let mut second = Host::new();
    second.plugin.restore(&state).unwrap();
    for param in Param::all() {
        let [saved, restored] = [&mut first, &mut second].map(|host| host.plugin.value(param));
        assert_eq!(saved.unwrap(), restored.unwrap(), "{param:?}");
    }
    assert_eq!(second.plugin.save().unwrap(), state);
    let [played, restored] = [first, second].map(|mut host| host.play(&one_note()));
    assert!(is_audible(&played[0]));
    assert_eq!(first_difference(&played, &restored), None);
}

/// Plays a preset in an instance that has been running, and bounces its state in a new one.
fn assert_bounce_equals_playback(preset: &Preset) -> Audio {
    let score = Score::new(0.25).note(0.0, 0.2, 62, 100);
    let mut playback = Host::with(preset);
    playback.play(&Score::new(0.05));
    let state = playback.plugin.save().unwrap();
    playback.player.reset();
    let played = playback.play(&score);
    let mut plugin = Plugin::open(&clap()).unwrap();
    plugin.restore(&state).unwrap();
    let bounced = plugin.activate(RATE_HZ, 4096).unwrap().render(&score);
    let difference = first_difference(&played, &bounced.unwrap());
    assert_eq!(difference, None, "{}", preset.info.name);
    played
}

#[test]
fn a_bounce_right_after_a_load_equals_playback() {
    for preset in factory::all() {
        assert_bounce_equals_playback(preset);
    }
}

#[test]
fn captures_and_scales_are_in_the_state_and_sound_from_the_first_sample() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| antinode(folder.path(), arguments);
    let tuning = read("format = 1\nscale = \"Wide\\n1\\n250.0\\n\"")
        .assets
        .tuning;
    for (kind, source) in [
        ("object", "Marimba"),
        ("pluck", "SteelGuitar"),
        ("grains", "Violin"),
    ] {
        run(&format!(
            "render --preset {source} --note 60 --set room.mix=0 --tail 1 -o note.wav"
        ));
        run(&format!(
            "fit note.wav --kind {kind} --note 60 -o {kind}.antinode"
        ));
        let mut capture = Preset::load(&folder.path().join(format!("{kind}.antinode"))).unwrap();
        capture.assets.tuning = tuning.clone();
        let state = Host::with(&capture).plugin.save().unwrap();
        assert_eq!(saved_preset(&state), capture);
        let [left, _] = assert_bounce_equals_playback(&capture);
        assert!(is_audible(&left), "{kind}");
        if kind != "grains" {
            assert_pitch(&left, RATE_HZ, 65.0);
        }
    }
}

#[test]
fn what_a_state_omits_takes_its_default() {
    let mut host = Host::with(&preset("Violin", &[("volume", "-20")]));
    host.plugin.restore(&state_with("format = 1")).unwrap();
    assert_eq!(
        host.plugin.save().unwrap(),
        Host::new().plugin.save().unwrap()
    );
}

#[test]
fn a_damaged_oversized_or_newer_state_leaves_the_sound() {
    let marimba = preset("Marimba", &[]);
    let mut host = Host::with(&marimba);
    let before = host.plugin.save().unwrap();
    let violin = Host::with(&preset("Violin", &[])).plugin.save().unwrap();
    for broken in [&[], &violin[..4], &violin[..violin.len() / 2], &[0xFF; 64]] {
        assert!(host.plugin.restore(broken).is_err());
    }
    let huge = format!("format = 1\n#{}", "x".repeat(32 << 20));
    let beyond = "format = 1\n[parameters]\nvolume = 50";
    let unknown = "format = 1\n[parameters]\nexciter = 'kazoo'";
    for text in [
        "",
        "format = 3",
        "format = 1\nname =",
        beyond,
        unknown,
        &huge,
    ] {
        host.plugin.restore(&state_with(text)).unwrap();
    }
    assert_eq!(host.plugin.save().unwrap(), before);
    let [kept, fresh] = [host, Host::with(&marimba)].map(|mut host| host.play(&one_note()));
    assert_eq!(first_difference(&kept, &fresh), None);
}
