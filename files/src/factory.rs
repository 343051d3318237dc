//! The presets that come with Antinode, built into the program.

use std::sync::LazyLock;

use crate::{Preset, Result, text};

const TEXTS: &[&str] = include!(concat!(env!("OUT_DIR"), "/factory.rs"));

static PRESETS: LazyLock<Vec<Preset>> = LazyLock::new(|| {
    let mut presets: Vec<Preset> = TEXTS.iter().copied().map(read).collect();
    presets.sort_by_cached_key(|preset| (preset.info.category.clone(), preset.info.name.clone()));
    presets
});

/// Without parsing it, so that finding one preset does not cost the time of all.
fn name_in(text: &str) -> &str {
    let name = text.lines().find_map(|line| line.strip_prefix("name = "));
    name.unwrap_or_default().trim_matches('"')
}

fn read(text: &str) -> Preset {
    Preset::from_bytes(text.as_bytes())
        .unwrap_or_else(|error| panic!("factory preset {}: {error}", name_in(text)))
}

/// Every factory preset, by category and name.
pub fn all() -> &'static [Preset] {
    &PRESETS
}

/// The preset of this name. Letter case, spaces and punctuation do not count.
pub fn find(name: &str) -> Result<Preset> {
    let plain = |name: &str| {
        name.to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
    };
    let (wanted, texts) = (plain(name), TEXTS.iter().copied());
    let found = texts.clone().find(|text| plain(name_in(text)) == wanted);
    found
        .map(read)
        .ok_or_else(|| text::unknown("preset", name, texts.map(name_in)))
}
