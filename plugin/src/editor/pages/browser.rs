//! The preset browser: shelves, the presets on one, and the one in hand.

use std::collections::BTreeSet;
use std::path::PathBuf;

use antinode_files::Preset;
use egui::{Rect, Ui, vec2};

use crate::editor::chooser::{Chooser, Wanted};
use crate::editor::groups::{EXCITER, RESONATOR};
use crate::editor::library::{Entry, Library};
use crate::editor::session::Session;
use crate::editor::theme::{self, ALERT, BRASS, DIM, GAP, INK, ROW, RULE};
use crate::editor::widgets::button::Button;
use crate::editor::widgets::dialog::{self, Answer};
use crate::editor::widgets::icon::Icon;
use crate::editor::widgets::layout::{Cut, columns, panel, region, scrolling};
use crate::editor::widgets::text::{Text, key_name, sentence};
use crate::editor::widgets::{field, letters};

const OPENED: [&str; 3] = [
    Preset::EXTENSION,
    Preset::MODEL_EXTENSIONS[0],
    Preset::MODEL_EXTENSIONS[1],
];
const COLUMN_WIDTH: f32 = 210.0;

#[derive(Clone, Default, PartialEq)]
enum Shelf {
    #[default]
    All,
    Favourites,
    User,
    Category(String),
}

impl Shelf {
    fn name(&self) -> &str {
        match self {
            Self::All => "All presets",
            Self::Favourites => "Favourites",
            Self::User => "Your presets",
            Self::Category(name) => name,
        }
    }

    fn holds(&self, entry: &Entry, library: &Library) -> bool {
        match self {
            Self::All => true,
            Self::Favourites => library.is_favourite(entry),
            Self::User => entry.path.is_some(),
            Self::Category(name) => entry.info.category == *name,
        }
    }
}

#[derive(Default)]
pub struct Browser {
    shelf: Shelf,
    search: String,
    showing_letters: bool,
    chooser: Option<Chooser>,
    deleting: Option<PathBuf>,
}

impl Browser {
    /// The places in the library of what the shelf and the search let through.
    fn found(&self, library: &Library) -> Vec<usize> {
        let search = self.search.to_lowercase();
        let passes = |&place: &usize| {
            let entry = &library.entries()[place];
            let info = &entry.info;
            let text =
                format!("{} {} {}", info.name, info.category, info.description).to_lowercase();
            self.shelf.holds(entry, library)
                && search.split_whitespace().all(|word| text.contains(word))
        };
        (0..library.entries().len()).filter(passes).collect()
    }

    /// Loads the next or the previous of the presets that the browser lists.
    pub fn step(&self, session: &mut Session, library: &mut Library, forward: bool) {
        let mut places = self.found(library);
        if places.is_empty() {
            places.extend(0..library.entries().len());
        }
        places.retain(|&place| library.entries()[place].fault.is_none());
        let present = library.position(session.info());
        let next = match forward {
            true => places
                .iter()
                .find(|&&place| Some(place) > present)
                .or(places.first()),
            false => places
                .iter()
                .rfind(|&&place| Some(place) < present)
                .or(places.last()),
        };
        if let Some(&place) = next {
            library.load(place, session);
        }
    }

    /// Returns whether the user is done with it.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        library: &mut Library,
        rect: Rect,
    ) -> bool {
        let [shelves, presets, details] = columns(rect, [190.0, 720.0, 290.0]);
        self.shelves(ui, library, panel(ui, shelves));
        let picked = self.presets(ui, session, library, panel(ui, presets));
        let closed = self.details(ui, session, library, panel(ui, details));
        self.dialogs(ui, session, library);
        picked || closed
    }

    fn shelves(&mut self, ui: &mut Ui, library: &Library, mut rect: Rect) {
        Text::heading("Library").left(ui, rect.cut_top(ROW));
        let categories: BTreeSet<_> = library
            .entries()
            .iter()
            .map(|entry| &entry.info.category)
            .collect();
        let mut shelves = vec![Shelf::All, Shelf::Favourites, Shelf::User];
        let fixed = shelves.len();
        shelves.extend(categories.into_iter().cloned().map(Shelf::Category));
        let height = shelves.len() as f32 * ROW + GAP;
        scrolling(ui, "shelves", rect, height, |ui, mut rect| {
            for (index, shelf) in shelves.into_iter().enumerate() {
                if index == fixed {
                    let gap = rect.cut_top(GAP);
                    ui.painter()
                        .hline(gap.x_range(), gap.center().y, (1.0, RULE));
                }
                let (row, name) = (rect.cut_top(ROW), format!("{} shelf", shelf.name()));
                let count = library
                    .entries()
                    .iter()
                    .filter(|entry| shelf.holds(entry, library));
                Text::note(count.count().to_string()).right(ui, row.shrink2(vec2(GAP, 0.0)));
                let button = Button::row(&name)
                    .showing(shelf.name())
                    .chosen(shelf == self.shelf);
                if button
                    .show(&region(ui, &index.to_string(), row), row)
                    .clicked()
                {
                    self.shelf = shelf;
                }
            }
        });
    }

    /// Returns whether a preset was double-clicked.
    fn presets(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        library: &mut Library,
        mut rect: Rect,
    ) -> bool {
        let mut bar = rect.cut_top(ROW);
        let letters = Button::icon(Icon::Keys, "Type with the mouse").chosen(self.showing_letters);
        self.showing_letters ^= letters.at_right(ui, &mut bar).clicked();
        let clear = Button::icon(Icon::Close, "Clear the search").enabled(!self.search.is_empty());
        if clear.at_right(ui, &mut bar).clicked() {
            self.search.clear();
        }
        field::field(
            ui,
            bar.with_max_x(bar.right() - 4.0),
            "Search",
            &mut self.search,
        );
        if self.showing_letters {
            let place = rect.cut_bottom(letters::HEIGHT);
            letters::show(
                ui,
                place.shrink2(vec2(0.16 * place.width(), 0.0)),
                &mut self.search,
            );
            rect.cut_bottom(GAP);
        }
        rect.cut_top(GAP);

        let found = self.found(library);
        if found.is_empty() {
            Text::label("No preset is on this shelf and matches the search.").centred(ui, rect);
        }
        let heading = |&place: &usize| match &library.entries()[place] {
            Entry { path: Some(_), .. } => Shelf::User.name().to_owned(),
            entry => entry.info.category.clone(),
        };
        let runs = found.chunk_by(|a, b| heading(a) == heading(b));
        let runs: Vec<_> = runs.map(|run| (heading(&run[0]), run)).collect();
        let across = ((rect.width() / COLUMN_WIDTH) as usize).max(1);
        let rows: usize = runs
            .iter()
            .map(|(_, run)| 1 + run.len().div_ceil(across))
            .sum();
        let mut picked = false;
        scrolling(
            ui,
            self.shelf.name(),
            rect,
            rows as f32 * ROW,
            |ui, mut rect| {
                let width = rect.width() / across as f32;
                for (heading, run) in runs {
                    let line = rect.cut_top(ROW).translate(vec2(0.0, 2.0));
                    let words = Text::heading(&heading).left(ui, line);
                    let rule = words.right() + GAP..=line.right();
                    ui.painter().hline(rule, line.center().y, (1.0, RULE));
                    for places in run.chunks(across) {
                        let mut row = rect.cut_top(ROW);
                        for &place in places {
                            picked |= preset(ui, session, library, place, row.cut_left(width));
                        }
                    }
                }
            },
        );
        picked
    }

    /// Returns whether Done was clicked.
    fn details(&mut self, ui: &Ui, session: &Session, library: &Library, mut rect: Rect) -> bool {
        let info = session.info();
        Text::heading(&info.category)
            .color(BRASS)
            .left(ui, rect.cut_top(ROW));
        let name = Text::new(&info.name, theme::strong(20.0), INK);
        rect.cut_top(
            name.paragraph(ui, rect.with_max_y(rect.top() + 60.0))
                .height()
                + GAP,
        );
        let description = Text::body(&info.description).color(DIM);
        rect.cut_top(
            description
                .paragraph(ui, rect.with_max_y(rect.top() + 200.0))
                .height()
                + 2.0 * GAP,
        );
        let keys = format!("{} to {}", key_name(info.lowest), key_name(info.highest));
        for (name, fact) in [
            ("Exciter", sentence(session.choice(EXCITER))),
            ("Resonator", sentence(session.choice(RESONATOR))),
            ("Keys", keys),
        ] {
            let row = rect.cut_top(ROW);
            ui.painter().hline(row.x_range(), row.top(), (1.0, RULE));
            Text::label(name).left(ui, row);
            Text::body(fact).right(ui, row);
        }

        let mut buttons = rect.cut_bottom(ROW);
        if Button::new("Open a file")
            .at_left(ui, &mut buttons)
            .clicked()
        {
            self.chooser = Some(Chooser::new(ui, "Open a preset", &OPENED, Wanted::File));
        }
        let path = library
            .position(info)
            .and_then(|place| library.entries()[place].path.clone());
        if path.is_some() && Button::new("Delete").at_left(ui, &mut buttons).clicked() {
            self.deleting = path;
        }
        if let Ok(folder) = library.folder() {
            let note = format!("Your presets are kept in {}", folder.display());
            Text::note(note).paragraph(ui, rect.cut_bottom(56.0));
        }
        Button::primary("Done").at_right(ui, &mut buttons).clicked()
    }

    fn dialogs(&mut self, ui: &Ui, session: &mut Session, library: &mut Library) {
        session.import(Chooser::ask(ui, &mut self.chooser));
        let Some(path) = self.deleting.take() else {
            return;
        };
        let name = path.file_name().unwrap_or_default().display();
        let question = format!("{name} will be removed from the disk. The sound stays loaded.");
        match dialog::confirm(ui, "Delete the preset?", &question, "Delete for good") {
            None => self.deleting = Some(path),
            Some(Answer::Cancelled) => {}
            Some(Answer::Given(())) => library
                .delete(&path)
                .unwrap_or_else(|cause| session.fail(cause)),
        }
    }
}

/// One preset in the list. Returns whether it was double-clicked.
fn preset(
    ui: &mut Ui,
    session: &mut Session,
    library: &mut Library,
    place: usize,
    mut rect: Rect,
) -> bool {
    if !ui.is_rect_visible(rect) {
        return false;
    }
    let entry = library.entries()[place].clone();
    let ui = &region(ui, &place.to_string(), rect);
    let corner = rect.cut_left(ROW);
    if entry.fault.is_some() {
        Text::new("!", theme::strong(13.0), ALERT).centred(ui, corner);
    } else {
        star(ui, session, library, &entry, corner);
    }
    let chosen = library.position(session.info()) == Some(place);
    let help = entry.fault.as_ref().unwrap_or(&entry.info.description);
    let response = Button::row(&entry.info.name)
        .chosen(chosen)
        .help(help)
        .show(ui, rect);
    let confirmed = response.double_clicked() && chosen;
    if response.clicked() && !confirmed {
        library.load(place, session);
    }
    confirmed
}

/// The button that makes a preset a favourite.
pub fn star(ui: &Ui, session: &mut Session, library: &mut Library, entry: &Entry, rect: Rect) {
    let (is_favourite, name) = (
        library.is_favourite(entry),
        format!("Favourite {}", entry.info.name),
    );
    let icon = if is_favourite {
        Icon::FullStar
    } else {
        Icon::Star
    };
    let button = Button::icon(icon, &name)
        .chosen(is_favourite)
        .help("Favourite");
    if button.show(ui, rect).clicked() {
        library
            .toggle_favourite(entry)
            .unwrap_or_else(|cause| session.fail(cause));
    }
}
