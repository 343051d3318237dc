//! `cargo xtask test`.

use crate::workspace::{Profile, Workspace, cargo, execute};
use crate::{bundle, prepare};
use anyhow::Result;
use std::process::Command;

/// Windows cannot replace a running program, so this one is left out of the workspace's build.
const PRODUCT: &str = "--locked --workspace --exclude xtask";

pub fn run(workspace: &Workspace) -> Result<()> {
    execute(&mut cargo("fmt --all --check"))?;
    let python = prepare::tools(workspace)?;
    for check in ["ruff format --check", "ruff check", "mypy --strict"] {
        let mut command = Command::new(&python);
        command.env("RUFF_NO_CACHE", "true");
        command.env("MYPY_CACHE_DIR", workspace.target.join("mypy"));
        execute(command.arg("-m").args(check.split(' ')).arg("tests/vst3"))?;
    }
    let clippy = "clippy --locked --workspace --all-targets --all-features -- -D warnings";
    execute(&mut cargo(clippy))?;
    // One build gives the bundles and the tests, so the engine is compiled no more than it must be.
    execute(&mut cargo(&format!("build {PRODUCT} --all-targets")))?;
    bundle::wrap(workspace, Profile::Dev)?;
    execute(&mut cargo("test --locked -p xtask"))?;
    execute(cargo(&format!("test {PRODUCT} --no-fail-fast")).env("ANTINODE_PREPARED", "1"))
}
