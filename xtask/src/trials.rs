//! `cargo xtask bench`, `measure` and `soak`, which run the trials crate.

use crate::prepare::install_packages;
use crate::workspace::{cargo, execute};
use anyhow::Result;

/// What the benchmark's peers are built with and linked to.
const PEER_PACKAGES: &[&str] = &["faust", "g++", "librtaudio6", "librtmidi6"];

pub fn bench(options: &[String]) -> Result<()> {
    install_packages(PEER_PACKAGES)?;
    run("bench", options)
}

pub fn run(trial: &str, options: &[String]) -> Result<()> {
    execute(
        cargo("run --locked --release -p antinode-trials --")
            .arg(trial)
            .args(options),
    )
}
