//! Tells two notes that overlap on one key from a note-on whose note-off is missing.
//!
//! Overlapping notes get ids of their own, and each note-off ends the oldest. A note-on that is
//! never answered shares its id with the next one, which so strikes the same note again.

use std::collections::VecDeque;

const KEYS: usize = 16 * 128;

/// A note-on, or with no velocity a note-off.
#[derive(Clone, Copy)]
pub(super) struct KeyEvent {
    pub channel: u8,
    pub key: u8,
    pub velocity: u8,
}

impl KeyEvent {
    pub fn of(message: &[u8]) -> Option<Self> {
        let [status @ 0x80..0xA0, key @ 0..0x80, velocity] = *message else {
            return None;
        };
        Some(Self {
            channel: status & 0x0F,
            key,
            velocity: if status < 0x90 { 0 } else { velocity },
        })
    }

    fn index(self) -> usize {
        usize::from(self.channel) * 128 + usize::from(self.key)
    }
}

/// The first pass, which matches note-offs to note-ons as brackets are matched.
pub(super) struct Census {
    /// A bit for each channel that has notes.
    pub channels: u16,
    open: Vec<Vec<u32>>,
    note_ons: u32,
}

impl Census {
    pub fn new() -> Self {
        Self {
            channels: 0,
            open: vec![Vec::new(); KEYS],
            note_ons: 0,
        }
    }

    pub fn count(&mut self, message: &[u8]) {
        match KeyEvent::of(message) {
            Some(event) if event.velocity > 0 => {
                self.open[event.index()].push(self.note_ons);
                self.note_ons += 1;
                self.channels |= 1 << event.channel;
            }
            Some(event) => drop(self.open[event.index()].pop()),
            None => {}
        }
    }

    /// The places, in order, of the note-ons that stayed open.
    pub fn into_unpaired(self) -> Vec<u32> {
        let mut unpaired = self.open.concat();
        unpaired.sort_unstable();
        unpaired
    }
}

/// The second pass, which gives out the ids.
pub(super) struct Pairing<'a> {
    unpaired: &'a [u32],
    /// For each key, the ids that wait for a note-off, and the one that waits for a note-on.
    keys: Vec<(VecDeque<i32>, Option<i32>)>,
    note_ons: u32,
}

impl<'a> Pairing<'a> {
    pub fn new(unpaired: &'a [u32]) -> Self {
        Self {
            unpaired,
            keys: vec![Default::default(); KEYS],
            note_ons: 0,
        }
    }

    pub fn id_of(&mut self, message: &[u8]) -> Option<i32> {
        let event = KeyEvent::of(message)?;
        let (sounding, left_down) = &mut self.keys[event.index()];
        if event.velocity == 0 {
            return sounding.pop_front();
        }
        let id = left_down.take().unwrap_or(self.note_ons as i32);
        match self.unpaired.binary_search(&self.note_ons) {
            Ok(_) => *left_down = Some(id),
            Err(_) => sounding.push_back(id),
        }
        self.note_ons += 1;
        Some(id)
    }
}
