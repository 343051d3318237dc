//! Browsing, saving and making up sounds.

use antinode_files::{Preset, factory};
use egui::{Key, Modifiers, PointerButton, vec2};
use egui_kittest::kittest::Queryable;
use nice_plug::prelude::Params;

use super::rig::Rig;

#[test]
fn the_browser_searches_loads_and_steps() {
    let mut rig = Rig::new("Violin");
    rig.click("Browse presets");
    rig.click("Search");
    rig.write("STEEL gui");
    assert!(!rig.has("Marimba"));
    rig.click("Steel Guitar");
    assert_eq!(rig.shared.preset(), factory::find("Steel Guitar").unwrap());
    rig.click("Clear the search");
    rig.click("Done");

    let all = factory::all();
    let place = all
        .iter()
        .position(|preset| preset.info.name == "Steel Guitar")
        .unwrap();
    rig.click("Next preset");
    assert_eq!(rig.shared.preset(), all[(place + 1) % all.len()]);
    rig.click("Previous preset");
    assert_eq!(rig.shared.preset(), all[place]);
}

#[test]
fn a_preset_is_saved_and_found_again_by_the_mouse_alone() {
    let mut rig = Rig::new("Violin");
    rig.drag("Material", vec2(0.0, 30.0));
    rig.click("Save preset");
    for key in ["Clear", "Key m", "Key y", "Save", "Favourite My"] {
        rig.click(key);
    }
    let saved = Preset::load(&rig.folder.path().join("My.antinode")).unwrap();
    assert_eq!(saved, rig.shared.preset());

    rig.load("Marimba");
    rig.window.state_mut().close();
    rig.open();
    rig.click("Browse presets");
    rig.click("Favourites shelf");
    rig.wait_for("My");
    assert!(!rig.has("Violin"));
    rig.click("My");
    assert_eq!(rig.shared.preset(), saved);
    rig.click("Delete");
    rig.click("Delete for good");
    assert!(!rig.has("My") && !rig.folder.path().join("My.antinode").exists());
}

#[test]
fn saving_asks_before_it_overwrites() {
    let mut rig = Rig::new("Violin");
    rig.click("Save preset");
    rig.click("Save");
    let path = rig.folder.path().join("Violin 2.antinode");
    let first = Preset::load(&path).unwrap();
    rig.drag("Material", vec2(0.0, 30.0));
    for name in ["Save preset", "Save", "Cancel"] {
        rig.click(name);
    }
    assert_eq!(Preset::load(&path).unwrap(), first);
    rig.click("Save");
    rig.click("Replace");
    assert_eq!(Preset::load(&path).unwrap(), rig.shared.preset());
    assert_ne!(rig.shared.preset(), first);
}

#[test]
fn a_broken_file_is_named_and_the_sound_stays() {
    let mut rig = Rig::new("Violin");
    let path = rig.folder.path().join("Broken.ANTINODE");
    std::fs::write(&path, "format = 1\n[parameters]\nmaterail = 1\n").unwrap();
    rig.click("Browse presets");
    rig.click("Open a file");
    rig.choose(&path);
    let notice = rig.notice().unwrap();
    assert!(
        notice.contains("Broken.ANTINODE") && notice.contains("materail"),
        "{notice}"
    );
    assert_eq!(rig.shared.preset(), factory::find("Violin").unwrap());
}

#[test]
fn a_state_that_the_host_could_not_load_is_reported_until_it_is_dismissed() {
    let mut rig = Rig::new("Violin");
    rig.window.state_mut().close();
    let fields = [("preset".to_owned(), "format = 3".to_owned())];
    rig.shared.deserialize_fields(&fields.into());
    rig.open();
    rig.play(5.0);
    rig.window
        .get_by_label_contains("saved by a newer Antinode");
    assert_eq!(rig.shared.preset(), factory::find("Violin").unwrap());
    rig.click("Dismiss");
    assert_eq!(rig.notice(), None);
}

#[test]
fn copies_of_a_preset_are_told_apart() {
    let mut copy = factory::find("Marimba").unwrap();
    copy.info.name = "Mine".into();
    for (steps, left) in [(1, [false, true]), (2, [true, false])] {
        let mut rig = Rig::new("Violin");
        let paths = ["a.antinode", "b.antinode"].map(|name| rig.folder.path().join(name));
        paths.iter().for_each(|path| copy.save(path).unwrap());
        rig.click("Browse presets");
        rig.click("Your presets shelf");
        rig.wait_for("Mine");
        (0..steps).for_each(|_| rig.click("Next preset"));
        rig.click("Delete");
        rig.click("Delete for good");
        assert_eq!(paths.map(|path| path.exists()), left);
    }
}

#[test]
fn a_double_click_on_a_folder_goes_one_folder_down() {
    let mut rig = Rig::new("Violin");
    std::fs::create_dir_all(rig.folder.path().join("Outer/Inner")).unwrap();
    for name in ["Browse presets", "Open a file", "Path"] {
        rig.click(name);
    }
    rig.window.key_press_modifiers(Modifiers::COMMAND, Key::A);
    rig.write(&rig.folder.path().display().to_string());
    rig.press(Key::Enter);
    rig.wait_for("Outer");
    let place = rig.rect("Outer").center();
    rig.click("Outer");
    // The window's clock stands still while the folder is read.
    std::thread::sleep(std::time::Duration::from_millis(500));
    rig.settle();
    for pressed in [true, false] {
        rig.button(place, PointerButton::Primary, pressed);
    }
    rig.settle();
    assert!(rig.has("Inner"));
}

#[test]
fn a_random_sound_plays_and_can_be_undone() {
    let mut rig = Rig::new("Violin");
    rig.click("Randomise");
    rig.wait_until(|rig| rig.workspace().rolling.is_none());
    let info = rig.shared.info();
    assert!(info.name.starts_with("Random"), "{:?}", rig.notice());
    rig.audio
        .midi([0x90, info.lowest.midpoint(info.highest), 100]);
    assert!((0.01..1.0).contains(&rig.play(0.5)));
    rig.click("Undo");
    assert_eq!(rig.shared.preset(), factory::find("Violin").unwrap());
}
