//! Trials of speed, sound and endurance, run by `cargo xtask bench`, `measure` and `soak`.

mod bench;
mod measure;
mod presets;
mod soak;

use clap::Parser;

#[derive(Parser)]
enum Trial {
    /// Time the engine beside Faust and STK
    Bench(bench::Options),
    /// Measure the instruments' tuning, attack and timbre
    Measure(measure::Options),
    /// Play random patches and events, and watch for any fault
    Soak(soak::Options),
}

fn main() -> anyhow::Result<()> {
    match Trial::parse() {
        Trial::Bench(options) => bench::run(&options),
        Trial::Measure(options) => measure::run(&options),
        Trial::Soak(options) => soak::run(&options),
    }
}
