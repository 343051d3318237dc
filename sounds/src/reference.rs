//! The reference data, which lies in `../shared/data` beside the checkout and is not shipped.
//!
//! A test that reads it carries `#[cfg_attr(not(reference_data), ignore = "no reference data")]`.

use std::path::{Path, PathBuf};

use antinode_files::Recording;

/// The files in one of its folders, by name. Fails if there are none.
pub fn reference_files(folder: &str) -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data");
    let entries = root.join(folder).read_dir().into_iter().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty(), "the reference data has no {folder}");
    paths.sort();
    paths
}

/// The recordings of one kind, each with its file's name without the ending.
pub fn reference_recordings(kind: &str) -> Vec<(String, Recording)> {
    let load = |path: PathBuf| {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        (name, Recording::load(&path).unwrap())
    };
    let paths = reference_files(&format!("recordings/{kind}"));
    paths.into_iter().map(load).collect()
}
