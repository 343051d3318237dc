//! The Play page: the object above, and its controls below in the order that the sound flows.

use antinode_dsp::{Param, Patch};
use egui::{Rect, Ui, pos2, vec2};

use crate::editor::control::{self, HEIGHT};
use crate::editor::grid::Grid;
use crate::editor::groups::{
    self, EXCITER, LINK, Labelled, MATERIAL, POSITION, Place, RESONATOR, VOLUME,
};
use crate::editor::session::Session;
use crate::editor::stage::Stage;
use crate::editor::theme::{self, BACKDROP, FAINT, GAP, INK, ROW, RULE};
use crate::editor::widgets::button::Button;
use crate::editor::widgets::icon::Icon;
use crate::editor::widgets::layout::{Cut, columns, panel, region};
use crate::editor::widgets::menu;
use crate::editor::widgets::text::Text;

const LARGE_HEIGHT: f32 = 102.0;
const LARGE_WIDTH: f32 = 84.0;
/// Joins a group's name and the number of a further page of it.
const CONTINUED: &str = ", page ";
const MOST_LARGE: usize = 3;
const TABS_HEIGHT: f32 = 34.0;
const CARD_HEIGHT: f32 = 2.0 * GAP + ROW + LARGE_HEIGHT + TABS_HEIGHT + 2.0 * HEIGHT;
/// In a window so tall that the stage would pass this, the cards get another row.
const TALL_STAGE: f32 = 380.0;

/// One stage of the sound's way.
struct Card {
    name: &'static str,
    place: Place,
    /// The list in its heading.
    kind: Option<Param>,
    /// These get the large knobs, wherever they apply.
    prominent: &'static [Param],
}

const CARDS: [Card; 4] = [
    Card {
        name: "Exciter",
        place: Place::Exciter,
        kind: Some(EXCITER),
        prominent: &[
            Param::named("bow.pressure"),
            Param::named("reed.stiffness"),
            POSITION,
        ],
    },
    Card {
        name: "Object",
        place: Place::Object,
        kind: Some(RESONATOR),
        prominent: &[
            MATERIAL,
            Param::named("tract.vowel"),
            Param::named("string.decay"),
            Param::named("string.damping"),
            Param::named("tube.cone"),
            Param::named("tube.bell"),
            Param::named("object.decay"),
            Param::named("object.damping"),
        ],
    },
    Card {
        name: "Body",
        place: Place::Body,
        kind: Some(Param::named("body")),
        prominent: &[Param::named("body.mix")],
    },
    Card {
        name: "Effects",
        place: Place::Effects,
        kind: None,
        prominent: &[
            Param::named("chorus.mix"),
            Param::named("delay.mix"),
            Param::named("room.mix"),
        ],
    },
];

pub fn show(ui: &mut Ui, session: &mut Session, stage: &mut Stage, mut rect: Rect) {
    let spare_rows = ((rect.height() - CARD_HEIGHT - TALL_STAGE) / HEIGHT).ceil();
    let cards = rect.cut_bottom(CARD_HEIGHT + spare_rows.clamp(0.0, 2.0) * HEIGHT);
    rect.cut_bottom(GAP);
    stage.show(ui, session, rect);
    let places = columns(cards, [310.0, 364.0, 210.0, 306.0]);
    for (card, rect) in CARDS.iter().zip(places) {
        card.show(&mut region(ui, card.name, rect), session, rect);
    }
    for rect in &places[1..] {
        let joint = pos2(rect.left() - GAP / 2.0, rect.top() + GAP + ROW / 2.0);
        ui.painter().circle_filled(joint, 11.0, BACKDROP);
        Icon::Right.paint(ui.painter(), joint, FAINT);
    }
}

impl Card {
    fn show(&self, ui: &mut Ui, session: &mut Session, rect: Rect) {
        let mut rect = panel(ui, rect);
        let mut heading = rect.cut_top(ROW);
        let title = Text::heading(self.name);
        let title_width = title.width(ui) + GAP;
        title.left(ui, heading.cut_left(title_width));
        if let Some(kind) = self.kind {
            let style = |name| Text::new(name, theme::strong(13.0), INK);
            let place = heading.cut_right(heading.width().min(150.0));
            control::list(ui, session, place, kind, style);
        }

        let acting = groups::acting(self.place, session.patch());
        let mut params: Vec<_> = acting
            .filter(|&param| Some(param) != self.kind && param != VOLUME)
            .collect();
        // What only a second resonator brings comes last, lest it be taken for the first one's.
        let mut alone = session.patch().clone();
        alone.set(LINK, LINK.default());
        params.sort_by_key(|param| match param.group() == LINK.group() {
            true => 1,
            false if param.applies(&alone) => 0,
            false => 2,
        });
        let row = rect.cut_top(LARGE_HEIGHT);
        let large = self.take_large(ui, &mut params, &alone, row.width());
        let mut cells = row;
        for &(param, label) in &large {
            let cell = cells.cut_left(row.width() / large.len() as f32);
            let margin = vec2(((cell.width() - 1.25 * LARGE_WIDTH) / 2.0).max(0.0), 0.0);
            control::control(ui, session, cell.shrink2(margin), param, label);
        }
        if self.place == Place::Body && params.is_empty() {
            let text = "A body is the box, board or pickup that the object is heard through. All voices share it.";
            Text::label(text)
                .color(FAINT)
                .paragraph(ui, rect.with_min_y(rect.top() + 2.0 * GAP));
        }
        tabs(ui, session, &params, rect);
    }

    /// The prominent parameters, then as many from the head of the first group as fit. All act on `alone`.
    fn take_large(
        &self,
        ui: &Ui,
        params: &mut Vec<Param>,
        alone: &Patch,
        width: f32,
    ) -> Vec<Labelled> {
        let first_group = params
            .iter()
            .map(|param| param.group())
            .find(|&group| group != EXCITER.group());
        let leading = params
            .iter()
            .filter(|param| Some(param.group()) == first_group && !param.is_stepped());
        let (room, mut large) = (((width / LARGE_WIDTH) as usize).min(MOST_LARGE), Vec::new());
        for param in self.prominent.iter().chain(leading) {
            let is_offered = params.contains(param) && param.applies(alone);
            if is_offered && !large.contains(param) && large.len() < room {
                large.push(*param);
            }
        }
        params.retain(|param| !large.contains(param));
        let labelled = |&param: &Param| {
            let text = Text::new(param.name(), theme::strong(11.5), INK);
            match text.width(ui) + 4.0 <= width / large.len() as f32 {
                true => (param, param.name()),
                false => (param, groups::label(param)),
            }
        };
        large.iter().map(labelled).collect()
    }
}

/// The rest of a card's controls, a group at a time.
fn tabs(ui: &mut Ui, session: &mut Session, params: &[Param], mut rect: Rect) {
    let strip = rect.cut_top(TABS_HEIGHT);
    let rows = ((rect.height() + 1.0) / HEIGHT) as usize;
    let (names, grids) = paginate(ui, params, rect.width(), rows);
    if grids.is_empty() {
        return;
    }
    ui.painter()
        .hline(strip.x_range(), strip.top() + 6.0, (1.0, RULE));
    let memory = ui.scope_id().with("tab");
    let kept: Option<String> = ui.data(|data| data.get_temp(memory));
    let chosen = names.iter().position(|name| Some(name) == kept.as_ref());
    let chosen = chosen.unwrap_or(0);
    let strip = strip.with_min_y(strip.bottom() - 21.0);
    if let Some(picked) = tab_strip(&region(ui, "tabs", strip), strip, chosen, &names) {
        ui.data_mut(|data| data.insert_temp(memory, names[picked].clone()));
    }
    grids[chosen].show(ui, session, rect);
}

/// Names and fills pages of this many rows. Small groups share one, and large ones take several.
fn paginate(ui: &Ui, params: &[Param], width: f32, rows: usize) -> (Vec<String>, Vec<Grid>) {
    let mut pages: Vec<(String, Vec<Labelled>)> = Vec::new();
    for group in groups::gather(params.iter().copied()) {
        if let Some((name, controls)) = pages.last_mut() {
            let mut both = controls.clone();
            both.extend(group.params.iter().map(|&param| (param, param.name())));
            if Grid::new(ui, &both, width).height() <= rows as f32 * HEIGHT {
                (*name, *controls) = (format!("{name} · {}", group.name), both);
                continue;
            }
        }
        pages.push((group.name.to_owned(), group.labelled()));
    }
    let (mut names, mut grids) = (Vec::new(), Vec::new());
    for (name, controls) in pages {
        for (page, grid) in Grid::new(ui, &controls, width).pages(rows).enumerate() {
            names.push(match page {
                0 => name.clone(),
                _ => format!("{name}{CONTINUED}{}", page + 1),
            });
            grids.push(grid);
        }
    }
    (names, grids)
}

/// Tabs side by side, or a list where they would not fit.
fn tab_strip(ui: &Ui, mut strip: Rect, chosen: usize, names: &[String]) -> Option<usize> {
    const LEAST_MARGIN: f32 = 9.0;
    let shown = |name: &str| match name.split_once(CONTINUED) {
        Some((_, "2")) => "More".to_owned(),
        Some((_, page)) => format!("Page {page}"),
        None => name.to_owned(),
    };
    let width = |name: &String| Text::new(shown(name), theme::font(12.0), INK).width(ui);
    let spare = strip.width() - names.iter().map(width).sum::<f32>();
    let margin = (spare / names.len() as f32).min(20.0);
    if margin < LEAST_MARGIN {
        return menu::drop_down(ui, strip, "Group", chosen, names);
    }
    let mut picked = None;
    for (index, name) in names.iter().enumerate() {
        let (label, face) = (format!("{name} controls"), shown(name));
        let button = Button::quiet(&label).showing(&face).chosen(index == chosen);
        if button
            .show(ui, strip.cut_left(width(name) + margin))
            .clicked()
        {
            picked = Some(index);
        }
    }
    picked
}
