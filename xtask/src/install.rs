//! `cargo xtask install`.

use crate::bundle::{self, CLAP, VST3};
use crate::workspace::{Profile, Workspace, copy, remove};
use anyhow::{Context, Result};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

pub fn run(workspace: &Workspace) -> Result<()> {
    let folders = folders(std::env::consts::OS, |name| std::env::var_os(name))?;
    bundle::run(workspace, Profile::Release)?;
    for (name, folder) in [CLAP, VST3].into_iter().zip(folders) {
        let installed = folder.join(name);
        replace(&workspace.bundled(Profile::Release).join(name), &installed)?;
        println!("Installed {}", installed.display());
    }
    Ok(())
}

/// The user's own CLAP and VST3 folders, as the two standards give them.
fn folders(system: &str, variable: impl Fn(&str) -> Option<OsString>) -> Result<[PathBuf; 2]> {
    let (name, parent, folders) = match system {
        "windows" => ("LOCALAPPDATA", "Programs\\Common", ["CLAP", "VST3"]),
        "macos" => ("HOME", "Library/Audio/Plug-Ins", ["CLAP", "VST3"]),
        _ => ("HOME", "", [".clap", ".vst3"]),
    };
    let base = variable(name).filter(|base| !base.is_empty());
    let base = base.with_context(|| format!("{name} is not set, so there is no plugin folder"))?;
    Ok(folders.map(|folder| Path::new(&base).join(parent).join(folder)))
}

/// Copies beside the old bundle and then swaps the two, so that a failure leaves the old one, and
/// a running host keeps the library that it has loaded.
fn replace(bundle: &Path, installed: &Path) -> Result<()> {
    let [new, old] = ["new", "old"].map(|ending| installed.with_added_extension(ending));
    let failure = || format!("cannot install {}", installed.display());
    std::fs::create_dir_all(installed.parent().with_context(failure)?).with_context(failure)?;
    remove(&new)?;
    remove(&old)?;
    copy(bundle, &new).inspect_err(|_| drop(remove(&new)))?;
    if installed.symlink_metadata().is_ok() {
        std::fs::rename(installed, &old).with_context(failure)?;
    }
    std::fs::rename(&new, installed).with_context(failure)?;
    remove(&old)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    #[test]
    fn each_system_has_its_own_folders() {
        let clap = |system| folders(system, |name| Some(name.into())).unwrap()[0].clone();
        assert_eq!(clap("linux"), Path::new("HOME/.clap"));
        assert_eq!(clap("macos"), Path::new("HOME/Library/Audio/Plug-Ins/CLAP"));
        assert!(clap("windows").starts_with("LOCALAPPDATA"));
        assert!(folders("linux", |_| Some("".into())).is_err());
    }

    #[test]
    fn a_bundle_is_replaced_whole_or_not_at_all() -> Result<()> {
        let home = tempfile::tempdir()?;
        let (built, installed) = (home.path().join(VST3), home.path().join(".vst3").join(VST3));
        fs::create_dir_all(&built)?;
        fs::write(built.join("first"), "")?;
        replace(&built, &installed)?;
        fs::rename(built.join("first"), built.join("second"))?;
        replace(&built, &installed)?;
        assert!(replace(&home.path().join("missing"), &installed).is_err());
        assert!(installed.join("second").exists() && !installed.join("first").exists());
        assert_eq!(home.path().join(".vst3").read_dir()?.count(), 1);
        Ok(())
    }
}
