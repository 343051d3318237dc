//! The Modes, Modulation and Settings pages.

use antinode_dsp::{Param, Source};
use antinode_files::{Preset, factory};
use egui::{Key, Modifiers, PointerButton, Pos2, vec2};
use egui_kittest::kittest::NodeT;

use super::host::{Call, RATE_HZ};
use super::rig::Rig;

/// The amplitude at a frequency of a note that the plugin plays.
fn heard(rig: &mut Rig, key: u8, frequencies_hz: [f32; 2]) -> [f32; 2] {
    rig.click("Panic");
    rig.audio.process(2.0);
    rig.audio.midi([0x90, key, 100]);
    let samples = rig.audio.process(0.4);
    frequencies_hz.map(|hz| {
        let turn = |at: usize| {
            egui::Vec2::angled(std::f32::consts::TAU * (hz * at as f32 / RATE_HZ).fract())
        };
        let terms = samples.iter().enumerate().map(|(at, &x)| turn(at) * x);
        terms
            .fold(egui::Vec2::ZERO, |sum, term| sum + term)
            .length()
    })
}

/// A point near the foot of a plot, at a frequency.
fn stem(rig: &Rig, plot: &str, hz: f32) -> Pos2 {
    let rect = rig.rect(plot).shrink(6.0);
    let share = (hz / 30.0).log(20_000.0 / 30.0);
    rect.left_bottom() + vec2(share * rect.width(), -10.0)
}

#[test]
fn a_mode_is_retuned_heard_saved_and_undone() {
    let mut rig = Rig::new("Marimba");
    let [own, other] = heard(&mut rig, 60, [261.63, 300.0]);
    assert!(own > 5.0 * other);
    rig.click("Modes page");
    rig.option("Mode Frequency", "Type a value");
    rig.write("300");
    rig.press(Key::Enter);
    assert_eq!(
        Some(rig.get("shape")),
        Param::named("shape").parse("custom")
    );
    let [own, other] = heard(&mut rig, 60, [261.63, 300.0]);
    assert!(other > 5.0 * own, "{own} {other}");

    rig.click("Save preset");
    rig.click("Save");
    let saved = Preset::load(&rig.folder.path().join("Marimba 2.antinode")).unwrap();
    assert!((saved.assets.modes.unwrap().modes()[0].ratio - 300.0 / 261.63).abs() < 1e-3);
    rig.click("Undo");
    rig.click("Undo");
    assert_eq!(rig.shared.preset(), factory::find("Marimba").unwrap());
}

#[test]
fn a_drag_changes_one_thing_of_one_mode() {
    let mut rig = Rig::new("Marimba");
    rig.click("Modes page");
    let stem = |rig: &Rig, plot| stem(rig, plot, 261.63);
    let modes = |rig: &Rig| rig.shared.assets().modes.as_ref().unwrap().modes().to_vec();
    rig.gestures.take("");
    rig.drag_from(stem(&rig, "Mode Levels"), vec2(4.0, 40.0));
    let revisions = rig.gestures.take("Revision");
    assert_eq!(
        revisions
            .iter()
            .filter(|&&call| call == Call::Begin)
            .count(),
        1
    );
    let before = modes(&rig);
    rig.drag_from(stem(&rig, "Mode Decays"), vec2(4.0, -40.0));
    let after = modes(&rig);
    assert!(after[0].decay_per_s < 0.5 * before[0].decay_per_s);
    assert_eq!(
        (after[0].ratio, after[0].levels, &after[1..]),
        (1.0, before[0].levels, &before[1..])
    );
    rig.drag_from(stem(&rig, "Mode Levels"), vec2(40.0, 4.0));
    assert!(modes(&rig)[0].ratio > 1.2);

    rig.click_at(
        rig.rect("Mode Levels").left_center() + vec2(40.0, 0.0),
        PointerButton::Primary,
        2,
    );
    assert_eq!(rig.get("modes") as usize, before.len() + 1);
    rig.click("Remove it");
    assert_eq!(modes(&rig)[1..], before[1..]);
}

#[test]
fn what_is_typed_for_one_mode_does_not_go_to_the_next() {
    let mut rig = Rig::new("Marimba");
    rig.click("Modes page");
    rig.option("Mode Frequency", "Type a value");
    rig.write("300");
    rig.click_at(stem(&rig, "Mode Levels", 1046.0), PointerButton::Primary, 1);
    let chosen_hz = rig.node("Mode Frequency").accesskit_node().numeric_value();
    assert!(chosen_hz > Some(900.0), "{chosen_hz:?}");
    assert_eq!(rig.shared.preset(), factory::find("Marimba").unwrap());
}

#[test]
fn a_string_s_overtones_become_an_object_that_is_in_tune() {
    let mut rig = Rig::new("Steel Guitar");
    rig.click("Modes page");
    rig.wait_until(|rig| rig.workspace().stage.is_rehearsed());
    rig.click("Make an editable copy");
    assert!(rig.has("Mode Frequency"));
    let [own, other] = heard(&mut rig, 57, [220.0, 233.0]);
    assert!(own > 5.0 * other && own > 10.0, "{own} {other}");
}

#[test]
fn a_model_file_is_loaded() {
    let mut rig = Rig::new("Violin");
    let mut marimba = factory::find("Marimba").unwrap();
    marimba.patch.set(Param::named("modes"), 5.0);
    let path = rig.folder.path().join("bar.sy");
    std::fs::write(&path, marimba.to_model().unwrap()).unwrap();
    rig.click("Modes page");
    rig.click("Load a model");
    rig.choose(&path);
    assert_eq!(rig.shared.assets().modes.as_ref().unwrap().modes().len(), 5);
}

#[test]
fn a_route_is_made_shown_on_its_knob_and_removed() {
    let mut rig = Rig::new("Violin");
    rig.click("Initialise");
    rig.option("Material", "Modulate with LFO 1");
    rig.click("Modulation page");
    for name in [
        "Route 1 source",
        "Velocity",
        "Route 1 target",
        "Strike Position",
    ] {
        rig.click(name);
    }
    rig.drag("Route 1 amount", vec2(22.0, 0.0));
    let route = rig.shared.assets().routes[0];
    assert_eq!(
        (route.source, route.target.id()),
        (Source::Velocity, "strike.position")
    );
    assert!((route.amount - 0.45).abs() < 1e-3);

    rig.audio.midi([0x90, 60, 127]);
    rig.play(0.1);
    let shown = rig.window.state().session.modulated(route.target).unwrap();
    assert!(
        (shown - rig.get("strike.position") - 0.45).abs() < 0.01,
        "{shown}"
    );
    rig.click("Remove Route 1");
    assert!(rig.shared.assets().routes.is_empty());
    rig.click("Undo");
    assert_eq!(rig.shared.assets().routes, [route]);
}

#[test]
fn macros_are_named_and_methods_are_rung() {
    let mut rig = Rig::new("Violin");
    rig.click("Modulation page");
    rig.click("Macro 2 name");
    rig.window.key_press_modifiers(Modifiers::COMMAND, Key::A);
    rig.write("Grit");
    assert_eq!(rig.shared.assets().macro_names[1], "Grit");

    rig.click("Arp Pattern");
    rig.click("Changes");
    for name in [
        "Plain Bob Doubles",
        "Grandsire Doubles",
        "Plain Bob Major",
        "Cambridge Surprise Minor",
        "Plain Bob Minor",
    ] {
        rig.click("Method");
        rig.click(name);
        assert_eq!(rig.notice(), None);
    }
    rig.click("Method");
    rig.click("Type place notation");
    rig.write("x1?");
    rig.press(Key::Enter);
    assert!(rig.notice().unwrap().contains("“x1?” cannot be rung"));
    assert_eq!(
        rig.shared.assets().method.as_ref().unwrap().to_string(),
        "x16x16x16,12"
    );
}

#[test]
fn a_controller_is_learned_kept_across_presets_and_forgotten() {
    let mut rig = Rig::new("Violin");
    rig.audio.midi([0xB0, 20, 1]);
    rig.play(0.05);
    rig.option("Material", "MIDI learn");
    assert!(rig.shared.assets().learned.is_empty());
    rig.audio.midi([0xB0, 21, 1]);
    rig.play(0.05);
    rig.load("Marimba");
    rig.play(0.05);
    rig.audio.midi([0xB0, 21, 127]);
    rig.play(0.05);
    let shown = rig
        .window
        .state()
        .session
        .modulated(Param::named("material"));
    assert!(shown.is_some_and(|value| value > 0.999), "{shown:?}");
    rig.click("Settings page");
    rig.click("Forget Material");
    assert!(rig.shared.assets().learned.is_empty());
}

#[test]
fn a_scale_is_heard_and_outlasts_presets_and_a_broken_one_changes_nothing() {
    let mut rig = Rig::new("Violin");
    let (good, bad) = (
        rig.folder.path().join("good.SCL"),
        rig.folder.path().join("bad.scl"),
    );
    std::fs::write(&good, "Fifths\n2\n3/2\n2/1\n").unwrap();
    std::fs::write(&bad, "Broken\n2\n3/2\nfish\n").unwrap();
    rig.click("Settings page");
    for path in [&good, &bad] {
        rig.click("Load a scale");
        rig.choose(path);
    }
    assert!(rig.notice().unwrap().contains("line 4"));
    rig.set("mpe.zone", "lower");

    let mut tuned = factory::find("Violin").unwrap();
    tuned.assets.tuning.scale = Some(Default::default());
    rig.window.state_mut().session.load_preset(tuned.clone());
    assert_eq!(rig.shared.assets().tuning, tuned.assets.tuning);
    rig.load("Marimba");
    assert_eq!(rig.get("mpe.zone"), 1.0);
    let [fifth, semitone] = heard(&mut rig, 61, [392.44, 277.18]);
    assert!(fifth > 5.0 * semitone);
    rig.click("Reset the scale");
    assert_eq!(rig.shared.assets().tuning, Default::default());
}

#[test]
fn the_zoom_is_set() {
    let mut rig = Rig::new("Violin");
    rig.click("Settings page");
    rig.click("Zoom 75%");
    assert_eq!(rig.window.ctx.zoom_factor(), 0.75);
}
