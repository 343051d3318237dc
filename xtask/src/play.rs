//! `cargo xtask play`.

use crate::workspace::{cargo, execute};
use anyhow::{Context, Result};

pub fn run(options: &[String]) -> Result<()> {
    const WHAT: &str = "--release -p antinode-plugin --features standalone";
    execute(&mut cargo(&format!("build {WHAT}"))).context(
        "the application did not build; on Linux it needs the ALSA and JACK headers \
         (libasound2-dev and libjack-jackd2-dev)",
    )?;
    execute(cargo(&format!("run --quiet {WHAT} --")).args(options))
}
