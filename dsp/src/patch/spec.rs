//! How a row of the parameter table is written.

use super::Patch;
use super::choice::Choice;

/// Rows that belong together, and are shown together.
pub(super) struct Section {
    pub name: &'static str,
    /// Whether its continuous rows can differ from voice to voice.
    pub per_voice: bool,
    pub applies: fn(&Patch) -> bool,
    pub rows: &'static [Spec],
}

/// How a knob's travel maps to the value.
#[derive(Clone, Copy)]
pub(super) enum Scale {
    Linear,
    /// Equal ratios.
    Logarithmic,
    /// Finer near the minimum, which may be zero.
    Squared,
    Whole,
    Choice(&'static [&'static str]),
}

#[derive(Clone, Copy)]
pub(super) struct Spec {
    pub id: &'static str,
    pub name: &'static str,
    pub unit: &'static str,
    pub min: f32,
    pub max: f32,
    pub default: f32,
    pub scale: Scale,
    pub help: &'static str,
    pub marks: &'static [&'static str],
    pub latched: bool,
    pub setting: bool,
    /// The preset format that brought it.
    pub format: u32,
    pub applies: fn(&Patch) -> bool,
}

impl Spec {
    /// A plain amount from 0 to 1.
    pub const fn amount(id: &'static str, name: &'static str, default: f32) -> Self {
        Self {
            id,
            name,
            unit: "",
            min: 0.0,
            max: 1.0,
            default,
            scale: Scale::Linear,
            help: "",
            marks: &[],
            latched: false,
            setting: false,
            format: 1,
            applies: |_| true,
        }
    }

    /// A quantity with a unit; `range` is its minimum, default and maximum.
    pub const fn measure(
        id: &'static str,
        name: &'static str,
        unit: &'static str,
        range: [f32; 3],
        scale: Scale,
    ) -> Self {
        let [min, default, max] = range;
        Self {
            unit,
            min,
            max,
            scale,
            ..Self::amount(id, name, default)
        }
    }

    pub const fn choice<C: Choice>(id: &'static str, name: &'static str, default: &str) -> Self {
        let mut index = 0;
        while !same(C::NAMES[index], default) {
            index += 1;
        }
        let range = [0.0, index as f32, (C::NAMES.len() - 1) as f32];
        Self::measure(id, name, "", range, Scale::Choice(C::NAMES))
    }

    pub const fn switch(id: &'static str, name: &'static str, on: bool) -> Self {
        let range = [0.0, on as u8 as f32, 1.0];
        Self::measure(id, name, "", range, Scale::Choice(&["off", "on"]))
    }

    /// What it does to the sound, in a musician's words.
    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    /// Names for evenly spaced points of the range, shown beside the number and accepted for it.
    pub const fn marks(self, marks: &'static [&'static str]) -> Self {
        Self { marks, ..self }
    }

    /// A sounding note keeps the value it started with, so all voices of a group share one.
    pub const fn latched(self) -> Self {
        Self {
            latched: true,
            ..self
        }
    }

    /// It belongs to the player's setup, though the rest of its section belongs to a sound.
    pub const fn setting(self) -> Self {
        Self {
            setting: true,
            ..self
        }
    }

    /// It came with this preset format. Its default must give the sound of the one before.
    pub const fn since(self, format: u32) -> Self {
        Self { format, ..self }
    }

    /// Narrows its section's rule for when it applies.
    pub const fn when(self, applies: fn(&Patch) -> bool) -> Self {
        Self { applies, ..self }
    }
}

/// String equality at compile time.
pub(super) const fn same(a: &str, b: &str) -> bool {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    if a.len() != b.len() {
        return false;
    }
    let mut at = 0;
    while at < a.len() && a[at] == b[at] {
        at += 1;
    }
    at == a.len()
}
