//! The presets that come with Antinode, built into the program.

use std::sync::LazyLock;

use crate::{Preset, Result, text};

const TEXTS: &[&str] = include!(concat!(env!("OUT_DIR"), "/factory.rs"));

static PRESETS: LazyLock<Vec<Preset>> = LazyLock::new(|| {
    let read = |text: &&str| {
        Preset::from_bytes(text.as_bytes()).unwrap_or_else(|error| {
            let name = text.lines().find(|line| line.starts_with("name"));
            panic!("factory preset with {}: {error}", name.unwrap_or("no name"))
        })
    };
    let mut presets: Vec<Preset> = TEXTS.iter().map(read).collect();
    presets.sort_by_cached_key(|preset| (preset.info.category.clone(), preset.info.name.clone()));
    presets
});

/// Every factory preset, by category and name.
pub fn all() -> &'static [Preset] {
    &PRESETS
}

/// The preset of this name. Letter case, spaces and punctuation do not count.
pub fn find(name: &str) -> Result<&'static Preset> {
    let plain = |name: &str| {
        name.to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
    };
    let wanted = plain(name);
    let found = all()
        .iter()
        .find(|preset| plain(&preset.info.name) == wanted);
    found.ok_or_else(|| {
        text::unknown(
            "preset",
            name,
            all().iter().map(|preset| &*preset.info.name),
        )
    })
}
