//! The universal system-exclusive messages that reset or retune.
//!
//! There is one tuning, so the MIDI Tuning Standard's banks and programs all lead to it. Checksums
//! are not read, since senders disagree on what they cover.

use super::channel::Channel;
use super::channels::signed;
use crate::engine::Engine;

const SETUP: u8 = 0x7E;
const REAL_TIME: u8 = 0x7F;
const DEVICE_CONTROL: u8 = 0x04;
const TUNING: u8 = 0x08;
const GENERAL_MIDI: u8 = 0x09;
/// The length of a dump's name.
const NAME_BYTES: usize = 16;

/// A key's pitch as a MIDI number; None where it is to stay as it is.
fn pitch([semitone, high, low]: [u8; 3]) -> Option<f32> {
    let fraction = (f32::from(high) * 128.0 + f32::from(low)) / 16_384.0;
    ([semitone, high, low] != [0x7F; 3]).then_some(f32::from(semitone) + fraction)
}

/// An offset in semitones for each pitch class, from one byte each or from two.
fn octave(offsets: &[u8], width: usize) -> Option<[f32; 12]> {
    let offsets = offsets.get(..12 * width)?;
    Some(std::array::from_fn(|class| match width {
        1 => (f32::from(offsets[class]) - 64.0) / 100.0,
        _ => signed(offsets[2 * class], offsets[2 * class + 1]),
    }))
}

impl Engine {
    /// `body` lies between F0 and F7.
    pub(crate) fn exclusive(&mut self, body: &[u8]) {
        let sent = &mut self.tuner.sent;
        match *body {
            [SETUP, _, GENERAL_MIDI, 1..=3] => self.reset_midi(),
            [REAL_TIME, _, DEVICE_CONTROL, 3, low, high] => sent.fine_semitones = signed(high, low),
            [REAL_TIME, _, DEVICE_CONTROL, 4, _, high] => {
                sent.coarse_semitones = f32::from(high) - 64.0;
            }
            [kind @ (SETUP | REAL_TIME), _, TUNING, ref rest @ ..] => {
                self.retune(rest, kind == REAL_TIME);
            }
            _ => {}
        }
    }

    /// Returns None for a message that is unknown or too short.
    fn retune(&mut self, message: &[u8], is_real_time: bool) -> Option<()> {
        match *message {
            [1, _, ref dump @ ..] | [4, _, _, ref dump @ ..] => {
                let (entries, _) = dump.get(NAME_BYTES..)?.as_chunks();
                for (key, &entry) in (0..).zip(entries.get(..128)?) {
                    self.retune_key(key, pitch(entry), true);
                }
            }
            [2, _, count, ref changes @ ..] | [7, _, _, count, ref changes @ ..] => {
                for &[key, ref entry @ ..] in changes.as_chunks::<4>().0.iter().take(count.into()) {
                    self.retune_key(key, pitch(*entry), is_real_time);
                }
            }
            [form @ (5 | 6), _, _, ref dump @ ..] => {
                let semitones = octave(dump.get(NAME_BYTES..)?, usize::from(form - 4))?;
                self.retune_octaves(u16::MAX, semitones);
            }
            [form @ (8 | 9), high, middle, low, ref offsets @ ..] => {
                let chosen = u16::from(high) << 14 | u16::from(middle) << 7 | u16::from(low);
                self.retune_octaves(chosen, octave(offsets, usize::from(form - 7))?);
            }
            _ => return None,
        }
        Some(())
    }

    fn retune_octaves(&mut self, channels: u16, semitones: [f32; 12]) {
        for channel in self.channels.chosen(channels) {
            channel.octave_semitones = semitones;
        }
    }

    fn retune_key(&mut self, key: u8, pitch: Option<f32>, moves_notes: bool) {
        if pitch.is_none() {
            return;
        }
        let (plain, patch) = (Channel::default(), &self.params.target);
        let before = self.tuner.pitch(key, &plain, patch);
        self.tuner.sent.pitches[usize::from(key)] = pitch;
        let moved = self.tuner.pitch(key, &plain, patch).zip(before);
        let moved = moved.map_or(0.0, |(after, before)| after - before);
        for voice in (self.voices.all.iter_mut()).filter(|voice| voice.press.key == key) {
            voice.unheeded_semitones = match moves_notes {
                true => 0.0,
                false => voice.unheeded_semitones + moved,
            };
        }
    }
}
