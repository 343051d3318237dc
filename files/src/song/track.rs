//! One track's events. midly reads them; where it stops at a flawed one, this steps over that.

use midly::live::LiveEvent;
use midly::{EventIter, MetaMessage, TrackEventKind};

use super::flaws::Flaws;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Event<'a> {
    /// A channel message, padded to three bytes.
    Channel([u8; 3]),
    /// What follows the F0.
    SysEx(&'a [u8]),
    Tempo {
        beat_s: f64,
    },
    End,
    Other,
}

impl<'a> Event<'a> {
    fn of(kind: TrackEventKind<'a>) -> Self {
        match kind {
            TrackEventKind::Midi { channel, message } => {
                let mut bytes = [0; 3];
                let written = LiveEvent::Midi { channel, message }.write_std(&mut bytes[..]);
                written.map_or(Self::Other, |()| Self::Channel(bytes))
            }
            TrackEventKind::SysEx(data) => Self::SysEx(data),
            TrackEventKind::Meta(MetaMessage::Tempo(micros)) if micros > 0 => Self::Tempo {
                beat_s: f64::from(micros.as_int()) * 1e-6,
            },
            TrackEventKind::Meta(MetaMessage::EndOfTrack) => Self::End,
            _ => Self::Other,
        }
    }

    /// Replaces `message` with the event's MIDI message, if it has one.
    pub fn write(&self, message: &mut Vec<u8>) {
        message.clear();
        match *self {
            Self::Channel(bytes) => message.extend(&bytes[..=data_bytes(bytes[0])]),
            Self::SysEx(data) => message.extend([0xF0].iter().chain(data)),
            _ => {}
        }
    }
}

/// How many bytes follow a status that is not of variable length.
fn data_bytes(status: u8) -> usize {
    match status {
        0xC0..0xE0 | 0xF1 | 0xF3 => 1,
        0x80..=0xEF | 0xF2 => 2,
        _ => 0,
    }
}

pub(super) struct Track<'a> {
    number: usize,
    unread: &'a [u8],
    running_status: Option<u8>,
    pub event: Event<'a>,
    tick: u64,
}

impl<'a> Track<'a> {
    pub fn new(unread: &'a [u8], number: usize) -> Self {
        Self {
            number,
            unread,
            running_status: None,
            event: Event::Other,
            tick: 0,
        }
    }

    /// Moves to the next event, and returns its time.
    pub fn advance(&mut self, flaws: &mut Flaws) -> Option<u64> {
        if self.event == Event::End {
            return None;
        }
        let mut events = EventIter::new(self.unread);
        *events.running_status_mut() = self.running_status;
        if let Ok(event) = events.next()? {
            // Against the standard, real files carry running status across meta and SysEx events.
            self.running_status = events.running_status().or(self.running_status);
            (self.unread, self.event) = (events.unread(), Event::of(event.kind));
            self.tick += u64::from(event.delta.as_int());
            return Some(self.tick);
        }
        let (event, what) = self
            .step_over()
            .unwrap_or((Event::End, "a track breaks off inside an event"));
        self.event = event;
        flaws.add(what, || {
            format!("track {}, tick {}", self.number, self.tick)
        });
        Some(self.tick)
    }

    /// What can be made of a flawed event, and what was done. None if its end cannot be found.
    fn step_over(&mut self) -> Option<(Event<'a>, &'static str)> {
        let delta = self.quantity()?;
        let status = match *self.unread.first()? {
            0x80.. => self.take(1)?[0],
            _ => self.running_status.unwrap_or_default(),
        };
        let made = match status {
            ..0x80 => {
                // The byte before the next status is taken as that event's time.
                let stray = self.unread.iter().position(|&byte| byte >= 0x80)?;
                self.take(stray - 1)?;
                (Event::Other, "skipped data bytes that have no status")
            }
            0x80..0xF0 => {
                self.running_status = Some(status);
                mended(status, self.take(data_bytes(status))?)
            }
            0xF0 | 0xF7 => return None,
            0xFF => {
                let kind = self.take(1)?[0];
                let length = self.quantity()?;
                self.take(length as usize)?;
                (Event::Other, meta_flaw(kind))
            }
            _ => {
                self.take(data_bytes(status))?;
                let what = "skipped a clock or system message, which has no place in a file";
                (Event::Other, what)
            }
        };
        self.tick += u64::from(delta);
        Some(made)
    }

    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.unread.split_off(..count)
    }

    /// A variable-length quantity, of at most four bytes.
    fn quantity(&mut self) -> Option<u32> {
        let last = self.unread.iter().take(4).position(|&byte| byte < 0x80)?;
        let digits = self.take(last + 1)?.iter();
        Some(digits.fold(0, |sum, byte| sum << 7 | u32::from(byte & 0x7F)))
    }
}

/// An amount past 127 means the most. A key, a controller or a program past it means nothing.
fn mended(status: u8, data: &[u8]) -> (Event<'static>, &'static str) {
    let held = |at: usize| data.get(at).map_or(0, |&byte| byte.min(127));
    let what = match (status & 0xF0, data[0]) {
        (0xC0, _) => return (Event::Other, "skipped a program change over 127"),
        (0xB0, 0x80..) => return (Event::Other, "skipped a controller number over 127"),
        (..0xB0, 0x80..) => return (Event::Other, "skipped a key number over 127"),
        (0x80 | 0x90, _) => "read a velocity over 127 as 127",
        (0xB0, 7) => "read a volume controller's value over 127 as 127",
        (0xB0, _) => "read a controller's value over 127 as 127",
        _ => "read a pressure or bend byte over 127 as 127",
    };
    (Event::Channel([status, held(0), held(1)]), what)
}

fn meta_flaw(kind: u8) -> &'static str {
    match kind {
        0x54 => "skipped an invalid SMPTE offset",
        0x59 => "skipped an invalid key signature",
        _ => "skipped an invalid meta event",
    }
}
