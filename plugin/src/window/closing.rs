//! Makes closing the editor wait until the window is gone.
//!
//! On X11 the window has a thread of its own, which the framework stops but does not wait for. It
//! would still be drawing while the host destroys the parent window, opens the next one, or exits.

use crossbeam::channel::{Receiver, Sender, bounded};
use std::cell::Cell;
use std::time::Duration;

const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// Disconnects as the window's thread ends.
pub(super) struct Alive(Sender<()>);

/// Waits for that when it is dropped.
pub(super) struct Waiter(Receiver<()>);

pub(super) fn watch() -> (Alive, Waiter) {
    let (sender, receiver) = bounded(0);
    (Alive(sender), Waiter(receiver))
}

impl Alive {
    /// To be called on the thread that draws.
    pub fn bind_to_thread(self) {
        thread_local!(static ALIVE: Cell<Option<Sender<()>>> = const { Cell::new(None) });
        // Elsewhere that thread is the host's own.
        if cfg!(target_os = "linux") {
            ALIVE.set(Some(self.0));
        }
    }
}

impl Drop for Waiter {
    fn drop(&mut self) {
        // Nothing is ever sent.
        let _ = self.0.recv_timeout(LONGEST_WAIT);
    }
}
