//! Builds, tests and packages Antinode: `cargo xtask help`.

mod bundle;
mod demo;
mod install;
mod play;
mod prepare;
mod test;
mod workspace;

use anyhow::Result;
use clap::Parser;
use workspace::{Profile, Workspace};

/// Builds, tests and packages Antinode.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build everything, and play a short piece through the CLAP into a WAV file
    Demo,
    /// Check format and lints and run every test, after setting up what they need
    Test,
    /// Set up the tests' tools, and build what the host tests load
    Prepare,
    /// Build the CLAP and VST3 bundles and the command
    Bundle {
        /// Build quickly into target/debug/bundled, with a trap for allocations in processing
        #[arg(long)]
        dev: bool,
    },
    /// Build the bundles and copy them to this user's plugin folders
    Install,
    /// Start Antinode as an application of its own
    Play {
        /// Passed on to it; `cargo xtask play -- --help` lists them
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        options: Vec<String>,
    },
}

fn main() -> Result<()> {
    let task = Task::parse();
    let workspace = Workspace::enter()?;
    match task {
        Task::Demo => demo::run(&workspace),
        Task::Test => test::run(&workspace),
        Task::Prepare => prepare::run(&workspace),
        Task::Bundle { dev: true } => bundle::run(&workspace, Profile::Dev),
        Task::Bundle { dev: false } => bundle::run(&workspace, Profile::Release),
        Task::Install => install::run(&workspace),
        Task::Play { options } => play::run(&options),
    }
}
