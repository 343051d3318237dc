//! Where each group of the parameter table is shown, and what its controls are called there.

use std::sync::LazyLock;

use antinode_dsp::{Param, Patch};

pub const EXCITER: Param = Param::named("exciter");
pub const RESONATOR: Param = Param::named("resonator");
pub const POSITION: Param = Param::named("strike.position");
pub const MATERIAL: Param = Param::named("material");
pub const ACROSS: Param = Param::named("strike.across");
pub const SHAPE: Param = Param::named("shape");
pub const LINK: Param = Param::named("second.link");
pub const LEVEL: Param = Param::named("level");
pub const VOLUME: Param = Param::named("volume");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Exciter,
    Object,
    Body,
    Effects,
    Modulation,
    Settings,
}

/// The place of a parameter, by the first word of its id.
fn place_named(word: &str) -> Option<Place> {
    Some(match word {
        "vibrato" => Place::Exciter,
        "shape" | "second" => Place::Object,
        "body" | "sympathy" => Place::Body,
        "eq" | "chorus" | "delay" | "room" | "volume" => Place::Effects,
        "lfo" | "envelope" | "macro" | "arp" => Place::Modulation,
        "polyphony" | "tuning" | "mpe" | "bend" | "velocity" => Place::Settings,
        _ if EXCITER.choices().contains(&word) => Place::Exciter,
        _ if RESONATOR.choices().contains(&word) => Place::Object,
        _ => return None,
    })
}

/// A group goes where its first parameter does, or else with the group before it in the table.
/// Only the first group, which every sound has, is shared out.
pub fn place(param: Param) -> Place {
    static PLACES: LazyLock<Vec<Place>> = LazyLock::new(|| {
        let follow = |(place, group): &mut (Place, &str), param: Param| {
            let leads = std::mem::replace(group, param.group()) != param.group();
            if param.group() == EXCITER.group() {
                *place = match param {
                    EXCITER | POSITION => Place::Exciter,
                    RESONATOR | MATERIAL => Place::Object,
                    _ => Place::Effects,
                };
            } else if leads {
                let word = param.id().split(|c: char| !c.is_alphabetic()).next();
                *place = word.and_then(place_named).unwrap_or(*place);
            }
            Some(*place)
        };
        Param::all().scan((Place::Exciter, ""), follow).collect()
    });
    PLACES[param.index()]
}

/// Controls that are shown together.
pub struct Group {
    pub name: &'static str,
    pub params: Vec<Param>,
}

/// The parameters of a place that act on this patch.
pub fn acting(at: Place, patch: &Patch) -> impl Iterator<Item = Param> {
    Param::all().filter(move |&param| place(param) == at && param.applies(patch))
}

/// Sorts parameters into groups, in the table's order.
pub fn gather(params: impl Iterator<Item = Param>) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for param in params {
        let name = match param.group() {
            name if name == EXCITER.group() => VOLUME.group(),
            name => name.trim_end_matches(" Resonator"),
        };
        match groups.iter_mut().find(|group| group.name == name) {
            Some(group) => group.params.push(param),
            None => groups.push(Group {
                name,
                params: vec![param],
            }),
        }
    }
    groups.sort_by_key(|group| group.name == VOLUME.group());
    groups
}

/// A parameter's name, less what its group's heading says already.
pub fn label(param: Param) -> &'static str {
    let name = param.name();
    let group = param.group();
    let shortened = name.split_once(' ').and_then(|(first, rest)| {
        let repeats = group.to_lowercase().starts_with(&first.to_lowercase());
        repeats.then_some(rest)
    });
    let after_group = name
        .strip_prefix(group)
        .and_then(|rest| rest.strip_prefix(' '));
    after_group.or(shortened).unwrap_or(name)
}

impl Group {
    /// Its parameters with their short labels, for where its name stands over them.
    pub fn labelled(&self) -> Vec<Labelled> {
        let labelled = |&param: &Param| match param.group().starts_with(self.name) {
            true => (param, label(param)),
            false => (param, param.name()),
        };
        self.params.iter().map(labelled).collect()
    }
}

pub type Labelled = (Param, &'static str);
