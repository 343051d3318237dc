//! The strip that every page shares: the macros, the keyboard and the output.

use std::sync::atomic::Ordering::Relaxed;

use egui::{Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::groups::VOLUME;
use super::session::Session;
use super::theme::{ALERT, BRASS, GAP, INK, PAD, WELL};
use super::widgets::button::Button;
use super::widgets::layout::{Cut, panel};
use super::widgets::text::Text;
use super::{control, keyboard, routing};
use crate::shared::Command;

pub const HEIGHT: f32 = control::HEIGHT + 3.0;
const MACRO_WIDTH: f32 = 76.0;
const FLOOR_DB: f32 = -60.0;
const FALL_DB_PER_S: f32 = 45.0;
/// The meter turns red above this.
const HOT_DB: f32 = -1.0;

pub struct Footer {
    levels_db: [f32; 2],
    held_key: Option<u8>,
}

impl Footer {
    pub fn new() -> Self {
        Self {
            levels_db: [FLOOR_DB; 2],
            held_key: None,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, rect: Rect) {
        let mut knobs = rect
            .with_min_x(rect.left() + GAP / 2.0)
            .with_min_y(rect.top() - 6.0);
        let mut rect = panel(ui, rect);
        for knob in routing::macros() {
            let name = routing::macro_name(session, knob).to_owned();
            let place = knobs.cut_left(MACRO_WIDTH).cut_top(control::HEIGHT);
            control::control(ui, session, place, knob, &name);
        }
        rect.set_left(knobs.left() + GAP);
        self.output(ui, session, rect.cut_right(206.0));
        rect.cut_right(PAD + GAP);
        rect.cut_bottom(10.0);
        keyboard::show(ui, session, rect, &mut self.held_key);
    }

    fn output(&mut self, ui: &mut Ui, session: &mut Session, mut rect: Rect) {
        let mut figures = rect.cut_bottom(24.0);
        let panic =
            Button::new("Panic").help("Stops all sound, and resets pedals and controllers.");
        if panic.at_right(ui, &mut figures).clicked() {
            session.shared.send(Command::Panic);
        }
        let display = &session.shared.display;
        let (voices, load) = (display.voices.load(Relaxed), display.load.load(Relaxed));
        for (name, figure) in [
            ("Voices", voices.to_string()),
            ("CPU", format!("{:.0}%", 100.0 * load)),
        ] {
            let mut place = figures.cut_left(68.0);
            let info = || WidgetInfo::labeled(Role::Label, true, format!("{name} {figure}"));
            (ui.interact(place, ui.scope_id().with(name), Sense::hover())).widget_info(info);
            let label = Text::note(name).left(ui, place);
            place.cut_left(label.width() + 5.0);
            Text::label(figure).color(INK).left(ui, place);
        }
        self.meter(ui, session, rect.cut_top(14.0));
        if let Some(volume) =
            control::slider(ui, session, rect.middle(22.0), &VOLUME, session.get(VOLUME))
        {
            session.set(VOLUME, volume);
        }
    }

    fn meter(&mut self, ui: &Ui, session: &Session, mut rect: Rect) {
        let fall_db = FALL_DB_PER_S * ui.input(|input| input.stable_dt.min(0.1));
        let peaks = session.shared.display.take_peaks();
        let whole = rect;
        for (level_db, peak) in self.levels_db.iter_mut().zip(peaks) {
            *level_db = (*level_db - fall_db)
                .max(20.0 * peak.log10())
                .clamp(FLOOR_DB, 6.0);
            let bar = rect.cut_top(7.0).shrink2(vec2(0.0, 1.0));
            ui.painter().rect_filled(bar, 2.0, WELL);
            if *level_db > FLOOR_DB {
                let end = egui::remap_clamp(*level_db, FLOOR_DB..=0.0, bar.x_range());
                let color = if *level_db > HOT_DB { ALERT } else { BRASS };
                ui.painter().rect_filled(bar.with_max_x(end), 2.0, color);
                ui.request_repaint_after_secs(0.03);
            }
        }
        let level_db = self.levels_db[0].max(self.levels_db[1]);
        let response = ui.interact(whole, ui.scope_id().with("meter"), Sense::hover());
        response.widget_info(|| WidgetInfo {
            value: Some(level_db.into()),
            ..WidgetInfo::labeled(Role::Meter, true, "Output level")
        });
        response.on_hover_text("The output's peaks, from -60 dB to full scale.");
    }
}
