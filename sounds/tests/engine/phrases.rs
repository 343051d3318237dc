//! What goes wrong between notes: repeats, overlaps, lifted chords, bends and breath.

use antinode_dsp::{Note, Notes, Param, Patch};
use antinode_files::factory;
use antinode_meter::{Spectrum, cents, db, key_hz, peak, rms};
use antinode_sounds::*;

fn player(name: &str) -> Player {
    Player::new(&preset(name, ""), RATE_HZ)
}

#[test]
fn a_key_played_again_while_it_rings_keeps_its_level_and_place() {
    for name in ["Glockenspiel", "Marimba", "Piano", "Viola"] {
        let mut player = player(name);
        let strokes = [(); 3].map(|()| {
            player.press(84, 90);
            let sound = player.stereo(0.4);
            player.lift(84);
            player.listen(0.1);
            (level_db(&sound), place_db(&sound))
        });
        for (level, place) in strokes {
            let same = (level - strokes[0].0).abs() < 5.0 && (place - strokes[0].1).abs() < 1.0;
            assert!(same, "{name}: {strokes:?}");
        }
    }
}

#[test]
fn without_ids_one_release_ends_a_key_that_was_pressed_twice() {
    for polyphony in ["1", "32"] {
        let mut player = player("Clarinet");
        player.set("polyphony", polyphony);
        for _ in 0..2 {
            player.press(60, 90);
            assert!(rms(&player.listen(0.3)) > 0.01);
            assert_eq!(player.engine.active_voices(), 1);
        }
        player.lift(60);
        player.listen(1.5);
        assert!(player.engine.is_silent());
    }
}

#[test]
fn a_key_pressed_twice_on_one_sample_sounds_once() {
    let mut player = player("Marimba");
    let once = rms(&player.note(60, 90, 0.2));
    player.engine.reset();
    player.press(60, 90);
    player.press(60, 90);
    assert!(db(rms(&player.listen(0.2)) / once).abs() < 0.5);
}

#[test]
fn notes_with_ids_overlap_on_one_key_and_a_wildcard_ends_them_all() {
    let mut player = Player::new(&preset("", "exciter=scrape resonator=string"), RATE_HZ);
    let notes = [1, 2, 3].map(|id| Note::new(0, 60).with_id(Some(id)));
    for note in notes {
        player.engine.note_on(note, 0.8);
        player.listen(0.1);
    }
    for (lifted, voices_left) in [(notes[1], 2), (Note::new(0, 60), 0)] {
        player.engine.note_off(Notes::from(lifted));
        player.listen(4.0);
        assert_eq!(player.engine.active_voices(), voices_left);
    }
}

#[test]
fn touching_notes_of_a_monophonic_sound_that_decays_are_each_struck() {
    for (name, glide_s) in [("Rubber Bass", "0"), ("Upright Bass", "0.05")] {
        let mut player = player(name);
        player.set("polyphony", "1");
        player.set("glide.time", glide_s);
        let levels = [40, 41, 42, 43, 44, 45].map(|key| {
            player.press(key, 90);
            player.lift(key - 1);
            level_db(&player.stereo(0.25))
        });
        let is_even = |level: &f32| (level - levels[0]).abs() < 6.0;
        assert!(levels.iter().all(is_even), "{name}: {levels:?}");
    }
}

#[test]
fn the_tail_of_a_lifted_chord_stays_on_the_key_that_sounded() {
    for (rolled_s, apart_s) in [(0.0, 0.0), (0.005, 0.012), (0.1, 0.012)] {
        let mut player = player("Singing Saw");
        for key in [72, 76, 79] {
            player.press(key, 90);
            player.listen(rolled_s);
        }
        player.listen(1.0);
        for key in [79, 76, 72] {
            player.lift(key);
            player.listen(apart_s);
        }
        assert!((pitch(&mut player, 0.4) - 79.0).abs() < 0.1);
    }
}

#[test]
fn a_trill_over_a_held_key_returns_to_it_at_once() {
    let mut player = sine("polyphony=1");
    player.note(81, 100, 0.3);
    for _ in 0..3 {
        player.press(84, 100);
        player.listen(0.07);
        player.lift(84);
        player.listen(0.008);
        assert!((pitch(&mut player, 0.02) - 81.0).abs() < 0.1);
    }
}

#[test]
fn a_note_of_no_length_sounds() {
    for name in ["Brushed Snare", "Piano", "Clarinet", "Violin"] {
        let mut player = player(name);
        let held = peak(&player.note(60, 90, 0.04));
        player.engine.reset();
        player.press(60, 90);
        player.lift(60);
        assert!(peak(&player.listen(0.1)) > 0.5 * held, "{name}");
        player.listen(8.0);
        assert!(player.engine.is_silent(), "{name}");
    }
}

/// `judge` gets each pitched preset, and its middle key.
fn judge_pitched(mut judge: impl FnMut(&mut Player, u8) -> Option<String>) {
    judge_all(|player, listed| {
        player.load(&steady(listed));
        listed.info.pitched.then(|| judge(player, middle(listed)))?
    });
}

#[test]
fn under_a_breath_controller_velocity_does_not_matter() {
    judge_pitched(|player, key| {
        let [soft, hard] = [20, 100].map(|velocity| {
            player.engine.reset();
            send(player, &[&[0xB0, 2, 100], &[0x90, key, velocity]]);
            level_db(&player.stereo(0.25))
        });
        let sustains = Param::named("pressure.swell").applies(player.engine.patch());
        (sustains && (soft - hard).abs() > 2.0).then(|| format!("{soft} against {hard} dB"))
    });
}

#[test]
fn a_note_bent_by_an_octave_is_as_loud_as_the_key_that_it_reaches() {
    judge_pitched(|player, middle| {
        player.set("bend.range", "12");
        let bends = [(middle - 6, [0xE0, 127, 127]), (middle + 6, [0xE0, 0, 0])];
        bends.into_iter().find_map(|(key, bend)| {
            let mut play = |messages: &[&[u8]]| {
                player.engine.reset();
                send(player, messages);
                level_db(&player.stereo(0.4))
            };
            let keyed = play(&[&[0x90, 2 * middle - key, 90]]);
            let bent = play(&[&bend, &[0x90, key, 90]]);
            ((bent - keyed).abs() > 3.0).then(|| format!("key {key}: {bent} against {keyed} dB"))
        })
    });
}

#[test]
fn a_held_note_that_slides_an_octave_arrives_at_the_level_of_that_key() {
    for name in ["Voice", "Violin", "Cello", "Clarinet", "Trumpet"] {
        let (listed, mut player) = (factory::find(name).unwrap(), player(name));
        player.set("bend.range", "12");
        for key in (middle(&listed) - 8..).take(5) {
            let keyed = rms(&player.note(key + 12, 90, 1.5)[48_000..]);
            player.note(key, 90, 0.4);
            for step in 64..128 {
                player.engine.midi(&[0xE0, 127, step]);
                player.listen(0.004);
            }
            let sound = player.listen(1.0).split_off(24_000);
            let wanted_hz = key_hz(f32::from(key + 12));
            let (hz, _) = Spectrum::of(&sound, RATE_HZ).peak_near(wanted_hz, 100.0);
            let off = (db(rms(&sound) / keyed), cents(hz, wanted_hz));
            assert!(
                off.0.abs() < 3.0 && off.1.abs() < 5.0,
                "{name} {key}: {off:?}"
            );
        }
    }
}

#[test]
fn ten_keys_at_once_hardly_reach_the_limiter() {
    for name in ["Piano", "Tine Piano", "Harpsichord", "Organ Principal"] {
        let mut player = player(name);
        for key in [36, 43, 48, 52, 55, 60, 64, 67, 72, 76] {
            player.press(key, 100);
        }
        let peak_db = db(peak(&player.stereo(1.0).concat()));
        assert!(peak_db <= 1.0, "{name}: {peak_db} dBFS");
    }
}

/// A bowed string with six of its controls moved, as at the start of a DAW's loop.
fn jumped(patch: &Patch) -> Patch {
    let mut jumped = patch.clone();
    for (id, value) in [
        ("bow.pressure", 0.7),
        ("strike.position", 0.2),
        ("material", 0.9),
        ("bow.noise", 0.0),
        ("bow.speed", 0.7),
        ("pitch", 2.0),
    ] {
        jumped.set(Param::named(id), value);
    }
    jumped
}

#[test]
fn a_held_note_follows_a_jump_of_automation_but_not_a_load() {
    let violin = preset("Violin", "");
    let (mut player, jumped) = (player("Violin"), jumped(&violin.patch));
    let heard = |player: &mut Player| {
        player.listen(0.3);
        let (hz, _) = Spectrum::of(&player.listen(0.3), RATE_HZ).peak_near(466.0, 200.0);
        (cents(hz, 440.0) / 100.0).round()
    };
    player.note(69, 100, 0.3);
    player.engine.load(&jumped);
    assert_eq!(heard(&mut player), 0.0);

    player.load(&violin);
    player.note(69, 100, 0.3);
    Param::all().for_each(|param| player.engine.set(param, jumped.get(param)));
    player.set("volume", "-3");
    assert_eq!(heard(&mut player), 2.0);
}

#[test]
fn a_held_note_follows_automation_after_the_articulation_has_changed() {
    let mut player = sine("");
    player.note(69, 100, 0.1);
    player.set("exciter", "pluck");
    player.set("pitch", "3");
    assert_settles_on(&mut player, 72.0);
}

#[test]
fn a_repeated_key_takes_a_step_of_a_sparse_texture_at_once() {
    let mut player = player("Gravel Path");
    let first = rms(&player.note(56, 100, 0.2));
    for wait_s in [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35] {
        player.engine.midi(&[0xB0, 64, 127]);
        player.lift(56);
        player.listen(wait_s);
        player.press(56, 100);
        let off_db = db(rms(&player.listen(0.2)) / first);
        assert!(off_db > -12.0, "after {wait_s} s: {off_db} dB");
    }
}
