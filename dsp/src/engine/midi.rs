//! Reads MIDI messages.

use super::channel::SOSTENUTO;
use super::channels::{Channels, signed};
use super::{Engine, Expression, Note};
use crate::patch::Learned;

const ALL_SOUND_OFF: u8 = 120;
const RESET_CONTROLLERS: u8 = 121;
const ALL_NOTES_OFF: u8 = 123;
const MONO_ON: u8 = 126;
const POLY_ON: u8 = 127;

impl Engine {
    /// Takes one whole MIDI 1.0 message, status byte first. What it does not know, it ignores.
    pub fn midi(&mut self, message: &[u8]) {
        let (status, first, second) = match *message {
            [0xF0, ref body @ .., 0xF7] if body.is_ascii() => return self.exclusive(body),
            [0xFF, ..] => return self.reset_midi(),
            [status @ 0xD0..0xE0, first @ 0..128, ..] => (status, first, 0),
            [status, first @ 0..128, second @ 0..128] => (status, first, second),
            _ => return,
        };
        let (number, share) = (status & 0x0F, f32::from(second) / 127.0);
        let note = Note::new(number, first);
        let hands = &mut self.channels.each[usize::from(number)].hands;
        match status & 0xF0 {
            0x90 if second > 0 => self.note_on(note, share),
            0x80 | 0x90 => self.note_off(note.into()),
            0xA0 => self.express(note.into(), Expression::Pressure, share),
            0xB0 => self.control_change(number, first, second),
            0xD0 => hands.pressure = f32::from(first) / 127.0,
            0xE0 => hands.bend = signed(second, first),
            _ => {}
        }
    }

    fn control_change(&mut self, number: u8, controller: u8, value: u8) {
        if Learned::allows(controller) {
            self.moved_controller = Some(controller);
            if self.knobs.turn(controller, value, &self.assets) {
                return;
            }
        }
        let reached = self.channels.reach(number);
        let is_reached = move |note: Note| reached >> note.channel & 1 == 1;
        let channel = &mut self.channels.each[usize::from(number)];
        match controller {
            ALL_SOUND_OFF => self.choke_where(is_reached),
            RESET_CONTROLLERS => {
                self.channels.reset_controllers(number);
                self.voices
                    .all
                    .iter_mut()
                    .filter(|voice| is_reached(voice.note()))
                    .for_each(|voice| voice.press.own.pressure = 0.0);
            }
            ALL_NOTES_OFF.. => {
                channel.mono = controller == MONO_ON || channel.mono && controller != POLY_ON;
                self.release_where(usize::MAX, is_reached);
            }
            SOSTENUTO if value >= 64 && !channel.hands.sostenuto => {
                channel.control(controller, value);
                self.voices
                    .all
                    .iter_mut()
                    .filter(|voice| is_reached(voice.note()))
                    .for_each(|voice| voice.catch());
            }
            _ => self.channels.control(number, controller, value),
        }
    }

    /// The universal messages that reset or retune; `body` lies between F0 and F7.
    fn exclusive(&mut self, body: &[u8]) {
        match *body {
            [0x7E, _, 0x09, 1..=3] => self.reset_midi(),
            [0x7F, _, 0x04, 0x03, low, high] => self.tuner.fine_semitones = signed(high, low),
            [0x7F, _, 0x04, 0x04, _, high] => self.tuner.coarse_semitones = f32::from(high) - 64.0,
            [
                0x7E | 0x7F,
                _,
                0x08,
                form @ (0x08 | 0x09),
                high,
                middle,
                low,
                ref offsets @ ..,
            ] if offsets.len() == 12 * usize::from(form - 0x07) => {
                let chosen = u32::from(high) << 14 | u32::from(middle) << 7 | u32::from(low);
                let semitones = std::array::from_fn(|class| match form {
                    0x08 => (f32::from(offsets[class]) - 64.0) / 100.0,
                    _ => signed(offsets[2 * class], offsets[2 * class + 1]),
                });
                for (_, channel) in (0..)
                    .zip(&mut self.channels.each)
                    .filter(|(number, _)| chosen >> number & 1 == 1)
                {
                    channel.octave_semitones = semitones;
                }
            }
            _ => {}
        }
    }

    /// Ends every note, and forgets what MIDI messages have set.
    pub(super) fn reset_midi(&mut self) {
        self.let_go();
        self.channels = Channels::new(self.knobs.asked());
        (self.tuner.fine_semitones, self.tuner.coarse_semitones) = (0.0, 0.0);
    }
}
