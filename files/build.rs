//! Lists the factory presets, so that they are built into every program.

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    const FOLDER: &str = "../assets/presets";
    println!("cargo::rerun-if-changed={FOLDER}");
    let mut paths = Vec::new();
    for category in fs::read_dir(FOLDER)? {
        let category = category?.path();
        if category.is_dir() {
            for preset in fs::read_dir(category)? {
                paths.push(preset?.path());
            }
        }
    }
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "antinode"));
    paths.sort();
    let mut list = String::from("&[\n");
    for path in paths {
        writeln!(
            list,
            "include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?})),"
        )?;
    }
    let out = PathBuf::from(env::var("OUT_DIR")?).join("factory.rs");
    Ok(fs::write(out, list + "]")?)
}
