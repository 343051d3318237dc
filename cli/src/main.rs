//! The `antinode` command.

mod convert;
mod fit;
mod list;
mod output;
mod progress;
mod render;
mod soundscape;
mod split;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::Parser;

/// A physical-modelling instrument.
#[derive(Parser)]
#[command(name = "antinode", version)]
enum Command {
    /// Play a MIDI file or one note into a WAV file
    Render(render::Options),
    /// List the factory presets
    Presets(list::Options),
    /// List the parameters
    Params(list::Options),
    /// Turn a .sy model or a shape file into a preset, or a preset's object into a .sy model
    Convert(convert::Options),
    /// Turn recordings into a playable preset
    Fit(fit::Options),
    /// Lay a folder of sounds out on a map, as a preset to walk through
    Soundscape(soundscape::Options),
    /// Separate sines, transients and noise, and stretch or transpose them
    Split(split::Options),
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Render(options) => render::run(&options),
        Command::Presets(options) => list::presets(&options),
        Command::Convert(options) => convert::run(&options),
        Command::Params(options) => list::params(&options),
        Command::Fit(options) => fit::run(&options),
        Command::Soundscape(options) => soundscape::run(&options),
        Command::Split(options) => split::run(&options),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        // A reader such as `head` has all that it wants.
        Err(error)
            if error.downcast_ref().map(std::io::Error::kind) == Some(ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
