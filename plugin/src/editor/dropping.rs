//! Files that are dropped on the window.

use std::path::PathBuf;

use antinode_files::{Preset, Recording};
use egui::Ui;

use super::Workspace;
use super::pages::Page;
use super::session::{KEYMAPS, SCALES, Session};
use crate::presets::has_ending;

impl Workspace {
    /// Loads each file as its chooser would. A sound comes first, so that a scale applies to it.
    pub(super) fn take_dropped(&mut self, ui: &Ui, session: &mut Session, mut paths: Vec<PathBuf>) {
        let folder = paths.extract_if(.., |path| path.is_dir()).last();
        let mut take = |endings: &[&str]| -> Vec<PathBuf> {
            let wanted = |path: &mut PathBuf| has_ending(path, endings);
            paths.extract_if(.., wanted).collect()
        };
        let sounds = [take(&[Preset::EXTENSION]), take(&Preset::MODEL_EXTENSIONS)];
        session.import(Some(sounds.concat()));
        for path in take(SCALES) {
            session.load_scale(&path);
        }
        for path in take(KEYMAPS) {
            session.load_keymap(&path);
        }
        let recordings = folder.map_or(take(Recording::EXTENSIONS), |folder| vec![folder]);
        if !recordings.is_empty() {
            (self.page, self.browsing) = (Page::Capture, false);
            self.capture.take(ui, session, recordings);
        }
        if let Some(path) = paths.first() {
            session.fail(format!(
                "{}: by its ending this is no preset, model, scale, key map or recording",
                path.display()
            ));
        }
    }
}
