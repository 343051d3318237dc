//! Buttons, tabs and the rows of lists.

use egui::{Color32, Key, Rect, Response, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};

use super::icon::Icon;
use super::layout::Cut;
use super::paint::mix;
use super::text::Text;
use crate::editor::theme::{self, BRASS, BUTTON_RADIUS, DIM, HOVERED, INK, RAISED, STEEL, WELL};

const MARGIN: f32 = 10.0;
const ICON_WIDTH: f32 = 22.0;

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Solid,
    /// The one that finishes the job in hand.
    Primary,
    /// No face until it is pointed at.
    Quiet,
    /// Quiet, with its text at the left.
    Row,
    /// Underlined when chosen.
    Tab,
    Icon,
}

pub struct Button<'a> {
    name: &'a str,
    text: &'a str,
    look: Look,
    icon: Option<Icon>,
    chosen: Option<bool>,
    enabled: bool,
    help: &'a str,
}

impl<'a> Button<'a> {
    fn looking(look: Look, name: &'a str) -> Self {
        Self {
            name,
            text: name,
            look,
            icon: None,
            chosen: None,
            enabled: true,
            help: "",
        }
    }

    pub fn new(name: &'a str) -> Self {
        Self::looking(Look::Solid, name)
    }

    pub fn primary(name: &'a str) -> Self {
        Self::looking(Look::Primary, name)
    }

    pub fn quiet(name: &'a str) -> Self {
        Self::looking(Look::Quiet, name)
    }

    pub fn row(name: &'a str) -> Self {
        Self::looking(Look::Row, name)
    }

    pub fn tab(name: &'a str, chosen: bool) -> Self {
        Self::looking(Look::Tab, name).chosen(chosen)
    }

    /// Only the icon shows; the name is for the tooltip and for screen readers.
    pub fn icon(icon: Icon, name: &'a str) -> Self {
        Self::looking(Look::Icon, name).with_icon(icon).help(name)
    }

    pub fn with_icon(mut self, icon: Icon) -> Self {
        self.icon = Some(icon);
        self
    }

    /// Shows other words than its name.
    pub fn showing(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    pub fn chosen(mut self, chosen: bool) -> Self {
        self.chosen = Some(chosen);
        self
    }

    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    pub fn help(self, help: &'a str) -> Self {
        Self { help, ..self }
    }

    fn text(&self, color: Color32) -> Text {
        let font = match self.look {
            Look::Primary | Look::Tab => theme::strong(12.5),
            Look::Row => theme::font(12.5),
            _ => theme::font(12.0),
        };
        Text::new(self.text, font, color)
    }

    pub fn width(&self, ui: &Ui) -> f32 {
        let icon = self.icon.map_or(0.0, |_| ICON_WIDTH);
        match self.look {
            Look::Icon => theme::ROW,
            _ => self.text(INK).width(ui) + icon + 2.0 * MARGIN,
        }
    }

    /// Takes its place from the left end of a strip.
    pub fn at_left(self, ui: &Ui, strip: &mut Rect) -> Response {
        let rect = strip.cut_left(self.width(ui));
        strip.cut_left(self.gap());
        self.show(ui, rect)
    }

    /// Takes its place from the right end of a strip.
    pub fn at_right(self, ui: &Ui, strip: &mut Rect) -> Response {
        let rect = strip.cut_right(self.width(ui));
        strip.cut_right(self.gap());
        self.show(ui, rect)
    }

    fn gap(&self) -> f32 {
        match self.look {
            Look::Solid | Look::Primary => 8.0,
            _ => 2.0,
        }
    }

    pub fn show(self, ui: &Ui, rect: Rect) -> Response {
        let sense = match self.enabled {
            true => Sense::click(),
            false => Sense::hover(),
        };
        let response = ui.interact(rect, ui.scope_id().with(self.name), sense);
        response.widget_info(|| WidgetInfo {
            selected: self.chosen,
            ..WidgetInfo::labeled(Role::Button, self.enabled, self.name)
        });
        if ui.is_rect_visible(rect) {
            self.paint(ui, rect, self.enabled && response.hovered());
            focus_ring(ui, &response);
        }
        match self.help {
            "" => response,
            help => response.on_hover_text(help),
        }
    }

    fn paint(&self, ui: &Ui, rect: Rect, hovered: bool) {
        let chosen = self.chosen == Some(true);
        let (face, ink) = match self.look {
            Look::Solid | Look::Primary if !self.enabled => (RAISED.gamma_multiply(0.6), STEEL),
            _ if !self.enabled => (Color32::TRANSPARENT, STEEL),
            Look::Primary => (mix(BRASS, INK, if hovered { 0.25 } else { 0.0 }), WELL),
            Look::Tab if chosen || hovered => (Color32::TRANSPARENT, INK),
            Look::Icon if chosen && !hovered => (Color32::TRANSPARENT, BRASS),
            _ if chosen => (BRASS.gamma_multiply(0.13), BRASS),
            Look::Solid => (if hovered { HOVERED } else { RAISED }, INK),
            _ if hovered => (INK.gamma_multiply(0.07), INK),
            Look::Row => (Color32::TRANSPARENT, INK),
            _ => (Color32::TRANSPARENT, DIM),
        };
        let painter = ui.painter();
        painter.rect_filled(rect, BUTTON_RADIUS, face);
        let mut inside = match (self.icon, self.look) {
            (Some(_), _) | (_, Look::Row) => rect.shrink2(vec2(MARGIN, 0.0)),
            _ => rect,
        };
        match (self.icon, self.look) {
            (Some(icon), Look::Icon) => return icon.paint(painter, rect.center(), ink),
            (Some(icon), _) => {
                let place = inside.cut_left(ICON_WIDTH).center() - vec2(3.0, 0.0);
                icon.paint(painter, place, ink);
            }
            (None, _) => {}
        }
        let drawn = match self.look {
            Look::Row => self.text(ink).left(ui, inside),
            _ => self.text(ink).centred(ui, inside),
        };
        if self.look == Look::Tab && chosen {
            let line = Rect::from_x_y_ranges(drawn.x_range(), rect.bottom() - 2.0..=rect.bottom());
            painter.rect_filled(line, 1.0, BRASS);
        }
    }
}

/// Marks the control that has the keyboard.
pub fn focus_ring(ui: &Ui, response: &Response) {
    if response.has_focus() {
        let stroke = (1.0, BRASS.gamma_multiply(0.55));
        ui.painter()
            .rect_stroke(response.rect, BUTTON_RADIUS, stroke, StrokeKind::Inside);
    }
}

/// How many steps up the arrow keys, or a screen reader, ask of a control.
pub fn nudges(ui: &Ui, response: &Response) -> f32 {
    use egui::accesskit::Action;
    let focused = response.has_focus();
    if focused {
        let arrows = egui::EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            ..Default::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    }
    ui.input(|input| {
        let count = |keys: [Key; 2], action| {
            let presses: usize = keys.iter().map(|&key| input.num_presses(key)).sum();
            let requests = input.num_accesskit_action_requests(response.id, action);
            (presses * usize::from(focused) + requests) as f32
        };
        count([Key::ArrowUp, Key::ArrowRight], Action::Increment)
            - count([Key::ArrowDown, Key::ArrowLeft], Action::Decrement)
    })
}
