//! How far long work has come, and whether it is still wanted.

use crate::{Error, Result};

/// One stretch of a job's way from 0 to 1.
#[derive(Clone, Copy)]
pub(crate) struct Progress<'a> {
    report: &'a dyn Fn(f32) -> bool,
    start: f32,
    length: f32,
}

impl<'a> Progress<'a> {
    pub fn new(report: &'a dyn Fn(f32) -> bool) -> Self {
        Self {
            report,
            start: 0.0,
            length: 1.0,
        }
    }

    /// The part of this stretch between two shares of it.
    pub fn part(self, from: f32, to: f32) -> Self {
        Self {
            start: self.start + self.length * from,
            length: self.length * (to - from),
            ..self
        }
    }

    /// The `index`th of `count` equal parts.
    pub fn step(self, index: usize, count: usize) -> Self {
        self.part(
            index as f32 / count as f32,
            (index + 1) as f32 / count as f32,
        )
    }

    /// Reports this share of the stretch as done, and fails if the job is cancelled.
    pub fn check(self, done: f32) -> Result<()> {
        let is_wanted = (self.report)(self.start + self.length * done.clamp(0.0, 1.0));
        if is_wanted {
            Ok(())
        } else {
            Err(Error::Cancelled)
        }
    }
}
