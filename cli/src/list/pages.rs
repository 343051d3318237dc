//! Holds the manual's two reference pages against the lists. `ANTINODE_REGENERATE=1` rewrites them.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use antinode_dsp::Param;
use antinode_files::factory;

use super::{keys, model, values};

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
            values(param),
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
    for preset in factory::all() {
        let info = &preset.info;
        if std::mem::replace(&mut category, &info.category) != info.category {
            write!(page, "\n## {category}\n\n| Name | Model | Keys | Macros | What it is |\n|---|---|---|---|---|\n").unwrap();
        }
        let (model, keys) = (model(preset), keys(preset));
        let macros = preset.assets.macro_names.join(", ");
        writeln!(
            page,
            "| {} | {model} | {keys} | {macros} | {} |",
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
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name);
        if std::env::var_os("ANTINODE_REGENERATE").is_some() {
            fs::write(&path, &page).unwrap();
        }
        let written = fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        assert!(
            written == page,
            "{name} is stale: run this test with ANTINODE_REGENERATE=1"
        );
    }
}
