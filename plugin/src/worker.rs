//! Guards against a crash in the framework's worker thread.
//!
//! On Linux, the VST3 wrapper queues a task there for every automated value. A task that outlives
//! its instance ends the thread, and the host then aborts when the last instance goes. So an
//! instance waits for its tasks as it is deactivated, and queues no others.

use crate::host::Antinode;
use nice_plug::prelude::AsyncExecutor;
use std::sync::Arc;
use std::time::Duration;

const POLL: Duration = Duration::from_millis(1);
const MOST_POLLS: usize = 1000;

/// A task that does nothing but be dropped.
pub struct Marker(#[expect(dead_code, reason = "only its count is read")] Arc<()>);

/// Returns once the worker has finished what was queued before, or after about a second.
pub(crate) fn wait_for(worker: &AsyncExecutor<Antinode>) {
    let token = Arc::new(());
    worker.execute_background(Marker(token.clone()));
    for _ in 0..MOST_POLLS {
        let passed = Arc::strong_count(&token) == 1;
        // After the marker, the worker still has to let go of the instance.
        std::thread::sleep(POLL);
        if passed {
            return;
        }
    }
}
