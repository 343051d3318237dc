//! Scala's scales (`.scl`) and key maps (`.kbm`).

use std::fmt::Write;
use std::ops::RangeInclusive;
use std::path::Path;

use antinode_dsp::{Keymap, Scale};

use crate::text::{self, quoted};
use crate::{Error, Result, disk};

const LIMIT_MIB: usize = 1;
const KIND: &str = "a tuning file";
const MOST_DEGREES: i32 = 10_000;
/// A hundred octaves.
const WIDEST_CENTS: f64 = 120_000.0;
/// Scala lets a key map name keys that no keyboard has.
const KEYS: RangeInclusive<i32> = -1000..=1000;

/// Reads a scale of up to 10,000 degrees.
pub fn load_scale(path: &Path) -> Result<Scale> {
    disk::load(path, LIMIT_MIB, KIND, parse_scale)
}

/// Reads a key map.
pub fn load_keymap(path: &Path) -> Result<Keymap> {
    disk::load(path, LIMIT_MIB, KIND, parse_keymap)
}

/// The lines that are not comments, with their numbers.
struct Lines<'a> {
    rest: std::str::Lines<'a>,
    number: usize,
}

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            rest: text.lines(),
            number: 0,
        }
    }

    fn any(&mut self) -> Option<&'a str> {
        self.rest
            .by_ref()
            .inspect(|_| self.number += 1)
            .map(str::trim)
            .find(|line| !line.starts_with('!'))
    }

    fn filled(&mut self) -> Option<&'a str> {
        std::iter::from_fn(|| self.any()).find(|line| !line.is_empty())
    }

    /// The next line's value. `wanted` completes "… should be here".
    fn value<T>(&mut self, wanted: &str, read: impl Fn(&str) -> Option<T>) -> Result<T> {
        let line = self
            .filled()
            .ok_or_else(|| self.fault(format!("the file ends before {wanted}")))?;
        read(&first_word(line))
            .ok_or_else(|| self.fault(format!("{} is not {wanted}", quoted(line))))
    }

    fn whole(&mut self, what: &str, range: RangeInclusive<i32>) -> Result<i32> {
        let wanted = format!(
            "{what}, a whole number from {} to {}",
            range.start(),
            range.end()
        );
        self.value(&wanted, |word| {
            word.parse().ok().filter(|number| range.contains(number))
        })
    }

    fn fault(&self, cause: String) -> Error {
        Error::new(cause).at_line(self.number.max(1))
    }
}

/// A line's value, without the remark that may follow it. Ratios may have spaces round the stroke.
fn first_word(line: &str) -> String {
    let joined = line.split('/').map(str::trim).collect::<Vec<_>>().join("/");
    let word = joined.split(|c: char| c.is_whitespace() || c == '!').next();
    word.unwrap_or_default().replace('\u{2212}', "-")
}

/// Cents where it has a decimal point, and otherwise a ratio.
fn cents(word: &str) -> Option<f64> {
    let whole = |digits: &str| {
        digits
            .parse::<f64>()
            .ok()
            .filter(|_| digits.bytes().all(|b| b.is_ascii_digit()))
    };
    let cents = match word.split_once('/') {
        None if word.contains('.') => word.trim_end_matches(char::is_alphabetic).parse().ok()?,
        None => 1200.0 * whole(word)?.log2(),
        Some((over, under)) => 1200.0 * (whole(over)? / whole(under)?).log2(),
    };
    Some(cents).filter(|cents| cents.abs() <= WIDEST_CENTS)
}

pub(crate) fn parse_scale(bytes: &[u8]) -> Result<Scale> {
    let text = text::decode(bytes)?;
    let mut lines = Lines::new(&text);
    let mut description = lines.any().unwrap_or_default();
    // A blank line may be an empty description, or just a gap above the real one.
    let mut ahead = Lines {
        rest: lines.rest.clone(),
        ..lines
    };
    if let Some(line) = ahead
        .filled()
        .filter(|line| description.is_empty() && first_word(line).parse::<i64>().is_err())
    {
        (description, lines) = (line, ahead);
    }
    let count = lines.whole("the number of pitches", 1..=MOST_DEGREES)?;
    let pitch = |degree| {
        lines.value(
            &format!(
                "pitch {degree} of {count}: cents with a decimal point, or a ratio above zero"
            ),
            cents,
        )
    };
    Ok(Scale {
        description: one_line(description),
        cents: (1..=count).map(pitch).collect::<Result<_>>()?,
    })
}

pub(crate) fn parse_keymap(bytes: &[u8]) -> Result<Keymap> {
    let text = text::decode(bytes)?;
    let mut lines = Lines::new(&text);
    let size = lines.whole("the size of the map", 0..=MOST_DEGREES)?;
    let keys = lines.whole("the first key", KEYS)?..=lines.whole("the last key", KEYS)?;
    let middle_key = lines.whole("the middle key", KEYS)?;
    let reference_key = lines.whole("the reference key", KEYS)?;
    let silent_reference = lines.fault(format!(
        "the reference key {reference_key} is one that the map leaves silent"
    ));
    let hertz = |word: &str| word.parse().ok().filter(|hz| (1e-3..=1e6).contains(hz));
    let mut keymap = Keymap {
        keys,
        middle_key,
        reference_key,
        reference_hz: lines.value("the reference frequency, from 0.001 to 1000000 Hz", hertz)?,
        octave_degree: lines.whole("the degree of the octave", 0..=MOST_DEGREES)?,
        pattern: Vec::new(),
    };
    for _ in 0..size {
        // Silent keys at the end may be left out.
        let degree = match lines.filled().map(|line| (line, first_word(line))) {
            Some((line, word)) if !word.eq_ignore_ascii_case("x") => {
                let degree = word
                    .parse()
                    .ok()
                    .filter(|degree: &i32| degree.unsigned_abs() <= MOST_DEGREES as u32);
                Some(degree.ok_or_else(|| {
                    lines.fault(format!("{} is not a scale degree or x", quoted(line)))
                })?)
            }
            _ => None,
        };
        keymap.pattern.push(degree);
    }
    if size > 0 && keymap.pattern[(reference_key - middle_key).rem_euclid(size) as usize].is_none()
    {
        return Err(silent_reference);
    }
    Ok(keymap)
}

/// A description that cannot be taken for a comment, or for two lines.
fn one_line(description: &str) -> String {
    let plain = description.replace(|c: char| c.is_control() || c == '\u{feff}', " ");
    plain
        .trim_start_matches(|c: char| c == '!' || c.is_whitespace())
        .trim_end()
        .to_owned()
}

pub(crate) fn scale_text(scale: &Scale) -> String {
    let mut text = format!("{}\n{}\n", one_line(&scale.description), scale.cents.len());
    for cents in &scale.cents {
        let point = if cents.fract() == 0.0 { ".0" } else { "" };
        _ = writeln!(text, "{cents}{point}");
    }
    text
}

pub(crate) fn keymap_text(keymap: &Keymap) -> String {
    let Keymap {
        keys,
        middle_key,
        reference_key,
        reference_hz,
        octave_degree,
        pattern,
    } = keymap;
    let (size, first, last) = (pattern.len(), keys.start(), keys.end());
    let head = format!(
        "{size}\n{first}\n{last}\n{middle_key}\n{reference_key}\n{reference_hz}\n{octave_degree}\n"
    );
    let entry =
        |degree: &Option<i32>| degree.map_or("x\n".to_owned(), |degree| format!("{degree}\n"));
    pattern
        .iter()
        .map(entry)
        .fold(head, |text, line| text + &line)
}
