//! The left hand: which string a note is played on.

use super::plan::{Approach, Stop};
use crate::patch::OpenString;

/// Costs are in semitones up the string. A crossing within a phrase costs this for each string,
/// and more under a slur; a slide cannot cross at all.
const CROSSING: f32 = 1.5;
const SLURRED_CROSSING: f32 = 5.0;
const IMPOSSIBLE: f32 = 100.0;
/// An open string takes no vibrato, so a note that may last is stopped on the string below.
const OPEN_WHEN_LONG: f32 = 9.0;
const QUICK_S: f32 = 0.3;

/// The string on which a key lies lowest, for a note that no performer has placed.
pub(crate) fn first_position(key: u8, strings: &[OpenString]) -> Option<u8> {
    let stop = Hand::default().place(key, strings, Approach::Lone, Some(0.0), 0)?;
    Some(stop.string)
}

#[derive(Default)]
pub(super) struct Hand {
    string: u8,
}

impl Hand {
    /// `taken` has a bit for each string that another note of the chord needs.
    pub fn place(
        &mut self,
        key: u8,
        strings: &[OpenString],
        approach: Approach,
        pace_s: Option<f32>,
        taken: u8,
    ) -> Option<Stop> {
        let crossing = match approach {
            Approach::Lone => 0.0,
            Approach::Detached => CROSSING,
            Approach::Slurred => SLURRED_CROSSING,
            Approach::Repeated | Approach::Slid { .. } => 0.5 * IMPOSSIBLE,
        };
        let is_quick = pace_s.is_some_and(|pace_s| pace_s < QUICK_S) || taken != 0;
        let cost = |&(index, string): &(u8, &OpenString)| {
            let reach = match key.checked_sub(string.key) {
                Some(0) if !is_quick => OPEN_WHEN_LONG,
                Some(semitones) => semitones.into(),
                // Under every string, the lowest is tuned down.
                None => 10.0 * IMPOSSIBLE + f32::from(string.key),
            };
            let crossed = crossing * f32::from(index.abs_diff(self.string));
            reach + crossed + 4.0 * IMPOSSIBLE * f32::from(taken >> index & 1)
        };
        let numbered = (0..).zip(strings.iter().take(OpenString::MOST));
        let (index, string) = numbered.min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
        self.string = index;
        Some(Stop {
            string: index,
            semitones: key.abs_diff(string.key),
            factors: string.factors(),
        })
    }
}
