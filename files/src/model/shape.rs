//! Shape files: a shape's name, its pitch and its damping (van den Doel 1998, section 7.3.7).

use antinode_dsp::{ListedMode, ModeList, Param, Patch};

use super::labels::{self, Labels};
use super::{MATERIAL, MODES, SINE_TURNS, set};
use crate::{Error, Result, text};

const ASPECT: Param = Param::named("object.aspect");

const BASE: &str = "base_frequency";
const DAMPING: &str = "damping";
const HIGHEST: &str = "maximum_frequency";
const COUNT: &str = "number_of_modes";
const SIDES: &str = "aspect_ratio_rectangle";

const KNOWN: [(&str, &str); 9] = [
    (BASE, BASE),
    (DAMPING, DAMPING),
    (HIGHEST, HIGHEST),
    (COUNT, COUNT),
    ("npoints_x", "npoints_x"),
    ("npoints_y", "npoints_y"),
    (SIDES, SIDES),
    ("aspect_ratio", SIDES),
    ("end", "END"),
];

/// The thesis prints only the first name. Our own shapes' names are taken too.
const NAMES: [(&str, &str); 5] = [
    ("rectplate", "plate"),
    ("idealstring", "string"),
    ("rectmembrane", "membrane"),
    ("circmembrane", "round membrane"),
    ("circplate", "round plate"),
];

/// `damping` is taken as the decay rate at the base frequency; it grows with the frequency, as
/// internal friction has it, and amplitudes fall with it.
pub(super) fn read(text: &str) -> Result<ModeList> {
    let mut lines = labels::lines(text);
    let (line, name) = lines
        .next()
        .ok_or_else(|| Error::new("the file is empty"))?;
    let mut patch = Patch::default();
    set(
        &mut patch,
        "shape",
        shape_named(name).map_err(|error| error.at_line(line))?,
    )?;
    let labels = Labels::parse(lines, &KNOWN)?;
    let base_hz = labels.positive(BASE, None)?;
    let damping = labels.number(DAMPING, None)?;
    let highest_hz = labels.positive(HIGHEST, Some(f64::INFINITY))?;
    let count = labels.count(COUNT, None, ModeList::MOST_MODES)?;
    if matches!(shape_named(name)?, "plate" | "membrane") {
        patch.set(ASPECT, aspect(&labels)?);
    }
    patch.set(MODES, MODES.maximum());

    let whole = ModeList::of_shape(&patch)?;
    let mut modes = whole.modes().to_vec();
    modes.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
    modes.retain(|mode| f64::from(mode.ratio) * base_hz <= highest_hz * (1.0 + 1e-6));
    modes.truncate(count);
    if modes.is_empty() {
        return Err(labels.fault(HIGHEST, "lies below every mode"));
    }
    let fill = |mode: &mut ListedMode| {
        mode.decay_per_s = damping as f32 * mode.ratio;
        (mode.levels, mode.phase_turns) = ([mode.ratio.max(1.0).recip(); 2], SINE_TURNS);
    };
    modes.iter_mut().for_each(fill);
    Ok(ModeList::new(
        base_hz as f32,
        MATERIAL,
        whole.positions().to_vec(),
        modes,
    )?)
}

fn shape_named(typed: &str) -> Result<&'static str> {
    let letters = |name: &str| {
        name.replace(|c: char| !c.is_alphabetic(), "")
            .to_lowercase()
    };
    let ours = Param::named("shape")
        .choices()
        .iter()
        .filter(|&&name| name != "custom");
    let names = || {
        NAMES
            .into_iter()
            .chain(ours.clone().map(|&name| (name, name)))
    };
    let wanted = letters(typed);
    let found = names().find(|(name, _)| letters(name) == wanted);
    found
        .map(|(_, shape)| shape)
        .ok_or_else(|| text::unknown("shape", typed, names().map(|pair| pair.0)))
}

fn aspect(labels: &Labels) -> Result<f32> {
    let sides = labels.positive(SIDES, Some(1.0))?;
    let (aspect, most) = (sides.max(sides.recip()) as f32, ASPECT.maximum());
    if aspect > most {
        return Err(labels.fault(
            SIDES,
            &format!("is {sides}; one side may be at most {most} times the other"),
        ));
    }
    Ok(aspect)
}
