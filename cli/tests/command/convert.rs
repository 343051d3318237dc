//! `convert`.

use antinode_meter::peak;

use crate::desk::Desk;

#[test]
fn a_model_goes_round_through_a_preset_and_both_play_alike() {
    let desk = Desk::new();
    for files in [
        "Marimba bar.sy",
        "bar.sy bar.antinode",
        "bar.antinode again.SY",
    ] {
        desk.succeed(&format!("convert {files}"));
    }
    assert_eq!(desk.read("bar.sy"), desk.read("again.SY"));
    let [model, preset] = ["bar.sy", "bar.antinode"].map(|name| {
        desk.render(&format!("--note 60 --hold 0.2 --tail 0 --preset {name}"))
            .0
    });
    assert!(model == preset && peak(&model) > 0.01);
}

#[test]
fn a_failure_names_its_cause_and_harms_nothing() {
    let desk = Desk::new();
    desk.write("old.sy", "n_freq:\nmany\n");
    for (files, cause) in [
        ("Violin old.sy", "no list of modes"),
        ("Marimba old.txt", "must end in .antinode or .sy"),
        ("old.sy old.sy", "is an input"),
        ("old.sy new.antinode", "old.sy: line 2: "),
    ] {
        desk.refuse(&format!("convert {files}"), cause);
    }
}
