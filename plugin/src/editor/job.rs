//! Work that is too slow for the window's thread.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::thread::JoinHandle;

use atomic_float::AtomicF32;
use egui::Context;

/// What a job and its owner tell each other.
#[derive(Default)]
pub struct Progress {
    /// From 0 to 1.
    pub done: AtomicF32,
    cancelled: AtomicBool,
}

impl Progress {
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}

/// Dropping a job cancels it and waits for it, since the host may unload our code next.
pub struct Job<T> {
    pub progress: Arc<Progress>,
    result: Receiver<T>,
    thread: Option<JoinHandle<()>>,
}

impl<T: Send + 'static> Job<T> {
    /// Starts the work, and wakes the window when it is done.
    pub fn start(window: &Context, work: impl FnOnce(&Progress) -> T + Send + 'static) -> Self {
        let progress = Arc::new(Progress::default());
        let (sender, result) = channel();
        let (window, shared) = (window.clone(), progress.clone());
        let run = move || {
            if sender.send(work(&shared)).is_ok() && !shared.is_cancelled() {
                window.request_repaint();
            }
        };
        let thread = std::thread::Builder::new().name("antinode-editor".into());
        Self {
            progress,
            result,
            thread: thread.spawn(run).ok(),
        }
    }

    /// Empties the slot once its job has ended, and returns what the job made.
    pub fn finish(slot: &mut Option<Self>) -> Option<T> {
        let result = slot.as_ref()?.result.try_recv();
        if !matches!(result, Err(TryRecvError::Empty)) {
            *slot = None;
        }
        result.ok()
    }
}

impl<T> Job<T> {
    pub fn cancel(&self) {
        self.progress.cancelled.store(true, Relaxed);
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.cancel();
        // A panic has been printed already, and must not spread into the host.
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
