//! Standard MIDI files, played as a stream of timed messages.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::path::Path;

use midly::live::LiveEvent;
use midly::{EventIter, Format, MetaMessage, Timing, TrackEventKind};

use crate::{Error, Result, disk};

const LIMIT_MIB: usize = 64;
const KIND: &str = "a MIDI file";
const DEFAULT_BEAT_S: f64 = 0.5;

/// A MIDI file of type 0, 1 or 2, known to be whole. Its events are decoded as they are played.
#[derive(Clone, Debug)]
pub struct Song {
    bytes: Vec<u8>,
    seconds: f64,
}

/// One step through a [`Song`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cue<'a> {
    /// Time from the start.
    pub seconds: f64,
    /// The same in quarter notes.
    pub beats: f64,
    /// The tempo from here on, in quarter notes a minute.
    pub tempo_bpm: f64,
    /// A MIDI message, status byte first; empty where only time or tempo moves.
    pub message: &'a [u8],
}

impl Song {
    /// Reads a file of up to 64 MiB.
    pub fn load(path: &Path) -> Result<Self> {
        disk::load(path, LIMIT_MIB, KIND, Self::from_bytes)
    }

    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut song = Self {
            bytes: bytes.to_vec(),
            seconds: 0.0,
        };
        let mut seconds = 0.0;
        song.play(|cue| {
            seconds = cue.seconds;
            Ok::<_, Error>(())
        })?;
        song.seconds = seconds;
        Ok(song)
    }

    /// Its length, to the end of its last track.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// Hands every event to `take`, in order of time, until that fails.
    pub fn play<E: From<Error>>(
        &self,
        mut take: impl FnMut(Cue) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let (format, timing, mut tracks) = open(&self.bytes)?;
        let mut clock = Clock::new(timing)?;
        let together = if format == Format::Sequential {
            1
        } else {
            tracks.len().max(1)
        };
        let mut message = Vec::new();
        for tracks in tracks.chunks_mut(together) {
            let mut due = BinaryHeap::new();
            for (index, track) in tracks.iter_mut().enumerate() {
                due.extend(track.advance()?.map(|tick| Reverse((tick, index))));
            }
            let mut now = 0;
            while let Some(Reverse((tick, index))) = due.pop() {
                clock.advance(tick - std::mem::replace(&mut now, tick));
                message.clear();
                match tracks[index].event {
                    TrackEventKind::Meta(MetaMessage::Tempo(micros)) if micros > 0 => {
                        clock.beat_s = f64::from(micros.as_int()) * 1e-6
                    }
                    TrackEventKind::SysEx(data) => message.extend([0xF0].iter().chain(data)),
                    TrackEventKind::Midi {
                        channel,
                        message: midi,
                    } => LiveEvent::Midi {
                        channel,
                        message: midi,
                    }
                    .write_std(&mut message)
                    .map_err(Error::from)?,
                    _ => {}
                }
                take(Cue {
                    seconds: clock.seconds,
                    beats: clock.beats,
                    tempo_bpm: 60.0 / clock.beat_s,
                    message: &message,
                })?;
                due.extend(tracks[index].advance()?.map(|tick| Reverse((tick, index))));
            }
        }
        Ok(())
    }
}

fn open(bytes: &[u8]) -> Result<(Format, Timing, Vec<Track<'_>>)> {
    // The header may lie inside a RIFF wrapper. midly overflows on a frame rate of -128.
    let header_at = bytes.windows(4).take(64).position(|id| id == b"MThd");
    if header_at.is_none_or(|at| bytes.get(at + 12) == Some(&0x80)) {
        return Err(Error::new("this is not a standard MIDI file"));
    }
    let (header, chunks) = midly::parse(bytes).map_err(|error| {
        Error::new(format!(
            "the MIDI header is damaged: {}",
            error.kind().message()
        ))
    })?;
    let promised = chunks.size_hint().0;
    // Junk after the last track is common, and harmless.
    let whole = chunks
        .map_while(std::result::Result::ok)
        .take(u16::MAX.into());
    let tracks: Vec<_> = whole
        .zip(1..)
        .map(|(events, number)| Track::new(events, number))
        .collect();
    if tracks.len() < promised {
        return Err(Error::new(format!(
            "the file is cut short: track {} of {promised} is missing or incomplete",
            tracks.len() + 1
        )));
    }
    Ok((header.format, header.timing, tracks))
}

struct Track<'a> {
    number: usize,
    events: EventIter<'a>,
    event: TrackEventKind<'a>,
    tick: u64,
}

impl<'a> Track<'a> {
    fn new(events: EventIter<'a>, number: usize) -> Self {
        Self {
            number,
            events,
            event: TrackEventKind::Escape(&[]),
            tick: 0,
        }
    }

    /// Moves to the next event, and returns its time.
    fn advance(&mut self) -> Result<Option<u64>> {
        if self.event == TrackEventKind::Meta(MetaMessage::EndOfTrack) {
            return Ok(None);
        }
        let status = self.events.running_status();
        let Some(event) = self.events.next() else {
            return Ok(None);
        };
        let event = event.map_err(|error| {
            let (number, tick, cause) = (self.number, self.tick, error.kind().message());
            Error::new(format!(
                "track {number} is damaged after tick {tick}: {cause}"
            ))
        })?;
        // Against the standard, real files carry running status across meta and SysEx events.
        let running = self.events.running_status_mut();
        *running = running.or(status);
        self.event = event.kind;
        self.tick += u64::from(event.delta.as_int());
        Ok(Some(self.tick))
    }
}

struct Clock {
    timing: Timing,
    beat_s: f64,
    seconds: f64,
    beats: f64,
}

impl Clock {
    fn new(timing: Timing) -> Result<Self> {
        if matches!(timing, Timing::Metrical(ticks) if ticks == 0)
            || matches!(timing, Timing::Timecode(_, 0))
        {
            return Err(Error::new(
                "the MIDI header is damaged: it gives a tick no length",
            ));
        }
        Ok(Self {
            timing,
            beat_s: DEFAULT_BEAT_S,
            seconds: 0.0,
            beats: 0.0,
        })
    }

    fn advance(&mut self, ticks: u64) {
        let tick_s = match self.timing {
            Timing::Metrical(per_beat) => self.beat_s / f64::from(per_beat.as_int()),
            Timing::Timecode(fps, per_frame) => {
                1.0 / (f64::from(fps.as_f32()) * f64::from(per_frame))
            }
        };
        self.seconds += ticks as f64 * tick_s;
        self.beats += ticks as f64 * tick_s / self.beat_s;
    }
}
