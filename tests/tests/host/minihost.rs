//! Runs the tests in `tests/vst3`, which load the VST3 in minihost.

use crate::support::built;
use std::process::Command;

#[test]
fn the_vst3_passes_its_tests() {
    let python = match cfg!(windows) {
        true => "venv/Scripts/python.exe",
        false => "venv/bin/python",
    };
    // The plugin copies its presets into the home.
    let home = tempfile::tempdir().unwrap();
    let output = Command::new(built(python))
        .args(["-B", "-m", "unittest", "discover", "vst3"])
        .env("ANTINODE_VST3", built("debug/bundled/Antinode.vst3"))
        .env("HOME", home.path())
        .output()
        .unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !log.contains("Ran 0"), "{log}");
}
