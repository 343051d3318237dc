//! `cargo xtask ardour`.

use crate::bundle::{self, VST3};
use crate::prepare::install_packages;
use crate::workspace::{Profile, Workspace, copy, execute, remove};
use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

/// The last line of a session that went well. Ardour's Lua exits with zero either way.
const SUCCESS: &str = "Ardour played MIDI and automation through the VST3.";

pub fn run(workspace: &Workspace, profile: Profile) -> Result<()> {
    install_packages(&["ardour"])?;
    let libraries = |version: &u32| Path::new("/usr/lib").join(format!("ardour{version}"));
    let version = (7..20).rfind(|version| libraries(version).is_dir());
    let version = version.context("this needs Debian's ardour package, version 7 or later")?;
    bundle::run(workspace, profile)?;

    // A home of its own keeps Ardour away from the user's settings and plugins.
    let home = workspace.target.join("ardour");
    let at_home = |program: &Path| {
        let mut command = Command::new(program);
        command.env_clear().env("HOME", &home);
        command.env("LD_LIBRARY_PATH", libraries(&version));
        command
    };
    let (vst3, scripts) = (
        home.join(".vst3").join(VST3),
        format!(".config/ardour{version}/scripts"),
    );
    remove(&home)?;
    copy(&workspace.bundled(profile).join(VST3), &vst3)?;
    std::fs::create_dir_all(home.join(&scripts))?;
    copy(
        "xtask/ardour/notes.lua".as_ref(),
        &home.join(scripts).join("notes.lua"),
    )?;
    // Ardour trusts a scan only if it is dated a whole second after the plugin.
    std::thread::sleep(Duration::from_millis(1500));
    let scanner = libraries(&version).join("ardour-vst3-scanner");
    execute(at_home(&scanner).arg("--quiet").arg(&vst3))?;

    let mut lua = at_home(format!("/usr/bin/ardour{version}-lua").as_ref());
    lua.arg("xtask/ardour/session.lua")
        .arg(home.join("session"));
    let output = lua.stderr(Stdio::inherit()).output()?;
    let log = String::from_utf8_lossy(&output.stdout);
    print!("{log}");
    ensure!(
        output.status.success() && log.contains(SUCCESS),
        "Ardour's session failed"
    );
    Ok(())
}
