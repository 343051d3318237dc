//! A load leaves sounding notes as they were. Automation never does, however much of it there is.

use crate::daw::*;
use crate::support::*;
use antinode_dsp::Param;
use antinode_files::Preset;
use antinode_tests::{Event, Score};

in_both_formats!(
    a_held_note_keeps_its_sound_through_a_load_however_small,
    a_held_note_never_hears_half_of_a_load,
    a_held_note_follows_a_jump_of_many_parameters,
);

/// A clarinet that is a fourth up, and played in another way.
fn changed() -> Preset {
    let mut preset = clarinet_up_a_fourth();
    for (id, travel) in [
        ("reed.damping", 0.2),
        ("breath.noise", 0.0),
        ("breath.attack", 0.9),
        ("breath.release", 0.9),
        ("breath.tonguing", 0.1),
        ("pan", 0.3),
    ] {
        let param = Param::named(id);
        preset.patch.set(param, param.value_at(travel));
    }
    preset
}

fn holding<D: Daw>() -> D {
    let mut daw = D::playing(&dry("Clarinet"));
    daw.hear(&Score::new(0.5).with(0.0, Event::On(60, 1, 0.8)));
    daw
}

fn a_held_note_keeps_its_sound_through_a_load_however_small<D: Daw>() {
    let mut daw = holding::<D>();
    daw.set_state(&state_of(&clarinet_up_a_fourth()));
    let [left, _] = daw.hear(&Score::new(1.0).note(0.0, 1.0, 69, 100));
    assert_pitch(span(&left, 0.5, 1.0), RATE_HZ, 60.0);
    assert_pitch(span(&left, 0.5, 1.0), RATE_HZ, 74.0);
}

fn a_held_note_never_hears_half_of_a_load<D: Daw>() {
    let states = [changed(), dry("Clarinet")].map(|preset| state_of(&preset));
    for _ in 0..5 {
        let [left, _] = holding::<D>().play_loading(&Score::new(5.0), &states);
        for part in left.chunks(12_000) {
            assert_pitch(part, RATE_HZ, 60.0);
        }
    }
}

fn a_held_note_follows_a_jump_of_many_parameters<D: Daw>() {
    let jump = |score: Score, param| score.with(0.0, Event::Set(param, changed().patch.get(param)));
    let [left, _] = holding::<D>().hear(&Param::all().fold(Score::new(1.0), jump));
    assert_pitch(span(&left, 0.5, 1.0), RATE_HZ, 65.0);
}
