//! Playing the object with the mouse.

use antinode_dsp::Expression;
use antinode_dsp::picture::Form;
use egui::{CursorIcon, Role, Sense, Ui, WidgetInfo};

use super::figure::Figure;
use crate::editor::groups::{ACROSS, EXCITER, POSITION};
use crate::editor::session::Session;
use crate::shared::Command;

/// These cannot sustain a note, so a drag borrows a bow or a scraper.
const STRIKERS: [&str; 3] = ["mallet", "pluck", "sample"];
const VELOCITY: f32 = 0.8;
/// A click holds its note this long at least, so that a bow or a breath has time to speak.
const SHORTEST_S: f64 = 0.35;
/// The pointer's speed, in points a second, that plays at full strength.
const FULL_SPEED: f32 = 260.0;
const SPEED_MEMORY_S: f32 = 0.25;

/// A note that the mouse holds.
pub struct Touch {
    key: u8,
    started_s: f64,
    /// From 0 to 1, once the pointer has begun to drag.
    speed: Option<f32>,
}

pub fn play(ui: &Ui, session: &mut Session, figure: &Figure, key: u8, slot: &mut Option<Touch>) {
    let id = ui.scope_id().with("object");
    let response = ui.interact(figure.rect, id, Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Vibrating object"));
    let (now_s, elapsed_s) = ui.input(|input| (input.time, input.stable_dt.min(0.1)));
    let (pressed, down) = ui.input(|input| {
        (
            input.pointer.primary_pressed(),
            input.pointer.primary_down(),
        )
    });
    let pointer = response.interact_pointer_pos();
    let held = down && response.is_pointer_button_down_on();
    let struck = pressed && pointer.is_some() || response.clicked() && pointer.is_none();
    let is_flat = matches!(
        figure.motion.picture.form,
        Form::Rectangle | Form::Ell | Form::Disc
    );
    if let Some(pointer) = pointer.filter(|_| held || struck) {
        let [along, across] = figure.locate(pointer);
        session.set(POSITION, along);
        if ACROSS.applies(session.patch()) {
            session.set(ACROSS, across);
        }
    }
    if struck {
        let_go(session, slot);
        session.shared.send(Command::NoteOn(key, VELOCITY));
        *slot = Some(Touch {
            key,
            started_s: now_s,
            speed: None,
        });
    }
    if let Some(touch) = slot {
        if held && response.dragged() {
            if touch.speed.is_none() && STRIKERS.contains(&figure.exciter) {
                let rubber = EXCITER.parse(if is_flat { "scrape" } else { "bow" });
                session
                    .shared
                    .send(Command::Borrow(EXCITER, rubber.unwrap_or_default()));
                session.shared.send(Command::NoteOn(touch.key, VELOCITY));
            }
            let speed = response.drag_delta().length() / elapsed_s.max(1e-3) / FULL_SPEED;
            let kept = touch.speed.get_or_insert(1.0);
            *kept += (speed.min(1.5) - *kept) * (elapsed_s / SPEED_MEMORY_S);
            let strength = kept.min(1.0).sqrt();
            (session.shared).send(Command::Express(touch.key, Expression::Dynamics, strength));
        }
        if !held && now_s - touch.started_s >= SHORTEST_S {
            let_go(session, slot);
        }
        ui.request_repaint();
    }
    response.on_hover_cursor(CursorIcon::Crosshair);
}

pub fn let_go(session: &Session, slot: &mut Option<Touch>) {
    if let Some(touch) = slot.take() {
        session.shared.send(Command::NoteOff(touch.key));
        session.shared.send(Command::Return(EXCITER));
    }
}
