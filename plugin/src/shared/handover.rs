//! Carries data to the audio thread, and what it replaces back to be dropped.

use crossbeam::queue::ArrayQueue;

pub(crate) struct Handover<T> {
    waiting: ArrayQueue<T>,
    retired: ArrayQueue<T>,
}

impl<T> Handover<T> {
    pub(super) fn new() -> Self {
        Self {
            waiting: ArrayQueue::new(1),
            retired: ArrayQueue::new(4),
        }
    }

    /// Replaces whatever still waits. Not for the audio thread.
    pub(super) fn send(&self, data: T) {
        self.drop_retired();
        self.waiting.force_push(data);
    }

    pub fn is_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Gives what waits, if anything, to `swap`, and keeps what that returns until the next send.
    pub fn deliver(&self, swap: impl FnOnce(T) -> Option<T>) {
        if !self.retired.is_full()
            && let Some(data) = self.waiting.pop()
            && let Some(old) = swap(data)
        {
            // Only this thread pushes, so the room is still there.
            self.retired.force_push(old);
        }
    }

    /// Not for the audio thread.
    pub fn drop_retired(&self) {
        while self.retired.pop().is_some() {}
    }
}
