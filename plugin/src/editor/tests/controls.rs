//! What every control offers.

use antinode_dsp::Param;
use egui::{Event, Key, Modifiers, PointerButton, vec2};
use egui_kittest::kittest::Queryable;

use super::host::Call;
use super::rig::Rig;

fn assert_near(value: f32, expected: f32) {
    assert!((value - expected).abs() < 1e-3, "{value} is not {expected}");
}

#[test]
fn a_drag_is_one_gesture_and_one_step_to_undo() {
    let mut rig = Rig::new("Violin");
    let before = rig.get("bow.pressure");
    rig.gestures.take("");
    rig.drag("Bow Pressure", vec2(0.0, -44.0));
    assert_near(rig.get("bow.pressure"), before + 0.2);
    let calls = rig.gestures.take("Bow Pressure");
    let [Call::Begin, moves @ .., Call::Set(last), Call::End] = &calls[..] else {
        panic!("{calls:?}");
    };
    assert!(moves.len() > 1 && moves.iter().all(|call| matches!(call, Call::Set(_))));
    assert_near(*last, before + 0.2);

    rig.click("Undo");
    assert_eq!(rig.get("bow.pressure"), before);
    assert_eq!(
        rig.gestures.take("Bow Pressure"),
        [Call::Begin, Call::Set(before), Call::End]
    );
    rig.click("Redo");
    assert_near(rig.get("bow.pressure"), before + 0.2);
}

#[test]
fn a_control_moves_finely_resets_and_takes_keys() {
    let mut rig = Rig::new("Violin");
    rig.set("material", "0.3");
    rig.window.event(Event::ModifiersChanged(Modifiers::SHIFT));
    rig.drag("Material", vec2(0.0, -44.0));
    rig.window.event(Event::ModifiersChanged(Modifiers::NONE));
    assert_near(rig.get("material"), 0.32);

    rig.click("Material");
    (0..3).for_each(|_| rig.press(Key::ArrowUp));
    assert_near(rig.get("material"), 0.35);
    rig.window.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    rig.settle();
    assert_near(rig.get("material"), 0.32);

    rig.click_at(rig.rect("Material").center(), PointerButton::Primary, 2);
    assert_eq!(rig.get("material"), Param::named("material").default());
}

#[test]
fn a_typed_value_is_taken_and_a_bad_one_is_named() {
    let mut rig = Rig::new("Violin");
    let value_line = rig.rect("Material").center_bottom() - vec2(0.0, 8.0);
    rig.click_at(value_line, PointerButton::Primary, 1);
    rig.write("Steel");
    rig.press(Key::Enter);
    assert_eq!(rig.get("material"), 1.0);
    assert!(!rig.has("Material value"));

    rig.option("Material", "Type a value");
    rig.write("cheese");
    rig.press(Key::Enter);
    assert!(
        rig.notice()
            .unwrap()
            .contains("“cheese” is not a value of Material")
    );

    rig.node("Material").focus();
    rig.press(Key::Enter);
    rig.write("0");
    rig.press(Key::Escape);
    assert_eq!(rig.get("material"), 1.0);
}

#[test]
fn a_box_that_is_left_open_sets_nothing_later() {
    let mut rig = Rig::new("Violin");
    rig.option("Material", "Type a value");
    rig.click("Next preset");
    assert!(!rig.window.state().session.sound().is_modified());

    rig.load("Violin");
    rig.option("Material", "Type a value");
    rig.write("0");
    rig.click("Settings page");
    rig.load("Marimba");
    rig.click("Play page");
    assert!(!rig.window.state().session.sound().is_modified());
}

#[test]
fn only_the_controls_that_act_are_shown() {
    let mut rig = Rig::new("Violin");
    assert!(rig.has("Bow Pressure") && rig.has("Strike Position") && rig.has("Material"));
    rig.click("Exciter");
    rig.click("Pluck");
    assert_eq!(
        Some(rig.get("exciter")),
        Param::named("exciter").parse("pluck")
    );
    assert!(!rig.has("Bow Pressure") && rig.has("Pluck Hardness"));
}

#[test]
fn a_second_resonator_is_named_and_leaves_the_first_its_place() {
    let mut rig = Rig::new("Wolf Bar");
    let caption = "Coupled to a second resonator: string";
    rig.window.get_by_label(caption);
    assert!(rig.has("Object Decay") && rig.has("Shape") && !rig.has("String Decay"));
    rig.set("second.link", "off");
    assert!(rig.window.query_by_label(caption).is_none());
}

#[test]
fn an_object_that_is_not_heard_says_so() {
    let mut rig = Rig::new("Campfire");
    let caption = "Not heard: Resonator Level, under Output, is at zero";
    rig.window.get_by_label(caption);
    rig.set("resonator.level", "0.5");
    assert!(rig.window.query_by_label(caption).is_none());
}

#[test]
fn closing_in_the_middle_of_a_drag_ends_the_gesture() {
    let mut rig = Rig::new("Violin");
    let knob = rig.rect("Material").center();
    rig.button(knob, PointerButton::Primary, true);
    rig.window.hover_at(knob + vec2(0.0, 30.0));
    rig.settle();
    rig.window.state_mut().close();
    assert_eq!(rig.gestures.take("Material").last(), Some(&Call::End));
}

#[test]
fn the_space_bar_presses_nothing() {
    let mut rig = Rig::new("Violin");
    rig.node("Initialise").focus();
    rig.press(Key::Space);
    assert_eq!(rig.shared.info().name, "Violin");
    rig.press(Key::Enter);
    assert_eq!(rig.shared.info().name, "Init");
}
