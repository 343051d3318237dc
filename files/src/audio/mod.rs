//! Reads WAV, AIFF, FLAC, Ogg Vorbis and MP3.

mod reader;
mod recording;
mod resample;
mod stream;
mod wav_header;

pub use recording::Recording;
pub use stream::AudioStream;

pub(crate) const FORMATS: &str = "WAV, AIFF, FLAC, Ogg Vorbis or MP3";
