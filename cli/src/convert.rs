//! `antinode convert`: between presets and van den Doel's model files.

use std::path::PathBuf;

use antinode_files::{Preset, factory, save_atomically};
use anyhow::{Context, Result, bail};

#[derive(clap::Args)]
pub struct Options {
    /// A model (.sy), a shape file (.txt), a preset file, or a factory preset's name
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The preset (.antinode) or model (.sy) to write
    #[arg(value_name = "OUT")]
    output: PathBuf,
}

pub fn run(Options { input, output }: &Options) -> Result<()> {
    let ending = output.extension().unwrap_or_default().to_ascii_lowercase();
    if ending != "sy" && ending != Preset::EXTENSION {
        bail!(
            "{}: the output's name must end in .antinode or .sy",
            output.display()
        );
    }
    crate::output::check(output, &ending.to_string_lossy(), [input])?;
    let is_name = input.extension().is_none() && !input.exists();
    let preset = match input.to_str().filter(|_| is_name) {
        Some(name) => factory::find(name)?,
        None => Preset::import(input)?,
    };
    if ending == "sy" {
        let model = preset
            .to_model()
            .with_context(|| input.display().to_string())?;
        save_atomically(output, model.as_bytes())?;
    } else {
        preset.save(output)?;
    }
    Ok(())
}
