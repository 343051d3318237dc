//! A progress bar on standard error, for work that takes a while.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Quick work shows nothing.
const PATIENCE: Duration = Duration::from_millis(300);
const STEPS: u64 = 1000;

/// Draws only on a terminal, and wipes itself when dropped.
pub struct Progress {
    bar: ProgressBar,
    began: Instant,
}

impl Progress {
    pub fn new(doing: &'static str) -> Self {
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {percent:>3}%, {eta} left");
        let bar = ProgressBar::new(STEPS)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_prefix(doing)
            .with_finish(ProgressFinish::AndClear);
        Self {
            bar,
            began: Instant::now(),
        }
    }

    /// `done` runs from 0 to 1.
    pub fn show(&self, done: f64) {
        if self.began.elapsed() > PATIENCE {
            self.bar.set_position((done.min(1.0) * STEPS as f64) as u64);
        }
    }
}
