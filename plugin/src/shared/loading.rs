//! Lets the audio thread tell a whole load from half of one, without waiting.
//!
//! A load writes hundreds of parameters and the assets, one after another. The audio thread reads
//! between two looks at these counters, and acts only if no load was under way at either.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU64, fence};

#[derive(Default)]
pub(crate) struct Loading {
    begun: AtomicU64,
    ended: AtomicU64,
    sounds: AtomicU64,
}

impl Loading {
    /// Hides what `write` changes from the audio thread until all of it is there.
    pub fn during<T>(&self, write: impl FnOnce() -> T) -> T {
        self.begun.fetch_add(1, SeqCst);
        fence(SeqCst);
        let result = write();
        self.ended.fetch_add(1, SeqCst);
        result
    }

    /// Like [`Self::during`], for a change that makes another sound.
    pub fn sound(&self, write: impl FnOnce()) {
        self.during(|| {
            self.sounds.fetch_add(1, SeqCst);
            write();
        });
    }

    /// Runs `read` with the number of sounds loaded so far. None means that a load got in the way,
    /// so what was read must not be used.
    pub fn between(&self, read: impl FnOnce(u64)) -> Option<u64> {
        let ended = self.ended.load(SeqCst);
        if self.begun.load(SeqCst) != ended {
            return None;
        }
        let sounds = self.sounds.load(SeqCst);
        read(sounds);
        fence(SeqCst);
        (self.begun.load(SeqCst) == ended).then_some(sounds)
    }
}
