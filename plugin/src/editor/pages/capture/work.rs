//! What a capture does in the background.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use antinode_analysis::{Comparison, Error, Fit, Kind, Options};
use antinode_files::{Info, Preset, Recording, Survey};

use super::views::Views;
use crate::editor::job::Progress;
use crate::editor::widgets::text::note_name;

/// The shares of the progress bar at which fitting starts and ends.
const FITTING: std::ops::RangeInclusive<f32> = 0.1..=0.9;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Method {
    #[default]
    Automatic,
    Fit(Kind),
    Soundscape,
}

#[derive(Clone, Default)]
pub struct Request {
    pub method: Method,
    /// Recordings, or one folder for a soundscape.
    pub paths: Vec<PathBuf>,
    pub root: Option<u8>,
}

/// What the page shows of a capture.
pub struct Report {
    /// Of the sound that was made.
    pub info: Info,
    pub summary: String,
    /// A soundscape has a map in their place.
    pub views: Option<Views>,
}

pub fn name_of(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

impl Request {
    /// The samples to play are made at `rate_hz`.
    pub fn run(&self, rate_hz: f32, progress: &Progress) -> Result<(Preset, Report), String> {
        let proceed = |share: f32| {
            progress.done.store(egui::lerp(FITTING, share), Relaxed);
            !progress.is_cancelled()
        };
        let first = self.paths.first().ok_or("Choose a recording first.")?;
        if self.method == Method::Soundscape {
            let survey = Survey::load(first, None).map_err(|error| error.to_string())?;
            let mapping = antinode_analysis::soundscape(&survey, &name_of(first), &proceed)
                .map_err(|error| error.to_string())?;
            let count = mapping.preset.assets.map().sounds().len();
            let report = Report {
                info: mapping.preset.info.clone(),
                summary: format!(
                    "{count} sounds were laid out. {}",
                    mapping.remarks.join(" ")
                ),
                views: None,
            };
            return Ok((mapping.preset, report));
        }
        let name = first.file_stem().unwrap_or_default().to_string_lossy();
        let fit = self.fit(&name, &proceed)?;
        if !proceed(1.0) {
            return Err(Error::Cancelled.to_string());
        }
        let report = Report {
            info: fit.preset.info.clone(),
            views: Some(Views::new(&fit, &Comparison::new(&fit), rate_hz)),
            summary: summary(&fit),
        };
        Ok((fit.preset, report))
    }

    fn fit(&self, name: &str, proceed: &dyn Fn(f32) -> bool) -> Result<Fit, String> {
        let wanted = self.paths.iter().take_while(|_| proceed(0.0));
        let recordings: Result<Vec<_>, _> = wanted.map(|path| Recording::load(path)).collect();
        let recordings = recordings.map_err(|error| error.to_string())?;
        let mut options = Options::default();
        (options.name, options.note) = (name.into(), self.root.map(f32::from));
        if let Method::Fit(kind) = self.method {
            options.kind = Some(kind);
        }
        antinode_analysis::fit(&recordings, &options, proceed).map_err(|error| match &error {
            Error::Unfit { recording, .. } => {
                format!("{}: {error}", name_of(&self.paths[*recording]))
            }
            _ => error.to_string(),
        })
    }
}

fn summary(fit: &Fit) -> String {
    let found = match fit.modes_hz.len() {
        0 => String::new(),
        count => format!(" The blue marks are its {count} resonances."),
    };
    format!(
        "“{}” was captured as {}, and sounds like the recording at {}.{found} Save it to keep it as a preset.",
        fit.preset.info.name,
        describe(Method::Fit(fit.kind))[2],
        note_name(fit.root),
    )
}

/// A method's name, what it is for, and what it makes.
pub fn describe(method: Method) -> [&'static str; 3] {
    let Method::Fit(kind) = method else {
        return match method {
            Method::Soundscape => [
                "Soundscape",
                "A folder of sounds, laid out on a map",
                "a soundscape",
            ],
            _ => ["Automatic", "Lets the recording decide", "a sound"],
        };
    };
    match kind.name() {
        "object" => [
            "Object",
            "A glass, a bar, a bell: anything struck",
            "an object",
        ],
        "pluck" => ["Pluck", "One note on a plucked string", "a plucked string"],
        "voice" => ["Voice", "One held vowel", "a voice"],
        "roll" => ["Roll", "A marble, a wheel, a coin", "a roll"],
        "grains" => ["Grains", "Rain, fire, gravel: any texture", "grains"],
        name => [name, "", name],
    }
}
