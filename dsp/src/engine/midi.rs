//! Reads MIDI messages.

use super::{Engine, Note, Notes};

const SUSTAIN: u8 = 64;
const ALL_SOUND_OFF: u8 = 120;
const ALL_NOTES_OFF: u8 = 123;

impl Engine {
    /// Takes one whole MIDI 1.0 message, status byte first. What it does not know, it ignores.
    pub fn midi(&mut self, message: &[u8]) {
        let &[status, first @ 0..128, second @ 0..128] = message else {
            return;
        };
        let number = status & 0x0F;
        let channel = &mut self.channels[usize::from(number)];
        match (status & 0xF0, first) {
            (0x90, key) if second > 0 => {
                self.note_on(Note::new(number, key), f32::from(second) / 127.0)
            }
            (0x80 | 0x90, key) => self.note_off(Note::new(number, key).into()),
            (0xB0, SUSTAIN) => channel.sustain = second >= 64,
            (0xB0, ALL_SOUND_OFF) => self.choke(Notes::on_channel(number)),
            (0xB0, ALL_NOTES_OFF..) => self.note_off(Notes::on_channel(number)),
            (0xE0, low) => {
                channel.bend = (f32::from(second) * 128.0 + f32::from(low)) / 8192.0 - 1.0
            }
            _ => {}
        }
    }
}
