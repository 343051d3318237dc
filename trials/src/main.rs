//! Trials of speed and endurance, run by `cargo xtask bench` and `cargo xtask soak`.

mod bench;
mod soak;

use clap::Parser;

#[derive(Parser)]
enum Trial {
    /// Time the engine beside Faust and STK
    Bench(bench::Options),
    /// Play random patches and events, and watch for any fault
    Soak(soak::Options),
}

fn main() -> anyhow::Result<()> {
    match Trial::parse() {
        Trial::Bench(options) => bench::run(&options),
        Trial::Soak(options) => soak::run(&options),
    }
}
