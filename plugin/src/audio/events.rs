//! Turns the host's events into the engine's calls.

use crate::host::Antinode;
use crate::shared::HostParams;
use antinode_dsp::{Engine, Expression, Note, Notes, Param};
use nice_plug::midi::{Channel, Key, MidiResult, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginApi, PluginNoteEvent};

pub(super) const ALL_SOUND_OFF: u8 = 120;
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
    pub fn play(
        &mut self,
        engine: &mut Engine,
        params: &HostParams,
        event: PluginNoteEvent<Antinode>,
        api: PluginApi,
    ) {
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
            NoteEvent::PolyModulation {
                poly_modulation_id,
                normalized_offset,
                ..
            } => {
                if let Some(param) = Param::all().nth(poly_modulation_id as usize) {
                    // A note's offset includes the one for all notes, which the engine has already.
                    let own = normalized_offset - params.offset(param);
                    engine.modulate(addressed(&event, Key::Wildcard), param, own);
                }
            }
            _ => self.control(engine, &event, api),
        }
    }

    fn control(&mut self, engine: &mut Engine, event: &PluginNoteEvent<Antinode>, api: PluginApi) {
        if let Some((key, expression, value)) = expression(event) {
            return engine.express(addressed(event, key), mended(expression, api), value);
        }
        match event.as_midi() {
            Some(MidiResult::Basic(message)) => {
                // Program changes and channel pressure have one data byte.
                let length = if message[0] & 0xE0 == 0xC0 { 2 } else { 3 };
                engine.midi(&message[..length]);
                if let [0xB0..0xC0, ALL_SOUND_OFF | ALL_NOTES_OFF.., _] = message {
                    self.channels[usize::from(message[0] & 0x0F)] = 0;
                }
            }
            Some(MidiResult::SysEx(bytes, length)) => engine.midi(&bytes[..length]),
            None => {}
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

/// The framework's VST3 wrapper gives two expressions each other's names.
fn mended(expression: Expression, api: PluginApi) -> Expression {
    match (expression, api) {
        (Expression::Brightness, PluginApi::Vst3) => Expression::Dynamics,
        (Expression::Dynamics, PluginApi::Vst3) => Expression::Brightness,
        _ => expression,
    }
}

/// Tells the host that a note is over.
pub(super) fn ending(note: Note, frame: usize) -> PluginNoteEvent<Antinode> {
    NoteEvent::VoiceTerminated {
        timing: frame as u32,
        voice_id: note.id.map_or(VoiceID::Wildcard, VoiceID::ID),
        channel: Channel::Number(note.channel),
        key: Key::Number(note.key),
    }
}
