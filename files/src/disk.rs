//! Reading within a limit, and writing without harm to what is there.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

const MIB: usize = 1 << 20;

/// Refuses `length` bytes if they pass the limit for this `kind` of file.
pub(crate) fn check_size(length: usize, limit_mib: usize, kind: &str) -> Result<()> {
    if length > limit_mib * MIB {
        return Err(Error::new(format!(
            "too large: {kind} may have at most {limit_mib} MiB"
        )));
    }
    Ok(())
}

/// Reads a file and parses it. Every error names the file.
pub(crate) fn load<T>(
    path: &Path,
    limit_mib: usize,
    kind: &str,
    parse: impl FnOnce(&[u8]) -> Result<T>,
) -> Result<T> {
    let read = || {
        if path.is_dir() {
            return Err(Error::new(format!("this is a folder, not {kind}")));
        }
        let file = File::open(path)?;
        check_size(file.metadata()?.len() as usize, limit_mib, kind)?;
        // A pipe does not know its length.
        let mut bytes = Vec::new();
        file.take((limit_mib * MIB + 1) as u64)
            .read_to_end(&mut bytes)?;
        check_size(bytes.len(), limit_mib, kind)?;
        parse(&bytes)
    };
    read().map_err(|error| error.in_file(path))
}

/// A file in the making. It takes its place only when finished, and is removed if dropped.
pub(crate) struct Draft {
    path: PathBuf,
    /// None for a device, which can only be written in place.
    temporary: Option<TempPath>,
    file: File,
}

impl Draft {
    pub fn create(path: &Path) -> Result<Self> {
        // Resolving a link writes through it, where a rename would replace the link itself.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(&path).ok();
        match &existing {
            Some(old) if old.is_dir() => {
                return Err(Error::new("this is a folder; name a file to write"));
            }
            Some(old) if old.permissions().readonly() => {
                return Err(Error::new("the file is read-only"));
            }
            Some(old) if !old.is_file() => {
                let file = File::options().write(true).open(&path)?;
                return Ok(Self {
                    path,
                    temporary: None,
                    file,
                });
            }
            _ => {}
        }
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(Error::new(format!(
                "the folder {} does not exist",
                folder.display()
            )));
        }
        // Unlike the crate's own way to open, this gives the permissions of any new file.
        let open = |path: &Path| File::create_new(path);
        let made = tempfile::Builder::new()
            .prefix(".antinode-")
            .make_in(folder, open)?;
        let (file, temporary) = made.into_parts();
        if let Some(old) = existing {
            file.set_permissions(old.permissions())?;
        }
        Ok(Self {
            path,
            temporary: Some(temporary),
            file,
        })
    }

    pub fn file(&self) -> Result<File> {
        Ok(self.file.try_clone()?)
    }

    pub fn finish(self) -> Result<()> {
        if let Some(temporary) = self.temporary {
            self.file.sync_all()?;
            drop(self.file);
            temporary
                .persist(&self.path)
                .map_err(|failure| failure.error)?;
        }
        Ok(())
    }
}

/// Writes a file whole or not at all, so that a failure leaves any older one as it was.
pub fn save_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    save_together([(path, bytes)])
}

/// Writes several files, none of which takes its place until all are written.
pub fn save_together(
    files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<[u8]>)>,
) -> Result<()> {
    let mut drafts = Vec::new();
    for (path, bytes) in files {
        let written = Draft::create(path.as_ref()).and_then(|mut draft| {
            draft.file.write_all(bytes.as_ref())?;
            Ok(draft)
        });
        drafts.push((written.map_err(|error| error.in_file(path.as_ref()))?, path));
    }
    drafts
        .into_iter()
        .try_for_each(|(draft, path)| draft.finish().map_err(|error| error.in_file(path.as_ref())))
}
