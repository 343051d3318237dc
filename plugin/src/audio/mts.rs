//! A client of MTS-ESP, through which one plugin tunes all the others.
//!
//! The master's installer provides a library with a C interface. Without it, nothing happens here.
#![expect(unsafe_code, reason = "MTS-ESP is a C interface")]

use antinode_dsp::Engine;
use libloading::Library;
use std::ffi::c_schar;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// Names the library, where it is not in its usual place.
const PATH_VARIABLE: &str = "ANTINODE_MTS_LIBRARY";
const ANY_CHANNEL: c_schar = -1;
/// Automation can cut blocks down to one sample, which is too often to ask.
const POLL_SAMPLES: usize = 64;

static INTERFACE: LazyLock<Option<Interface>> = LazyLock::new(|| Interface::load(&path()?));

fn path() -> Option<PathBuf> {
    let usual = || match std::env::consts::OS {
        "windows" => {
            let common = std::env::var_os("CommonProgramFiles")?;
            Some(Path::new(&common).join("MTS-ESP").join("LIBMTS.dll"))
        }
        "macos" => Some("/Library/Application Support/MTS-ESP/libMTS.dylib".into()),
        _ => Some("/usr/local/lib/libMTS.so".into()),
    };
    std::env::var_os(PATH_VARIABLE)
        .map(PathBuf::from)
        .or_else(usual)
}

struct Interface {
    register: extern "C" fn(),
    deregister: extern "C" fn(),
    has_master: extern "C" fn() -> bool,
    silences: extern "C" fn(key: c_schar, channel: c_schar) -> bool,
    /// 128 frequencies in hertz, which last as long as the library.
    table: extern "C" fn() -> *const f64,
    _library: Library,
}

impl Interface {
    fn load(path: &Path) -> Option<Self> {
        // SAFETY: these are the signatures that MTS-ESP publishes, and the library stays loaded
        // for as long as its functions are held.
        unsafe {
            let library = Library::new(path).ok()?;
            Some(Self {
                register: *library.get(b"MTS_RegisterClient").ok()?,
                deregister: *library.get(b"MTS_DeregisterClient").ok()?,
                has_master: *library.get(b"MTS_HasMaster").ok()?,
                silences: *library.get(b"MTS_ShouldFilterNote").ok()?,
                table: *library.get(b"MTS_GetTuningTable").ok()?,
                _library: library,
            })
        }
    }

    /// Each key's frequency, or zero where it is to be silent. None if there is no master.
    fn frequencies(&self) -> Option<[f64; 128]> {
        let table = (self.table)();
        let frequency = |key: usize| match (self.silences)(key as c_schar, ANY_CHANNEL) {
            true => 0.0,
            // SAFETY: the table has 128 entries. The master may write one at any time, but an
            // aligned word is read whole.
            false => unsafe { table.add(key).read_volatile() },
        };
        ((self.has_master)() && !table.is_null()).then(|| std::array::from_fn(frequency))
    }
}

/// One instance's connection.
pub(super) struct Client {
    interface: &'static Interface,
    known: Option<[f64; 128]>,
    /// Samples until the master is asked again.
    wait: usize,
}

impl Client {
    /// Not for the audio thread.
    pub fn connect() -> Option<Self> {
        let interface = INTERFACE.as_ref()?;
        (interface.register)();
        Some(Self {
            interface,
            known: None,
            wait: 0,
        })
    }

    pub fn has_master(&self) -> bool {
        self.known.is_some()
    }

    /// Passes on any change of tuning, ahead of a block of this length.
    pub fn follow(&mut self, engine: &mut Engine, samples: usize) {
        if self.wait == 0 {
            self.wait = POLL_SAMPLES;
            let frequencies = self.interface.frequencies();
            if frequencies != self.known {
                self.known = frequencies;
                let pitch =
                    |hz: f64| (hz > 0.0).then(|| (69.0 + 12.0 * (hz / 440.0).log2()) as f32);
                engine.set_master_tuning(frequencies.map(|all| all.map(pitch)).as_ref());
            }
        }
        self.wait = self.wait.saturating_sub(samples);
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        (self.interface.deregister)();
    }
}
