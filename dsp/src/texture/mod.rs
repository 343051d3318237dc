//! Stored sound and what is known about it, for the `grains` and `roll` exciters to play.
//!
//! All of it is built off the audio thread, and is cheap to clone.

pub(crate) mod built_in;
mod clip;
mod corpus;
mod gauge;
mod soundscape;
mod tail;
mod track;

pub use clip::Clip;
pub use corpus::{Corpus, Grain};
pub use soundscape::{Listener, Sound, Soundscape};
pub(crate) use tail::{ORDER, Tail};
pub use track::{Contact, Layout, Track};

/// Why some parts do not make a texture, worded for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw(String);

impl Flaw {
    fn unless(sound: bool, cause: impl FnOnce() -> String) -> Result<(), Self> {
        if sound { Ok(()) } else { Err(Self(cause())) }
    }

    fn check_count(count: usize, most: usize, things: &str) -> Result<(), Self> {
        Self::unless((1..=most).contains(&count), || {
            format!("it has {count} {things}, and may have from 1 to {most}")
        })
    }
}

impl std::fmt::Display for Flaw {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Flaw {}
