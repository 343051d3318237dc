//! Keeps a `.vstpreset` copy of each preset in the folder where VST3 hosts look for them.
//!
//! A program list would need no files, but hosts then let a song's program changes replace the
//! sound, which old projects do not expect.

use super::{file_stem, files, has_ending, is_effect, keep_file, usual_folder};
use crate::shared::{BROWSED_START, browsed_state};
use antinode_files::{Preset, factory};
use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

const ENDING: &str = "vstpreset";
const HEADER_BYTES: usize = 48;

/// The plugins that this process has made copies for.
static KEPT: Mutex<Vec<Copies>> = Mutex::new(Vec::new());

#[derive(Clone, PartialEq)]
pub(crate) struct Copies {
    pub folder: PathBuf,
    pub class_id: [u8; 16],
    /// Whether to leave out factory presets that do not play the input.
    pub only_effects: bool,
}

/// The folder that the VST3 standard gives for a user's presets.
pub(crate) fn folder(vendor: &str, plugin: &str) -> Option<PathBuf> {
    let root = match std::env::consts::OS {
        "windows" => dirs::document_dir()?.join("VST3 Presets"),
        "macos" => dirs::home_dir()?.join("Library/Audio/Presets"),
        _ => dirs::home_dir()?.join(".vst3/presets"),
    };
    Some(root.join(vendor).join(plugin))
}

/// Brings the copies up to date, once in a process and then at each [`refresh`].
pub(crate) fn keep(copies: Copies) {
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if !kept.contains(&copies) {
        copies.update(usual_folder().as_deref());
        kept.push(copies);
    }
}

/// To be called when the user's presets have changed.
pub(crate) fn refresh() {
    for copies in &*KEPT.lock().unwrap_or_else(PoisonError::into_inner) {
        copies.update(usual_folder().as_deref());
    }
}

impl Copies {
    /// Never touches a file that a host has saved. Where writing fails, the host lists less.
    fn update(&self, users: Option<&Path>) {
        if std::fs::create_dir_all(&self.folder).is_err() {
            return;
        }
        let mut names = HashSet::new();
        let mut place = |stem: &str| {
            let numbered = (2..).map(|number| format!("{stem} {number}.{ENDING}"));
            let mut choices = [format!("{stem}.{ENDING}")].into_iter().chain(numbered);
            let name = choices.find(|name| {
                let path = self.folder.join(name);
                (!path.exists() || is_copy(&path)) && names.insert(name.to_lowercase())
            });
            self.folder.join(name.unwrap_or_default())
        };
        let wanted = |preset: &&Preset| !self.only_effects || is_effect(preset);
        for preset in factory::all().iter().filter(wanted) {
            keep_file(&place(&file_stem(&preset.info.name)), &self.file(preset));
        }
        for source in users.map(files).unwrap_or_default() {
            let path = place(&source.file_stem().unwrap_or_default().to_string_lossy());
            // A capture takes long to read, so the copy bears its source's time as a mark.
            let modified = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
            if let Some(time) = modified(&source).filter(|&time| modified(&path) != Some(time))
                && let Ok(preset) = Preset::load(&source)
                && keep_file(&path, &self.file(&preset))
                && let Ok(file) = std::fs::File::options().write(true).open(&path)
            {
                let _ = file.set_modified(time);
            }
        }
        for entry in self.folder.read_dir().into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().to_lowercase();
            if !names.contains(&name) && is_copy(&entry.path()) {
                let _ = std::fs::remove_file(entry.path());
            }
        }
    }

    /// A header, the component's state, and a list of that one chunk.
    fn file(&self, preset: &Preset) -> Vec<u8> {
        let state = browsed_state(preset);
        let class_id = format!("{:032X}", u128::from_be_bytes(self.class_id));
        let [start, length] = [HEADER_BYTES, state.len()].map(|bytes| bytes as u64);
        let parts: [&[u8]; 10] = [
            b"VST3",
            &1u32.to_le_bytes(),
            class_id.as_bytes(),
            &(start + length).to_le_bytes(),
            state.as_bytes(),
            b"List",
            &1u32.to_le_bytes(),
            b"Comp",
            &start.to_le_bytes(),
            &length.to_le_bytes(),
        ];
        parts.concat()
    }
}

fn is_copy(path: &Path) -> bool {
    let mut start = [0; HEADER_BYTES + BROWSED_START.len()];
    let mut read = || std::fs::File::open(path)?.read_exact(&mut start);
    has_ending(path, &[ENDING]) && read().is_ok() && start.ends_with(BROWSED_START.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_follow_the_users_folder_and_spare_what_a_host_saved() {
        let [users, hosts] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let copies = Copies {
            folder: hosts.path().into(),
            class_id: [7; 16],
            only_effects: true,
        };
        let copy = |stem: &str| std::fs::read(hosts.path().join(format!("{stem}.{ENDING}"))).ok();
        let source = users.path().join("Drainpipe.antinode");
        std::fs::write(hosts.path().join("Drainpipe.vstpreset"), "a host's own").unwrap();
        for name in ["Violin", "Marimba"] {
            let preset = factory::find(name).unwrap();
            preset.save(&source).unwrap();
            copies.update(Some(users.path()));
            assert_eq!(copy("Drainpipe 3"), Some(copies.file(&preset)));
        }
        std::fs::remove_file(source).unwrap();
        copies.update(Some(users.path()));
        assert_eq!(copy("Drainpipe").unwrap(), b"a host's own");
        let factorys = copies.file(&factory::find("Drainpipe").unwrap());
        assert_eq!(copy("Drainpipe 2"), Some(factorys));
        assert_eq!((copy("Drainpipe 3"), copy("Violin")), (None, None));
    }
}
