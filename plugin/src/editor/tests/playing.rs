//! Making sound from the window, and seeing it.

use egui::{PointerButton, pos2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

use super::rig::Rig;

const AUDIBLE: f32 = 0.01;

/// Whether it has asked for no further frame.
fn rests(rig: &Rig) -> bool {
    let window = &rig.window.output().viewport_output[&egui::ViewportId::ROOT];
    window.repaint_delay == std::time::Duration::MAX
}

#[test]
fn a_key_sounds_while_it_is_held_and_the_meter_shows_it() {
    let mut rig = Rig::new("Violin");
    let key = rig.rect("Keyboard").center_bottom() + vec2(60.0, -4.0);
    rig.button(key, PointerButton::Primary, true);
    assert!(rig.play(0.3) > AUDIBLE);
    assert_eq!(rig.shared.display.keys().count_ones(), 1);
    assert!(rig.node("Output level").accesskit_node().numeric_value() > Some(-40.0));
    rig.window.get_by_label("Voices 1");
    rig.button(key, PointerButton::Primary, false);
    rig.play(0.05);
    assert_eq!(rig.shared.display.keys(), 0);
}

#[test]
fn a_click_strikes_the_object_there() {
    let mut rig = Rig::new("Steel Guitar");
    let object = rig.rect("Vibrating object");
    rig.click_at(object.center(), PointerButton::Primary, 1);
    assert!((rig.get("strike.position") - 0.5).abs() < 0.01);
    assert!(rig.play(0.5) > AUDIBLE);
    assert_eq!(rig.shared.display.keys(), 0);
    rig.click_at(
        pos2(object.left() + 90.0, object.center().y),
        PointerButton::Primary,
        1,
    );
    assert!((0.05..0.15).contains(&rig.get("strike.position")));
}

#[test]
fn the_pictures_light_up_for_a_texture_that_has_no_resonator() {
    let mut rig = Rig::new("Campfire");
    assert_eq!(rig.workspace().stage.life(), 0.0);
    rig.audio.midi([0x90, 60, 100]);
    rig.play(0.5);
    assert_eq!(rig.workspace().stage.life(), 1.0);
}

#[test]
fn panic_silences_a_held_note() {
    let mut rig = Rig::new("Violin");
    rig.audio.midi([0x90, 69, 100]);
    assert!(rig.play(0.2) > AUDIBLE);
    rig.click("Panic");
    rig.play(0.1);
    rig.window.get_by_label("Voices 0");
}

#[test]
fn the_window_comes_to_rest_when_the_host_stops_in_the_middle_of_a_note() {
    let mut rig = Rig::new("Violin");
    rig.audio.midi([0x90, 69, 100]);
    rig.play(0.2);
    assert!(rig.window.ctx.has_requested_repaint());
    rig.window.run_steps(90);
    rig.wait_until(|rig| rests(rig));
}

#[test]
fn the_window_rests_once_a_note_has_ended() {
    let mut rig = Rig::new("Clarinet");
    rig.audio.midi([0x90, 60, 100]);
    rig.play(0.2);
    assert!(!rests(&rig));
    rig.audio.midi([0x80, 60, 0]);
    rig.play(6.0);
    rig.wait_until(|rig| rests(rig));
    rig.play(0.2);
    assert!(rests(&rig));
}

#[test]
fn a_drag_bows_an_object_that_the_preset_strikes() {
    let mut rig = Rig::new("Marimba");
    let (start, patch) = (
        rig.rect("Vibrating object").center(),
        rig.shared.params.patch(),
    );
    rig.button(start, PointerButton::Primary, true);
    let mut peak = 0.0;
    for step in 0..150 {
        rig.window
            .hover_at(start + vec2(0.0, [-12.0, 12.0][step % 2]));
        peak = rig.play(0.02);
    }
    assert!(peak > AUDIBLE, "{peak}");
    rig.button(start, PointerButton::Primary, false);
    let exciter = antinode_dsp::Param::named("exciter");
    assert_eq!(rig.get("exciter"), patch.get(exciter));
}
