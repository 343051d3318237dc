//! Plays the editor's commands.

use super::keys::ALL_SOUND_OFF;
use crate::shared::{Command, HostParams};
use antinode_dsp::{Engine, Note, Param};

/// The number of the editor's notes. A host's are never negative.
pub(super) const NOTE_ID: i32 = -2;
const RESET_CONTROLLERS: u8 = 121;

/// What the editor holds.
pub(super) struct Editing {
    /// A bit for each key that is down.
    pub keys: u128,
    borrowed: Box<[bool]>,
}

impl Editing {
    pub fn new() -> Self {
        Self {
            keys: 0,
            borrowed: Param::all().map(|_| false).collect(),
        }
    }

    pub fn has_borrowed(&self, param: Param) -> bool {
        self.borrowed[param.index()]
    }

    pub fn obey(&mut self, engine: &mut Engine, params: &HostParams, command: Command) {
        match command {
            Command::NoteOn(key, velocity) => {
                self.lift(engine, key);
                self.keys |= 1 << note(key).key;
                engine.note_on(note(key), velocity);
            }
            Command::NoteOff(key) => self.lift(engine, key),
            Command::Express(key, expression, value) => {
                engine.express(note(key).into(), expression, value);
            }
            Command::Borrow(param, value) => {
                self.borrowed[param.index()] = true;
                engine.set(param, value);
            }
            Command::Return(param) => self.give_back(engine, params, param),
            Command::LetGo => {
                (0..128).for_each(|key| self.lift(engine, key));
                Param::all().for_each(|param| self.give_back(engine, params, param));
            }
            Command::Panic => {
                self.obey(engine, params, Command::LetGo);
                for status in 0xB0..0xC0 {
                    engine.midi(&[status, ALL_SOUND_OFF, 0]);
                    engine.midi(&[status, RESET_CONTROLLERS, 0]);
                }
            }
        }
    }

    fn lift(&mut self, engine: &mut Engine, key: u8) {
        let bit = 1 << note(key).key;
        if self.keys & bit != 0 {
            self.keys &= !bit;
            engine.note_off(note(key).into());
        }
    }

    fn give_back(&mut self, engine: &mut Engine, params: &HostParams, param: Param) {
        if std::mem::take(&mut self.borrowed[param.index()]) {
            engine.set(param, params.modulated(param));
        }
    }
}

fn note(key: u8) -> Note {
    Note::new(0, key).with_id(Some(NOTE_ID))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shared::Shared;

    #[test]
    fn letting_go_ends_the_editors_notes_and_returns_what_it_borrowed() {
        let (shared, mut engine) = (Shared::default(), Engine::new(48_000.0));
        let (mut editing, exciter) = (Editing::new(), Param::named("exciter"));
        let bow = exciter.parse("bow").unwrap();
        for command in [Command::Borrow(exciter, bow), Command::NoteOn(60, 1.0)] {
            editing.obey(&mut engine, &shared.params, command);
        }
        engine.process(&mut [0.0; 4800], &mut [0.0; 4800]);
        assert_eq!((engine.patch().get(exciter), editing.keys), (bow, 1 << 60));
        assert_eq!(shared.params.get(exciter), exciter.default());
        editing.obey(&mut engine, &shared.params, Command::LetGo);
        for _ in 0..100 {
            engine.process(&mut [0.0; 4800], &mut [0.0; 4800]);
        }
        assert_eq!(engine.patch().get(exciter), exciter.default());
        assert_eq!(engine.take_ended(), Some(note(60)));
    }
}
