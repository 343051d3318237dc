//! What every command asks of a file that it is told to write.

use std::path::Path;

use anyhow::{Result, ensure};

/// Endings that promise a format. To write another under one would mislead, and may be a slip that
/// costs a recording or a song.
const ENDINGS: [&str; 17] = [
    "antinode", "sy", "scl", "kbm", "csv", "mid", "midi", "wav", "aif", "aiff", "flac", "ogg",
    "mp3", "m4a", "png", "jpg", "jpeg",
];

/// Refuses to write over one of the command's own inputs, or under the ending of a format other
/// than `ending`'s.
pub fn check(
    output: &Path,
    ending: &str,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    if let Ok(target) = output.canonicalize() {
        let is_target = |input: &Path| input.canonicalize().is_ok_and(|input| input == target);
        ensure!(
            !inputs.into_iter().any(|input| is_target(input.as_ref())),
            "{}: this file is an input; name another for the output",
            output.display()
        );
    }
    let given = output.extension().unwrap_or_default().to_ascii_lowercase();
    ensure!(
        given == ending || ENDINGS.iter().all(|&known| given != known),
        "{}: this would be a .{ending} file, so its name cannot end in .{}",
        output.display(),
        given.display()
    );
    Ok(())
}

/// A preset is named after its file.
pub fn preset_name(output: &Path) -> String {
    let stem = output.file_stem().unwrap_or_default();
    stem.to_string_lossy().into_owned()
}
