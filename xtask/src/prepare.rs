//! `cargo xtask prepare`: the tools that the tests need.

use crate::bundle;
use crate::workspace::{Profile, Workspace, execute};
use anyhow::{Context, Result};
use std::path::PathBuf;
use std::process::Command;

const REQUIREMENTS: &str = "tests/vst3/requirements.txt";

/// Headers for the standalone build, Python, and a screen with software rendering.
const PACKAGES: &[&str] = &[
    "libasound2-dev",
    "libjack-jackd2-dev",
    "pkg-config",
    "python3-venv",
    "xvfb",
    "xdotool",
    "libegl1",
    "libgl1",
    "libgl1-mesa-dri",
    "libvulkan1",
    "libx11-xcb1",
    "libxcursor1",
    "libxkbcommon-x11-0",
    "mesa-vulkan-drivers",
];

pub fn run(workspace: &Workspace) -> Result<()> {
    tools(workspace)?;
    bundle::run(workspace, Profile::Dev)
}

/// Installs what is missing, and returns the Python of a virtual environment.
pub fn tools(workspace: &Workspace) -> Result<PathBuf> {
    // The machine may have the same tools from elsewhere, so the tests have the last word.
    if let Err(error) = install_packages(PACKAGES) {
        eprintln!("warning: {error:#}");
    }
    python(workspace)
}

/// Installs those of Debian's packages that are missing. Other systems are left alone.
pub fn install_packages(packages: &[&str]) -> Result<()> {
    let is_missing = |package: &&&str| {
        let mut query = Command::new("dpkg-query");
        let status = query.args(["-Wf", "${db:Status-Status}", package]).output();
        status.is_ok_and(|status| !status.stdout.starts_with(b"installed"))
    };
    let missing: Vec<&str> = packages.iter().filter(is_missing).copied().collect();
    if missing.is_empty() {
        return Ok(());
    }
    let is_root = Command::new("id").arg("-u").output()?.stdout == b"0\n";
    let apt = |arguments: &[&str]| {
        let mut command = Command::new(if is_root { "env" } else { "sudo" });
        command.args((!is_root).then_some("--non-interactive"));
        command.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]);
        execute(command.args(arguments))
    };
    let names = missing.join(" ");
    eprintln!("Installing {names}");
    // One unreachable source fails the update, though the others may have all that is needed.
    apt(&["update"]).ok();
    let install = ["install", "--no-install-recommends", "--no-remove"];
    apt(&[&install, &missing[..]].concat())
        .with_context(|| format!("run `sudo apt-get install {names}` yourself"))
}

fn python(workspace: &Workspace) -> Result<PathBuf> {
    let venv = workspace.target.join("venv");
    let (system, python) = match cfg!(windows) {
        true => ("python", venv.join("Scripts/python.exe")),
        false => ("python3", venv.join("bin/python")),
    };
    let (wanted, installed) = (std::fs::read(REQUIREMENTS)?, venv.join("requirements.txt"));
    if !python.exists() || std::fs::read(&installed).ok().as_ref() != Some(&wanted) {
        eprintln!("Setting up Python in {}", venv.display());
        let mut create = Command::new(system);
        execute(create.args(["-m", "venv", "--clear"]).arg(&venv))
            .context("the VST3 tests need Python 3.11 or later")?;
        let pip = "-m pip install --quiet --disable-pip-version-check --requirement";
        execute(Command::new(&python).args(pip.split(' ')).arg(REQUIREMENTS))?;
        std::fs::write(installed, wanted)?;
    }
    Ok(python)
}
