//! What a release promises to keep, held against copies made at that release.
//!
//! `ANTINODE_REGENERATE=1` adds new parameters to the snapshot.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use antinode_dsp::Param;
use antinode_files::Preset;

fn path(from_root: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("..")
        .join(from_root)
}

/// Hosts save a value as its knob's travel, so the value at half travel is promised too.
fn promise(param: Param) -> String {
    let numbers = [
        param.minimum(),
        param.value_at(0.5),
        param.maximum(),
        param.default(),
    ];
    let numbers = numbers.map(|number| format!("{number:.4}")).join("\t");
    format!("{}\t{numbers}\t{}", param.id(), param.choices().join(","))
        .trim_end()
        .to_owned()
}

#[test]
fn released_parameters_keep_their_ids_ranges_defaults_and_choices() {
    let file = path("files/tests/fixtures/parameters.tsv");
    let mut released = fs::read_to_string(&file).unwrap();
    let present: Vec<String> = Param::all().map(promise).collect();
    let broken: Vec<&str> = released
        .lines()
        .skip(1)
        .filter(|line| !present.iter().any(|row| row == line))
        .collect();
    assert!(broken.is_empty(), "these have changed or gone: {broken:#?}");
    let new: Vec<&String> = present
        .iter()
        .filter(|row| released.lines().all(|line| line != *row))
        .collect();
    if std::env::var_os("ANTINODE_REGENERATE").is_some() {
        new.iter()
            .for_each(|row| writeln!(released, "{row}").unwrap());
        return fs::write(file, released).unwrap();
    }
    assert!(
        new.is_empty(),
        "add these with ANTINODE_REGENERATE=1: {new:#?}"
    );
}

/// Whether `whole` holds everything that `part` does.
fn holds(whole: &toml::Value, part: &toml::Value) -> bool {
    match (whole.as_table(), part.as_table()) {
        (Some(whole), Some(part)) => part
            .iter()
            .all(|(key, value)| whole.get(key).is_some_and(|own| holds(own, value))),
        _ => whole == part,
    }
}

#[test]
fn a_preset_of_format_1_opens_whole() {
    let file = path("files/tests/fixtures/format-1.antinode");
    let table = |text: String| toml::Value::Table(text.parse().unwrap());
    let saved_again = table(Preset::load(&file).unwrap().to_text());
    assert!(holds(
        &saved_again,
        &table(fs::read_to_string(file).unwrap())
    ));
}
