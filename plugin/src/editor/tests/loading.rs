//! Which of the editor's actions reach the engine as a load.

use antinode_dsp::Param;
use antinode_files::factory;

use super::rig::Rig;

/// Holds a note through an action, and says whether it has kept its pitch.
fn keeps_a_held_note(rig: &mut Rig, action: impl FnOnce(&mut Rig)) -> bool {
    let period = |rig: &mut Rig| {
        let sound = rig.audio.process(0.6).split_off(24_000);
        let likeness = |lag: &usize| {
            sound
                .iter()
                .zip(&sound[*lag..])
                .map(|(a, b)| a * b)
                .sum::<f32>()
        };
        (120..200)
            .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
            .unwrap()
    };
    rig.audio.reset();
    rig.audio.midi([0x90, 60, 100]);
    let before = period(rig);
    action(rig);
    period(rig).abs_diff(before) <= 2
}

#[test]
fn a_load_stays_one_through_undo_redo_and_the_comparison_and_an_edit_never_is() {
    let mut rig = Rig::new("Clarinet");
    let mut higher = factory::find("Clarinet").unwrap();
    higher.patch.set(Param::named("pitch"), 4.0);
    rig.click("Copy to the other side");
    assert!(keeps_a_held_note(&mut rig, |rig| {
        rig.window.state_mut().session.load_preset(higher);
        rig.settle();
    }));
    for button in ["Undo", "Redo", "B", "A"] {
        assert!(
            keeps_a_held_note(&mut rig, |rig| rig.click(button)),
            "{button}"
        );
    }
    rig.click("Copy to the other side");
    assert!(!keeps_a_held_note(&mut rig, |rig| rig.set("pitch", "1")));
    for button in ["Undo", "Redo", "B"] {
        assert!(
            !keeps_a_held_note(&mut rig, |rig| rig.click(button)),
            "{button}"
        );
    }
}
