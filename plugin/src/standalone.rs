//! Antinode as an application of its own.

use std::process::ExitCode;

fn main() -> ExitCode {
    match nice_plug::nice_export_standalone::<antinode_plugin::Antinode>() {
        true => ExitCode::SUCCESS,
        false => ExitCode::FAILURE,
    }
}
