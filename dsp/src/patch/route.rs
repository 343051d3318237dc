//! Modulation routes, and controllers that have been learned.

use super::Param;

/// What can move a parameter. Each runs from 0 to 1 unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// From -1 to 1.
    Lfo1,
    /// From -1 to 1.
    Lfo2,
    /// The first envelope.
    Envelope1,
    /// The second envelope.
    Envelope2,
    /// The note's velocity.
    Velocity,
    /// Zero at middle C, and 1 or -1 four octaves away.
    Key,
    /// Channel, key or per-note pressure.
    Pressure,
    /// Controller 74 or per-note brightness: from -1 to 1, and zero until it is sent.
    Slide,
    /// From -1 to 1, drawn for each note.
    Random,
    /// The mod wheel.
    Wheel,
    /// The breath controller.
    Breath,
    /// The expression pedal: zero when fully down, as it is at rest, and -1 when up.
    Expression,
    /// The `macro.1` parameter.
    Macro1,
    /// The `macro.2` parameter.
    Macro2,
    /// The `macro.3` parameter.
    Macro3,
    /// The `macro.4` parameter.
    Macro4,
}

impl Source {
    const NAMED: &[(Self, &str)] = &[
        (Self::Lfo1, "lfo1"),
        (Self::Lfo2, "lfo2"),
        (Self::Envelope1, "envelope1"),
        (Self::Envelope2, "envelope2"),
        (Self::Velocity, "velocity"),
        (Self::Key, "key"),
        (Self::Pressure, "pressure"),
        (Self::Slide, "slide"),
        (Self::Random, "random"),
        (Self::Wheel, "wheel"),
        (Self::Breath, "breath"),
        (Self::Expression, "expression"),
        (Self::Macro1, "macro1"),
        (Self::Macro2, "macro2"),
        (Self::Macro3, "macro3"),
        (Self::Macro4, "macro4"),
    ];

    /// Every source.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::NAMED.iter().map(|named| named.0)
    }

    /// The name under which it is saved.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].1
    }

    /// The parameter behind it, if it is a macro.
    pub fn knob(self) -> Option<Param> {
        match self {
            Self::Macro1 => Some(const { Param::named("macro.1") }),
            Self::Macro2 => Some(const { Param::named("macro.2") }),
            Self::Macro3 => Some(const { Param::named("macro.3") }),
            Self::Macro4 => Some(const { Param::named("macro.4") }),
            _ => None,
        }
    }

    /// Whether it can move this parameter. Every source reaches the continuous parameters of a
    /// voice; macros reach the shared ones too, such as the effects'.
    pub fn reaches(self, target: Param) -> bool {
        let is_macro = Self::all().any(|source| source.knob() == Some(target));
        target.is_per_voice() || self.knob().is_some() && !target.is_stepped() && !is_macro
    }
}

/// A source that moves a parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// What moves it.
    pub source: Source,
    /// What is moved. A route whose source does not reach it does nothing.
    pub target: Param,
    /// How far a source of 1 turns the target's knob, as a share of its travel, from -1 to 1.
    pub amount: f32,
}

impl Route {
    /// The most routes that act at once.
    pub const MOST: usize = 24;

    /// A route from `source` to `target`.
    pub fn new(source: Source, target: Param, amount: f32) -> Self {
        Self {
            source,
            target,
            amount,
        }
    }

    /// The amount, made safe.
    pub(crate) fn depth(&self) -> f32 {
        if self.amount.is_nan() {
            0.0
        } else {
            self.amount.clamp(-1.0, 1.0)
        }
    }
}

/// A MIDI controller that turns a knob, in place of its usual meaning. Its value holds until the
/// parameter itself is next set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Learned {
    /// The controller's number, on any channel.
    pub controller: u8,
    /// The parameter that it turns.
    pub target: Param,
}

impl Learned {
    /// The binding, or None for a controller that selects banks, parameters or modes.
    pub fn new(controller: u8, target: Param) -> Option<Self> {
        Self::allows(controller).then_some(Self { controller, target })
    }

    pub(crate) fn allows(controller: u8) -> bool {
        !matches!(controller, 0 | 6 | 32 | 38 | 96..=101 | 120..)
    }
}
