//! A value for every parameter.

use super::choice::Choice;
use super::{ExciterKind, Link, Param, ResonatorKind};

const EXCITER: Param = Param::named("exciter");
const LINK: Param = Param::named("second.link");
const SECOND: Param = Param::named("second.resonator");
const RESONATOR: Param = Param::named("resonator");

/// A value for every parameter, always within its range.
#[derive(Clone, PartialEq)]
pub struct Patch {
    values: [f32; Param::COUNT],
}

impl Patch {
    /// The value, in the parameter's unit.
    #[inline]
    pub fn get(&self, param: Param) -> f32 {
        self.values[param.index()]
    }

    /// Sets the nearest value that the parameter can take.
    pub fn set(&mut self, param: Param, value: f32) {
        self.values[param.index()] = param.nearest(value);
    }

    #[inline]
    pub(crate) fn choice<C: Choice>(&self, param: Param) -> C {
        C::ALL[(self.get(param) as usize).min(C::ALL.len() - 1)]
    }

    #[inline]
    pub(crate) fn is_on(&self, param: Param) -> bool {
        self.get(param) != 0.0
    }

    pub(crate) fn exciter(&self) -> ExciterKind {
        self.choice(EXCITER)
    }

    pub(crate) fn resonator(&self) -> ResonatorKind {
        self.choice(RESONATOR)
    }

    pub(crate) fn link(&self) -> Link {
        self.choice(LINK)
    }

    /// The second resonator, if there is one.
    pub(crate) fn second(&self) -> Option<ResonatorKind> {
        self.is_on(LINK).then(|| self.choice(SECOND))
    }

    /// Whether a resonator of this kind sounds.
    pub(crate) fn has(&self, kind: ResonatorKind) -> bool {
        self.resonator() == kind || self.second() == Some(kind)
    }
}

impl Default for Patch {
    fn default() -> Self {
        let mut values = [0.0; Param::COUNT];
        for param in Param::all() {
            values[param.index()] = param.default();
        }
        Self { values }
    }
}

impl std::fmt::Debug for Patch {
    /// Lists what differs from the default patch.
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let changed = Param::all().filter(|&param| self.get(param) != param.default());
        let entries = changed.map(|param| (param, self.get(param)));
        formatter.debug_map().entries(entries).finish()
    }
}
