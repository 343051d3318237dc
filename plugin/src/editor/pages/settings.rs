//! The Settings page: voices, MIDI, tuning, learned controllers and the window.

use std::sync::atomic::Ordering::Relaxed;

use antinode_dsp::{Param, Tuning};
use egui::{Align2, Rect, Ui, ViewportCommand, pos2, vec2};

use crate::editor::chooser::{Chooser, Wanted};
use crate::editor::grid::Grid;
use crate::editor::groups::{self, Group, Place};
use crate::editor::session::{KEYMAPS, SCALES, Session};
use crate::editor::theme::{BLUE, BRASS, DIM, GAP, PAD, ROW, RULE, STEEL};
use crate::editor::widgets::button::Button;
use crate::editor::widgets::icon::Icon;
use crate::editor::widgets::layout::{Cut, columns, panel, region, scrolling, well};
use crate::editor::widgets::paint::heading;
use crate::editor::widgets::text::{Text, key_name};
use crate::editor::{DEFAULT_SIZE, routing};

const REFERENCE: Param = Param::named("tuning.reference");
const FOLLOWS: Param = Param::named("tuning.mts");
const ZOOMS: [f32; 7] = [0.75, 0.9, 1.0, 1.25, 1.5, 1.75, 2.0];

#[derive(Default)]
pub struct Settings {
    scale_chooser: Option<Chooser>,
    keymap_chooser: Option<Chooser>,
}

impl Settings {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, rect: Rect) {
        // The zoom is at the left, where it stays in reach of a window that outgrows the screen.
        let [mut left, middle, mut right] = columns(rect, [1.0; 3]);
        let mut groups = groups::gather(groups::acting(Place::Settings, session.patch()));
        for group in groups.extract_if(.., |group| group.name == REFERENCE.group()) {
            let rest = controls(ui, session, &group, middle);
            self.tuning(ui, session, rest);
        }

        for group in &groups {
            let height = grid(ui, group, right.width() - 2.0 * PAD).height() + ROW + 2.5 * GAP;
            controls(ui, session, group, right.cut_top(height));
            right.cut_top(GAP);
        }
        learned(ui, session, panel(ui, right));
        window(ui, panel(ui, left.cut_top(3.0 * ROW + 4.0 * GAP)));
        left.cut_top(GAP);
        handling(ui, panel(ui, left));
    }

    fn tuning(&mut self, ui: &mut Ui, session: &mut Session, mut rect: Rect) {
        let tuning = session.assets().tuning.clone();
        let scale = tuning
            .scale
            .as_ref()
            .map(|scale| match scale.description.trim() {
                "" => format!("A scale of {} degrees", scale.cents.len()),
                description => description.to_owned(),
            });
        let keymap = tuning.keymap.as_ref().map(|keymap| {
            let key = key_name(keymap.reference_key.clamp(0, 127) as u8);
            format!("{key} sounds at {:.2} Hz", keymap.reference_hz)
        });
        if session.get(FOLLOWS) > 0.0 && session.shared.display.has_master.load(Relaxed) {
            Text::label("An MTS-ESP master now sets the tuning.")
                .color(BLUE)
                .left(ui, rect.cut_top(ROW));
        }
        rect.cut_top(GAP);
        let (load, reset) = file(ui, &mut rect, "Scale", scale, "Equal temperament");
        if load {
            self.scale_chooser = Some(Chooser::new(ui, "Load a scale", SCALES, Wanted::File));
        } else if reset {
            session.change_assets(|assets| assets.tuning.scale = None);
        }
        let (load, reset) = file(
            ui,
            &mut rect,
            "Key map",
            keymap,
            "The scale starts on C4, at its usual pitch",
        );
        if load {
            self.keymap_chooser = Some(Chooser::new(ui, "Load a key map", KEYMAPS, Wanted::File));
        } else if reset {
            session.change_assets(|assets| assets.tuning.keymap = None);
        }
        degrees(ui, &tuning, well(ui, rect.with_max_y(rect.bottom() - 4.0)));

        for path in Chooser::ask(ui, &mut self.scale_chooser).unwrap_or_default() {
            session.load_scale(&path);
        }
        for path in Chooser::ask(ui, &mut self.keymap_chooser).unwrap_or_default() {
            session.load_keymap(&path);
        }
    }
}

/// Draws a group at the top of a panel, and returns the room that is left.
fn controls(ui: &mut Ui, session: &mut Session, group: &Group, rect: Rect) -> Rect {
    let mut rect = panel(ui, rect);
    let heading = rect.cut_top(ROW);
    Text::heading(group.name).left(ui, heading);
    let note = match group.params[0].is_setting() {
        true => "Stays when the preset changes",
        false => "Part of the preset",
    };
    Text::note(note).right(ui, heading);
    let grid = grid(ui, group, rect.width());
    grid.show(ui, session, rect.cut_top(grid.height()));
    rect
}

fn grid(ui: &Ui, group: &Group, width: f32) -> Grid {
    Grid::with_columns(ui, &group.labelled(), width, 4)
}

/// Shows what a file has set. Returns whether Load and Reset were clicked.
fn file(ui: &Ui, rect: &mut Rect, name: &str, loaded: Option<String>, usual: &str) -> (bool, bool) {
    ui.painter().hline(rect.x_range(), rect.top(), (1.0, RULE));
    rect.cut_top(GAP);
    let (mut row, lower) = (rect.cut_top(ROW), name.to_lowercase());
    let load = Button::new(&format!("Load a {lower}"))
        .showing("Load")
        .at_right(ui, &mut row);
    let reset = Button::new(&format!("Reset the {lower}"))
        .showing("Reset")
        .enabled(loaded.is_some())
        .at_right(ui, &mut row);
    Text::body(name).left(ui, row);
    Text::body(loaded.as_deref().unwrap_or(usual))
        .color(DIM)
        .paragraph(ui, rect.cut_top(44.0));
    (load.clicked(), reset.clicked())
}

/// One period of the scale round a circle, with the equal semitones outside it.
fn degrees(ui: &Ui, tuning: &Tuning, rect: Rect) {
    const MOST_DRAWN: usize = 200;
    let cents = tuning.scale.clone().unwrap_or_default().cents;
    let period = cents
        .last()
        .map_or(1200.0, |&period| period as f32)
        .abs()
        .max(1.0);
    let (painter, radius) = (ui.painter(), rect.size().min_elem() / 2.0 - 10.0);
    let at = |cents: f32, reach: f32| {
        rect.center() + heading(std::f32::consts::TAU * cents / period) * reach
    };
    painter.circle_stroke(rect.center(), radius, (1.0, RULE));
    for semitone in (0..(period / 100.0).ceil() as usize).take(MOST_DRAWN) {
        let tick = [radius + 5.0, radius + 10.0].map(|reach| at(100.0 * semitone as f32, reach));
        painter.line_segment(tick, (1.0, STEEL));
    }
    for &degree in cents
        .iter()
        .step_by(cents.len().div_ceil(MOST_DRAWN).max(1))
    {
        let spoke = [0.7 * radius, radius].map(|reach| at(degree as f32, reach));
        painter.line_segment(spoke, (1.0, BRASS.gamma_multiply(0.35)));
        painter.circle_filled(spoke[1], if cents.len() > 48 { 1.5 } else { 3.0 }, BRASS);
    }
    let centre = rect.center();
    Text::body(format!("{} steps", cents.len())).at(ui, centre, Align2::CENTER_BOTTOM);
    Text::note(format!("{period:.0} cents")).at(
        ui,
        pos2(centre.x, centre.y + 2.0),
        Align2::CENTER_TOP,
    );
}

fn window(ui: &Ui, mut rect: Rect) {
    Text::heading("Window").left(ui, rect.cut_top(ROW));
    rect.cut_top(GAP / 2.0);
    let mut row = rect.cut_top(ROW);
    let width = row.width() / ZOOMS.len() as f32;
    for zoom in ZOOMS {
        let (shown, chosen) = (
            format!("{:.0}%", 100.0 * zoom),
            (ui.zoom_factor() - zoom).abs() < 0.01,
        );
        let name = format!("Zoom {shown}");
        let button = Button::new(&name).showing(&shown).chosen(chosen);
        if button
            .show(ui, row.cut_left(width).shrink2(vec2(1.0, 0.0)))
            .clicked()
        {
            ui.set_zoom_factor(zoom);
        }
    }
    let mut row = rect.cut_bottom(ROW);
    if Button::new("Usual size").at_right(ui, &mut row).clicked() {
        ui.send_viewport_cmd(ViewportCommand::InnerSize(DEFAULT_SIZE.into()));
    }
    Text::label("Drag the lower right corner to resize.").left(ui, row);
}

fn learned(ui: &mut Ui, session: &mut Session, mut rect: Rect) {
    Text::heading("Learned controllers").left(ui, rect.cut_top(ROW));
    let all = session.assets().learned.clone();
    if all.is_empty() {
        let text = "None yet. Right-click any control, choose MIDI learn, and move a knob on your keyboard.";
        Text::body(text).color(DIM).paragraph(ui, rect);
    }
    scrolling(
        ui,
        "learned",
        rect,
        all.len() as f32 * ROW,
        |ui, mut rect| {
            for (index, learned) in all.iter().enumerate() {
                let (mut row, name) = (rect.cut_top(ROW), learned.target.name());
                let ui = &region(ui, &index.to_string(), row);
                ui.painter().hline(row.x_range(), row.top(), (1.0, RULE));
                if Button::icon(Icon::Close, &format!("Forget {name}"))
                    .at_right(ui, &mut row)
                    .clicked()
                {
                    routing::bind(session, learned.target, None);
                }
                Text::label(format!("CC {}", learned.controller)).left(ui, row.cut_left(64.0));
                Text::body(name).left(ui, row);
            }
        },
    );
}

fn handling(ui: &Ui, mut rect: Rect) {
    let command = if cfg!(target_os = "macos") {
        "Cmd"
    } else {
        "Ctrl"
    };
    let (undo, redo) = (format!("{command} Z"), format!("{command} Y"));
    Text::heading("Working a control").left(ui, rect.cut_top(ROW));
    for (what, how) in [
        ("Turn it", "Drag, the wheel, or the arrow keys"),
        ("Turn it finely", "Hold Shift"),
        ("Reset it", "Double-click, or Delete"),
        ("Type a value", "Click the value, or Enter"),
        ("Modulate it, or MIDI learn", "Right-click"),
        ("Go to the next", "Tab"),
        ("Undo", &undo),
        ("Redo", &redo),
    ] {
        let row = rect.cut_top(ROW + 4.0);
        ui.painter().hline(row.x_range(), row.top(), (1.0, RULE));
        Text::body(what).left(ui, row);
        Text::label(how).right(ui, row);
    }
    Text::note(concat!("Antinode ", env!("CARGO_PKG_VERSION"))).right(ui, rect.cut_bottom(20.0));
}
