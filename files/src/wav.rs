//! Writes 32-bit float WAV files as a stream.

use std::fs::File;
use std::io::{BufWriter, Seek};
use std::path::{Path, PathBuf};

use crate::disk::Draft;
use crate::{Error, Result};

/// A WAV file counts its bytes in 32 bits, header included.
const MOST_SAMPLES: u64 = (u32::MAX as u64 - 1024) / 4;

/// A WAV file in the making. It replaces any older file only in [`Self::finish`].
pub struct WavWriter {
    path: PathBuf,
    writer: hound::WavWriter<BufWriter<File>>,
    draft: Draft,
}

impl WavWriter {
    /// Starts a file that will have at most `most_frames`, or refuses if no WAV file holds them.
    pub fn create(path: &Path, rate_hz: u32, channels: u16, most_frames: u64) -> Result<Self> {
        let create = || {
            let limit = MOST_SAMPLES / u64::from(channels.max(1));
            if most_frames > limit {
                let [wanted, limit] =
                    [most_frames, limit].map(|frames| frames / u64::from(rate_hz.max(1)) / 60);
                return Err(Error::new(format!(
                    "{wanted} minutes is too long: at {rate_hz} Hz a WAV file holds {limit}"
                )));
            }
            let spec = hound::WavSpec {
                channels,
                sample_rate: rate_hz,
                bits_per_sample: 32,
                sample_format: hound::SampleFormat::Float,
            };
            let draft = Draft::create(path)?;
            let mut file = draft.file()?;
            // The header is written last.
            if file.stream_position().is_err() {
                return Err(Error::new("a WAV file cannot be written to a pipe"));
            }
            Ok(Self {
                path: path.to_owned(),
                writer: hound::WavWriter::new(BufWriter::new(file), spec).map_err(explain)?,
                draft,
            })
        };
        create().map_err(|error| error.in_file(path))
    }

    /// Adds samples, with the channels interleaved.
    pub fn write(&mut self, samples: impl IntoIterator<Item = f32>) -> Result<()> {
        let written = samples
            .into_iter()
            .try_for_each(|sample| self.writer.write_sample(sample));
        written.map_err(|error| explain(error).in_file(&self.path))
    }

    /// Puts the finished file in its place.
    pub fn finish(self) -> Result<()> {
        let finished = self.writer.finalize().map_err(explain);
        finished
            .and_then(|()| self.draft.finish())
            .map_err(|error| error.in_file(&self.path))
    }
}

fn explain(error: hound::Error) -> Error {
    Error::new(format!("cannot write the audio: {error}"))
}
