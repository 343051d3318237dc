//! Finds a MIDI file's header and tracks. midly gives up at the first wrong length or count, and
//! downloaded songs have both.

use midly::{Fps, Timing};

use super::flaws::Flaws;
use crate::{Error, Result};

const HEADER_ID: &[u8] = b"MThd";
const TRACK_ID: &[u8] = b"MTrk";
/// A chunk's id and length.
const LABEL_BYTES: usize = 8;
const HEADER_BYTES: usize = 6;
const END_OF_TRACK: &[u8] = b"\xFF\x2F\0";

pub(super) struct Chunks<'a> {
    /// Whether the tracks play one after another, as in type 2.
    pub sequential: bool,
    pub timing: Timing,
    pub tracks: Vec<&'a [u8]>,
}

impl<'a> Chunks<'a> {
    pub fn find(bytes: &'a [u8], flaws: &mut Flaws) -> Result<Self> {
        let start = position(bytes, HEADER_ID)
            .ok_or_else(|| Error::new("this is not a standard MIDI file"))?;
        // A RIFF wrapper is a format of its own, and no flaw.
        if start > 0 && !bytes.starts_with(b"RIFF") {
            let place = || format!("{start} bytes");
            flaws.add("skipped what stands before the MIDI header", place);
        }
        let (header, mut rest) = (bytes.get(start + LABEL_BYTES..))
            .and_then(<[u8]>::split_first_chunk::<HEADER_BYTES>)
            .ok_or_else(|| Error::new("the file is cut short inside its header"))?;
        let [format, promised, division] =
            [0, 2, 4].map(|at| u16::from_be_bytes([header[at], header[at + 1]]));
        if format > 2 {
            let place = || format!("type {format}");
            flaws.add("read a file of an unknown type as type 1", place);
        }
        let timing = timing(division)
            .ok_or_else(|| Error::new("the MIDI header is damaged: it gives a tick no length"))?;
        let mut tracks = Vec::new();
        while tracks.len() < u16::MAX.into()
            && let Some(track) = next_track(&mut rest, tracks.len() + 1, flaws)
        {
            tracks.push(track);
        }
        if tracks.len() < promised.into() {
            let place = || format!("found {} of {promised}", tracks.len());
            flaws.add("the header promises more tracks than the file has", place);
        }
        Ok(Self {
            sequential: format == 2,
            timing,
            tracks,
        })
    }
}

fn position(bytes: &[u8], wanted: &[u8]) -> Option<usize> {
    bytes.windows(wanted.len()).position(|here| here == wanted)
}

fn timing(division: u16) -> Option<Timing> {
    match division.to_be_bytes() {
        [0, 0] | [0x80..=0xFF, 0] => None,
        [0..0x80, _] => Some(Timing::Metrical(division.into())),
        [frames, ticks] => Some(Timing::Timecode(
            Fps::from_int(frames.wrapping_neg())?,
            ticks,
        )),
    }
}

/// Takes the next track's events off `rest`. Chunks of other kinds and padding are passed over.
fn next_track<'a>(rest: &mut &'a [u8], number: usize, flaws: &mut Flaws) -> Option<&'a [u8]> {
    let start = position(rest, TRACK_ID)?;
    let (length, body) = rest[start + TRACK_ID.len()..].split_first_chunk()?;
    let stated = u32::from_be_bytes(*length) as usize;
    let is_right = body.split_at_checked(stated).is_some_and(|(own, after)| {
        after.is_empty() || after.starts_with(TRACK_ID) || own.ends_with(END_OF_TRACK)
    });
    let length = if is_right {
        stated
    } else {
        position(body, TRACK_ID).unwrap_or(body.len())
    };
    let track;
    (track, *rest) = body.split_at(length);
    let place = || format!("track {number}");
    if stated > body.len() && rest.is_empty() && !track.ends_with(END_OF_TRACK) {
        flaws.add("the file is cut short", place);
    } else if !is_right {
        flaws.add("ignored a track's wrong length", place);
    }
    Some(track)
}
