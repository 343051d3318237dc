//! A block's events, whichever format they came in.

use antinode_dsp::{Expression, Note, Notes, Param};
use nice_plug::util::permit_alloc;

/// No message that the engine reads is longer.
const LONGEST_EXCLUSIVE: usize = 1024;
const EXCLUSIVE_BYTES: usize = 1 << 17;

#[derive(Clone, Copy)]
pub(crate) enum Event {
    /// With a velocity from 0 to 1.
    On(Note, f32),
    Off(Notes),
    Choke(Notes),
    Express(Notes, Expression, f32),
    /// An offset as a share of the travel, which includes the one for all notes.
    Modulate(Notes, Param, f32),
    /// A place on the parameter's travel.
    Automate(Param, f32),
    Midi([u8; 3]),
    /// Where its bytes start and end among those that [`Events::keep`] holds.
    Exclusive(u32, u32),
}

#[derive(Clone, Copy)]
pub(crate) struct Timed {
    pub frame: u32,
    /// Orders the events of one frame, for a format that does not.
    pub rank: u64,
    pub event: Event,
}

/// System-exclusive bytes lie apart, so that every event is small.
pub(crate) struct Events {
    pub timed: Vec<Timed>,
    bytes: Vec<u8>,
}

impl Default for Events {
    fn default() -> Self {
        Self {
            timed: Vec::with_capacity(Self::ROOM),
            bytes: Vec::with_capacity(EXCLUSIVE_BYTES),
        }
    }
}

impl Events {
    /// A block with more than this many allocates, which is better than a note that hangs.
    pub const ROOM: usize = 16_384;

    pub fn push(&mut self, frame: u32, rank: u64, event: Event) {
        if self.timed.len() == self.timed.capacity() {
            permit_alloc(|| self.timed.reserve(1));
        }
        self.timed.push(Timed { frame, rank, event });
    }

    /// Holds a system-exclusive message, if there is room, and returns the event for it.
    pub fn keep(&mut self, message: &[u8]) -> Option<Event> {
        let (start, end) = (self.bytes.len(), self.bytes.len() + message.len());
        (message.len() <= LONGEST_EXCLUSIVE && end <= EXCLUSIVE_BYTES).then(|| {
            self.bytes.extend_from_slice(message);
            Event::Exclusive(start as u32, end as u32)
        })
    }

    pub(super) fn bytes(&self, start: u32, end: u32) -> &[u8] {
        let range = start as usize..end as usize;
        self.bytes.get(range).unwrap_or_default()
    }

    pub fn clear(&mut self) {
        self.timed.clear();
        self.bytes.clear();
    }
}
