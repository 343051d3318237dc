//! Where things are, and how to run other programs.

use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(Clone, Copy, PartialEq)]
pub enum Profile {
    Dev,
    Release,
}

pub struct Workspace {
    /// Cargo's folder for what it builds.
    pub target: PathBuf,
}

impl Workspace {
    /// Makes the workspace's root the current folder.
    pub fn enter() -> Result<Self> {
        // At run time, so that a checkout that was moved with its target folder still works.
        let xtask = std::env::var_os("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?;
        std::env::set_current_dir(Path::new(&xtask).join(".."))?;
        let metadata = cargo_metadata::MetadataCommand::new().no_deps().exec()?;
        let target = metadata.target_directory.into();
        Ok(Self { target })
    }

    /// The folder that holds the bundles. Hosts may be pointed at the release's, so a slow build
    /// never replaces those.
    pub fn bundled(&self, profile: Profile) -> PathBuf {
        match profile {
            Profile::Dev => self.target.join("debug").join("bundled"),
            Profile::Release => self.target.join("bundled"),
        }
    }

    /// A program of the release build.
    pub fn program(&self, name: &str) -> PathBuf {
        let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
        self.target.join("release").join(file)
    }
}

/// Cargo, with arguments that are split at spaces.
pub fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args(arguments.split_whitespace());
    // Build scripts watch these, and would run again whenever cargo is next called directly.
    for (name, _) in std::env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            command.env_remove(name);
        }
    }
    command
}

/// Runs a command to its end, and fails if it does.
pub fn execute(command: &mut Command) -> Result<()> {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let line: Vec<_> = words.map(|word| word.to_string_lossy()).collect();
    let line = line.join(" ");
    let status = command.status();
    let status = status.with_context(|| format!("cannot start `{line}`"))?;
    ensure!(status.success(), "`{line}` failed ({status})");
    Ok(())
}

/// Copies a file, or a folder with all that it holds.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    let failure = || format!("cannot copy {} to {}", from.display(), to.display());
    if !from.is_dir() {
        return std::fs::copy(from, to).map(drop).with_context(failure);
    }
    std::fs::create_dir_all(to).with_context(failure)?;
    for entry in from.read_dir().with_context(failure)? {
        let name = entry?.file_name();
        copy(&from.join(&name), &to.join(&name))?;
    }
    Ok(())
}

/// Removes a file or a folder, if there is one. A link goes, and not what it points to.
pub fn remove(path: &Path) -> Result<()> {
    let removed = match path.symlink_metadata() {
        Ok(found) if found.is_dir() => std::fs::remove_dir_all(path),
        Ok(_) => std::fs::remove_file(path),
        Err(_) => Ok(()),
    };
    removed.with_context(|| format!("cannot remove {}", path.display()))
}
