//! The Modes page: each overtone's frequency, level and decay.

mod plot;
mod table;

use antinode_files::Preset;
use egui::{Rect, Stroke, Ui, pos2};

use crate::editor::chooser::{Chooser, Wanted};
use crate::editor::control::{self, HEIGHT, Measure};
use crate::editor::grid::Grid;
use crate::editor::groups::{MATERIAL, POSITION, RESONATOR, SHAPE};
use crate::editor::session::Session;
use crate::editor::stage::Stage;
use crate::editor::theme::{BRASS, DIM, GAP, INK, ROW, RULE};
use crate::editor::widgets::button::Button;
use crate::editor::widgets::graph::FrequencyAxis;
use crate::editor::widgets::icon::Icon;
use crate::editor::widgets::layout::{Cut, columns, panel, region, well};
use crate::editor::widgets::text::{Text, pitch_name};
use crate::shared::Sound;
use plot::{Action, Height, Plot};
use table::{COUNT, DECAY, FREQUENCY, LEVEL, Mode, Table};

const SIDE_WIDTH: f32 = 316.0;

#[derive(Default)]
pub struct Modes {
    chosen: usize,
    /// Listing a shape's modes is too slow for every frame.
    listed: Option<(Sound, Option<Table>)>,
    chooser: Option<Chooser>,
}

impl Modes {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, stage: &mut Stage, mut rect: Rect) {
        let kept = self
            .listed
            .take()
            .filter(|(sound, _)| sound == session.sound());
        let (sound, table) =
            kept.unwrap_or_else(|| (session.sound().clone(), Table::of(session.sound())));
        let mut side = rect.cut_right(SIDE_WIDTH);
        rect.cut_right(GAP);
        self.object(
            ui,
            session,
            panel(ui, side.cut_bottom(2.0 * (HEIGHT + ROW) + 3.0 * GAP)),
        );
        side.cut_bottom(GAP);
        let (plots, side) = (well(ui, rect), panel(ui, side));
        if let Some(table) = &table {
            self.chosen = self.chosen.min(table.count - 1);
            self.plots(ui, session, Some(table), plots, true);
            self.mode(ui, session, table, side);
        } else {
            stage.update(ui, session);
            let partials = Table::of_partials(stage.picture(), session.patch());
            self.plots(ui, session, partials.as_ref(), plots, false);
            offer(ui, session, partials, side);
        }
        self.listed = Some((sound, table));
    }

    fn plots(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        table: Option<&Table>,
        mut rect: Rect,
        editable: bool,
    ) {
        let modes: Vec<Mode> = table
            .iter()
            .flat_map(|table| (0..table.count).map(|index| table.mode(index)))
            .collect();
        let reached_db = table.map_or(Vec::new(), |table| table.reached_db(session.patch()));
        let scale = rect.cut_bottom(20.0);
        let (upper, lower) = rect.split_top_bottom_at_fraction(0.52);
        let hints = [
            "A stem is lit as far as the exciter reaches its mode from where it touches.",
            "Drag a mode up, down or sideways. Double-click a gap to add one.",
        ];
        for (mut rect, height, name, hint) in [
            (upper, Height::Level, "Level", hints[0]),
            (lower, Height::Decay, "Decay", hints[1]),
        ] {
            rect.cut_top(if height == Height::Decay { GAP } else { 0.0 });
            let heading = rect.cut_top(ROW);
            Text::heading(name).left(ui, heading);
            rect.cut_left(40.0);
            FrequencyAxis(rect.x_range()).rule(ui, rect);
            let plot = Plot { rect, height };
            plot.rule(ui);
            plot.paint(ui, &modes, &reached_db, editable.then_some(self.chosen));
            let Some(table) = table.filter(|_| editable) else {
                continue;
            };
            Text::note(hint).right(ui, heading);
            match plot.handle(ui, &modes, &mut self.chosen) {
                Some(Action::Move(mode)) => table.set(session, self.chosen, mode),
                Some(Action::Add { hz }) => self.add(session, table, hz),
                None => {}
            }
        }
        FrequencyAxis((scale.left() + 40.0..=scale.right()).into()).number(ui, scale);
    }

    fn add(&mut self, session: &mut Session, table: &Table, hz: f32) {
        if table.count == COUNT.maximum() as usize {
            return session.fail(format!("An object has at most {} modes.", table.count));
        }
        table.add(session, self.chosen, hz);
        self.chosen = table.count;
    }

    /// The panel of the chosen mode.
    fn mode(&mut self, ui: &mut Ui, session: &mut Session, table: &Table, mut rect: Rect) {
        // A mode that was added in this frame is not in the table yet.
        let index = self.chosen.min(table.count - 1);
        let mut heading = rect.cut_top(ROW);
        Text::heading(&format!("Mode {} of {}", index + 1, table.count)).left(ui, heading);
        for (icon, name, step) in [
            (Icon::Right, "Next mode", 1),
            (Icon::Left, "Previous mode", table.count - 1),
        ] {
            if Button::icon(icon, name)
                .at_right(ui, &mut heading)
                .clicked()
            {
                self.chosen = (index + step) % table.count;
            }
        }

        let (old, root_hz) = (table.mode(index), table.list.root_hz());
        let mut mode = old;
        let harmonic_hz = (old.hz / root_hz).round().max(1.0) * root_hz;
        let frequency = Measure {
            range: [FREQUENCY.range[0], harmonic_hz, FREQUENCY.range[2]],
            ..FREQUENCY
        };
        let knobs = [
            (frequency, "Frequency", &mut mode.hz),
            (LEVEL, "Level", &mut mode.level_db),
            (DECAY, "Decay", &mut mode.decay_s),
        ];
        // Each mode has knobs of its own, so that what is typed for one cannot reach another.
        let own = &mut region(ui, &index.to_string(), rect);
        for ((measure, label, value), cell) in knobs
            .into_iter()
            .zip(columns(rect.cut_top(102.0), [1.0; 3]))
        {
            *value = control::knob(own, session, cell, &measure, *value, label).unwrap_or(*value);
        }
        if mode != old {
            table.set(session, index, mode);
        }
        let facts = format!(
            "{}  ·  {:.3} times the root",
            pitch_name(old.hz),
            old.hz / root_hz
        );
        Text::label(facts).centred(ui, rect.cut_top(ROW + 4.0));

        let mut buttons = rect.cut_bottom(ROW);
        if Button::new("Add a mode")
            .at_left(ui, &mut buttons)
            .clicked()
        {
            let highest_hz = (0..table.count)
                .map(|index| table.mode(index).hz)
                .fold(0.0, f32::max);
            let fits = highest_hz + root_hz < FREQUENCY.range[2];
            self.add(
                session,
                table,
                if fits {
                    highest_hz + root_hz
                } else {
                    0.9 * old.hz
                },
            );
        }
        if Button::new("Remove it")
            .enabled(table.count > 1)
            .at_left(ui, &mut buttons)
            .clicked()
        {
            table.remove(session, index);
        }
        rect.cut_bottom(GAP);
        shape(ui, table, index, session.get(POSITION), well(ui, rect));
    }

    /// The panel of the object as a whole.
    fn object(&mut self, ui: &mut Ui, session: &mut Session, mut rect: Rect) {
        Text::heading("Object").left(ui, rect.cut_top(ROW));
        let params = [RESONATOR, MATERIAL, POSITION, SHAPE, COUNT].into_iter();
        let acting = params.filter(|param| param.applies(session.patch()));
        let controls: Vec<_> = acting.map(|param| (param, param.name())).collect();
        Grid::new(ui, &controls, rect.width()).show(
            ui,
            session,
            rect.translate(egui::vec2(0.0, -GAP / 2.0)),
        );
        let mut buttons = rect.cut_bottom(ROW);
        let load =
            Button::new("Load a model").help("Reads the modes of a .sy model or a shape file.");
        if load.at_left(ui, &mut buttons).clicked() {
            self.chooser = Some(Chooser::new(
                ui,
                "Load a model",
                &Preset::MODEL_EXTENSIONS,
                Wanted::File,
            ));
        }
        session.import(Chooser::ask(ui, &mut self.chooser));
    }
}

/// A mode's motion along the object, and where the exciter touches it.
fn shape(ui: &Ui, table: &Table, index: usize, position: f32, rect: Rect) {
    let shapes = &table.list.modes()[index].shapes;
    let peak = shapes
        .iter()
        .fold(f32::MIN_POSITIVE, |peak, shape| peak.max(shape.abs()));
    let at = |place: f32, shape: f32| {
        pos2(
            egui::lerp(rect.x_range(), place),
            rect.center().y - shape / peak * rect.height() / 2.0,
        )
    };
    let painter = ui.painter();
    painter.hline(rect.x_range(), rect.center().y, (1.0, RULE));
    for (side, color) in [(-1.0, BRASS.gamma_multiply(0.25)), (1.0, BRASS)] {
        let shape_at = |place: f32| table.list.shapes_at(place).nth(index).unwrap_or_default();
        let places = (1..=63u8).map(|step| f32::from(step) / 64.0);
        let points = places.map(|place| (place, shape_at(place)));
        painter.line(
            points
                .map(|(place, shape)| at(place, side * shape))
                .collect(),
            Stroke::new(1.4, color),
        );
    }
    let touched = table
        .list
        .shapes_at(position)
        .nth(index)
        .unwrap_or_default();
    painter.circle_filled(at(position, touched), 3.5, INK);
}

/// For a resonator whose overtones follow from its physics.
fn offer(ui: &Ui, session: &mut Session, partials: Option<Table>, mut rect: Rect) {
    Text::heading("Overtones").left(ui, rect.cut_top(ROW));
    let text = format!(
        "These follow from the physics of the {}, so they move only together. A copy of them as \
         a modal object can be edited one by one, and will sound somewhat different.",
        session.choice(RESONATOR),
    );
    rect.cut_top(Text::body(text).color(DIM).paragraph(ui, rect).height() + 1.5 * GAP);
    let button = Button::primary("Make an editable copy").enabled(partials.is_some());
    if let (true, Some(table)) = (
        button.at_left(ui, &mut rect.cut_top(ROW)).clicked(),
        partials,
    ) {
        table.adopt(session);
    }
}
