//! Assists: what forces, steers or filters a model to keep it speaking, in tune and even. None of
//! this is physics. `docs/assists.md` gives each one's bound, and lists those few that are a
//! line or two inside a model.

mod bow_position;
mod bow_tone;
mod drive;
mod fingering_colour;
mod key_levelling;
mod mode_forcing;
mod mute_filter;
mod onset_forcing;
mod passivity_observer;
mod period_servo;
mod pitch_servo;
mod radiation_eq;
mod slip_guard;

pub(crate) use bow_position::playable;
pub(crate) use bow_tone::BowToneFilter;
pub(crate) use drive::{DriveLimiter, DriveMatching};
pub(crate) use fingering_colour::FingeringColour;
pub(crate) use key_levelling::{KeyLevelling, levelling_gain};
pub(crate) use mode_forcing::ModeForcing;
pub(crate) use mute_filter::MuteFilter;
pub(crate) use onset_forcing::OnsetForcing;
pub(crate) use passivity_observer::PassivityObserver;
pub(crate) use period_servo::PeriodServo;
pub(crate) use pitch_servo::PitchServo;
pub(crate) use radiation_eq::RadiationEq;
pub(crate) use slip_guard::SlipGuard;
