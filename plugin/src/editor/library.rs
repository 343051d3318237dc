//! The presets on offer: the factory's, those in the user's folder, and the favourites among them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use antinode_files::{Info, Preset, factory, save_atomically};

use super::job::{Job, Progress};
use super::session::Session;
use crate::presets::{self, file_stem, vstpreset};
use crate::shared::Sound;

const FAVOURITES: &str = "favourites.txt";

#[derive(Clone)]
pub struct Entry {
    pub info: Info,
    /// The file of a user's preset.
    pub path: Option<PathBuf>,
    /// Why the file could not be read.
    pub fault: Option<String>,
}

impl Entry {
    /// Its line in the list of favourites.
    fn key(&self) -> String {
        let origin = if self.path.is_some() {
            "user"
        } else {
            "factory"
        };
        format!("{origin}: {}", self.info.name.escape_debug()).to_lowercase()
    }
}

pub struct Library {
    folder: Option<PathBuf>,
    entries: Vec<Entry>,
    favourites: BTreeSet<String>,
    scan: Option<Job<Vec<Entry>>>,
    /// The file that was last loaded or saved, which tells copies of one preset apart.
    in_use: Option<PathBuf>,
}

impl Library {
    pub fn new(folder: Option<PathBuf>) -> Self {
        let entry = |preset: &Preset| Entry {
            info: preset.info.clone(),
            path: None,
            fault: None,
        };
        Self {
            folder,
            entries: factory::all().iter().map(entry).collect(),
            favourites: BTreeSet::new(),
            scan: None,
            in_use: None,
        }
    }

    /// The factory's presets and then the user's.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn folder(&self) -> Result<&Path, String> {
        let missing = || "This system names no folder for your presets.".to_owned();
        self.folder.as_deref().ok_or_else(missing)
    }

    /// Starts to read the user's folder again, which others may have changed.
    pub fn rescan(&mut self, window: &egui::Context) {
        self.favourites = self.read_favourites();
        self.scan = self
            .folder
            .clone()
            .map(|folder| Job::start(window, move |progress| scan(&folder, progress)));
    }

    /// Takes in a scan that has finished.
    pub fn update(&mut self) {
        if let Some(found) = Job::finish(&mut self.scan) {
            self.entries.retain(|entry| entry.path.is_none());
            self.add(found);
        }
    }

    fn add(&mut self, entries: Vec<Entry>) {
        self.entries.extend(entries);
        self.entries[factory::all().len()..]
            .sort_by_cached_key(|entry| (entry.info.name.to_lowercase(), entry.path.clone()));
    }

    /// The place of the preset that a sound came from.
    pub fn position(&self, info: &Info) -> Option<usize> {
        let alike = self.entries.iter().enumerate();
        let alike = alike.filter(|(_, entry)| entry.info == *info);
        let (place, _) = alike.min_by_key(|(_, entry)| entry.path != self.in_use)?;
        Some(place)
    }

    pub fn load(&mut self, place: usize, session: &mut Session) {
        let entry = &self.entries[place];
        let preset = match &entry.path {
            Some(path) => Preset::load(path),
            None => Ok(factory::all()[place].clone()),
        };
        match preset {
            Ok(preset) => {
                self.in_use.clone_from(&entry.path);
                session.load_preset(preset);
            }
            Err(error) => session.fail(error),
        }
    }

    /// The file that a user's preset of this name has, or would get.
    pub fn path_for(&self, name: &str) -> Result<PathBuf, String> {
        let namesake = (self.entries.iter())
            .filter(|entry| entry.info.name.to_lowercase() == name.to_lowercase())
            .filter_map(|entry| entry.path.clone())
            .min_by_key(|path| Some(path) != self.in_use.as_ref());
        let file = format!("{}.{}", file_stem(name), Preset::EXTENSION);
        namesake.map_or_else(|| Ok(self.folder()?.join(file)), Ok)
    }

    pub fn save(&mut self, sound: &Sound) -> Result<(), String> {
        let path = self.path_for(&sound.info.name)?;
        self.make_folder()?;
        sound
            .to_preset()
            .save(&path)
            .map_err(|error| error.to_string())?;
        self.forget(&path);
        self.in_use = Some(path.clone());
        self.add(vec![Entry {
            info: sound.info.clone(),
            path: Some(path),
            fault: None,
        }]);
        Ok(())
    }

    pub fn delete(&mut self, path: &Path) -> Result<(), String> {
        std::fs::remove_file(path).map_err(|error| format!("{}: {error}", path.display()))?;
        self.forget(path);
        Ok(())
    }

    /// Call it for a file that has been replaced or deleted.
    fn forget(&mut self, path: &Path) {
        vstpreset::refresh();
        // A scan under way has seen the folder as it was.
        self.scan = None;
        self.entries
            .retain(|entry| entry.path.as_deref() != Some(path));
    }

    fn make_folder(&self) -> Result<&Path, String> {
        let folder = self.folder()?;
        std::fs::create_dir_all(folder)
            .map_err(|error| format!("{}: {error}", folder.display()))?;
        Ok(folder)
    }

    pub fn is_favourite(&self, entry: &Entry) -> bool {
        self.favourites.contains(&entry.key())
    }

    pub fn toggle_favourite(&mut self, entry: &Entry) -> Result<(), String> {
        // Another instance may have changed the list since it was read.
        let mut favourites = self.read_favourites();
        match self.is_favourite(entry) {
            true => favourites.remove(&entry.key()),
            false => favourites.insert(entry.key()),
        };
        let text: String = favourites.iter().flat_map(|key| [key, "\n"]).collect();
        let path = self.make_folder()?.join(FAVOURITES);
        save_atomically(&path, text.as_bytes()).map_err(|error| error.to_string())?;
        self.favourites = favourites;
        Ok(())
    }

    fn read_favourites(&self) -> BTreeSet<String> {
        let read = |folder: &PathBuf| std::fs::read(folder.join(FAVOURITES)).ok();
        let bytes = self.folder.as_ref().and_then(read).unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes).to_lowercase();
        let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
        lines
            .filter(|line| !line.is_empty())
            .map(str::to_owned)
            .collect()
    }
}

fn scan(folder: &Path, progress: &Progress) -> Vec<Entry> {
    let entry = |path: PathBuf| {
        let preset = Preset::load(&path);
        let fault = preset.as_ref().err().map(ToString::to_string);
        let info = preset.map(|preset| preset.info).unwrap_or_else(|_| {
            let mut info = Info::default();
            let stem = path.file_stem().unwrap_or_default();
            info.name = stem.to_string_lossy().into();
            info
        });
        let path = Some(path);
        Entry { info, path, fault }
    };
    let paths = presets::files(folder).into_iter();
    let wanted = paths.take_while(|_| !progress.is_cancelled());
    wanted.map(entry).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_is_saved_inside_the_folder_and_found_again() {
        let folder = tempfile::tempdir().unwrap();
        let mut library = Library::new(Some(folder.path().join("new")));
        let long = "é".repeat(240);
        let names = [
            "../up",
            "a/b",
            "a%2Fb",
            "con",
            ".hidden",
            "Glas \"groß\"?",
            "v1.2",
            &long,
        ];
        for name in names {
            let mut sound = Sound::default();
            sound.info.name = name.into();
            assert!(!library.path_for(name).unwrap().exists(), "{name}");
            library.save(&sound).unwrap();
        }
        let found = scan(&folder.path().join("new"), &Progress::default());
        let found: BTreeSet<_> = found.iter().map(|entry| &*entry.info.name).collect();
        assert_eq!(found, BTreeSet::from(names));
        assert!(library.path_for("CON").unwrap().ends_with("%63on.antinode"));
    }

    #[test]
    fn two_instances_keep_each_other_s_favourites() {
        let folder = tempfile::tempdir().unwrap();
        let open = || Library::new(Some(folder.path().into()));
        let entries = ["One", "Two"].map(|name| {
            let mut info = Info::default();
            info.name = name.into();
            let (path, fault) = (None, None);
            Entry { info, path, fault }
        });
        let (mut first, mut second) = (open(), open());
        first.toggle_favourite(&entries[0]).unwrap();
        second.toggle_favourite(&entries[1]).unwrap();
        assert!(entries.iter().all(|entry| second.is_favourite(entry)));
        second.toggle_favourite(&entries[0]).unwrap();
        assert_eq!(open().read_favourites().len(), 1);
    }
}
