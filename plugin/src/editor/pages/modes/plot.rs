//! Modes as stems on a frequency axis, whose heads are dragged.

use egui::{Align2, CursorIcon, Pos2, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::table::{DECAY, FREQUENCY, LEVEL, Mode};
use crate::editor::control::{Measure, Scale};
use crate::editor::theme::{BRASS, DIM, GRID, INK, STEEL, WELL};
use crate::editor::widgets::dial::{FINE, is_fine};
use crate::editor::widgets::graph::FrequencyAxis;
use crate::editor::widgets::paint::{mix, pool};
use crate::editor::widgets::text::Text;

/// How near the pointer must be to a stem.
const REACH: f32 = 14.0;

/// What a plot's height shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Height {
    Level,
    Decay,
}

#[derive(Clone, Copy)]
pub struct Plot {
    pub rect: Rect,
    pub height: Height,
}

pub enum Action {
    Move(Mode),
    Add { hz: f32 },
}

impl Plot {
    fn measure(self) -> Measure<'static> {
        match self.height {
            Height::Level => LEVEL,
            Height::Decay => DECAY,
        }
    }

    fn value(self, mode: &mut Mode) -> &mut f32 {
        match self.height {
            Height::Level => &mut mode.level_db,
            Height::Decay => &mut mode.decay_s,
        }
    }

    fn y(self, value: f32) -> f32 {
        self.rect.bottom() - self.measure().travel_of(value) * self.rect.height()
    }

    fn head(self, mut mode: Mode) -> Option<Pos2> {
        let x = FrequencyAxis(self.rect.x_range()).shown_x(mode.hz)?;
        Some(pos2(x, self.y(*self.value(&mut mode))))
    }

    pub fn rule(self, ui: &Ui) {
        let marks: &[(f32, &str)] = match self.height {
            Height::Level => &[
                (0.0, "0 dB"),
                (-20.0, "-20"),
                (-40.0, "-40"),
                (-60.0, "-60"),
            ],
            Height::Decay => &[
                (10.0, "10 s"),
                (1.0, "1 s"),
                (0.1, "0.1 s"),
                (0.01, "10 ms"),
            ],
        };
        for &(value, name) in marks {
            let y = self.y(value);
            ui.painter().hline(self.rect.x_range(), y, (1.0, GRID));
            Text::note(name).at(ui, pos2(self.rect.left() - 8.0, y), Align2::RIGHT_CENTER);
        }
        ui.painter()
            .hline(self.rect.x_range(), self.rect.bottom(), (1.0, STEEL));
    }

    /// A stem is lit as far up as the exciter reaches its mode.
    pub fn paint(self, ui: &Ui, modes: &[Mode], reached_db: &[f32], chosen: Option<usize>) {
        let painter = ui.painter();
        let radius = if modes.len() > 64 { 2.4 } else { 3.6 };
        let color = if chosen.is_some() { BRASS } else { DIM };
        for (&mode, reached_db) in modes.iter().zip(reached_db) {
            let Some(head) = self.head(mode) else {
                continue;
            };
            let lit = match self.height {
                Height::Level => self.y(mode.level_db + reached_db),
                Height::Decay => head.y,
            };
            painter.vline(head.x, head.y..=lit, (1.0, STEEL));
            painter.vline(
                head.x,
                lit..=self.rect.bottom(),
                (1.0, color.gamma_multiply(0.55)),
            );
        }
        for head in modes.iter().filter_map(|&mode| self.head(mode)) {
            painter.circle(head, radius, color, (1.0, WELL));
        }
        if let Some(head) = chosen.and_then(|index| self.head(*modes.get(index)?)) {
            painter.vline(head.x, head.y..=self.rect.bottom(), (1.0, INK));
            pool(painter, head, vec2(18.0, 18.0), BRASS.gamma_multiply(0.5));
            painter.circle(head, 5.0, INK, (1.5, WELL));
        }
    }

    /// The mode whose stem is nearest to a point, where nearness to the head settles a tie.
    fn nearest(self, modes: &[Mode], point: Pos2) -> Option<(usize, Pos2)> {
        let heads = modes
            .iter()
            .enumerate()
            .filter_map(|(index, &mode)| Some((index, self.head(mode)?)));
        let distance = |head: Pos2| ((head - point) * vec2(1.0, 0.3)).length();
        let near =
            heads.filter(|(_, head)| (head.x - point.x).abs() <= REACH && point.y > head.y - REACH);
        near.min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)))
    }

    pub fn handle(self, ui: &Ui, modes: &[Mode], chosen: &mut usize) -> Option<Action> {
        let name = format!("{}s", self.measure().name);
        let response = ui.interact(
            self.rect.expand(6.0),
            ui.scope_id().with(&name),
            Sense::CLICK | Sense::DRAG,
        );
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, &name));
        let pointed = response
            .hover_pos()
            .and_then(|point| self.nearest(modes, point));
        if let Some((_, head)) = pointed.filter(|_| !response.dragged()) {
            ui.painter()
                .circle_stroke(head, 7.0, (1.0, mix(BRASS, INK, 0.5)));
            ui.set_cursor_icon(CursorIcon::Grab);
        }
        if response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_pressed())
        {
            *chosen = pointed.map_or(*chosen, |(index, _)| index);
            let grip = Grip {
                holds: pointed.is_some(),
                sideways: None,
            };
            ui.data_mut(|data| data.insert_temp(response.id, grip));
        }
        if let Some(point) = response
            .interact_pointer_pos()
            .filter(|_| response.double_clicked())
        {
            let share = egui::remap_clamp(point.x, self.rect.x_range(), 0.0..=1.0);
            return pointed.is_none().then(|| Action::Add {
                hz: FREQUENCY.value_at(share),
            });
        }
        self.dragged(ui, &response, *modes.get(*chosen)?)
            .map(Action::Move)
    }

    fn dragged(self, ui: &Ui, response: &Response, mut mode: Mode) -> Option<Mode> {
        let mut grip = ui
            .data(|data| data.get_temp::<Grip>(response.id))
            .filter(|grip| grip.holds)?;
        let total = response.total_drag_delta()?;
        let moved = if grip.sideways.is_none() {
            total
        } else {
            response.drag_delta()
        };
        let sideways = *grip.sideways.get_or_insert(total.x.abs() > total.y.abs());
        ui.data_mut(|data| data.insert_temp(response.id, grip));
        let moved = moved / self.rect.size() * if is_fine(ui) { FINE } else { 1.0 };
        let (measure, value, step) = match sideways {
            true => (FREQUENCY, &mut mode.hz, moved.x),
            false => (self.measure(), self.value(&mut mode), -moved.y),
        };
        *value = measure.value_at(measure.travel_of(*value) + step);
        (step != 0.0).then_some(mode)
    }
}

/// A drag keeps to the way that it starts in, so that a change of level cannot detune a mode.
#[derive(Clone, Copy)]
struct Grip {
    holds: bool,
    sideways: Option<bool>,
}
