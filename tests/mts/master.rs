//! A stand-in for the MTS-ESP library, with a master whose tuning the test sets.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU64};

static CLIENTS: AtomicI32 = AtomicI32::new(0);
static HAS_MASTER: AtomicBool = AtomicBool::new(false);
static TABLE: [AtomicU64; 128] = [const { AtomicU64::new(0) }; 128];
const SILENT_KEY: i8 = 61;

/// Tunes in equal steps from key 60 at 250 Hz. A step of zero disconnects the master.
#[unsafe(no_mangle)]
extern "C" fn tune(step_semitones: f64) {
    for (key, hz) in TABLE.iter().enumerate() {
        let octaves = (key as f64 - 60.0) * step_semitones / 12.0;
        hz.store((250.0 * octaves.exp2()).to_bits(), SeqCst);
    }
    HAS_MASTER.store(step_semitones != 0.0, SeqCst);
}

#[unsafe(no_mangle)]
extern "C" fn MTS_GetNumClients() -> i32 {
    CLIENTS.load(SeqCst)
}

#[unsafe(no_mangle)]
extern "C" fn MTS_RegisterClient() {
    CLIENTS.fetch_add(1, SeqCst);
}

#[unsafe(no_mangle)]
extern "C" fn MTS_DeregisterClient() {
    CLIENTS.fetch_sub(1, SeqCst);
}

#[unsafe(no_mangle)]
extern "C" fn MTS_HasMaster() -> bool {
    HAS_MASTER.load(SeqCst)
}

#[unsafe(no_mangle)]
extern "C" fn MTS_ShouldFilterNote(key: i8, _channel: i8) -> bool {
    key == SILENT_KEY
}

#[unsafe(no_mangle)]
extern "C" fn MTS_GetTuningTable() -> *const f64 {
    TABLE.as_ptr().cast()
}
