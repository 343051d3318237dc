//! How parameters appear in a host's list.

use antinode_dsp::{Assets, Param, Source};

/// The ids in the order of the first release.
const RELEASED: &str = include_str!("released.txt");
const PHYSICAL: [Param; 4] = [
    Param::named("bow.pressure"),
    Param::named("strike.position"),
    Param::named("reed.stiffness"),
    Param::named("material"),
];

#[derive(Clone, Copy, Default)]
pub(crate) enum Order {
    /// The physical controls and the macros, and then the table.
    #[default]
    FavouritesFirst,
    /// Newer parameters follow the first release's. Ardour saves a VST3's values and automation by
    /// their place in the list, so that place can never change.
    Released,
}

impl Order {
    pub fn params(self) -> Vec<Param> {
        let first: Vec<Param> = match self {
            Self::FavouritesFirst => favourites().collect(),
            Self::Released => RELEASED.split_whitespace().map(Param::named).collect(),
        };
        let rest = Param::all().filter(|param| !first.contains(param));
        first.iter().copied().chain(rest).collect()
    }
}

/// The macros' knobs, in order.
pub(crate) fn macros() -> impl Iterator<Item = Param> {
    Source::all().filter_map(Source::knob)
}

/// The four physical controls and the macros.
pub(crate) fn favourites() -> impl Iterator<Item = Param> {
    PHYSICAL.into_iter().chain(macros())
}

/// What a sound calls a macro, if this is one and it has a name.
pub(crate) fn macro_name(assets: &Assets, param: Param) -> Option<&str> {
    let place = macros().position(|knob| knob == param)?;
    Some(assets.macro_names[place].trim()).filter(|name| !name.is_empty())
}

/// A parameter's name in the host. Some hosts find parameters by name, so each stays unique.
pub(crate) fn title(assets: &Assets, param: Param) -> String {
    match macro_name(assets, param) {
        Some(name) => format!("{name} ({})", param.name()),
        None => param.name().to_owned(),
    }
}
