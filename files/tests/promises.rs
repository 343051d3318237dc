//! What a release promises to keep, held against copies made at that release; and the reference
//! page, held against the parameter table.
//!
//! `ANTINODE_REGENERATE=1` rewrites the page, and adds new parameters to the snapshot.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use antinode_dsp::Param;
use antinode_files::{Preset, factory};

fn path(from_root: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("..")
        .join(from_root)
}

fn rewrites() -> bool {
    std::env::var_os("ANTINODE_REGENERATE").is_some()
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
    if rewrites() {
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

fn parameter_page() -> String {
    let mut page = "# Parameters\n\n\
        Made from the parameter table; `antinode params` prints the same. A host records a choice as a\n\
        share of its list, and presets save it by name. *Voice* marks what a [route](modulation.md) or\n\
        polyphonic modulation can move for each note. *Next note* marks what a sounding note keeps.\n"
        .to_owned();
    let mut group = "";
    for param in Param::all() {
        if std::mem::replace(&mut group, param.group()) != param.group() {
            write!(page, "\n## {group}\n\n| Id | Name | Values | Default | Acts on | What it does |\n|---|---|---|---|---|---|\n").unwrap();
        }
        let values = match param.choices() {
            [] => format!(
                "{} to {} {}",
                param.minimum(),
                param.maximum(),
                param.unit()
            ),
            choices => choices.join(", "),
        };
        let acts = if param.is_latched() {
            "next note"
        } else if param.is_per_voice() {
            "voice"
        } else {
            "all"
        };
        let (id, name, values, default) = (
            param.id(),
            param.name(),
            values.trim_end(),
            param.format(param.default()),
        );
        writeln!(
            page,
            "| `{id}` | {name} | {values} | {default} | {acts} | {} |",
            param.help()
        )
        .unwrap();
    }
    page
}

fn preset_page() -> String {
    let mut page = "# Factory presets\n\n\
        Made from the library; `antinode presets` prints the same. Keys are MIDI numbers, and those\n\
        outside the range still sound. Pitched presets are equally loud on their middle key.\n"
        .to_owned();
    let mut category = "";
    for Preset {
        info,
        patch,
        assets,
    } in factory::all()
    {
        if std::mem::replace(&mut category, &info.category) != info.category {
            write!(page, "\n## {category}\n\n| Name | Model | Keys | Macros | What it is |\n|---|---|---|---|---|\n").unwrap();
        }
        let [exciter, resonator] = ["exciter", "resonator"]
            .map(Param::named)
            .map(|param| param.format(patch.get(param)));
        let (keys, macros) = (
            format!("{}-{}", info.lowest, info.highest),
            assets.macro_names.join(", "),
        );
        writeln!(
            page,
            "| {} | {exciter} on {resonator} | {keys} | {macros} | {} |",
            info.name, info.description
        )
        .unwrap();
    }
    page
}

#[test]
fn the_generated_pages_are_current() {
    for (name, page) in [
        ("docs/parameters.md", parameter_page()),
        ("docs/presets.md", preset_page()),
    ] {
        if rewrites() {
            fs::write(path(name), &page).unwrap();
        }
        let written = fs::read_to_string(path(name))
            .unwrap()
            .replace("\r\n", "\n");
        assert!(
            written == page,
            "{name} is stale: run this test with ANTINODE_REGENERATE=1"
        );
    }
}
