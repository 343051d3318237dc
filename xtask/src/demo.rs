//! `cargo xtask demo`.

use crate::bundle::{self, CLAP, VST3};
use crate::workspace::{Profile, Workspace, execute};
use anyhow::Result;
use std::process::Command;

pub fn run(workspace: &Workspace) -> Result<()> {
    bundle::run(workspace, Profile::Release)?;
    let bundled = workspace.bundled(Profile::Release);
    let (clap, wav) = (bundled.join(CLAP), workspace.target.join("demo.wav"));
    execute(Command::new(workspace.program("antinode-demo")).args([&clap, &wav]))?;
    println!();
    println!("The piece:   {}", wav.display());
    println!("CLAP:        {}", clap.display());
    println!("VST3:        {}", bundled.join(VST3).display());
    println!("The command: {}", workspace.program("antinode").display());
    println!("\n`cargo xtask install` copies the bundles to your plugin folders.");
    Ok(())
}
