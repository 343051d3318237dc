//! Turns the host's events into the engine's calls.

use crate::host::Antinode;
use antinode_dsp::{Engine, Expression, Note, Notes};
use nice_plug::midi::{Channel, Key, MidiResult, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginNoteEvent};

const ALL_SOUND_OFF: u8 = 120;
const ALL_NOTES_OFF: u8 = 123;

/// Remembers which of the host's keys are down, a bit for each.
#[derive(Default)]
pub(super) struct Keys {
    channels: [u128; 16],
}

impl Keys {
    pub fn down(&self) -> u128 {
        self.channels.iter().fold(0, |all, keys| all | keys)
    }

    /// Plays one of the host's events.
    pub fn play(&mut self, engine: &mut Engine, event: PluginNoteEvent<Antinode>) {
        match event {
            NoteEvent::NoteOn {
                voice_id,
                channel,
                key: Key::Number(key @ 0..128),
                velocity,
                ..
            } => {
                let note = Note::new(channel.number().unwrap_or(0), key).with_id(voice_id.id());
                self.channels[usize::from(note.channel)] |= 1 << key;
                engine.note_on(note, velocity);
            }
            NoteEvent::NoteOn { .. } => {}
            NoteEvent::NoteOff { key, .. } => {
                self.lift(addressed(&event, key));
                engine.note_off(addressed(&event, key));
            }
            NoteEvent::Choke { key, .. } => {
                self.lift(addressed(&event, key));
                engine.choke(addressed(&event, key));
            }
            _ => self.control(engine, &event),
        }
    }

    fn control(&mut self, engine: &mut Engine, event: &PluginNoteEvent<Antinode>) {
        if let Some((key, expression, value)) = expression(event) {
            engine.express(addressed(event, key), expression, value);
        } else if let Some(MidiResult::Basic(message)) = event.as_midi() {
            // Program changes and channel pressure have one data byte.
            let length = if message[0] & 0xE0 == 0xC0 { 2 } else { 3 };
            engine.midi(&message[..length]);
            if let [0xB0..0xC0, ALL_SOUND_OFF | ALL_NOTES_OFF.., _] = message {
                self.channels[usize::from(message[0] & 0x0F)] = 0;
            }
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

fn addressed(event: &PluginNoteEvent<Antinode>, key: Key) -> Notes {
    Notes {
        channel: event.channel().as_ref().and_then(Channel::number),
        key: key.number(),
        id: event.voice_id().as_ref().and_then(VoiceID::id),
    }
}

fn expression(event: &PluginNoteEvent<Antinode>) -> Option<(Key, Expression, f32)> {
    use NoteEvent::*;
    Some(match *event {
        PolyPressure { key, pressure, .. } => (key, Expression::Pressure, pressure),
        PolyVolume { key, gain, .. } => (key, Expression::Volume, gain),
        PolyPan { key, pan, .. } => (key, Expression::Pan, pan),
        PolyTuning { key, tuning, .. } => (key, Expression::Tuning, tuning),
        PolyVibrato { key, vibrato, .. } => (key, Expression::Vibrato, vibrato),
        PolyExpression {
            key, expression, ..
        } => (key, Expression::Dynamics, expression),
        PolyBrightness {
            key, brightness, ..
        } => (key, Expression::Brightness, brightness),
        _ => return None,
    })
}
