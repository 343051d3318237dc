//! Remembers which of the host's keys are down, for the editor's keyboard.

use super::Event;
use antinode_dsp::Notes;

pub(super) const ALL_SOUND_OFF: u8 = 120;
const ALL_NOTES_OFF: u8 = 123;

/// A bit for each key of each channel.
#[derive(Default)]
pub(super) struct Keys {
    channels: [u128; 16],
}

impl Keys {
    pub fn down(&self) -> u128 {
        self.channels.iter().fold(0, |all, keys| all | keys)
    }

    pub fn follow(&mut self, event: Event) {
        match event {
            Event::On(note, _) => self.channels[usize::from(note.channel)] |= 1 << note.key,
            Event::Off(notes) | Event::Choke(notes) => self.lift(notes),
            Event::Midi([status @ 0xB0..0xC0, ALL_SOUND_OFF | ALL_NOTES_OFF.., _]) => {
                self.channels[usize::from(status & 0x0F)] = 0;
            }
            _ => {}
        }
    }

    fn lift(&mut self, notes: Notes) {
        let lifted = notes.key.map_or(u128::MAX, |key| 1 << (key & 127));
        for (channel, keys) in (0..).zip(&mut self.channels) {
            if notes.channel.is_none_or(|wanted| wanted == channel) {
                *keys &= !lifted;
            }
        }
    }
}
