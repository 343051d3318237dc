//! Parameters: as they are set, as controllers and macros turn them, and as they are smoothed.

mod overrides;
mod smoothing;

pub(super) use overrides::{Overrides, ParamStack};
pub(super) use smoothing::Smoothed;

use super::Engine;
use super::lookahead::{Event, LOOKAHEAD};
use crate::patch::{Param, Patch};

/// What can make every voice louder, after the voices' own levels.
const COLOURS: [Param; 8] = [
    Param::named("body"),
    Param::named("body.measured"),
    Param::named("body.size"),
    Param::named("body.mix"),
    Param::named("eq.low"),
    Param::named("eq.mid"),
    Param::named("eq.high"),
    Param::named("volume"),
];

impl Engine {
    /// The values last set; with look-ahead, those that have come due.
    pub fn patch(&self) -> &Patch {
        self.knobs.asked()
    }

    /// Sets a parameter, within its range. A sounding note glides there; a value that is not
    /// finite is ignored.
    pub fn set(&mut self, param: Param, value: f32) {
        if param == LOOKAHEAD && value < 0.5 {
            self.play_events(u64::MAX);
        } else if param != LOOKAHEAD && self.defer(Event::Set(param, value)) {
            return;
        }
        if value.is_finite() && self.knobs.set(param, value, &self.assets) {
            self.channels.follow(param, self.knobs.asked());
        }
    }

    /// Changes to another sound. Unlike after [`Self::set`], the notes that sound keep the voice
    /// that they had; they fade out if the body, the equaliser or the volume differs too.
    pub fn load(&mut self, patch: &Patch) {
        let differs = |param: Param| self.knobs.asked().get(param) != patch.get(param);
        if Param::all().any(|param| (param.is_per_voice() || param.is_latched()) && differs(param))
        {
            let recolours = COLOURS.into_iter().any(differs);
            self.voices.allocator.retire();
            self.voices
                .fade_where(|voice| recolours && voice.lane.is_some());
        }
        self.lookahead
            .drop_where(|event| matches!(event, Event::Set(..)));
        self.at_once(|engine| Param::all().for_each(|param| engine.set(param, patch.get(param))));
    }

    /// Passes on the parameters that have been set. Any change brings the tick forward.
    pub(super) fn take_knobs(&mut self) {
        self.tick_due |= self.knobs.play(&self.assets, &mut self.params);
    }
}
