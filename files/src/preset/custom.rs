//! A preset's `[custom]`: the list of modes that `shape = "custom"` plays.

use antinode_dsp::{ListedMode, ModeList};
use toml::Value;

use super::fields::{Fields, number, numbers, table};
use crate::{Error, Result};

pub(super) const KEY: &str = "custom";

pub(super) fn read(mut custom: Fields) -> Result<ModeList> {
    let (root_hz, material) = (custom.required("root_hz")?, custom.required("material")?);
    let positions: Vec<f32> = custom.optional("positions")?.unwrap_or_else(|| vec![0.5]);
    let modes: Vec<Fields> = custom.required("modes")?;
    let modes = modes
        .into_iter()
        .map(|mode| read_mode(mode, positions.len()));
    let modes = modes.collect::<Result<_>>()?;
    custom.finish()?;
    ModeList::new(root_hz, material, positions, modes)
        .map_err(|error| Error::new(format!("in `{KEY}`, {error}")))
}

fn read_mode(mut fields: Fields, positions: usize) -> Result<ListedMode> {
    let mut mode = ListedMode::new(fields.required("ratio")?, fields.required("decay")?, &[]);
    mode.shapes = fields
        .optional("shapes")?
        .unwrap_or_else(|| vec![1.0; positions]);
    mode.levels = match fields.optional::<Vec<f32>>("levels")?.as_deref() {
        None => [1.0; 2],
        Some(&[both]) => [both; 2],
        Some(&[left, right]) => [left, right],
        Some(_) => {
            return Err(fields.fault("levels", "must have one number, or two for left and right"));
        }
    };
    mode.phase_turns = fields.optional("phase")?.unwrap_or_default();
    fields.finish()?;
    Ok(mode)
}

pub(super) fn write(list: &ModeList) -> Value {
    table([
        ("root_hz", number(list.root_hz())),
        ("material", number(list.material())),
        ("positions", numbers(list.positions())),
        (
            "modes",
            Value::Array(list.modes().iter().map(write_mode).collect()),
        ),
    ])
}

fn write_mode(mode: &ListedMode) -> Value {
    let sides = if mode.levels[0] == mode.levels[1] {
        1
    } else {
        2
    };
    let always = [
        ("ratio", number(mode.ratio)),
        ("decay", number(mode.decay_per_s)),
        ("levels", numbers(&mode.levels[..sides])),
    ];
    let phase = (mode.phase_turns != 0.0).then(|| ("phase", number(mode.phase_turns)));
    let is_even = mode.shapes.iter().all(|&shape| shape == 1.0);
    let shapes = (!is_even).then(|| ("shapes", numbers(&mode.shapes)));
    table(always.into_iter().chain(phase).chain(shapes))
}

#[cfg(test)]
mod tests {
    use antinode_dsp::Patch;

    use super::*;
    use crate::Preset;

    const HEAD: &str = "format = 1\n[custom]\nroot_hz = 440\nmaterial = 0.5\n";

    fn parse(rest: &str) -> Result<Preset> {
        Preset::from_bytes(format!("{HEAD}{rest}").as_bytes())
    }

    #[test]
    fn lists_survive_saving() {
        let typed =
            parse("modes = [{ratio = 1, decay = 2}, {Ratio = 2.5, decay = 9, phase = 0.25}]");
        let mut listed = Preset::default();
        listed.assets.modes = Some(ModeList::of_shape(&Patch::default()).unwrap());
        for preset in [typed.unwrap(), listed] {
            assert_eq!(
                Preset::from_bytes(preset.to_text().as_bytes()).unwrap(),
                preset
            );
        }
    }

    #[test]
    fn a_fault_names_its_mode() {
        for (rest, words) in [
            ("modes = []", "0 modes"),
            (
                "modes = [{ratio = 1, decay = 2}, {ratio = 0, decay = 2}]",
                "mode 2: its ratio",
            ),
            (
                "modes = [{ratio = 1, decay = 2, shapes = [1, 2]}]",
                "2 shapes for 1 positions",
            ),
            ("modes = [{ratio = 1, decay = 2, level = [1]}]", "`levels`"),
            (
                "positions = [0.5, 0.2]\nmodes = [{ratio = 1, decay = 2}]",
                "must rise",
            ),
        ] {
            let message = parse(rest).unwrap_err().to_string();
            assert!(message.contains(words), "{message}");
        }
    }
}
