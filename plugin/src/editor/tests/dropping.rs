//! Files that are dropped on the window.

use std::path::PathBuf;

use antinode_files::factory;

use super::capture::strike;
use super::rig::Rig;

fn drop_files(rig: &mut Rig, paths: &[PathBuf]) {
    rig.window.state_mut().drop_files(paths);
    rig.settle();
}

fn write(rig: &Rig, name: &str, text: &str) -> PathBuf {
    let path = rig.folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    path
}

#[test]
fn a_preset_a_scale_and_a_key_map_load_together_and_are_undone_as_one() {
    let mut rig = Rig::new("Violin");
    let paths = [
        write(&rig, "a.KBM", "0\n0\n127\n60\n69\n432\n0\n"),
        write(&rig, "b.scl", "Wide\n1\n250.0\n"),
        write(&rig, "c.antinode", "format = 1\nname = 'Dropped'"),
    ];
    drop_files(&mut rig, &paths);
    let (name, tuning) = (rig.shared.info().name, rig.shared.assets().tuning.clone());
    assert_eq!((&*name, rig.notice()), ("Dropped", None));
    assert_eq!(tuning.scale.unwrap().cents, [250.0]);
    assert_eq!(tuning.keymap.unwrap().reference_hz, 432.0);
    rig.click("Undo");
    assert_eq!(rig.shared.preset(), factory::find("Violin").unwrap());
}

#[test]
fn a_model_loads() {
    let mut rig = Rig::new("Violin");
    let model = "nactive_freq:\n1\nn_freq:\n1\nn_points:\n1\nfrequency_scale:\n1\n\
        damping_scale:\n1\namplitude_scale:\n1\nfrequencies:\n440\ndampings:\n3\n\
        amplitudes[point][freq]:\n1\nEND\n";
    let path = write(&rig, "Fork.sy", model);
    drop_files(&mut rig, &[path]);
    assert_eq!((&*rig.shared.info().name, rig.notice()), ("Fork", None));
    assert!(rig.shared.assets().modes.is_some());
}

#[test]
fn a_recording_is_captured() {
    let mut rig = Rig::new("Violin");
    let path = strike(rig.folder.path(), "Tumbler.wav", 440.0, 1.0);
    drop_files(&mut rig, &[path]);
    rig.wait_for("Play the model");
    assert_eq!(rig.shared.info().name, "Tumbler");
}

#[test]
fn any_other_file_is_named_in_a_message_and_changes_nothing() {
    let mut rig = Rig::new("Violin");
    for name in ["letter.txt", "broken.ascl", "broken.antinode"] {
        let path = write(&rig, name, "?");
        drop_files(&mut rig, &[path]);
        assert!(rig.notice().unwrap().contains(name));
        assert_eq!(rig.shared.preset(), factory::find("Violin").unwrap());
    }
}

#[test]
fn the_scale_chooser_offers_an_ascl() {
    let mut rig = Rig::new("Violin");
    let path = write(
        &rig,
        "low.ascl",
        "Low\n1\n100.0\n! @ABL REFERENCE_PITCH 3 0 256\n",
    );
    rig.click("Settings page");
    rig.click("Load a scale");
    rig.choose(&path);
    let keymap = rig.shared.assets().tuning.keymap.clone().unwrap();
    assert!((keymap.reference_hz - 256.0).abs() < 1e-3);
}
