//! Reads WAV, AIFF, FLAC, Ogg Vorbis and MP3.

mod reader;
mod recording;
mod resample;
mod stream;

pub use recording::Recording;
pub use stream::AudioStream;
