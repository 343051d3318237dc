//! Carries assets to the audio thread, and the old ones back to be dropped.

use antinode_dsp::{Assets, Engine};
use crossbeam::queue::ArrayQueue;

pub(crate) struct Handover {
    waiting: ArrayQueue<Box<Assets>>,
    retired: ArrayQueue<Box<Assets>>,
}

impl Handover {
    pub(super) fn new() -> Self {
        Self {
            waiting: ArrayQueue::new(1),
            retired: ArrayQueue::new(4),
        }
    }

    /// Replaces any assets that still wait. Not for the audio thread.
    pub(super) fn send(&self, assets: Assets) {
        self.drop_retired();
        self.waiting.force_push(Box::new(assets));
    }

    /// Gives the engine the assets that wait. The old ones are kept until the next change.
    pub fn deliver(&self, engine: &mut Engine) {
        if !self.retired.is_full()
            && let Some(assets) = self.waiting.pop()
        {
            // Only this thread pushes, so the room is still there.
            self.retired.force_push(engine.swap_assets(assets));
        }
    }

    /// Not for the audio thread.
    pub fn drop_retired(&self) {
        while self.retired.pop().is_some() {}
    }
}
