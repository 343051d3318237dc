//! Notes and the four physical controls, through the CLAP.

use crate::support::*;
use antinode_dsp::Param;
use antinode_meter::{Spectrum, db, key_hz, rms};
use antinode_tests::{Event, Score};

/// Each control, a preset that it acts on, and two values.
const CONTROLS: [(&str, &str, [f32; 2]); 4] = [
    ("bow.pressure", "Violin", [0.2, 0.8]),
    ("strike.position", "Violin", [0.08, 0.2]),
    ("reed.stiffness", "Clarinet", [0.15, 0.85]),
    ("material", "Marimba", [0.9, 0.1]),
];

/// The largest change in the level of any of middle C's lower harmonics that is not faint.
fn harmonic_change_db(a: &[f32], b: &[f32]) -> f32 {
    let floor = 0.01 * rms(a).max(rms(b));
    let [a, b] = [a, b].map(|samples| Spectrum::of(samples, RATE_HZ as f32));
    let level_db = |spectrum: &Spectrum, hz| db(spectrum.peak_near(hz, 30.0).1.max(floor));
    let harmonics = (1..=16).map(|number| number as f32 * key_hz(60.0));
    let changes = harmonics.map(|hz| (level_db(&a, hz) - level_db(&b, hz)).abs());
    changes.fold(0.0, f32::max)
}

#[test]
fn each_control_changes_a_sounding_note_from_its_own_sample() {
    const MOVE_FRAME: usize = 4_837;
    for (id, name, [from, to]) in CONTROLS {
        let param = Param::named(id);
        let preset = dry(name);
        let held = Score::new(1.0)
            .with(0.0, Event::Set(param, from))
            .note(0.0, 1.0, 60, 100);
        let move_s = MOVE_FRAME as f64 / RATE_HZ;
        let moved = held.clone().with(move_s, Event::Set(param, to));
        let [held, moved] = [held, moved].map(|score| Host::with(&preset).play(&score));
        // The change takes up to a period to travel to the output.
        let delay = first_difference(&held, &moved).and_then(|at| at.checked_sub(MOVE_FRAME));
        assert!(matches!(delay, Some(0..200)), "{id}: {delay:?}");
        let change_db = harmonic_change_db(span(&held[0], 0.3, 0.6), span(&moved[0], 0.3, 0.6));
        assert!(change_db > 3.0, "{id}: {change_db} dB");
    }
}

#[test]
fn the_first_presets_play_in_tune_and_fall_silent() {
    for name in ["Violin", "Steel Guitar", "Marimba", "Bowed Bar", "Clarinet"] {
        let preset = dry(name);
        let [left, _] = Host::with(&preset).play(&Score::new(20.0).note(0.1, 1.0, 69, 100));
        assert!(span(&left, 0.0, 0.1).iter().all(|&x| x == 0.0), "{name}");
        assert!(is_audible(span(&left, 0.1, 1.1)), "{name}");
        assert_pitch(span(&left, 0.4, 1.0), RATE_HZ, 69.0);
        assert!(rms(span(&left, 19.0, 20.0)) < 1e-5, "{name}");
    }
}

#[test]
fn the_wheel_bends_and_the_pedal_holds() {
    let preset = dry("Steel Guitar");
    let score = Score::new(1.5)
        .with(0.0, Event::Midi([0xB0, 64, 127]))
        .note(0.0, 0.1, 57, 100)
        .with(0.5, Event::Midi([0xE0, 0, 0]));
    let [left, _] = Host::with(&preset).play(&score);
    assert!(is_audible(span(&left, 1.0, 1.5)));
    assert_pitch(span(&left, 0.1, 0.5), RATE_HZ, 57.0);
    assert_pitch(span(&left, 0.8, 1.5), RATE_HZ, 55.0);
}

#[test]
fn the_block_size_does_not_change_the_sound() {
    let material = Param::named("material");
    let score = one_note()
        .note(0.123, 0.4, 67, 70)
        .ramp(material, (0.2, 0.2), (0.6, 0.9));
    let [first, others @ ..] = [1, 37, 512, 4096].map(|block| {
        let mut host = Host::with(&preset("Violin", &[]));
        host.player.block = block;
        host.player.process(0, [&mut [], &mut []], &[]).unwrap();
        host.play(&score)
    });
    assert!(is_audible(&first[0]));
    for other in others {
        assert_eq!(first_difference(&first, &other), None);
    }
}

#[test]
fn the_command_makes_the_same_sound() {
    let folder = tempfile::tempdir().unwrap();
    antinode(
        folder.path(),
        "render --preset Clarinet --note 60 --velocity 100 --hold 0.9 -o a.wav",
    );
    let path = folder.path().join("a.wav");
    let samples = hound::WavReader::open(path).unwrap().into_samples::<f32>();
    let rendered: Vec<f32> = samples.step_by(2).map(Result::unwrap).collect();
    let [played, _] = Host::with(&preset("Clarinet", &[])).play(&one_note());
    let errors: Vec<f32> = played.iter().zip(&rendered).map(|(a, b)| a - b).collect();
    assert!(
        is_audible(&played) && rms(&errors) < 1e-6,
        "{}",
        rms(&errors)
    );
}
