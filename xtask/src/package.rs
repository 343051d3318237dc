//! `cargo xtask package`.

use crate::bundle::{self, CLAP, VST3};
use crate::notices;
use crate::workspace::{Profile, Workspace, copy, execute, remove};
use anyhow::Result;
use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::path::Path;
use std::process::Command;

pub fn run(workspace: &Workspace) -> Result<()> {
    bundle::run(workspace, Profile::Release)?;
    let name = format!("antinode-{}-{OS}-{ARCH}", env!("CARGO_PKG_VERSION"));
    let folder = workspace.target.join("dist");
    let contents = folder.join(&name);
    gather(workspace, &contents)?;
    // Windows and macOS have a tar that writes zip files, which their users can open.
    let ending = if OS == "linux" { "tar.gz" } else { "zip" };
    let archive = format!("{name}.{ending}");
    execute(tar(&folder).args(["-caf", &archive, &name]))?;
    remove(&contents)?;
    play_unpacked(workspace, &folder.join(&archive), &name)?;
    println!("Packaged {}", folder.join(archive).display());
    Ok(())
}

fn tar(folder: &Path) -> Command {
    // On Windows, the search path may lead to Git's tar, which knows no zip.
    let system = std::env::var_os("SystemRoot").filter(|_| OS == "windows");
    let program = system.map_or("tar".into(), |root| {
        Path::new(&root).join("System32/tar.exe")
    });
    let mut command = Command::new(program);
    command.current_dir(folder);
    command
}

fn gather(workspace: &Workspace, contents: &Path) -> Result<()> {
    remove(contents)?;
    std::fs::create_dir_all(contents)?;
    let bundled = workspace.bundled(Profile::Release);
    let programs = [
        bundled.join(CLAP),
        bundled.join(VST3),
        workspace.program("antinode"),
    ];
    for path in programs
        .into_iter()
        .chain(["README.md".into(), "docs".into()])
    {
        copy(&path, &contents.join(path.file_name().unwrap_or_default()))?;
    }
    Ok(std::fs::write(
        contents.join("THIRD-PARTY-NOTICES.txt"),
        notices::text()?,
    )?)
}

/// Unpacks the archive outside the checkout, and plays its command and its CLAP there.
fn play_unpacked(workspace: &Workspace, archive: &Path, name: &str) -> Result<()> {
    let outside = tempfile::tempdir()?;
    execute(tar(outside.path()).arg("-xf").arg(archive))?;
    let unpacked = outside.path().join(name);
    let mut command = Command::new(unpacked.join(format!("antinode{EXE_SUFFIX}")));
    command.args("render --preset Violin --note A4 -o note.wav".split(' '));
    execute(command.current_dir(&unpacked))?;
    let mut host = Command::new(workspace.program("antinode-demo"));
    execute(
        host.arg(unpacked.join(CLAP))
            .arg("demo.wav")
            .current_dir(&unpacked),
    )
}
