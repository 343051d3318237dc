//! The control for one parameter: a knob, a switch or a list.

use antinode_dsp::Param;
use egui::{CursorIcon, Key, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

use super::session::Session;
use super::theme::{self, BLUE, BRASS, DIM, INK};
use super::widgets::button::{focus_ring, nudges};
use super::widgets::dial::{self, FINE, Reading};
use super::widgets::field::{self, Entry};
use super::widgets::layout::Cut;
use super::widgets::menu;
use super::widgets::text::{Text, sentence};

/// The height of an ordinary control. In a taller place the knob grows.
pub const HEIGHT: f32 = 84.0;
/// Room for a label of two lines.
const LABEL_HEIGHT: f32 = 25.0;
const LINE: f32 = 15.0;
/// The share of the travel that an arrow key or a notch of the wheel moves.
const NUDGE: f32 = 0.01;

pub fn is_switch(param: Param) -> bool {
    param.choices() == ["off", "on"]
}

pub fn is_list(param: Param) -> bool {
    !param.choices().is_empty() && !is_switch(param)
}

/// The value as a control shows it, where the longest units are cut short.
pub fn shown(param: Param, value: f32) -> String {
    match param.choices() {
        [] => param.format(value).replace(" semitones", " st"),
        _ => sentence(&param.format(value)),
    }
}

/// The least width that shows all of a control's text.
pub fn width(ui: &Ui, param: Param, label: &str) -> f32 {
    let names = param.choices().iter().filter(|_| is_list(param));
    let lists = names.map(|name| Text::body(sentence(name)).width(ui) + menu::TRIM + 6.0);
    let lines = two_lines(label).map(|line| Text::label(line).width(ui) + 2.0);
    lists.chain(lines).fold(0.0, f32::max)
}

/// Breaks a label at the space nearest to its middle.
fn two_lines(label: &str) -> [&str; 2] {
    let spaces = label.match_indices(' ').map(|(at, _)| at);
    let middle = spaces.min_by_key(|at| at.abs_diff(label.len() / 2));
    middle.map_or(["", label], |at| [&label[..at], &label[at + 1..]])
}

/// A control with its label above and its value beneath.
pub fn control(ui: &mut Ui, session: &mut Session, rect: Rect, param: Param, label: &str) {
    let mut face = rect;
    let (value_line, mut heading) = (face.cut_bottom(LINE), face.cut_top(LABEL_HEIGHT));
    let text = |words: &str| match rect.height() > HEIGHT {
        true => Text::new(words, theme::strong(11.5), INK),
        false => Text::label(words),
    };
    let fits = text(label).width(ui) + 6.0 <= rect.width();
    for line in if fits { ["", label] } else { two_lines(label) } {
        text(line).centred(ui, heading.cut_top(LABEL_HEIGHT / 2.0 - 0.5));
    }
    if is_list(param) {
        let place = face.middle(theme::ROW).shrink2(vec2(3.0, 0.0));
        return list(ui, session, place, param, Text::body);
    }
    let response = match is_switch(param) {
        true => switch(ui, session, rect, param),
        false => continuous(ui, session, rect, param),
    };
    let hot = response.hovered() || response.dragged();
    if is_switch(param) {
        dial::switch(ui.painter(), face.center(), session.get(param) > 0.0, hot);
    } else {
        let radius = face.height() / 2.0 - 3.0;
        let centre = face.center() + vec2(0.0, 2.0);
        dial::knob(ui.painter(), centre, radius, reading(session, param, hot));
    }

    value(ui, session, &response, value_line, param);
}

/// A control laid flat, with its value at the right.
pub fn slider(ui: &mut Ui, session: &mut Session, rect: Rect, param: Param) {
    let response = continuous(ui, session, rect, param);
    let mut track = rect.with_min_x(rect.left() + 6.0);
    let value_line = track.cut_right(62.0);
    let hot = response.hovered() || response.dragged();
    dial::slider(ui.painter(), track, reading(session, param, hot));
    value(ui, session, &response, value_line, param);
}

/// A drop-down list of a parameter's choices.
pub fn list(ui: &Ui, session: &mut Session, rect: Rect, param: Param, style: fn(String) -> Text) {
    let names: Vec<_> = param.choices().iter().map(|name| sentence(name)).collect();
    let chosen = session.get(param) as usize;
    let name = &names[chosen];
    let response = menu::face(ui, rect, param.name(), name, style(name.clone()));
    if let Some(picked) = menu::pick(&response, Some(chosen), &names) {
        session.set(param, picked as f32);
    }
    step(ui, session, &response, param);
    // A second popup on the same widget would share the first one's state.
    let mut beside = response.clone();
    beside.id = response.id.with("options");
    options(ui, session, &beside, param);
    explain(session, response, param);
}

fn reading(session: &Session, param: Param, hot: bool) -> Reading {
    let two_sided = param.minimum() == -param.maximum();
    Reading {
        travel: param.travel_of(session.get(param)),
        origin: if two_sided { 0.5 } else { 0.0 },
        modulated: session.modulated(param).map(|value| param.travel_of(value)),
        hot,
    }
}

fn switch(ui: &Ui, session: &mut Session, rect: Rect, param: Param) -> Response {
    let response = ui.interact(rect, ui.scope_id().with(param.name()), Sense::click());
    let on = session.get(param) > 0.0;
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, on, param.name()));
    if response.clicked() {
        session.set(param, f32::from(!on));
    }
    step(ui, session, &response, param);
    options(ui, session, &response, param);
    focus_ring(ui, &response);
    explain(session, response, param)
}

fn continuous(ui: &Ui, session: &mut Session, rect: Rect, param: Param) -> Response {
    let id = ui.scope_id().with(param.name());
    let response = ui.interact(rect, id, Sense::click_and_drag());
    let travel = param.travel_of(session.get(param));
    if let Some(travel) = dial::dragged(ui, &response, travel) {
        session.set(param, param.value_at(travel));
    }
    let pressed = |key| response.has_focus() && ui.input(|input| input.key_pressed(key));
    if response.double_clicked() || pressed(Key::Delete) || pressed(Key::Backspace) {
        session.set(param, param.default());
    }
    if response.clicked() || response.drag_started() {
        response.request_focus();
    }
    step(ui, session, &response, param);
    options(ui, session, &response, param);
    let value = session.get(param);
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(param.format(value)),
        ..WidgetInfo::slider(true, value.into(), param.name())
    });
    ui.accesskit_node_builder(id, |node| {
        node.set_min_numeric_value(param.minimum().into());
        node.set_max_numeric_value(param.maximum().into());
        node.add_action(egui::accesskit::Action::Increment);
        node.add_action(egui::accesskit::Action::Decrement);
    });
    focus_ring(ui, &response);
    explain(session, response, param).on_hover_cursor(CursorIcon::ResizeVertical)
}

/// Obeys the arrow keys and the wheel.
fn step(ui: &Ui, session: &mut Session, response: &Response, param: Param) {
    let steps = nudges(ui, response) + dial::wheeled(ui, response);
    if steps == 0.0 {
        return;
    }
    let value = session.get(param);
    let size = NUDGE * if dial::is_fine(ui) { FINE } else { 1.0 };
    let value = match param.is_stepped() {
        true => value + steps.round(),
        false => param.value_at(param.travel_of(value) + steps * size),
    };
    session.nudge(param, value);
}

/// The value's line, which turns into a box to type in.
fn value(ui: &mut Ui, session: &mut Session, control: &Response, line: Rect, param: Param) {
    let name = entry_name(param);
    match field::entry(ui, line.middle(20.0), &name) {
        Entry::Open => return,
        Entry::Done(text) if text == param.format(session.get(param)) => {}
        Entry::Done(text) => match param.parse(&text) {
            Some(value) => session.set(param, value),
            None => session.fail(format!(
                "“{text}” is not a value of {}, which runs from {} to {}.",
                param.name(),
                param.format(param.minimum()),
                param.format(param.maximum()),
            )),
        },
        Entry::Closed if control.clicked() && !control.double_clicked() && !is_switch(param) => {
            // Enter counts as a click, with no place.
            let place = control.interact_pointer_pos();
            if place.is_none_or(|place| line.contains(place)) {
                field::open_entry(ui, &name, param.format(session.get(param)));
            }
        }
        Entry::Closed => {}
    }
    let color = if control.dragged() { BRASS } else { INK };
    let text = shown(param, session.get(param));
    Text::new(text, theme::font(11.0), color).centred(ui, line);
}

fn entry_name(param: Param) -> String {
    format!("{} value", param.name())
}

/// The menu of a right click.
fn options(ui: &Ui, session: &mut Session, response: &Response, param: Param) {
    if !response.secondary_clicked() && !response.context_menu_opened() {
        return;
    }
    let mut names = vec![format!("Reset to {}", shown(param, param.default()))];
    if param.choices().is_empty() {
        names.push("Type a value".into());
    }
    match menu::context(response, &names) {
        Some(0) => session.set(param, param.default()),
        Some(_) => field::open_entry(ui, &entry_name(param), param.format(session.get(param))),
        None => {}
    }
}

fn explain(session: &Session, response: Response, param: Param) -> Response {
    response.on_hover_ui(|ui| {
        let text = |text: &str, font, color| egui::RichText::new(text).font(font).color(color);
        ui.label(text(param.name(), theme::strong(12.5), INK));
        ui.label(text(param.help(), theme::font(12.0), DIM));
        if let Some(value) = session.modulated(param) {
            let now = format!("Modulated to {}", param.format(value));
            ui.label(text(&now, theme::font(12.0), BLUE));
        }
    })
}
