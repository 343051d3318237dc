//! The output follows the events' samples, and nothing else of how the host runs the engine.

use antinode_dsp::{Engine, Param};
use antinode_files::{Preset, factory};
use antinode_meter::{db, peak, rms};
use antinode_sounds::*;

type Event<'a> = &'a dyn Fn(&mut Engine);

/// A short performance with a chord, a repeat, a bend, the pedal and automation, at odd samples.
fn perform(player: &mut Player, preset: &Preset, block: usize) -> Vec<f32> {
    let key = preset.info.lowest.midpoint(preset.info.highest);
    let events: [(usize, Event); 9] = [
        (3, &|engine| engine.midi(&[0x90, key, 100])),
        (501, &|engine| engine.midi(&[0x90, key + 4, 60])),
        (2003, &|engine| engine.set(Param::named("material"), 0.45)),
        (2010, &|engine| engine.midi(&[0xE0, 0, 80])),
        (3333, &|engine| engine.midi(&[0xB0, 64, 127])),
        (4001, &|engine| engine.midi(&[0x80, key, 0])),
        (5000, &|engine| {
            engine.set(Param::named("strike.position"), 0.2)
        }),
        (6007, &|engine| engine.midi(&[0x90, key, 90])),
        (9001, &Engine::let_go),
    ];
    player.load(preset);
    let mut left: Vec<f32> = (0..14_000).map(|n| 0.1 * (n as f32 * 0.06).sin()).collect();
    let (mut right, mut done) = (left.clone(), 0);
    for (at, event) in events
        .into_iter()
        .chain([(left.len(), &(|_: &mut Engine| ()) as _)])
    {
        while done < at {
            let end = at.min((done / block + 1) * block);
            player
                .engine
                .process(&mut left[done..end], &mut right[done..end]);
            player.engine.process(&mut [], &mut []);
            done = end;
        }
        event(&mut player.engine);
    }
    [left, right].concat()
}

#[test]
fn every_preset_gives_the_same_output_in_any_block_size_and_after_a_reset() {
    let mut player = Player::new(&Preset::default(), RATE_HZ);
    let mut unsteady = Vec::new();
    for preset in factory::all() {
        let fresh = perform(&mut Player::new(preset, RATE_HZ), preset, 4096);
        assert!(peak(&fresh) > 0.0, "{}", preset.info.name);
        for block in [1, 37, 512] {
            if perform(&mut player, preset, block) != fresh {
                unsteady.push((&preset.info.name, block));
            }
        }
    }
    assert!(unsteady.is_empty(), "{unsteady:?}");
}

#[test]
fn a_note_or_a_change_acts_from_its_own_sample() {
    let preset = preset("", "exciter=scrape resonator=string");
    let mut player = Player::new(&preset, RATE_HZ);
    let untouched = player.note(72, 100, 0.2);
    for at in [4801, 4830] {
        player.load(&preset);
        assert_eq!(peak(&player.listen(0.0123)), 0.0);
        player.press(72, 100);
        let (mut left, mut right) = (vec![0.0; at + 4], vec![0.0; at + 4]);
        player.engine.process(&mut left[..at], &mut right[..at]);
        player.set("level", "-12");
        player.engine.process(&mut left[at..], &mut right[at..]);
        let mut same = left
            .iter()
            .zip(right)
            .zip(&untouched)
            .map(|((l, r), old)| 0.5 * (l + r) == *old);
        assert_eq!(same.position(|same| !same), Some(at));
    }
}

#[test]
fn the_baseline_vectors_play_as_the_widest_do() {
    let mut widest = Player::new(&Preset::default(), RATE_HZ);
    let mut baseline = Player {
        engine: Engine::with_baseline_vectors(RATE_HZ),
    };
    for preset in factory::all() {
        let levels =
            [&mut widest, &mut baseline].map(|player| db(rms(&perform(player, preset, 512))));
        assert!(
            (levels[0] - levels[1]).abs() < 1.0,
            "{}: {levels:?}",
            preset.info.name
        );
    }
}
