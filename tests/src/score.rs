//! Timed events for a plugin.

use antinode_dsp::Param;
use clack_host::events::event_types::*;
use clack_host::prelude::{ClapId, EventBuffer, Pckn};

/// What a host sends.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    Midi([u8; 3]),
    SysEx(&'static [u8]),
    /// A key, the host's number for the note, and a velocity from 0 to 1.
    On(u8, u32, f64),
    /// A key and the host's number for the note.
    Off(u8, u32),
    /// Moves a control of the note with this number.
    Express(u32, NoteExpressionType, f64),
    /// Automates a parameter, in its own unit.
    Set(Param, f32),
    /// Automates a parameter with the host's own number, unchecked.
    Raw(Param, f64),
    /// Offsets a parameter by a share of its travel, for one note or for all.
    Modulate(Param, Option<u32>, f64),
}

impl Event {
    /// In place of a key, addresses every key.
    pub const ANY_KEY: u8 = u8::MAX;
    /// In place of a note's number, gives none.
    pub const NO_ID: u32 = u32::MAX;

    pub(crate) fn push(self, time: u32, ids: &[ClapId], events: &mut EventBuffer) {
        let note = |key: u8, id: u32| Pckn::from_raw(0, 0, (key as i8).into(), id as i32);
        let numbered = |id: Option<u32>| Pckn::from_raw(-1, -1, -1, id.map_or(-1, |id| id as i32));
        match self {
            Self::Midi(data) => events.push(&MidiEvent::new(time, 0, data)),
            #[expect(unsafe_code, reason = "the event holds a pointer")]
            // SAFETY: the bytes are static, so they outlive the event.
            Self::SysEx(data) => events.push(&unsafe { MidiSysExEvent::new(time, 0, data) }),
            Self::On(key, id, speed) => events.push(&NoteOnEvent::new(time, note(key, id), speed)),
            Self::Off(key, id) => events.push(&NoteOffEvent::new(time, note(key, id), 0.5)),
            Self::Express(id, kind, value) => {
                let notes = numbered(Some(id));
                events.push(&NoteExpressionEvent::new(time, notes, kind, value));
            }
            Self::Set(param, value) => {
                let raw = match param.is_stepped() {
                    true => value - param.minimum(),
                    false => param.travel_of(value),
                };
                Self::Raw(param, raw.into()).push(time, ids, events);
            }
            Self::Raw(param, value) => {
                let id = ids[param.index()];
                events.push(&ParamValueEvent::new(time, id, numbered(None), value));
            }
            Self::Modulate(param, note, amount) => {
                let id = ids[param.index()];
                events.push(&ParamModEvent::new(time, id, numbered(note), amount));
            }
        }
    }
}

/// Events in order of time, and how long to listen.
#[derive(Clone, Debug)]
pub struct Score {
    pub seconds: f64,
    pub(crate) events: Vec<(f64, Event)>,
}

impl Score {
    /// A rest of this length.
    pub fn new(seconds: f64) -> Self {
        let events = Vec::new();
        Self { seconds, events }
    }

    /// Each event with its time in seconds.
    pub fn events(&self) -> &[(f64, Event)] {
        &self.events
    }

    /// Adds an event, after any others of the same time.
    pub fn with(mut self, at_s: f64, event: Event) -> Self {
        let place = self.events.partition_point(|&(time_s, _)| time_s <= at_s);
        self.events.insert(place, (at_s, event));
        self
    }

    /// Adds a note in MIDI messages.
    pub fn note(self, at_s: f64, hold_s: f64, key: u8, velocity: u8) -> Self {
        self.with(at_s, Event::Midi([0x90, key, velocity]))
            .with(at_s + hold_s, Event::Midi([0x80, key, 64]))
    }

    /// Moves a parameter along a straight line between two points of time and value.
    pub fn ramp(self, param: Param, from: (f64, f32), to: (f64, f32)) -> Self {
        const STEP_S: f64 = 0.005;
        let steps = ((to.0 - from.0) / STEP_S).ceil().max(1.0) as u32;
        (0..=steps).fold(self, |score, step| {
            let share = f64::from(step) / f64::from(steps);
            let value = from.1 + (to.1 - from.1) * share as f32;
            score.with(from.0 + (to.0 - from.0) * share, Event::Set(param, value))
        })
    }
}
