//! The Modulation page: routes, their sources, and the arpeggiator.

mod routes;
mod shapes;

use antinode_dsp::{Method, Param};
use egui::{Rect, Ui};

use crate::editor::control::{self, HEIGHT};
use crate::editor::grid::Grid;
use crate::editor::groups::{self, Group, Place};
use crate::editor::session::Session;
use crate::editor::theme::{BLUE, GAP, ROW, STEEL};
use crate::editor::widgets::field::{self, Entry};
use crate::editor::widgets::layout::{Cut, columns, panel, region, well};
use crate::editor::widgets::menu;
use crate::editor::widgets::text::Text;

const PATTERN: Param = Param::named("arp.pattern");
/// Some methods of change ringing, in place notation.
const METHODS: [(&str, &str); 6] = [
    ("Plain hunt", ""),
    ("Plain Bob Doubles", "5.1.5.1.5,125"),
    ("Grandsire Doubles", "3,1.5.1.5.1"),
    ("Plain Bob Minor", "x16x16x16,12"),
    ("Cambridge Surprise Minor", "x36x14x12x36x14x56,12"),
    ("Plain Bob Major", "x18x18x18x18,12"),
];

pub fn show(ui: &mut Ui, session: &mut Session, rect: Rect) {
    let [left, mut right] = columns(rect, [560.0, 650.0]);
    routes::show(ui, session, panel(ui, left));
    let is_macro = |param: &Param| param.id().starts_with("macro");
    let params =
        groups::acting(Place::Modulation, session.patch()).filter(|param| !is_macro(param));
    let (patterns, sources): (Vec<_>, Vec<_>) =
        (groups::gather(params).into_iter()).partition(|group| group.name == PATTERN.group());
    for group in &patterns {
        let place = right.cut_bottom(HEIGHT + ROW + 2.0 * GAP);
        arpeggiator(&mut region(ui, group.name, place), session, group, place);
    }
    let height = right.height() / sources.len().div_ceil(2) as f32;
    for pair in sources.chunks(2) {
        let mut row = right.cut_top(height);
        row.cut_bottom(GAP);
        for (group, place) in pair.iter().zip(columns(row, [1.0; 2])) {
            source(ui, session, group, place);
        }
    }
}

/// An LFO or an envelope. It is lit while a route reads it.
fn source(ui: &mut Ui, session: &mut Session, group: &Group, rect: Rect) {
    let mut rect = panel(ui, rect);
    let heading = rect.cut_top(ROW);
    Text::heading(group.name).left(ui, heading);
    let prefix = group.params[0].id().split('.').next().unwrap_or_default();
    let named = |name: &str| Param::find(&format!("{prefix}.{name}"));
    let is_used = session
        .assets()
        .routes
        .iter()
        .any(|route| route.source.name() == prefix);
    let color = if is_used { BLUE } else { STEEL };

    let mut controls = group.labelled();
    controls.retain(|&(param, _)| Some(param) != named("shape"));
    let grid = Grid::new(ui, &controls, rect.width());
    grid.show(ui, session, rect.cut_bottom(grid.height()));
    rect.cut_top(6.0);
    let sketch = well(ui, rect);
    if let Some(shape) = named("shape") {
        control::list(
            ui,
            session,
            heading.with_min_x(heading.right() - 110.0),
            shape,
            Text::body,
        );
        shapes::lfo(ui, sketch, session.choice(shape), color);
    } else {
        let value = |name| named(name).map_or(0.0, |param| session.get(param));
        shapes::envelope(
            ui,
            sketch,
            ["attack", "decay", "sustain", "release"].map(value),
            color,
        );
    }
}

fn arpeggiator(ui: &mut Ui, session: &mut Session, group: &Group, rect: Rect) {
    let mut rect = panel(ui, rect);
    let mut heading = rect.cut_top(ROW);
    control::list(ui, session, heading.cut_right(110.0), PATTERN, Text::body);
    Text::heading(group.name).left(ui, heading.cut_left(110.0));
    match session.choice(PATTERN) {
        "changes" => method(ui, session, heading),
        "off" => {
            Text::label("Choose a pattern to play the held keys in turn, on the host's clock.")
                .centred(ui, rect);
        }
        _ => {}
    }
    let mut controls = group.labelled();
    controls.retain(|&(param, _)| param != PATTERN);
    Grid::new(ui, &controls, rect.width()).show(ui, session, rect);
}

/// A list of known methods, whose last entry opens a box for any other.
fn method(ui: &mut Ui, session: &mut Session, mut rect: Rect) {
    const ENTRY: &str = "Place notation";
    rect.cut_right(GAP);
    let place = rect.cut_right(rect.width().min(240.0));
    let notation = session
        .assets()
        .method
        .as_ref()
        .map(Method::to_string)
        .unwrap_or_default();
    let typed = match field::entry(ui, place, ENTRY) {
        Entry::Open => return,
        Entry::Done(text) => text,
        Entry::Closed => {
            let known = METHODS.iter().position(|method| method.1 == notation);
            let name = known.map_or(&*notation, |known| METHODS[known].0);
            let face = menu::face(ui, place, "Method", name, Text::body(name));
            let mut names = METHODS.map(|method| method.0.to_owned()).to_vec();
            names.push("Type place notation".into());
            match menu::pick(&face, known, &names).map(|picked| METHODS.get(picked)) {
                Some(Some(method)) => method.1.to_owned(),
                Some(None) => return field::open_entry(ui, ENTRY, notation),
                None => return,
            }
        }
    };
    match Some(typed.trim())
        .filter(|text| !text.is_empty())
        .map(str::parse)
        .transpose()
    {
        Ok(method) => session.change_assets(|assets| assets.method = method),
        Err(cause) => session.fail(format!("“{typed}” cannot be rung: {cause}.")),
    }
}
