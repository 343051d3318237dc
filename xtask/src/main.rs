//! Builds, tests and packages Antinode: `cargo xtask help`.

mod ardour;
mod bundle;
mod cross;
mod demo;
mod desk;
mod install;
mod musician;
mod notices;
mod package;
mod play;
mod prepare;
mod qtractor;
mod test;
mod trials;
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
    /// Time the engine beside Faust and STK (Debian and its relatives only)
    #[command(disable_help_flag = true)]
    Bench {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        options: Vec<String>,
    },
    /// Measure the instruments' tuning, attack and timbre
    #[command(disable_help_flag = true)]
    Measure {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        options: Vec<String>,
    },
    /// Play hours of random patches and events, and watch for any fault
    #[command(disable_help_flag = true)]
    Soak {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        options: Vec<String>,
    },
    /// Derive the reed's tables from the finite-difference reed
    ReedTables,
    /// Start Antinode as an application of its own
    Play {
        /// Passed on to it; `cargo xtask play -- --help` lists them
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        options: Vec<String>,
    },
    /// Make an archive of the bundles, the command, the manual and third-party notices
    Package,
    /// Record, save, reopen and bounce a session with the VST3, in the window of Debian's Ardour
    Ardour {
        /// Use the quick build
        #[arg(long)]
        dev: bool,
    },
    /// Do the same with the CLAP in Debian's Qtractor
    Qtractor {
        /// Use the quick build
        #[arg(long)]
        dev: bool,
    },
    /// Run `cargo check` for Windows and macOS
    Cross,
}

fn main() -> Result<()> {
    let task = Task::parse();
    let workspace = Workspace::enter()?;
    let profile = |dev| if dev { Profile::Dev } else { Profile::Release };
    match task {
        Task::Demo => demo::run(&workspace),
        Task::Test => test::run(&workspace),
        Task::Prepare => prepare::run(&workspace),
        Task::Bundle { dev } => bundle::run(&workspace, profile(dev)),
        Task::Install => install::run(&workspace),
        Task::Bench { options } => trials::bench(&options),
        Task::Measure { options } => trials::run("measure", &options),
        Task::Soak { options } => trials::run("soak", &options),
        Task::ReedTables => workspace::execute(&mut workspace::cargo(
            "run -p antinode-analysis --bin reed-tables",
        )),
        Task::Play { options } => play::run(&options),
        Task::Package => package::run(&workspace),
        Task::Ardour { dev } => ardour::run(&workspace, profile(dev)),
        Task::Qtractor { dev } => qtractor::run(&workspace, profile(dev)),
        Task::Cross => cross::run(&workspace),
    }
}
