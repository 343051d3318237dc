//! Routes and learned controllers, as controls and pages name and change them.

use antinode_dsp::{Learned, Param, Route, Source};

use super::session::Session;
use super::widgets::text::sentence;
use crate::shared::listing;
pub(super) use crate::shared::listing::macros;

const FIRST_AMOUNT: f32 = 0.25;

/// A macro's name in this sound.
pub fn macro_name(session: &Session, knob: Param) -> &str {
    listing::macro_name(session.assets(), knob).unwrap_or(knob.name())
}

pub fn source_name(session: &Session, source: Source) -> String {
    match (source.knob(), source.name()) {
        (Some(knob), _) => macro_name(session, knob).to_owned(),
        (_, "wheel") => "Mod wheel".to_owned(),
        (_, name) => sentence(&name.replace("lfo", "LFO ").replace("envelope", "envelope ")),
    }
}

/// The source that a new route to a parameter starts with, if any can reach it.
pub fn first_source(target: Param) -> Option<Source> {
    Source::all().find(|source| source.reaches(target))
}

pub fn add(session: &mut Session, target: Param) {
    if let Some(source) = first_source(target) {
        session
            .change_assets(|assets| assets.routes.push(Route::new(source, target, FIRST_AMOUNT)));
    }
}

pub fn controller(session: &Session, target: Param) -> Option<u8> {
    let learned = session
        .assets()
        .learned
        .iter()
        .find(|learned| learned.target == target);
    learned.map(|learned| learned.controller)
}

/// Gives a parameter one controller, or none.
pub fn bind(session: &mut Session, target: Param, controller: Option<u8>) {
    session.change_assets(|assets| {
        assets.learned.retain(|learned| learned.target != target);
        assets
            .learned
            .extend(controller.and_then(|number| Learned::new(number, target)));
    });
}

/// Gives the controller that has just moved to the parameter that waits for one.
pub fn learn(session: &mut Session) {
    let moved = session.shared.display.take_controller();
    if let Some((target, controller)) = session.learning().zip(moved) {
        bind(session, target, Some(controller));
        session.tell(format!(
            "Controller {controller} now turns {}.",
            target.name()
        ));
    }
}

/// What moves a parameter, and what it moves if it is a macro, a line for each.
pub fn describe(session: &Session, param: Param) -> Vec<String> {
    let line = |route: &Route| {
        let other = match route.source.knob() == Some(param) {
            true => format!("Turns {}", route.target.name()),
            false if route.target == param => source_name(session, route.source),
            false => return None,
        };
        Some(format!("{other} {:+.0}%", 100.0 * route.amount))
    };
    let learned = controller(session, param).map(|number| format!("MIDI controller {number}"));
    session
        .assets()
        .routes
        .iter()
        .filter_map(line)
        .chain(learned)
        .collect()
}
