//! Decodes a file a packet at a time, and words what is wrong with it.

use std::fs::File;
use std::io::{Cursor, ErrorKind, Read, Seek};
use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error as Failure;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::well_known::{FORMAT_ID_MP3, FORMAT_ID_OGG};
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};

use super::{FORMATS, wav_header};
use crate::{Error, Result};

const RATES_HZ: RangeInclusive<u32> = 1_000..=768_000;
/// 120 dB over full scale: floats beyond it are not sound.
const LOUDEST: f32 = 1e6;

pub(super) struct Reader {
    format: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    pub rate_hz: u32,
    /// The length that the header gives.
    pub stated_frames: Option<u64>,
    frames: u64,
    planes: Vec<Vec<f32>>,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self> {
        if path.is_dir() {
            return Err(Error::new("this is a folder, not a recording"));
        }
        let (source, head) = source(File::open(path)?)?;
        let source = MediaSourceStream::new(source, Default::default());
        let probe = symphonia::default::get_probe();
        let format =
            guarded(|| probe.probe(&Hint::new(), source, Default::default(), Default::default()))
                .map_err(|failure| explain_header(&failure, &head))?;
        let silent = || Error::new("the file has no audio track");
        let track = format.default_track(TrackType::Audio).ok_or_else(silent)?;
        let codec = track.codec_params.as_ref().and_then(|codec| codec.audio());
        let codec = codec.ok_or_else(silent)?;
        let rate_hz = codec.sample_rate.unwrap_or(0);
        if !RATES_HZ.contains(&rate_hz) {
            return Err(Error::new(format!(
                "the sample rate of {rate_hz} Hz is outside {} to {}",
                RATES_HZ.start(),
                RATES_HZ.end()
            )));
        }
        let codecs = symphonia::default::get_codecs();
        let decoder =
            guarded(|| codecs.make_audio_decoder(codec, &Default::default())).map_err(|_| {
                Error::new(format!("its encoding cannot be read; save it as {FORMATS}"))
            })?;
        // An MP3 with no encoder's tag has only a guess at its length.
        let is_guess = format.format_info().format == FORMAT_ID_MP3 && track.delay.is_none();
        Ok(Self {
            track: track.id,
            stated_frames: track.num_frames.filter(|_| !is_guess),
            format,
            decoder,
            rate_hz,
            frames: 0,
            planes: Vec::new(),
        })
    }

    /// The next stretch of each channel, or none at the end.
    pub fn next(&mut self) -> Result<Option<&[Vec<f32>]>> {
        loop {
            let packet = match guarded(|| self.format.next_packet()) {
                Ok(Some(packet)) if packet.track_id == self.track => packet,
                Ok(Some(_)) => continue,
                Ok(None) | Err(Failure::ResetRequired) => return self.finish(false),
                Err(failure) if is_early_end(&failure) => return self.finish(true),
                Err(failure) => return Err(self.damaged(&failure.to_string())),
            };
            let is_mp3 = self.is_mp3();
            let decode = || {
                self.decoder
                    .decode(&packet)
                    .map(|audio| audio.copy_to_vecs_planar(&mut self.planes))
            };
            match guarded(decode) {
                Ok(()) => {}
                // An MP3 cut from a longer one starts with frames that lack their beginnings.
                Err(Failure::DecodeError(_)) if is_mp3 => continue,
                Err(failure) if is_early_end(&failure) => return self.finish(true),
                Err(failure) => return Err(self.damaged(&failure.to_string())),
            }
            let mut samples = self.planes.iter().flatten();
            if !samples.all(|sample| sample.abs() <= LOUDEST) {
                return Err(self.damaged("a sample is not a number, or is far too large"));
            }
            if let Some(plane) = self.planes.first().filter(|plane| !plane.is_empty()) {
                self.frames += plane.len() as u64;
                return Ok(Some(&self.planes));
            }
        }
    }

    fn is_mp3(&self) -> bool {
        self.format.format_info().format == FORMAT_ID_MP3
    }

    fn seconds(&self, frames: u64) -> f64 {
        frames as f64 / f64::from(self.rate_hz)
    }

    fn damaged(&self, cause: &str) -> Error {
        let at_s = self.seconds(self.frames);
        Error::new(format!("the file is damaged at {at_s:.2} s: {cause}"))
    }

    fn finish<T>(&self, is_abrupt: bool) -> Result<Option<T>> {
        let found_s = self.seconds(self.frames);
        let is_ogg = self.format.format_info().format == FORMAT_ID_OGG;
        match self.stated_frames {
            Some(stated) if self.frames < stated => Err(Error::new(format!(
                "the file is truncated: it ends at {found_s:.2} s of {:.2} s",
                self.seconds(stated)
            ))),
            _ if is_abrupt && self.frames == 0 => Err(cut_in_header()),
            // An Ogg file states no length, but marks its last page.
            _ if is_abrupt && is_ogg => Err(Error::new(format!(
                "the file is truncated: it breaks off at {found_s:.2} s"
            ))),
            _ => Ok(None),
        }
    }
}

/// The file's bytes, and the first few of them.
fn source(mut file: File) -> Result<(Box<dyn MediaSource>, Vec<u8>)> {
    let mut head = Vec::new();
    file.by_ref().take(12).read_to_end(&mut head)?;
    refuse_by_name(&head)?;
    let is_wav = head.starts_with(b"RIFF") && head.ends_with(b"WAVE") && head.len() == 12;
    if is_wav {
        wav_header::mend(&mut head, &mut file)?;
    } else if file.rewind().is_ok() {
        return Ok((Box::new(file), head));
    }
    let first = head.iter().copied().take(12).collect();
    Ok((
        Box::new(ReadOnlySource::new(Cursor::new(head).chain(file))),
        first,
    ))
}

/// Some damaged files make the decoders panic, which must not take a DAW down. A reader that has
/// failed is never used again, so the state that it is left in does not matter.
fn guarded<T>(
    work: impl FnOnce() -> std::result::Result<T, Failure>,
) -> std::result::Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or(Err(Failure::Unsupported("it holds impossible numbers")))
}

fn is_early_end(failure: &Failure) -> bool {
    matches!(failure, Failure::IoError(error) if error.kind() == ErrorKind::UnexpectedEof)
}

fn cut_in_header() -> Error {
    Error::new("the file is truncated: it ends before any sound")
}

fn refuse_by_name(head: &[u8]) -> Result<()> {
    let name = match head {
        [] => return Err(Error::new("the file is empty")),
        [b'R', b'I', b'F', b'X', ..] => "big-endian WAV (RIFX)",
        [b'R', b'F', b'6', b'4', ..] | [b'B', b'W', b'6', b'4', ..] => "RF64",
        [_, _, _, _, b'f', b't', b'y', b'p', ..] => "MP4 or M4A",
        [b'c', b'a', b'f', b'f', ..] => "CAF",
        [b'M', b'T', b'h', b'd', ..] => "MIDI",
        _ => return Ok(()),
    };
    Err(Error::new(format!(
        "{name} cannot be read as audio; use ordinary {FORMATS}"
    )))
}

fn explain_header(failure: &Failure, head: &[u8]) -> Error {
    let marks: [&[u8]; 6] = [b"RIFF", b"FORM", b"fLaC", b"OggS", b"ID3", b"\xFF\xFB"];
    let is_other_riff = head.starts_with(b"RIFF") && head.len() == 12 && !head.ends_with(b"WAVE");
    if is_other_riff || !marks.iter().any(|mark| head.starts_with(mark)) {
        Error::new(format!("this is not an audio file in {FORMATS}"))
    } else if is_early_end(failure) {
        cut_in_header()
    } else {
        Error::new(format!(
            "its header is truncated, damaged or of an unknown kind ({failure})"
        ))
    }
}
