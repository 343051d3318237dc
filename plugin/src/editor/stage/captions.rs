//! The words around the object: what the sound is, what the picture leaves out, and how to play it.

use antinode_dsp::Param;
use egui::{Rect, Ui};

use crate::editor::groups::{EXCITER, LINK};
use crate::editor::session::Session;
use crate::editor::theme::{self, BRASS, DIM, GAP};
use crate::editor::widgets::layout::Cut;
use crate::editor::widgets::text::Text;

const HEARD: Param = Param::named("resonator.level");
const SECOND: Param = Param::named("second.resonator");
const SECOND_SHAPE: Param = Param::named("second.shape");

/// Returns the room that is left for the object.
pub fn show(ui: &Ui, session: &Session, mut rect: Rect) -> Rect {
    let description = Text::new(&session.info().description, theme::font(11.5), DIM);
    description.paragraph(ui, rect.with_max_y(rect.top() + 34.0));
    rect.cut_top(super::HEADING);
    let line = rect.cut_bottom(14.0);
    let hint = Text::note(match session.choice(EXCITER) {
        "input" => "It rings with the track's audio input.",
        _ => "Click to play it there. Drag to bow or scrape.",
    });
    let hint = hint.right(ui, line);
    if let Some(words) = silence(session).or_else(|| second_resonator(session)) {
        (Text::note(words).color(BRASS)).paragraph(ui, line.with_max_x(hint.left() - GAP));
    }
    rect
}

/// A texture can be played without its resonator, whose controls then seem broken.
fn silence(session: &Session) -> Option<String> {
    (session.sounding(HEARD) == 0.0)
        .then(|| format!("Not heard: {}, under Output, is at zero", HEARD.name()))
}

/// Only the first resonator is drawn.
fn second_resonator(session: &Session) -> Option<String> {
    let link = match session.choice(LINK) {
        "off" => return None,
        "series" => "Drives",
        "coupled" => "Coupled to",
        _ => "Layered with",
    };
    let has_shape = SECOND_SHAPE.applies(session.patch());
    let name = session.choice(if has_shape { SECOND_SHAPE } else { SECOND });
    Some(format!("{link} a second resonator: {name}"))
}
