//! Derives the bowed presets' measured bodies, and writes them into the presets' files.
//!
//!     cargo run -p antinode-analysis --bin bodies -- DATA [PRESET...]
//!
//! A body starts as the measured response of a like instrument. Its broad shape
//! is then corrected until the preset's partials agree with those of recorded notes.

mod partials;
mod poles;
mod spectrum;

use std::error::Error;
use std::fmt::Write;
use std::path::Path;

use antinode_dsp::{MeasuredBody, Param};
use antinode_files::{Preset, Recording, save_atomically};
use partials::Take;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SIZE: Param = Param::named("body.size");
const TABLE: &str = "\n[measured_body]";
/// Not even a bass has a mode far under this key, and one put there would ring beside a low note.
const LOWEST_KEY: u8 = 36;
/// Beyond this, a body would make up for a dull string or for one microphone's place.
const MOST_LIFT_DB: f64 = 9.0;

struct Recipe {
    /// Its file among the strings.
    preset: &'static str,
    /// A member of the Violin Octet.
    response: &'static str,
    /// What moves that body's air mode to this instrument's.
    scale: f64,
    /// How often its broad shape is corrected.
    rounds: usize,
    /// Folders of notes, each with the semitones by which it is slowed to stand for this instrument.
    notes: &'static [(&'static str, f32)],
}

#[rustfmt::skip]
const RECIPES: [Recipe; 5] = [
    Recipe { preset: "violin", response: "03_mezzo", scale: 1.0, rounds: 4, notes: &[("violin", 0.0)] },
    // No viola was recorded. Its body is a fifth larger than a violin's, which is three semitones.
    Recipe { preset: "viola", response: "04_alto", scale: 1.25, rounds: 4, notes: &[("violin", 3.0)] },
    Recipe { preset: "cello", response: "06_baritone", scale: 1.1, rounds: 4, notes: &[("cello", 0.0)] },
    // The model's top partials lie too far from this recording's for a correction to settle.
    Recipe { preset: "double-bass", response: "08_contrabass", scale: 1.275, rounds: 0, notes: &[("double-bass", 0.0)] },
    // A section shares one body, between a violin's and a viola's.
    Recipe { preset: "string-ensemble", response: "03_mezzo", scale: 0.85, rounds: 4, notes: &[("violin", 2.0)] },
];

fn main() -> Result<()> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let (data, names) = (words.split_first())
        .ok_or("name the folder that holds `notes` and `responses`, and then any presets")?;
    if let Some(name) =
        (names.iter()).find(|name| RECIPES.iter().all(|recipe| recipe.preset != *name))
    {
        return Err(format!("there is no recipe for `{name}`").into());
    }
    let is_named =
        |recipe: &&Recipe| names.is_empty() || names.iter().any(|name| name == recipe.preset);
    RECIPES
        .iter()
        .filter(is_named)
        .try_for_each(|recipe| derive(recipe, data.as_ref()))
}

fn derive(recipe: &Recipe, data: &Path) -> Result<()> {
    let file = format!("../assets/presets/strings/{}.antinode", recipe.preset);
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
    let mut preset = Preset::load(&file)?;
    let response = format!("responses/violin-octet_{}_neumann.wav", recipe.response);
    let measured_db = spectrum::gains_db(&Recording::load(&data.join(response))?, recipe.scale);
    let mut takes = Vec::new();
    for &(folder, semitones) in recipe.notes {
        takes.extend(Take::all(&data.join("notes").join(folder), semitones)?);
    }
    let lowest_hz = partials::key_hz(preset.info.lowest.max(LOWEST_KEY));
    let mut corrections_db = vec![0.0; measured_db.len()];
    for round in 0..=recipe.rounds {
        let both = measured_db.iter().zip(&corrections_db);
        let target_db: Vec<f64> = both.map(|(db, more_db)| db + more_db).collect();
        let body = poles::fit(&target_db, lowest_hz, preset.patch.get(SIZE))?;
        preset.assets.body = Some(body);
        let errors = partials::errors(&preset, &takes);
        println!(
            "{}, round {round}: {:.1} dB off",
            recipe.preset,
            partials::spread_db(&errors)
        );
        for (db, step_db) in corrections_db
            .iter_mut()
            .zip(partials::correction_db(&errors))
        {
            *db = (*db + step_db).min(MOST_LIFT_DB);
        }
    }
    let text = std::fs::read_to_string(&file)?;
    let kept = text.split(TABLE).next().unwrap_or_default();
    let table = preset.assets.body.as_ref().map(table).unwrap_or_default();
    Ok(save_atomically(&file, format!("{kept}{table}").as_bytes())?)
}

/// Four digits are as much as the measurements are good for.
fn table(body: &MeasuredBody) -> String {
    let mut text = format!("{TABLE}\ndirect = {:.4}\nmodes = [\n", body.direct());
    for modes in body.modes().chunks(3) {
        text += "   ";
        for mode in modes {
            let [real, imaginary] = mode.gain;
            _ = write!(
                text,
                " [{:.1}, {:.1}, {real:.3}, {imaginary:.3}],",
                mode.hz, mode.q
            );
        }
        text += "\n";
    }
    text + "]\n"
}
