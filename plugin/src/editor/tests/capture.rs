//! The Capture page.

use std::f32::consts::TAU;
use std::path::{Path, PathBuf};

use antinode_files::{Preset, WavWriter, factory};
use egui::{PointerButton, vec2};

use super::host::RATE_HZ;
use super::rig::Rig;

/// Writes a struck object of three modes.
pub fn strike(folder: &Path, name: &str, hz: f32, seconds: f32) -> PathBuf {
    let sample = |at: usize| {
        let time_s = at as f32 / RATE_HZ;
        let mode =
            |ratio: f32| 0.2 * (TAU * ratio * hz * time_s).sin() * (-3.0 * ratio * time_s).exp();
        mode(1.0) + 0.5 * mode(2.76) + 0.3 * mode(5.4)
    };
    let (path, length) = (folder.join(name), (seconds * RATE_HZ) as usize);
    let mut file = WavWriter::create(&path, RATE_HZ as u32, 1, length as u64).unwrap();
    file.write((0..length).map(sample)).unwrap();
    file.finish().unwrap();
    path
}

fn capturing(method: &str) -> Rig {
    let mut rig = Rig::new("Violin");
    rig.click("Capture page");
    rig.click(method);
    rig
}

#[test]
fn a_recording_is_captured_compared_played_saved_and_undone() {
    let mut rig = capturing("Object");
    let path = strike(rig.folder.path(), "Tumbler.wav", 440.0, 1.0);
    rig.click("Choose recordings");
    rig.choose(&path);
    rig.wait_for("Play the model");
    assert_eq!(rig.shared.info().name, "Tumbler");
    let list = rig.shared.assets().modes.clone().unwrap();
    let has = |hz: f32| {
        list.modes()
            .iter()
            .any(|mode| (mode.ratio * list.root_hz() - hz).abs() < 1.0)
    };
    assert!(has(440.0) && has(1214.4));

    for name in ["Play the recording", "Play the model"] {
        rig.click(name);
        assert!(rig.play(0.1) > 0.1, "{name}");
        rig.click(name);
        rig.play(0.1);
        assert!(rig.play(0.05) < 1e-4, "{name}");
    }
    for played_s in [0.0, 0.1] {
        rig.click("Play the recording");
        rig.play(played_s);
        rig.audio.reset();
        assert_eq!(rig.play(0.05), 0.0, "the recording is heard in a bounce");
    }
    rig.audio.midi([0x90, 72, 100]);
    assert!(rig.play(0.1) > 0.01);

    rig.click("Save preset");
    rig.click("Save");
    let saved = Preset::load(&path.with_extension("antinode")).unwrap();
    assert_eq!(saved, rig.shared.preset());
    rig.click("Undo");
    assert_eq!(rig.shared.preset(), factory::find("Violin").unwrap());
    assert!(!rig.has("Play the model"));
    rig.click("Redo");
    assert!(rig.has("Play the model"));
}

#[test]
fn a_cancelled_capture_and_a_bad_file_leave_the_sound_alone() {
    let mut rig = capturing("Automatic");
    let path = strike(rig.folder.path(), "Long.wav", 110.0, 30.0);
    rig.click("Choose recordings");
    rig.choose(&path);
    assert!(rig.has("Progress"));
    rig.click("Cancel the capture");
    rig.wait_for("Choose recordings");
    assert_eq!(rig.notice(), None);

    let path = rig.folder.path().join("Words.wav");
    std::fs::write(&path, "This is no sound.").unwrap();
    rig.click("Choose recordings");
    rig.choose(&path);
    rig.wait_until(|rig| rig.notice().is_some());
    assert!(rig.notice().unwrap().contains("Words.wav"));
    assert_eq!(rig.shared.preset(), factory::find("Violin").unwrap());
}

#[test]
fn a_folder_becomes_a_map_with_a_listener_to_drag() {
    let mut rig = capturing("Soundscape");
    let folder = rig.folder.path().join("St. Mary's yard");
    std::fs::create_dir(&folder).unwrap();
    for (name, hz) in [
        ("low.wav", 110.0),
        ("middle.wav", 440.0),
        ("high.wav", 1500.0),
    ] {
        strike(&folder, name, hz, 0.6);
    }
    rig.click("Choose a folder");
    rig.choose(&folder);
    rig.wait_for("Map");
    assert_eq!(rig.shared.assets().map().sounds().len(), 3);
    assert_eq!(rig.shared.info().name, "St. Mary's yard");

    let map = rig.rect("Map");
    rig.click_at(map.left_top() + vec2(2.0, 2.0), PointerButton::Primary, 1);
    assert_eq!((rig.get("listener.x"), rig.get("listener.y")), (0.0, 1.0));
    rig.set("listener.radius", "0.25");
    rig.drag_from(
        map.right_bottom() - vec2(2.0, 2.0),
        map.center() - map.right_bottom() + vec2(2.0, 2.0),
    );
    assert!(
        (rig.get("listener.x") - 0.5).abs() < 0.01 && (rig.get("listener.y") - 0.5).abs() < 0.01
    );
    let reach = 0.25 * (map.height() - 36.0);
    rig.drag_from(map.center() + vec2(reach, 0.0), vec2(reach, 0.0));
    assert!((rig.get("listener.radius") - 0.5).abs() < 0.01);
}
