//! How a host names notes.

/// One note, as the host names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The MIDI channel, from 0 to 15.
    pub channel: u8,
    /// The MIDI key, from 0 to 127.
    pub key: u8,
    /// The host's own number for the note, if it gives one.
    pub id: Option<i32>,
}

impl Note {
    /// A note without a host's number.
    pub fn new(channel: u8, key: u8) -> Self {
        Self {
            channel: channel.min(15),
            key: key.min(127),
            id: None,
        }
    }

    /// The same note under a host's number.
    pub fn with_id(self, id: Option<i32>) -> Self {
        Self { id, ..self }
    }
}

/// The notes that an event addresses. `None` matches any, so the default is every note.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Notes {
    /// The MIDI channel.
    pub channel: Option<u8>,
    /// The MIDI key.
    pub key: Option<u8>,
    /// The host's number. Notes that were started without one match any.
    pub id: Option<i32>,
}

impl Notes {
    pub(super) fn on_channel(channel: u8) -> Self {
        Self {
            channel: Some(channel),
            ..Self::default()
        }
    }

    pub(super) fn include(self, note: Note) -> bool {
        self.channel.is_none_or(|channel| channel == note.channel)
            && self.key.is_none_or(|key| key == note.key)
            && self.id.zip(note.id).is_none_or(|(wanted, id)| wanted == id)
    }
}

impl From<Note> for Notes {
    fn from(note: Note) -> Self {
        Self {
            channel: Some(note.channel),
            key: Some(note.key),
            id: note.id,
        }
    }
}

/// A control that each note has for itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expression {
    /// An offset in semitones.
    Tuning,
    /// A gain from 0 to 4.
    Volume,
    /// From -1 for left to 1 for right.
    Pan,
    /// From 0 to 1, like key pressure.
    Pressure,
    /// From 0 to 1, like MPE's slide.
    Brightness,
    /// From 0 to 1, like the mod wheel.
    Vibrato,
    /// From 0 to 1, like the expression pedal.
    Dynamics,
}
