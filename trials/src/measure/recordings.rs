//! Finds recorded notes, and reads from their names what they are.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use antinode_files::{Recording, parse_note};
use anyhow::{Context, Result};

pub struct Take {
    path: PathBuf,
    /// The words of the instrument's name, in any order.
    instrument: BTreeSet<String>,
    pub note: String,
    pub key: u8,
    pub soft: bool,
}

fn words(name: &str) -> BTreeSet<String> {
    name.split([' ', '-']).map(str::to_lowercase).collect()
}

impl Take {
    fn named(path: &Path) -> Option<Self> {
        let (instrument, rest) = path.file_stem()?.to_str()?.split_once('_')?;
        let as_note = |part: &str| Some((part.to_owned(), parse_note(part).ok()?));
        let (note, key) = rest.split('_').find_map(as_note)?;
        Some(Self {
            path: path.to_owned(),
            instrument: words(instrument),
            note,
            key: key.round() as u8,
            soft: rest.contains("soft"),
        })
    }

    pub fn is_of(&self, preset: &str) -> bool {
        self.instrument == words(preset)
    }

    pub fn load(&self) -> Result<Recording> {
        Ok(Recording::load(&self.path)?)
    }
}

/// Those in a folder and below it, from the lowest note up.
pub fn find(folder: &Path) -> Result<Vec<Take>> {
    let failure = || format!("cannot list {}", folder.display());
    let mut takes = Vec::new();
    for entry in folder.read_dir().with_context(failure)? {
        let path = entry.with_context(failure)?.path();
        if path.is_dir() {
            takes.extend(find(&path)?);
        } else {
            takes.extend(Take::named(&path));
        }
    }
    takes.sort_by_key(|take| (take.key, take.soft));
    Ok(takes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gives_the_instrument_the_key_and_the_dynamic() {
        let take = Take::named("notes/guitar-nylon_soft_G3.flac".as_ref()).unwrap();
        assert!(take.is_of("Nylon Guitar") && !take.is_of("Steel Guitar"));
        assert_eq!((take.key, take.soft), (55, true));
        assert!(Take::named("rain_heavy.wav".as_ref()).is_none());
    }
}
