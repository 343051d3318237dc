//! `cargo xtask cross`.

use crate::prepare::install_packages;
use crate::workspace::{Workspace, cargo, execute};
use anyhow::{Result, ensure};
use std::path::Path;
use std::process::Command;

const TARGETS: [&str; 2] = ["x86_64-pc-windows-msvc", "aarch64-apple-darwin"];
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";

pub fn run(workspace: &Workspace) -> Result<()> {
    for target in TARGETS {
        let mut check = cargo("check --locked --workspace --all-features --target");
        check
            .arg(target)
            .arg("--target-dir")
            .arg(workspace.target.join("cross"));
        if !has_library(target)? {
            // Debian's compiler comes with the standard library's source, which can be checked too.
            install_packages(&["rustc-web", "rust-web-src"])?;
            ensure!(
                Path::new(DEBIAN_RUSTC).exists(),
                "run `rustup target add {target}`"
            );
            check
                .arg("-Zbuild-std")
                .env("RUSTC", DEBIAN_RUSTC)
                .env("RUSTC_BOOTSTRAP", "1");
        }
        execute(&mut check)?;
        println!("The workspace passes `cargo check` for {target}.");
    }
    Ok(())
}

fn has_library(target: &str) -> Result<bool> {
    let mut rustc = Command::new("rustc");
    let folder = rustc
        .args(["--print", "target-libdir", "--target", target])
        .output()?
        .stdout;
    Ok(Path::new(String::from_utf8(folder)?.trim()).is_dir())
}
