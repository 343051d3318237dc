//! Vibration models: frequencies, dampings, and amplitudes at points (van den Doel 1998, appendix A).

use antinode_dsp::{ListedMode, ModeList};

use super::labels::{self, Labels};
use super::{MATERIAL, SINE_TURNS};
use crate::{Error, Result};

const ACTIVE: &str = "nactive_freq";
const MODES: &str = "n_freq";
const POINTS: &str = "n_points";
const FREQUENCY_SCALE: &str = "frequency_scale";
const DAMPING_SCALE: &str = "damping_scale";
const AMPLITUDE_SCALE: &str = "amplitude_scale";
const FREQUENCIES: &str = "frequencies";
const DAMPINGS: &str = "dampings";
const AMPLITUDES: &str = "amplitudes";

const KNOWN: [(&str, &str); 11] = [
    (ACTIVE, ACTIVE),
    (MODES, MODES),
    (POINTS, POINTS),
    (FREQUENCY_SCALE, FREQUENCY_SCALE),
    (DAMPING_SCALE, DAMPING_SCALE),
    (AMPLITUDE_SCALE, AMPLITUDE_SCALE),
    (FREQUENCIES, FREQUENCIES),
    (DAMPINGS, DAMPINGS),
    ("damping", DAMPINGS),
    (AMPLITUDES, AMPLITUDES),
    ("end", "END"),
];

/// The note is the lowest mode that has this share of the strongest one's amplitude.
const ROOT_SHARE: f64 = 0.1;
/// Amplitudes have no unit. They are rescaled if the strongest is further than this from one.
const WIDEST_SCALE: f64 = 16.0;

/// The model, and how many of its modes should sound.
pub(super) fn read(text: &str) -> Result<(ModeList, usize)> {
    let labels = Labels::parse(labels::lines(text), &KNOWN)?;
    let count = labels.count(MODES, None, ModeList::MOST_MODES)?;
    let active = labels.count(ACTIVE, Some(count), count)?;
    let points = labels.count(POINTS, Some(1), ModeList::MOST_POSITIONS)?;
    let scaled = |label, count, scale| -> Result<Vec<f64>> {
        let scale = labels.number(scale, Some(1.0))?;
        Ok(labels
            .list(label, count)?
            .iter()
            .map(|number| number * scale)
            .collect())
    };
    let hz = scaled(FREQUENCIES, count, FREQUENCY_SCALE)?;
    let dampings = scaled(DAMPINGS, count, DAMPING_SCALE)?;
    let amplitudes = scaled(AMPLITUDES, count * points, AMPLITUDE_SCALE)?;
    if !labels.has("END") && !text.ends_with('\n') {
        return Err(Error::new(
            "the file stops before `END`, so it may have been cut short",
        ));
    }
    if let Some(index) = hz.iter().position(|&hz| hz <= 0.0) {
        return Err(labels.fault(
            FREQUENCIES,
            &format!("must be above zero, and number {} is not", index + 1),
        ));
    }

    let of_mode = |mode: usize| amplitudes[mode..].iter().step_by(count);
    let peak = |mode: usize| of_mode(mode).fold(0.0, |peak: f64, a| peak.max(a.abs()));
    let strongest = (0..active).map(peak).fold(0.0, f64::max);
    if strongest == 0.0 {
        return Err(labels.fault(
            AMPLITUDES,
            "are zero for every active mode, so nothing would sound",
        ));
    }
    let heard = (0..active).filter(|&mode| peak(mode) >= ROOT_SHARE * strongest);
    let root_hz = heard.map(|mode| hz[mode]).fold(f64::INFINITY, f64::min);
    let unit = if strongest.max(strongest.recip()) > WIDEST_SCALE {
        strongest
    } else {
        1.0
    };
    let listed = |mode: usize| {
        let amplitudes: Vec<f32> = of_mode(mode).map(|a| (a / unit) as f32).collect();
        let mut listed = ListedMode::new(
            (hz[mode] / root_hz) as f32,
            dampings[mode] as f32,
            &amplitudes,
        );
        listed.phase_turns = SINE_TURNS;
        listed
    };
    let modes = (0..count).map(listed).collect();
    Ok((
        ModeList::new(
            root_hz as f32,
            MATERIAL,
            ModeList::even_positions(points),
            modes,
        )?,
        active,
    ))
}

/// The format has one channel, no phases and no coordinates.
pub(super) fn write(list: &ModeList, active: usize) -> String {
    let (modes, points) = (list.modes(), list.positions().len());
    let column = |digits, numbers: &mut dyn Iterator<Item = f32>| -> String {
        numbers
            .map(|number| decimal(number, digits) + "\n")
            .collect()
    };
    let frequencies = column(7, &mut modes.iter().map(|mode| mode.ratio * list.root_hz()));
    let dampings = column(6, &mut modes.iter().map(|mode| mode.decay_per_s));
    let amplitude = |mode: &ListedMode, point: usize| {
        mode.shapes[point] * mode.levels[0].midpoint(mode.levels[1])
    };
    let at_point = |point| modes.iter().map(move |mode| amplitude(mode, point));
    let amplitudes = column(6, &mut (0..points).flat_map(at_point));
    let (count, active) = (modes.len(), active.min(modes.len()));
    format!(
        "{ACTIVE}:\n{active}\n{MODES}:\n{count}\n{POINTS}:\n{points}\n\
         {FREQUENCY_SCALE}:\n1.000000\n{DAMPING_SCALE}:\n1.000000\n{AMPLITUDE_SCALE}:\n1.000000\n\
         {FREQUENCIES}:\n{frequencies}{DAMPINGS}:\n{dampings}\
         {AMPLITUDES}[point][freq]:\n{amplitudes}END\n"
    )
}

/// A number to so many significant digits, with the format's six decimals where those hold it.
fn decimal(number: f32, digits: usize) -> String {
    let rounded: f64 = format!("{number:.*e}", digits - 1)
        .parse()
        .unwrap_or_default();
    let usual = format!("{:.6}", rounded + 0.0);
    if usual.parse() == Ok(rounded) {
        usual
    } else {
        rounded.to_string()
    }
}
