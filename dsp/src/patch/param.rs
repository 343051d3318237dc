//! A handle on one row of the parameter table.

use super::Patch;
use super::spec::{Scale, Spec, same};
use super::table::{COUNT, ROWS, SECTIONS, SETTINGS};

/// One parameter. Values are in the parameter's own unit; a choice's value is its index.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Param(u16);

impl Param {
    pub(crate) const COUNT: usize = COUNT;

    /// Every parameter, group by group.
    pub fn all() -> impl ExactSizeIterator<Item = Self> + Clone {
        (0..COUNT as u16).map(Self)
    }

    /// The parameter with exactly this id.
    pub const fn find(id: &str) -> Option<Self> {
        let mut index = 0;
        while index < COUNT {
            if same(ROWS[index].1.id, id) {
                return Some(Self(index as u16));
            }
            index += 1;
        }
        None
    }

    /// [`Self::find`] for constants, where a wrong id fails the build.
    ///
    /// # Panics
    /// If no parameter has this id.
    pub const fn named(id: &str) -> Self {
        Self::find(id).expect("no parameter has this id")
    }

    /// Its place in [`Self::all`]. Places may shift between releases; ids never do.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub(super) fn spec(self) -> &'static Spec {
        ROWS[self.index()].1
    }

    /// The name under which it is saved, such as `bow.pressure`.
    pub fn id(self) -> &'static str {
        self.spec().id
    }

    /// The name that hosts show.
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    /// The name of its group.
    pub fn group(self) -> &'static str {
        SECTIONS[ROWS[self.index()].0].name
    }

    /// Its unit; empty for plain amounts, counts and choices.
    pub fn unit(self) -> &'static str {
        self.spec().unit
    }

    /// What it does to the sound.
    pub fn help(self) -> &'static str {
        self.spec().help
    }

    /// The least value.
    pub fn minimum(self) -> f32 {
        self.spec().min
    }

    /// The greatest value.
    pub fn maximum(self) -> f32 {
        self.spec().max
    }

    /// Its value in a new patch.
    pub fn default(self) -> f32 {
        self.spec().default
    }

    /// The names of its choices; empty for a number.
    pub fn choices(self) -> &'static [&'static str] {
        match self.spec().scale {
            Scale::Choice(names) => names,
            _ => &[],
        }
    }

    /// The first preset format that can hold it.
    pub fn first_format(self) -> u32 {
        self.spec().format
    }

    /// Whether it takes whole numbers only, as counts and choices do.
    pub fn is_stepped(self) -> bool {
        matches!(self.spec().scale, Scale::Whole | Scale::Choice(_))
    }

    /// Whether each voice can have its own value, so that it can be modulated.
    pub fn is_per_voice(self) -> bool {
        SECTIONS[ROWS[self.index()].0].per_voice && !self.is_stepped() && !self.is_latched()
    }

    /// Whether a sounding note keeps the value that it started with.
    pub fn is_latched(self) -> bool {
        self.spec().latched
    }

    /// Whether it belongs to the player's setup, which a browser should keep from sound to sound.
    pub fn is_setting(self) -> bool {
        self.spec().setting || SETTINGS.iter().any(|section| section.name == self.group())
    }

    /// Whether it acts on the sound of this patch.
    pub fn applies(self, patch: &Patch) -> bool {
        (SECTIONS[ROWS[self.index()].0].applies)(patch) && (self.spec().applies)(patch)
    }

    /// The nearest value that it can take. Not-a-number gives the default.
    pub fn nearest(self, value: f32) -> f32 {
        if value.is_nan() {
            return self.default();
        }
        let value = value.clamp(self.minimum(), self.maximum());
        if self.is_stepped() {
            value.round()
        } else {
            value
        }
    }

    /// Where a value lies on the travel of a knob, from 0 to 1.
    pub fn travel_of(self, value: f32) -> f32 {
        let (min, max, value) = (self.minimum(), self.maximum(), self.nearest(value));
        let share = (value - min) / (max - min).max(f32::MIN_POSITIVE);
        match self.spec().scale {
            Scale::Logarithmic => (value / min).ln() / (max / min).ln(),
            Scale::Squared => share.sqrt(),
            _ => share,
        }
    }

    /// The value after its knob is turned from `value` by a share of its travel.
    pub(crate) fn turned(self, value: f32, travel: f32) -> f32 {
        if travel == 0.0 {
            value
        } else {
            self.value_at(self.travel_of(value) + travel)
        }
    }

    /// The value at a point of a knob's travel.
    pub fn value_at(self, travel: f32) -> f32 {
        let (min, max, travel) = (self.minimum(), self.maximum(), travel.clamp(0.0, 1.0));
        self.nearest(match self.spec().scale {
            Scale::Logarithmic => min * (max / min).powf(travel),
            Scale::Squared => min + (max - min) * travel * travel,
            _ => min + (max - min) * travel,
        })
    }
}

impl std::fmt::Debug for Param {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.id())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_is_complete_and_distinct() {
        for param in Param::all() {
            assert_eq!(Param::find(param.id()), Some(param));
            let namesakes = Param::all().filter(|other| other.name() == param.name());
            assert_eq!(namesakes.count(), 1, "{param:?}");
            assert!(param.help().ends_with('.'), "{param:?}");
            assert_eq!(param.nearest(param.default()), param.default(), "{param:?}");
        }
    }

    #[test]
    fn travel_and_value_are_inverse() {
        for param in Param::all() {
            for value in [param.minimum(), param.default(), param.maximum()] {
                let error = param.value_at(param.travel_of(value)) - value;
                assert!(error.abs() <= 1e-5 * value.abs().max(1.0), "{param:?}");
            }
        }
    }
}
