//! The strip at the top: pages, the preset, and what acts on the whole sound.

use std::f32::consts::PI;
use std::hash::{BuildHasher, RandomState};

use antinode_files::Preset;
use egui::{Rect, Ui, pos2, vec2};

use super::Workspace;
use super::job::Job;
use super::pages::{Page, browser};
use super::random;
use super::saving::Saving;
use super::session::Session;
use super::theme::{self, BRASS, BUTTON_RADIUS, GAP, INK, PANEL, ROW, RULE};
use super::widgets::button::Button;
use super::widgets::icon::Icon;
use super::widgets::layout::Cut;
use super::widgets::paint::round_line;
use super::widgets::text::Text;

pub const HEIGHT: f32 = 52.0;
const WIDEST_PRESET_BAR: f32 = 360.0;

impl Workspace {
    pub(super) fn header(&mut self, ui: &Ui, session: &mut Session, rect: Rect) {
        let mut strip = rect.middle(ROW + 4.0);
        wordmark(ui, strip.cut_left(146.0));
        for (page, name) in Page::ALL {
            let label = format!("{name} page");
            let tab = Button::tab(&label, page == self.page && !self.browsing).showing(name);
            if tab.at_left(ui, &mut strip).clicked() {
                (self.page, self.browsing) = (page, false);
            }
        }
        let mut tools = strip.middle(ROW);
        self.tools(ui, session, &mut tools);
        let mut bar = strip
            .with_max_x(tools.right())
            .with_min_x(strip.left() + GAP);
        self.preset_bar(
            ui,
            session,
            bar.cut_right(bar.width().min(WIDEST_PRESET_BAR)),
        );
    }

    /// Fills the strip from the right.
    fn tools(&mut self, ui: &Ui, session: &mut Session, strip: &mut Rect) {
        let divide = |strip: &mut Rect| {
            let gap = strip.cut_right(13.0).shrink2(vec2(0.0, 5.0));
            ui.painter()
                .vline(gap.center().x, gap.y_range(), (1.0, RULE));
        };
        let on_b = session.is_on_side_b();
        let copy = Button::quiet("Copy to the other side")
            .showing(if on_b { "B → A" } else { "A → B" })
            .help("Copies this side of the comparison to the other.");
        if copy.at_right(ui, strip).clicked() {
            session.copy_to_other_side();
        }
        for (name, chosen) in [("B", on_b), ("A", !on_b)] {
            let side = Button::quiet(name)
                .chosen(chosen)
                .help("Compares two versions of a sound.");
            if side.show(ui, strip.cut_right(ROW)).clicked() && !chosen {
                session.switch_sides();
            }
        }
        divide(strip);
        let redo = Button::icon(Icon::Redo, "Redo").enabled(session.history().can_redo());
        if redo.at_right(ui, strip).clicked() {
            session.redo();
        }
        let undo = Button::icon(Icon::Undo, "Undo").enabled(session.history().can_undo());
        if undo.at_right(ui, strip).clicked() {
            session.undo();
        }
        divide(strip);
        let dice = Button::icon(Icon::Dice, "Randomise").chosen(self.rolling.is_some());
        if dice.at_right(ui, strip).clicked() && self.rolling.is_none() {
            let seed = RandomState::new().hash_one(());
            self.rolling = Some(Job::start(ui, move |progress| {
                random::sound(seed, progress)
            }));
        }
        match Job::finish(&mut self.rolling) {
            Some(Some(sound)) => session.load_preset(sound.to_preset()),
            Some(None) => session.tell("Nothing playable came up. Try again."),
            None => {}
        }
        if Button::icon(Icon::Blank, "Initialise")
            .at_right(ui, strip)
            .clicked()
        {
            session.load_preset(Preset::default());
        }
        if Button::icon(Icon::Save, "Save preset")
            .at_right(ui, strip)
            .clicked()
        {
            self.saving = Some(Saving::new(session.info(), &self.library));
        }
        strip.cut_right(GAP);
    }

    fn preset_bar(&mut self, ui: &Ui, session: &mut Session, rect: Rect) {
        ui.painter().rect_filled(rect, BUTTON_RADIUS + 2.0, PANEL);
        let mut bar = rect.shrink(2.0);
        let next = Button::icon(Icon::Right, "Next preset").at_right(ui, &mut bar);
        let previous = Button::icon(Icon::Left, "Previous preset").at_right(ui, &mut bar);
        if next.clicked() || previous.clicked() {
            self.browser
                .step(session, &mut self.library, next.clicked());
        }
        if let Some(place) = self.library.position(session.info()) {
            let entry = self.library.entries()[place].clone();
            browser::star(ui, session, &mut self.library, &entry, bar.cut_left(ROW));
        }
        let face = Button::quiet("Browse presets")
            .showing("")
            .chosen(self.browsing);
        if face
            .help("Opens the preset browser.")
            .show(ui, bar)
            .clicked()
        {
            self.browsing = !self.browsing;
            self.library.rescan(ui);
        }
        let mut inside = bar.shrink2(vec2(8.0, 0.0));
        let info = session.info();
        let name = Text::new(&info.name, theme::strong(13.5), INK);
        let name = name.left(ui, inside.with_max_x(inside.right() - GAP));
        if session.sound().is_modified() {
            ui.painter()
                .circle_filled(name.right_center() + vec2(7.0, 0.0), 2.5, BRASS);
        }
        inside.cut_left(name.width() + 2.0 * GAP);
        let category = Text::note(&info.category);
        if category.width(ui) <= inside.width() {
            category.right(ui, inside);
        }
    }
}

/// A standing wave with its antinode marked, and the name.
fn wordmark(ui: &Ui, mut rect: Rect) {
    let mark = rect.cut_left(40.0).shrink2(vec2(6.0, 0.0));
    for side in [-1.0, 1.0] {
        let point = |step: u8| {
            let share = f32::from(step) / 16.0;
            let y = mark.center().y + side * 8.5 * (PI * share).sin();
            pos2(egui::lerp(mark.x_range(), share), y)
        };
        let color = BRASS.gamma_multiply(if side < 0.0 { 1.0 } else { 0.4 });
        round_line(ui.painter(), (0..=16).map(point).collect(), 2.0, color);
    }
    ui.painter()
        .circle_filled(mark.center() - vec2(0.0, 8.5), 3.0, INK);
    Text::new("ANTINODE", theme::strong(13.0), INK)
        .spaced(1.8)
        .left(ui, rect);
}
