//! A file chooser that needs only the mouse, since files dropped on a plugin never reach it.

use std::path::{Path, PathBuf};

use egui::{Key, Rect, Ui, vec2};

use super::job::{Job, Progress};
use super::theme::{ALERT, GAP, ROW};
use super::widgets::button::Button;
use super::widgets::dialog::{self, Answer};
use super::widgets::field;
use super::widgets::icon::Icon;
use super::widgets::layout::{Cut, region, scrolling, well};
use super::widgets::text::Text;

const ITEM_HEIGHT: f32 = 26.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    File,
    Files,
    Folder,
}

/// Folders and then files, each by name, with whether it is a folder.
type Listing = std::io::Result<Vec<(PathBuf, bool)>>;

pub struct Chooser {
    title: &'static str,
    /// Of the files to list, in lower case.
    endings: &'static [&'static str],
    wanted: Wanted,
    folder: PathBuf,
    typed: String,
    places: Vec<(String, PathBuf)>,
    listing: Option<Listing>,
    reading: Option<Job<Listing>>,
    chosen: Vec<PathBuf>,
    /// The last file that was clicked in this folder.
    clicked: Option<PathBuf>,
}

impl Chooser {
    /// Opens in the folder where a chooser was last used.
    pub fn new(
        ui: &Ui,
        title: &'static str,
        endings: &'static [&'static str],
        wanted: Wanted,
    ) -> Self {
        let places = places();
        let last = ui.data(|data| data.get_temp::<PathBuf>(last_folder()));
        let mut chooser = Self {
            title,
            endings,
            wanted,
            folder: PathBuf::new(),
            typed: String::new(),
            listing: None,
            reading: None,
            chosen: Vec::new(),
            clicked: None,
            places,
        };
        let first = chooser.places.first().map(|(_, path)| path.clone());
        chooser.enter(ui, last.or(first).unwrap_or_default());
        chooser
    }

    /// Shows the chooser in a slot, and empties the slot once it has been answered.
    pub fn ask(ui: &Ui, slot: &mut Option<Self>) -> Option<Vec<PathBuf>> {
        let chooser = slot.as_mut()?;
        let answer = dialog::show(
            ui,
            chooser.title,
            vec2(700.0, 480.0),
            |ui, body, buttons| chooser.contents(ui, body, buttons),
        )?;
        *slot = None;
        match answer {
            Answer::Given(paths) => Some(paths),
            Answer::Cancelled => None,
        }
    }

    fn enter(&mut self, ui: &Ui, folder: PathBuf) {
        ui.data_mut(|data| data.insert_temp(last_folder(), folder.clone()));
        (self.typed, self.listing) = (folder.display().to_string(), None);
        self.folder.clone_from(&folder);
        self.chosen.clear();
        self.clicked = None;
        let endings = self.endings;
        self.reading = Some(Job::start(ui, move |progress| {
            list(&folder, endings, progress)
        }));
    }

    fn contents(&mut self, ui: &mut Ui, mut body: Rect, mut buttons: Rect) -> Option<Vec<PathBuf>> {
        self.listing = Job::finish(&mut self.reading).or(self.listing.take());
        let mut opened = self.address(ui, body.cut_top(ROW));
        body.cut_top(GAP);
        let (side, height) = (body.cut_left(150.0), self.places.len() as f32 * ROW);
        scrolling(ui, "places", side, height, |ui, mut side| {
            for (name, path) in &self.places {
                let button = Button::row(name).chosen(*path == self.folder);
                if button.show(ui, side.cut_top(ROW)).clicked() {
                    opened = Some(path.clone());
                }
            }
        });
        body.cut_left(GAP);
        opened = self.items(ui, well(ui, body)).or(opened);

        let (name, paths) = match self.wanted {
            Wanted::Folder => ("Use this folder", vec![self.folder.clone()]),
            _ => ("Open", self.chosen.clone()),
        };
        let button = Button::primary(name).enabled(!paths.is_empty());
        let confirmed = button.at_right(ui, &mut buttons).clicked();
        Text::note(format!("Shows {}", self.endings.join(", "))).centred(ui, buttons);
        match opened {
            Some(path) if path.is_file() && self.wanted != Wanted::Folder => {
                return Some(vec![path]);
            }
            Some(path) => self.enter(ui, path),
            None => {}
        }
        confirmed.then_some(paths)
    }

    /// Returns the path to go to.
    fn address(&mut self, ui: &mut Ui, mut rect: Rect) -> Option<PathBuf> {
        let parent = self.folder.parent();
        let up = Button::icon(Icon::Up, "Parent folder").enabled(parent.is_some());
        let raised = up.at_left(ui, &mut rect).clicked();
        rect.cut_left(6.0);
        let typed = field::field(ui, rect, "Path", &mut self.typed);
        if typed.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            // Windows copies a path with quotes around it.
            return Some(self.folder.join(self.typed.trim().trim_matches('"')));
        }
        parent.filter(|_| raised).map(Path::to_owned)
    }

    /// Returns the path to go to.
    fn items(&mut self, ui: &mut Ui, rect: Rect) -> Option<PathBuf> {
        let items = match self.listing.as_ref()? {
            Ok(items) if !items.is_empty() => items,
            Ok(_) => {
                Text::label("Nothing here can be opened.").centred(ui, rect);
                return None;
            }
            Err(error) => {
                let text = format!("This folder cannot be read: {error}");
                Text::body(text).color(ALERT).paragraph(ui, rect);
                return None;
            }
        };
        let (mut opened, height) = (None, items.len() as f32 * ITEM_HEIGHT);
        scrolling(
            ui,
            &self.folder.to_string_lossy(),
            rect,
            height,
            |ui, mut rect| {
                for (index, (path, is_folder)) in items.iter().enumerate() {
                    let row = rect.cut_top(ITEM_HEIGHT);
                    if !ui.is_rect_visible(row) {
                        continue;
                    }
                    let name = path.file_name().unwrap_or_default().to_string_lossy();
                    let was_chosen = self.chosen.contains(path);
                    let response = Button::row(&name)
                        .with_icon(if *is_folder {
                            Icon::Folder
                        } else {
                            Icon::Blank
                        })
                        .chosen(was_chosen)
                        .enabled(*is_folder || self.wanted != Wanted::Folder)
                        .show(&region(ui, &index.to_string(), row), row);
                    if response.double_clicked() || response.triple_clicked() {
                        // If the first click opened a folder, the second was not meant for this row.
                        opened = self.clicked.take_if(|clicked| clicked == path);
                    } else if response.clicked() && *is_folder {
                        opened = Some(path.clone());
                    } else if response.clicked() {
                        self.clicked = Some(path.clone());
                        let several = self.wanted == Wanted::Files;
                        self.chosen.retain(|other| several && other != path);
                        self.chosen
                            .extend((!several || !was_chosen).then(|| path.clone()));
                    }
                }
            },
        );
        opened
    }
}

fn last_folder() -> egui::Id {
    egui::Id::unique("last folder")
}

fn list(folder: &Path, endings: &[&str], progress: &Progress) -> Listing {
    let mut items = Vec::new();
    for child in std::fs::read_dir(folder)?
        .flatten()
        .take_while(|_| !progress.is_cancelled())
    {
        let (path, name) = (
            child.path(),
            child.file_name().to_string_lossy().to_lowercase(),
        );
        let is_folder = path.is_dir();
        let fits = name
            .rsplit_once('.')
            .is_some_and(|(_, ending)| endings.contains(&ending));
        if !name.starts_with('.') && (is_folder || fits && path.is_file()) {
            items.push((!is_folder, name, path));
        }
    }
    items.sort();
    Ok(items
        .into_iter()
        .map(|(is_file, _, path)| (path, !is_file))
        .collect())
}

/// The user's usual folders, and the drives.
fn places() -> Vec<(String, PathBuf)> {
    let usual = [
        ("Home", dirs::home_dir()),
        ("Desktop", dirs::desktop_dir()),
        ("Documents", dirs::document_dir()),
        ("Downloads", dirs::download_dir()),
        ("Music", dirs::audio_dir()),
    ];
    let usual = usual
        .into_iter()
        .filter_map(|(name, path)| Some((name.to_owned(), path?)));
    let roots: Vec<(String, PathBuf)> = if cfg!(windows) {
        ('C'..='Z')
            .map(|drive| (format!("{drive}:"), format!("{drive}:\\").into()))
            .collect()
    } else {
        let roots = [
            ("Volumes", "/Volumes"),
            ("Media", "/media"),
            ("Computer", "/"),
        ];
        roots.map(|(name, path)| (name.into(), path.into())).into()
    };
    usual
        .chain(roots)
        .filter(|(_, path)| path.is_dir())
        .collect()
}
