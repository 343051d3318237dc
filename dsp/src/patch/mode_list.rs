//! An object given as a list of its modes, as measured or drawn.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::RangeInclusive;

const RATIOS: RangeInclusive<f32> = 0.001..=100_000.0;
const DECAYS_PER_S: RangeInclusive<f32> = 0.0..=ListedMode::FASTEST_PER_S;
const SHAPES: RangeInclusive<f32> = -16.0..=16.0;
const LEVELS: RangeInclusive<f32> = -64.0..=64.0;
/// The most that every mode's greatest shape times level adds up to. More would overload a voice.
const MOST_AMPLITUDE: f32 = 5000.0;
const ROOTS_HZ: RangeInclusive<f32> = 1.0..=30_000.0;

/// One mode of a [`ModeList`].
///
/// A blow at a point makes it sound as
/// shape · level · e^(−decay · t) · cos(2π · (ratio · pitch · t + phase)).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ListedMode {
    /// Its frequency over the note's pitch, from 0.001 to 100,000.
    pub ratio: f32,
    /// Its amplitude decay rate at the list's root and material, up to 100,000.
    pub decay_per_s: f32,
    /// Its signed mode shape at each of the list's positions: about one, and within ±16.
    pub shapes: Vec<f32>,
    /// How loud it is on the left and on the right: about one, signed, and within ±64.
    pub levels: [f32; 2],
    /// Its phase in turns. Only the modal resonator keeps it, at up to twice the cost.
    pub phase_turns: f32,
}

impl ListedMode {
    pub(crate) const FASTEST_PER_S: f32 = 100_000.0;

    /// The mode that sounds with these signed amplitudes when struck at each position.
    pub fn new(ratio: f32, decay_per_s: f32, amplitudes: &[f32]) -> Self {
        let power: f64 = amplitudes.iter().map(|&a| f64::from(a).powi(2)).sum();
        let level =
            ((power / amplitudes.len() as f64).sqrt() as f32).max(peak(amplitudes) / SHAPES.end());
        let shape = |amplitude| if level > 0.0 { amplitude / level } else { 0.0 };
        Self {
            ratio,
            decay_per_s,
            shapes: amplitudes.iter().map(shape).collect(),
            levels: [level; 2],
            phase_turns: 0.0,
        }
    }

    fn check(&self, points: usize) -> Result<(), String> {
        if self.shapes.len() != points {
            let count = self.shapes.len();
            return Err(format!("it has {count} shapes for {points} positions"));
        }
        check("its ratio", &[self.ratio], RATIOS)?;
        check("its decay rate", &[self.decay_per_s], DECAYS_PER_S)?;
        check("its shape", &self.shapes, SHAPES)?;
        check("its level", &self.levels, LEVELS)?;
        check("its phase", &[self.phase_turns], -1.0..=1.0)
    }
}

fn peak(values: &[f32]) -> f32 {
    values.iter().fold(0.0, |peak, value| value.abs().max(peak))
}

fn check(what: &str, values: &[f32], range: RangeInclusive<f32>) -> Result<(), String> {
    match values.iter().find(|value| !range.contains(value)) {
        Some(value) => Err(format!(
            "{what} is {value}, outside {} to {}",
            range.start(),
            range.end()
        )),
        None => Ok(()),
    }
}

/// Why a [`ModeList`] could not be made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModeListError(String);

impl fmt::Display for ModeListError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for ModeListError {}

/// The object that `shape = "custom"` plays.
///
/// The first `modes` of it sound, so the most important should come first. Notes that ring follow
/// a new list that has the same root, positions and number of modes; otherwise they keep the old.
#[derive(Clone, Debug, PartialEq)]
pub struct ModeList {
    root_hz: f32,
    material: f32,
    positions: Vec<f32>,
    modes: Vec<ListedMode>,
    /// Tells the audio thread, at a glance, whether a list is an edit of another.
    pub(crate) lineage: u64,
    /// Tells it whether anything differs.
    pub(crate) stamp: u64,
}

impl ModeList {
    /// The most modes of a list, and of any object.
    pub const MOST_MODES: usize = 256;
    /// The most positions.
    pub const MOST_POSITIONS: usize = 256;

    /// The list whose decays are as given at the pitch `root_hz` and at this value of `material`.
    /// `positions` are values of `strike.position` in rising order; shapes are joined by lines.
    pub fn new(
        root_hz: f32,
        material: f32,
        positions: Vec<f32>,
        modes: Vec<ListedMode>,
    ) -> Result<Self, ModeListError> {
        let mut list = Self {
            root_hz,
            material,
            positions,
            modes,
            lineage: 0,
            stamp: 0,
        };
        list.check().map_err(ModeListError)?;
        let mut hasher = DefaultHasher::new();
        (list.modes.len(), root_hz.to_bits()).hash(&mut hasher);
        hash(&list.positions, &mut hasher);
        list.lineage = hasher.finish();
        hash(&[material], &mut hasher);
        for mode in &list.modes {
            hash(
                &[mode.ratio, mode.decay_per_s, mode.phase_turns],
                &mut hasher,
            );
            hash(&mode.shapes, &mut hasher);
            hash(&mode.levels, &mut hasher);
        }
        list.stamp = hasher.finish();
        Ok(list)
    }

    /// The same object with its modes edited.
    pub fn with_modes(&self, modes: Vec<ListedMode>) -> Result<Self, ModeListError> {
        Self::new(self.root_hz, self.material, self.positions.clone(), modes)
    }

    /// So many positions, each in the middle of an equal stretch.
    pub fn even_positions(count: usize) -> Vec<f32> {
        (0..count)
            .map(|point| (point as f32 + 0.5) / count as f32)
            .collect()
    }

    fn check(&self) -> Result<(), String> {
        let counts = [
            ("modes", self.modes.len(), Self::MOST_MODES),
            ("positions", self.positions.len(), Self::MOST_POSITIONS),
        ];
        for (what, count, most) in counts {
            if !(1..=most).contains(&count) {
                return Err(format!("there are {count} {what}; it takes 1 to {most}"));
            }
        }
        check("the root in hertz", &[self.root_hz], ROOTS_HZ)?;
        check("the material", &[self.material], 0.0..=1.0)?;
        check("a position", &self.positions, 0.0..=1.0)?;
        if !self.positions.is_sorted_by(|a, b| a < b) {
            return Err("the positions must rise".to_owned());
        }
        for (index, mode) in self.modes.iter().enumerate() {
            let name = |fault| format!("mode {}: {fault}", index + 1);
            mode.check(self.positions.len()).map_err(name)?;
        }
        let amplitude = |mode: &ListedMode| peak(&mode.shapes) * peak(&mode.levels);
        let sum = self.modes.iter().map(amplitude).sum();
        check(
            "the sum of the modes' amplitudes",
            &[sum],
            0.0..=MOST_AMPLITUDE,
        )
    }

    /// The pitch at which the decays are as listed.
    pub fn root_hz(&self) -> f32 {
        self.root_hz
    }

    /// The value of `material` at which the decays are as listed.
    pub fn material(&self) -> f32 {
        self.material
    }

    /// The values of `strike.position` at which the shapes are listed.
    pub fn positions(&self) -> &[f32] {
        &self.positions
    }

    /// Its modes.
    pub fn modes(&self) -> &[ListedMode] {
        &self.modes
    }

    /// Each mode's shape at a value of `strike.position`.
    pub fn shapes_at(&self, position: f32) -> impl Iterator<Item = f32> {
        let above = self.positions.partition_point(|&listed| listed < position);
        let (from, to) = (above.saturating_sub(1), above.min(self.positions.len() - 1));
        let span = (self.positions[to] - self.positions[from]).max(f32::MIN_POSITIVE);
        let share = ((position - self.positions[from]) / span).clamp(0.0, 1.0);
        let blend =
            move |mode: &ListedMode| mode.shapes[from] * (1.0 - share) + mode.shapes[to] * share;
        self.modes.iter().map(blend)
    }
}

fn hash(values: &[f32], hasher: &mut DefaultHasher) {
    values.iter().for_each(|value| value.to_bits().hash(hasher));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modes_that_together_would_overload_a_voice_are_refused() {
        let list = |count: usize| {
            let modes = vec![ListedMode::new(1.0, 1.0, &[-60.0]); count];
            ModeList::new(440.0, 0.5, vec![0.5], modes)
        };
        assert!(list(80).is_ok());
        assert!(list(90).unwrap_err().to_string().contains("5400"));
    }
}
