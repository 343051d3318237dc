//! Undo, redo and the A/B comparison.

use antinode_dsp::Param;
use antinode_files::{Preset, factory};
use egui::{PointerButton, vec2};
use nice_plug::prelude::Params;

use super::rig::Rig;

#[test]
fn undo_leaves_alone_what_the_host_has_moved_since() {
    let mut rig = Rig::new("Violin");
    let before = rig.get("material");
    rig.drag("Material", vec2(0.0, 30.0));
    let host = nice_plug::prelude::ParamSetter::new(&*rig.gestures);
    rig.shared.params.set(&host, Param::named("pan"), 0.5);
    rig.click("Undo");
    assert_eq!((rig.get("material"), rig.get("pan")), (before, 0.5));
}

#[test]
fn sides_a_and_b_keep_their_own_sounds() {
    let mut rig = Rig::new("Violin");
    let violin = rig.shared.params.patch();
    rig.click("B");
    rig.click("Initialise");
    assert_eq!(rig.shared.params.patch(), Default::default());
    rig.click("A");
    assert_eq!(
        (rig.shared.params.patch(), &*rig.shared.info().name),
        (violin.clone(), "Violin")
    );
    rig.click("Copy to the other side");
    rig.click("B");
    assert_eq!(rig.shared.params.patch(), violin);
    rig.click("Undo");
    assert_eq!(rig.shared.info().name, "Init");
}

#[test]
fn undoing_a_preset_change_brings_back_whether_it_was_edited() {
    let mut rig = Rig::new("Violin");
    let is_modified = |rig: &Rig| rig.window.state().session.sound().is_modified();
    rig.drag("Material", vec2(0.0, 30.0));
    rig.load("Marimba");
    for (button, edited) in [
        ("Undo", true),
        ("Undo", false),
        ("Redo", true),
        ("Redo", false),
    ] {
        rig.click(button);
        assert_eq!(is_modified(&rig), edited, "{button}");
    }
}

#[test]
fn a_preset_s_own_scale_leaves_with_it_after_an_undo_or_a_comparison() {
    let text = "format = 1\nscale = \"Fifths\\n2\\n3/2\\n2/1\\n\"";
    let tuned = Preset::from_bytes(text.as_bytes()).unwrap();
    let mut rig = Rig::new("Violin");
    for detour in [&["Initialise", "Undo"][..], &["B", "Initialise", "A"]] {
        rig.window.state_mut().session.load_preset(tuned.clone());
        rig.settle();
        detour.iter().for_each(|name| rig.click(name));
        assert_eq!(rig.shared.assets().tuning, tuned.assets.tuning);
        rig.load("Violin");
        assert_eq!(rig.shared.assets().tuning, Default::default(), "{detour:?}");
    }
}

#[test]
fn the_edits_of_one_sound_are_not_undone_in_another_that_the_host_has_loaded() {
    let mut rig = Rig::new("Violin");
    let marimba = factory::find("Marimba").unwrap();
    let fields = [("preset".to_owned(), marimba.to_text())];
    rig.shared.deserialize_fields(&fields.into());
    rig.settle();
    assert!(!rig.window.state().session.sound().is_modified());
    rig.click("Undo");
    assert_eq!(rig.shared.preset(), marimba);
}

#[test]
fn a_drag_with_any_button_is_one_step() {
    let mut rig = Rig::new("Violin");
    rig.wait_for("Playable region");
    let (start, before) = (rig.rect("Playable region").center(), rig.shared.preset());
    rig.button(start, PointerButton::Secondary, true);
    for step in [20.0, 40.0, 60.0] {
        rig.window.hover_at(start + vec2(step, 0.0));
        rig.settle();
    }
    rig.button(start + vec2(60.0, 0.0), PointerButton::Secondary, false);
    assert_ne!(rig.shared.preset(), before);
    rig.click("Undo");
    assert_eq!(rig.shared.preset(), before);
}
