//! Van den Doel's model files (`.sy`) and shape files (`.txt`), as presets.

mod labels;
mod shape;
mod sy;

use std::path::Path;

use antinode_dsp::{ModeList, ModeListError, Param, Patch};

use crate::{Error, Preset, Result, disk, parse_setting, text};

const MODES: Param = Param::named("modes");

const LIMIT_MIB: usize = 4;
const KIND: &str = "a model file";
/// The files name no material. From the middle, the control bends them both ways.
const MATERIAL: f32 = 0.5;
/// Their modes start as sines.
const SINE_TURNS: f32 = -0.25;

/// A light, hard mallet, which hardly colours the model.
const STRUCK: [(&str, &str); 7] = [
    ("exciter", "mallet"),
    ("resonator", "modal"),
    ("shape", "custom"),
    ("mallet.hardness", "0.85"),
    ("mallet.hardness_tracking", "1"),
    ("mallet.mass", "0.01"),
    ("object.damper", "0"),
];
/// The level for that mallet, on a model whose amplitudes have a sum of squares of one.
const LEVEL_DB: f32 = 21.0;

impl From<ModeListError> for Error {
    fn from(error: ModeListError) -> Self {
        Self::new(error.to_string())
    }
}

impl Preset {
    /// The endings of the model files that [`Self::import`] reads, without the dot.
    pub const MODEL_EXTENSIONS: [&str; 2] = ["sy", "txt"];

    /// Reads a model file or a shape file, as a struck object.
    fn from_model(bytes: &[u8]) -> Result<Self> {
        let text = text::decode(bytes)?;
        let first = labels::lines(&text).next().map_or("", |(_, line)| line);
        // A shape file starts with a bare name, and a model with a label.
        let is_label = first.contains(':') || labels::first_word(first).ends_with("freq");
        let (list, active) = match is_label {
            true => sy::read(&text)?,
            false => (shape::read(&text)?, ModeList::MOST_MODES),
        };
        struck(list, active)
    }

    /// The text of a `.sy` file that holds its object as it sounds at middle C or, for a list of
    /// modes, at that list's root.
    pub fn to_model(&self) -> Result<String> {
        if !Param::named("shape").applies(&self.patch) {
            let resonator = Param::named("resonator");
            return Err(Error::new(format!(
                "a `{}` resonator has no list of modes to write; use modal, banded or coupled",
                resonator.format(self.patch.get(resonator))
            )));
        }
        let list = ModeList::as_heard(&self.patch, self.assets.modes.as_ref())?;
        Ok(sy::write(&list, self.patch.get(MODES) as usize))
    }

    /// Reads a model or shape file of up to 4 MiB if the name ends as one does, and otherwise a
    /// preset.
    pub fn import(path: &Path) -> Result<Self> {
        let ending = path.extension().unwrap_or_default();
        if !Self::MODEL_EXTENSIONS
            .iter()
            .any(|known| ending.eq_ignore_ascii_case(known))
        {
            return Self::load(path);
        }
        let mut preset = disk::load(path, LIMIT_MIB, KIND, Self::from_model)?;
        preset.info.name = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        Ok(preset)
    }
}

fn set(patch: &mut Patch, id: &str, value: &str) -> Result<()> {
    let (param, value) = parse_setting(id, value)?;
    patch.set(param, value);
    Ok(())
}

fn struck(list: ModeList, active: usize) -> Result<Preset> {
    let mut preset = Preset::default();
    for (id, value) in STRUCK {
        set(&mut preset.patch, id, value)?;
    }
    let active = &list.modes()[..active.min(list.modes().len())];
    let power: f32 = active.iter().map(|mode| mode.levels[0].powi(2)).sum();
    preset.patch.set(MODES, active.len() as f32);
    preset.patch.set(Param::named("material"), MATERIAL);
    preset.patch.set(
        Param::named("level"),
        (LEVEL_DB - 10.0 * power.log10()).round(),
    );
    let root_key = 69.0 + 12.0 * (list.root_hz() / 440.0).log2();
    preset.info.description = format!(
        "A struck model of {} modes, which has its own pitch of {:.1} Hz at note {root_key:.2}.",
        active.len(),
        list.root_hz()
    );
    preset.assets.modes = Some(list);
    Ok(preset)
}
