//! Builds and runs the peers: Faust's and STK's models, from Debian's packages.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

const FAUST_MODELS: [&str; 3] = ["modes", "violin", "clarinet"];
const FLAGS: [&str; 5] = ["-std=c++17", "-O3", "-march=native", "-ffast-math", "-w"];

pub struct Peers {
    program: PathBuf,
}

impl Peers {
    /// Builds them under `target/peers`.
    pub fn build() -> Result<Self> {
        let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("peers");
        let folder = sources.join("../../target/peers");
        fs::create_dir_all(&folder)?;
        let library = stk_library(&folder)?;
        for model in FAUST_MODELS {
            let source = sources.join(model).with_extension("dsp");
            output(
                Command::new("faust")
                    .args(["-cn", model, "-o", &format!("{model}.h")])
                    .arg(source)
                    .current_dir(&folder),
            )?;
        }
        let program = folder.join("peers");
        let mut compile = Command::new("g++");
        compile
            .args(FLAGS)
            .args(["-I.", "-Istk/usr/include", "-o", "peers"])
            .arg(sources.join("peers.cpp"));
        compile
            .arg("-L")
            .arg(&library)
            .args(["-lstk", "-Xlinker", "-rpath", "-Xlinker"])
            .arg(&library);
        output(compile.current_dir(&folder))?;
        Ok(Self { program })
    }

    /// Nanoseconds for each sample of each voice.
    pub fn time(&self, name: &str, lowest_key: u8) -> Result<f64> {
        let printed = output(
            Command::new(&self.program)
                .arg(name)
                .arg(lowest_key.to_string()),
        )?;
        Ok(printed.trim().parse()?)
    }
}

/// Unpacks STK beside the peers, since installing its headers would remove JACK 2.
fn stk_library(folder: &Path) -> Result<PathBuf> {
    let triplet = output(Command::new("g++").arg("-dumpmachine"))?;
    let library = folder.join("stk/usr/lib").join(triplet.trim());
    if !library.join("libstk.so").exists() {
        let needs = output(Command::new("apt-cache").args(["depends", "libstk-dev"]))?;
        let is_runtime = |word: &&str| word.starts_with("libstk") && *word != "libstk-dev";
        let runtime = needs
            .split_whitespace()
            .find(is_runtime)
            .context("apt knows no STK library")?;
        output(
            Command::new("apt-get")
                .args(["download", "libstk-dev", runtime])
                .current_dir(folder),
        )?;
        for entry in fs::read_dir(folder)? {
            let package = entry?.path();
            if package.extension().is_some_and(|ending| ending == "deb") {
                output(
                    Command::new("dpkg")
                        .arg("-x")
                        .arg(package)
                        .arg(folder.join("stk")),
                )?;
            }
        }
    }
    Ok(library.canonicalize()?)
}

fn output(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let result = command
        .output()
        .with_context(|| format!("cannot run {name}"))?;
    ensure!(
        result.status.success(),
        "{name} failed: {}",
        String::from_utf8_lossy(&result.stderr)
    );
    Ok(String::from_utf8_lossy(&result.stdout).into_owned())
}
