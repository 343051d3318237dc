//! Why an analysis gave no result.

use std::fmt;

/// The result of an analysis.
pub type Result<T> = std::result::Result<T, Error>;

/// A failure, worded for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The progress callback asked to stop.
    Cancelled,
    /// A recording does not suit what was asked.
    Unfit {
        /// Its place among those given.
        recording: usize,
        /// What is wrong with it.
        cause: String,
    },
}

impl Error {
    /// Blames the first recording.
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self::Unfit {
            recording: 0,
            cause: cause.into(),
        }
    }

    pub(crate) fn in_recording(self, recording: usize) -> Self {
        match self {
            Self::Unfit { cause, .. } => Self::Unfit { recording, cause },
            Self::Cancelled => self,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Cancelled => "cancelled",
            Self::Unfit { cause, .. } => cause,
        })
    }
}

impl std::error::Error for Error {}
