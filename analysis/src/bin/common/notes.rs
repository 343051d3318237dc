//! A folder of recorded notes, named like `60_soft.flac`.

use std::path::{Path, PathBuf};

const VELOCITIES: [(&str, u8); 3] = [("soft", 45), ("medium", 80), ("loud", 110)];

pub struct NamedNote {
    pub path: PathBuf,
    pub key: u8,
    pub velocity: u8,
}

/// In the order of their names.
pub fn list(folder: &Path) -> Result<Vec<NamedNote>, String> {
    let fault = |error| format!("{}: {error}", folder.display());
    let entries = folder.read_dir().map_err(fault)?;
    let paths = entries.map(|entry| entry.map(|entry| entry.path()));
    let mut paths = paths.collect::<Result<Vec<_>, _>>().map_err(fault)?;
    paths.sort();
    paths.into_iter().map(named).collect()
}

fn named(path: PathBuf) -> Result<NamedNote, String> {
    let read = || {
        let (key, dynamic) = path.file_stem()?.to_str()?.split_once('_')?;
        let velocity = VELOCITIES.iter().find(|named| named.0 == dynamic)?.1;
        Some((key.parse().ok()?, velocity))
    };
    let (key, velocity) =
        read().ok_or_else(|| format!("{} is not named like 60_soft", path.display()))?;
    Ok(NamedNote {
        path,
        key,
        velocity,
    })
}
