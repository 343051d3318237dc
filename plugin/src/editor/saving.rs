//! The dialog that saves a user's preset.

use antinode_files::{Info, factory};
use egui::{Key, Rect, Ui, vec2};

use super::library::Library;
use super::session::Session;
use super::theme::{GAP, ROW};
use super::widgets::button::Button;
use super::widgets::dialog::{self, Answer};
use super::widgets::layout::{Cut, columns};
use super::widgets::text::{Text, key_name};
use super::widgets::{field, letters, menu};

pub struct Saving {
    info: Info,
    /// Whether the letters go to the description, and not the name.
    describing: bool,
    /// Whether it is asking about a preset that has the name already.
    asking: bool,
}

impl Saving {
    /// Offers a name that is free, so that saving needs no typing.
    pub fn new(info: &Info, library: &Library) -> Self {
        let mut info = info.clone();
        let entry = library
            .position(&info)
            .map(|place| &library.entries()[place]);
        if entry.is_none_or(|entry| entry.path.is_none()) {
            let taken = |name: &String| {
                library
                    .entries()
                    .iter()
                    .any(|entry| entry.info.name == *name)
            };
            let numbered = (2..).map(|number| format!("{} {number}", info.name));
            let free = std::iter::once(info.name.clone())
                .chain(numbered)
                .find(|name| !taken(name));
            info.name = free.unwrap_or_default();
        }
        Self {
            info,
            describing: false,
            asking: false,
        }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, ui: &Ui, session: &mut Session, library: &mut Library) -> bool {
        if self.asking {
            let name = &self.info.name;
            let question = format!(
                "You have a preset called “{name}” already. Replacing it cannot be undone."
            );
            let answer = dialog::confirm(ui, "Replace the preset?", &question, "Replace");
            self.asking = answer.is_none();
            return !(matches!(answer, Some(Answer::Given(()))) && self.save(session, library));
        }
        let size = vec2(460.0, 250.0 + letters::HEIGHT);
        match dialog::show(ui, "Save preset", size, |ui, body, buttons| {
            self.form(ui, body, buttons)
        }) {
            None => true,
            Some(Answer::Cancelled) => false,
            Some(Answer::Given(())) => {
                self.info.name = self.info.name.trim().to_owned();
                self.asking = library
                    .path_for(&self.info.name)
                    .is_ok_and(|path| path.exists());
                self.asking || !self.save(session, library)
            }
        }
    }

    fn form(&mut self, ui: &mut Ui, mut body: Rect, mut buttons: Rect) -> Option<()> {
        let info = &mut self.info;
        let labelled = |ui: &Ui, name: &str, mut rect: Rect| {
            Text::label(name).left(ui, rect.cut_top(18.0));
            rect.cut_top(ROW)
        };
        let place = labelled(ui, "Name", body.cut_top(54.0));
        let name = field::field(ui, place, "Name", &mut info.name);
        let place = labelled(ui, "Description", body.cut_top(54.0));
        let description = field::field(ui, place, "Description", &mut info.description);
        self.describing = description.has_focus() || self.describing && !name.has_focus();

        let [category, lowest, highest] = columns(body.cut_top(54.0 + GAP), [2.0, 1.0, 1.0]);
        let mut categories: Vec<_> = factory::all()
            .iter()
            .map(|preset| preset.info.category.clone())
            .collect();
        categories.extend([Info::default().category, info.category.clone()]);
        categories.sort();
        categories.dedup();
        let chosen = categories.iter().position(|name| *name == info.category);
        let place = labelled(ui, "Category", category);
        if let Some(picked) =
            menu::drop_down(ui, place, "Category", chosen.unwrap_or(0), &categories)
        {
            info.category = categories.swap_remove(picked);
        }
        let keys: Vec<_> = (0..128).map(key_name).collect();
        let pick = |name, rect, key: u8| {
            let picked = menu::drop_down(ui, labelled(ui, name, rect), name, key.into(), &keys);
            picked.map_or(key, |key| key as u8)
        };
        info.lowest = pick("Lowest key", lowest, info.lowest).min(info.highest);
        info.highest = pick("Highest key", highest, info.highest).max(info.lowest);

        let typed = if self.describing {
            &mut info.description
        } else {
            &mut info.name
        };
        letters::show(ui, body, typed);
        let named = !info.name.trim().is_empty();
        let entered = name.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let save = Button::primary("Save")
            .enabled(named)
            .at_right(ui, &mut buttons);
        (save.clicked() || entered && named).then_some(())
    }

    fn save(&self, session: &mut Session, library: &mut Library) -> bool {
        let mut sound = session.sound().clone();
        sound.info = self.info.clone();
        let saved = library.save(&sound);
        match &saved {
            Ok(()) => {
                session.tell(format!("Saved “{}”.", sound.info.name));
                session.change(sound.saved());
            }
            Err(cause) => session.fail(cause),
        }
        saved.is_ok()
    }
}
