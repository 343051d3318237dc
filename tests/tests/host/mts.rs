//! MTS-ESP, against the stand-in library in `tests/mts`.
#![expect(unsafe_code, reason = "the library has a C interface")]

use crate::support::*;
use antinode_dsp::Param;
use antinode_tests::{Event, Score};
use libloading::{Library, library_filename};
use std::process::Command;

const LIBRARY: &str = "ANTINODE_MTS_LIBRARY";
/// 250 Hz as a MIDI number.
const ROOT: f32 = 59.213;

#[test]
fn a_master_tunes_new_and_sounding_notes() {
    if !is_run_again() {
        let folder = tempfile::tempdir().unwrap();
        let library = folder.path().join(library_filename("master"));
        let mut rustc = Command::new("rustc");
        rustc.args("--edition 2024 --crate-type cdylib mts/master.rs -o".split(' '));
        assert!(rustc.arg(&library).status().unwrap().success());
        return run_again(&[(LIBRARY, library.as_os_str())]).unwrap();
    }
    // SAFETY: the library was just built from `mts/master.rs`, which has these two functions.
    let (tune, clients, _library) = unsafe {
        let library = Library::new(std::env::var_os(LIBRARY).unwrap()).unwrap();
        let tune: extern "C" fn(f64) = *library.get(b"tune").unwrap();
        let clients: extern "C" fn() -> i32 = *library.get(b"MTS_GetNumClients").unwrap();
        (tune, clients, library)
    };
    let mut host = Host::with(&dry("Clarinet"));
    assert_eq!(clients(), 1);
    let press = |key| Score::new(0.6).with(0.0, Event::Midi([0x90, key, 100]));
    let hear = |host: &mut Host, score: Score, note| {
        assert_pitch(span(&host.play(&score)[0], 0.3, 0.6), RATE_HZ, note);
    };

    tune(0.5);
    assert!(host.play(&press(61))[0].iter().all(|&x| x == 0.0));
    hear(&mut host, press(66), ROOT + 3.0);
    tune(0.75);
    hear(&mut host, Score::new(0.6), ROOT + 4.5);
    let obey = |value| Score::new(0.6).with(0.0, Event::Set(Param::named("tuning.mts"), value));
    hear(&mut host, obey(0.0), 66.0);
    hear(&mut host, obey(1.0), ROOT + 4.5);
    tune(0.0);
    hear(&mut host, Score::new(0.6), 66.0);
    drop(host);
    assert_eq!(clients(), 0);
}
