//! The licences of everything that is built into the plugin and the command.

use crate::workspace::cargo;
use anyhow::{Result, ensure};
use cargo_metadata::{MetadataCommand, Package};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;

const INTRODUCTION: &str = "\
Antinode contains the Rust standard library (MIT OR Apache-2.0), the Inter typeface (OFL-1.1) and
the packages below. Their licence texts and notices follow the list. A package that comes with
none is under the standard text of its licence, with the copyright of its authors.
";
const NAMES: [&str; 6] = ["licen", "unlicen", "copying", "copyright", "notice", "ofl"];

pub fn text() -> Result<String> {
    let (mut text, mut holders) = (
        format!("{INTRODUCTION}\n"),
        BTreeMap::<_, BTreeSet<_>>::new(),
    );
    for package in linked_packages()? {
        let licence = package.license.as_deref().unwrap_or("see its text");
        writeln!(text, "{} {}: {licence}", package.name, package.version)?;
        for line in package.authors.iter().chain(&package.repository) {
            writeln!(text, "    {line}")?;
        }
        let folder = package.manifest_path.with_file_name("");
        for notice in find(folder.as_ref())? {
            holders
                .entry(notice)
                .or_default()
                .insert(package.name.to_string());
        }
    }
    for notice in find("assets/fonts".as_ref())? {
        holders.entry(notice).or_default().insert("Inter".into());
    }
    for (notice, names) in holders {
        let names = Vec::from_iter(names).join(", ");
        writeln!(text, "\n{:=<80}\n{names}\n{0:=<80}\n\n{notice}", "")?;
    }
    Ok(text)
}

/// Other people's packages whose code ends up in the programs for this system.
fn linked_packages() -> Result<Vec<Package>> {
    let tree = "tree -p antinode-plugin -p antinode -e normal,no-proc-macro --prefix none";
    let output = cargo(tree).output()?;
    ensure!(output.status.success(), "`cargo {tree}` failed");
    let tree = String::from_utf8(output.stdout)?;
    let linked: BTreeSet<Vec<_>> = tree
        .lines()
        .map(|line| line.split(' ').take(2).collect())
        .collect();
    let mut packages = MetadataCommand::new().exec()?.packages;
    packages.retain(|package| {
        let version = format!("v{}", package.version);
        package.source.is_some() && linked.contains(&vec![package.name.as_str(), &version])
    });
    Ok(packages)
}

/// The licence files in a folder and below it. Beside a font, any text file is one.
fn find(folder: &Path) -> Result<Vec<String>> {
    let mut notices = Vec::new();
    for entry in folder.read_dir()? {
        let (path, name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
        let name = name.to_string_lossy().to_lowercase();
        let is_notice = NAMES.iter().any(|start| name.starts_with(start))
            || folder.ends_with("fonts") && name.ends_with(".txt");
        if path.is_dir() {
            notices.extend(find(&path)?);
        } else if is_notice && !name.ends_with(".rs") {
            let notice = String::from_utf8_lossy(&std::fs::read(path)?).replace('\r', "");
            notices.push(notice.trim_matches('\n').to_owned());
        }
    }
    Ok(notices)
}
