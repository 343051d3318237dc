//! `cargo xtask bundle`.

use crate::workspace::{Profile, Workspace, cargo, execute, remove};
use anyhow::Result;

pub const CLAP: &str = "Antinode.clap";
pub const VST3: &str = "Antinode.vst3";
const PACKAGE: &str = "antinode-plugin";

pub fn run(workspace: &Workspace, profile: Profile) -> Result<()> {
    // Every task builds the same set, so that none changes features and builds again.
    let mut build = cargo("build -p antinode-plugin -p antinode -p antinode-tests");
    execute(build.args((profile == Profile::Release).then_some("--release")))?;
    wrap(workspace, profile)
}

/// Makes both bundles of the library as it was last built.
pub fn wrap(workspace: &Workspace, profile: Profile) -> Result<()> {
    // Writing over a library would crash a host that has it loaded.
    for name in [CLAP, VST3] {
        remove(&workspace.bundled(profile).join(name))?;
    }
    // The bundler reads FOLDER/PROFILE, and writes FOLDER/bundled.
    let (folder, profile) = match profile {
        Profile::Dev => (workspace.target.join("debug"), "--profile=."),
        Profile::Release => (workspace.target.clone(), "--release"),
    };
    nice_plug_xtask::bundle(&folder, PACKAGE, &[profile.to_owned()], false)
}
