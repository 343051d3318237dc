//! Change ringing: methods written in place notation.

use std::fmt;
use std::str::FromStr;

/// The places, from the front.
const PLACES: &str = "1234567890ETABCD";
const MOST_CHANGES: usize = 1024;

/// The changes of one lead of a method, such as `x16x16x16,12` for Plain Bob Minor.
///
/// `x` or `-` swaps every pair of bells; a group of places keeps those bells where they are and
/// swaps the rest; dots part groups. The parts around a comma, and a part after `&`, are rung
/// forwards and then backwards, with the last change once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Method {
    notation: String,
    /// A bit for each place that is made.
    changes: Vec<u16>,
}

impl Method {
    /// The most bells that it can name.
    pub(crate) const BELLS: usize = PLACES.len();

    /// The places made at a change. Without a method the bells hunt, on any number of them.
    pub(crate) fn places(method: Option<&Self>, change: usize) -> u16 {
        method.map_or(change as u16 & 1, |method| {
            method.changes[change % method.changes.len()]
        })
    }

    /// Swaps neighbours, except in the `places` made and where a bell has no partner.
    pub(crate) fn ring(places: u16, row: &mut [u8]) {
        // Ringers leave out the lead's place where the first one written implies it.
        let places = places | u16::from(places != 0 && places.trailing_zeros() % 2 == 1);
        let mut place = 0;
        while place + 1 < row.len() {
            let swaps = places >> place & 0b11 == 0;
            if swaps {
                row.swap(place, place + 1);
            }
            place += 1 + usize::from(swaps);
        }
    }
}

impl FromStr for Method {
    /// What is wrong, in the user's terms.
    type Err = String;

    fn from_str(notation: &str) -> Result<Self, String> {
        if notation.len() > MOST_CHANGES {
            return Err(format!(
                "place notation may have at most {MOST_CHANGES} characters"
            ));
        }
        let mut changes = Vec::new();
        for part in notation.split_inclusive(',').flat_map(split_at_signs) {
            let mirrored =
                part.starts_with('&') || notation.contains(',') && !part.starts_with('+');
            let written = read_changes(part.trim_start_matches(['&', '+']).trim_end_matches(','))?;
            let back = written.iter().rev().skip(1).filter(|_| mirrored);
            changes.extend(written.iter().chain(back));
        }
        if changes.is_empty() {
            return Err("the place notation has no changes".to_owned());
        }
        Ok(Self {
            notation: notation.trim().to_owned(),
            changes,
        })
    }
}

fn split_at_signs(part: &str) -> impl Iterator<Item = &str> {
    let part = part.trim();
    let (first, second) = part.split_at(part.rfind(['&', '+']).unwrap_or(0));
    [first, second].into_iter()
}

fn read_changes(text: &str) -> Result<Vec<u16>, String> {
    let (mut changes, mut places) = (Vec::new(), 0);
    for sign in text.chars().chain(['.']) {
        if let Some(place) = PLACES.find(sign.to_ascii_uppercase()) {
            places |= 1 << place;
            continue;
        }
        changes.extend(Some(std::mem::take(&mut places)).filter(|&places| places != 0));
        match sign {
            'x' | 'X' | '-' | '×' => changes.push(0),
            _ if sign == '.' || sign.is_whitespace() => {}
            _ => {
                return Err(format!(
                    "{sign:?} is not place notation, which has x, dots and the places {PLACES}"
                ));
            }
        }
    }
    Ok(changes)
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.notation)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rows of a plain course, until rounds come back at a lead's end.
    fn course(notation: &str, bells: u8) -> Vec<Vec<u8>> {
        let method: Method = notation.parse().unwrap();
        let mut rows = vec![(1..=bells).collect::<Vec<_>>()];
        for change in 0.. {
            let mut row = rows[change].clone();
            Method::ring(Method::places(Some(&method), change), &mut row);
            if row == rows[0] {
                break;
            }
            rows.push(row);
        }
        rows
    }

    #[test]
    fn plain_courses_have_their_known_lengths_and_repeat_no_row() {
        let methods = [
            ("x14x14,12", 4, 24),
            ("x16x16x16,12", 6, 60),
            ("&-6-6-6+2", 6, 60),
            ("3,1.5.1.5.1", 5, 30),
            ("3.1.5.3.1.3,1", 5, 60),
            ("x36x14x12x36x14x56,12", 6, 120),
            ("X1T", 12, 24),
        ];
        for (notation, bells, length) in methods {
            let rows = course(notation, bells);
            let distinct: std::collections::HashSet<_> = rows.iter().collect();
            assert_eq!((rows.len(), distinct.len()), (length, length), "{notation}");
        }
        assert_eq!(course("x16x16x16,12", 6)[12], [1, 3, 5, 2, 6, 4]);
    }

    #[test]
    fn nonsense_is_refused() {
        for notation in ["", "..", "x1z", "&,", &"x".repeat(2000)] {
            assert!(notation.parse::<Method>().is_err(), "{notation}");
        }
    }
}
