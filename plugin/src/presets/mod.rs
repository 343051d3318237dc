//! Where the user's presets lie, for the editor's browser and the hosts'.

pub(crate) mod vstpreset;

use antinode_dsp::Param;
use antinode_files::{Preset, factory, save_atomically};
use std::fmt::Write;
use std::path::{Path, PathBuf};

/// Folders inside the user's are searched this deep, which also ends any loop of links.
const DEEPEST_FOLDER: usize = 4;
/// Most file systems allow 255 bytes with the ending.
const LONGEST_STEM: usize = 200;
const EXCITER: Param = Param::named("exciter");

/// Where this system keeps an instrument's presets.
pub(crate) fn usual_folder() -> Option<PathBuf> {
    if cfg!(target_os = "macos") {
        Some(dirs::home_dir()?.join("Library/Audio/Presets/Antinode"))
    } else {
        Some(dirs::data_dir()?.join("Antinode").join("Presets"))
    }
}

/// Keeps a file of each factory preset for CLAP hosts to index, and returns their folder.
pub(crate) fn factory_folder() -> Option<PathBuf> {
    let folder = dirs::data_local_dir()?.join("Antinode").join("Factory");
    std::fs::create_dir_all(&folder).ok()?;
    let is_kept = |preset: &Preset| {
        let name = format!("{}.{}", file_stem(&preset.info.name), Preset::EXTENSION);
        keep_file(&folder.join(name), preset.to_text().as_bytes())
    };
    factory::all().iter().all(is_kept).then_some(folder)
}

/// Writes a file unless it holds these bytes already, and says whether it now does.
fn keep_file(path: &Path, bytes: &[u8]) -> bool {
    std::fs::read(path).is_ok_and(|old| old == bytes) || save_atomically(path, bytes).is_ok()
}

/// Whether a preset plays the audio input.
pub(crate) fn is_effect(preset: &Preset) -> bool {
    EXCITER.parse("input") == Some(preset.patch.get(EXCITER))
}

pub(crate) fn has_ending(path: &Path, endings: &[&str]) -> bool {
    let ending = path.extension().unwrap_or_default();
    (endings.iter()).any(|known| ending.eq_ignore_ascii_case(known))
}

/// The presets' files in a folder and those inside it, in order of their paths.
pub(crate) fn files(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    search(folder, DEEPEST_FOLDER, &mut found);
    found.sort();
    found
}

fn search(folder: &Path, depth: usize, found: &mut Vec<PathBuf>) {
    let children = std::fs::read_dir(folder).into_iter().flatten().flatten();
    for path in children.map(|child| child.path()) {
        if path.is_dir() && depth > 0 {
            search(&path, depth - 1, found);
        } else if has_ending(&path, &[Preset::EXTENSION]) && path.is_file() {
            found.push(path);
        }
    }
}

/// A name that every file system takes. What they reserve is escaped, as in a web address.
pub(crate) fn file_stem(name: &str) -> String {
    let word = name
        .split('.')
        .next()
        .unwrap_or_default()
        .trim_end()
        .to_uppercase();
    let numbered =
        |stem: &str| word.len() == 4 && word.starts_with(stem) && word.ends_with(char::is_numeric);
    let is_device =
        ["CON", "PRN", "AUX", "NUL"].contains(&&*word) || numbered("COM") || numbered("LPT");
    let mut stem = String::new();
    for (at, letter) in name.char_indices() {
        if stem.len() >= LONGEST_STEM {
            break;
        }
        let leads_badly = at == 0 && (is_device || letter == '.');
        if leads_badly || letter.is_ascii_control() || r#"<>:"/\|?*%"#.contains(letter) {
            let _ = write!(stem, "%{:02X}", u32::from(letter));
        } else {
            stem.push(letter);
        }
    }
    stem
}
