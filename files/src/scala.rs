//! Scala's scales (`.scl`) and key maps (`.kbm`), and Ableton's scales (`.ascl`).

use std::fmt::Write;
use std::ops::RangeInclusive;
use std::path::Path;

use antinode_dsp::{Keymap, Scale, Tuning};

use crate::text::{self, quoted};
use crate::{Error, Result, disk};

const LIMIT_MIB: usize = 1;
const KIND: &str = "a tuning file";
const MOST_DEGREES: i32 = 10_000;
/// A hundred octaves.
const WIDEST_CENTS: f64 = 120_000.0;
/// Scala lets a key map name keys that no keyboard has.
const KEYS: RangeInclusive<i32> = -1000..=1000;
const REFERENCES_HZ: RangeInclusive<f64> = 1e-3..=1e6;

/// Reads a scale of up to 10,000 degrees.
pub fn load_scale(path: &Path) -> Result<Scale> {
    disk::load(path, LIMIT_MIB, KIND, parse_scale)
}

/// Reads a scale, with the key map that its reference pitch implies if it is one of Ableton's.
pub fn load_tuning(path: &Path) -> Result<Tuning> {
    disk::load(path, LIMIT_MIB, KIND, |bytes| {
        let (scale, mut tuning) = (parse_scale(bytes)?, Tuning::default());
        tuning.keymap = ableton_keymap(&text::decode(bytes)?, &scale)?;
        tuning.scale = Some(scale);
        Ok(tuning)
    })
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

/// Cents where it has a decimal point, and otherwise a ratio. Whatever follows is a remark, unless
/// it goes on as a number: `386,3` is not the ratio 386.
fn cents(word: &str) -> Option<f64> {
    let is_mark = |c: char| matches!(c, '.' | '/' | ',');
    let end = word.find(|c: char| !(c.is_ascii_digit() || is_mark(c) || matches!(c, '+' | '-')));
    let numeral = &word[..end.unwrap_or(word.len())];
    // A sign leads a number, and a dash after one leads a remark.
    let dash = numeral.match_indices(['+', '-']).find(|found| found.0 > 0);
    let numeral = numeral[..dash.map_or(numeral.len(), |found| found.0)].trim_end_matches(',');
    let whole = |digits: &str| {
        digits
            .parse::<f64>()
            .ok()
            .filter(|_| digits.bytes().all(|b| b.is_ascii_digit()))
    };
    let cents = match numeral.split_once('/') {
        _ if numeral.split([',', '/']).next()?.contains('.') => {
            // An exponent belongs to the number.
            let leading = || {
                numeral
                    .split(',')
                    .next()?
                    .trim_end_matches('/')
                    .parse()
                    .ok()
            };
            word.parse().ok().or_else(leading)?
        }
        None => 1200.0 * whole(numeral)?.log2(),
        Some((over, under)) => 1200.0 * (whole(over)? / whole(under.split(',').next()?)?).log2(),
    };
    Some(cents).filter(|cents: &f64| cents.abs() <= WIDEST_CENTS)
}

fn hertz(word: &str) -> Option<f64> {
    word.parse().ok().filter(|hz| REFERENCES_HZ.contains(hz))
}

/// Ableton pins one degree to a frequency, in a comment. Key 60 plays the step nearest middle C.
fn ableton_keymap(text: &str, scale: &Scale) -> Result<Option<Keymap>> {
    let directive = |(line, number): (&str, usize)| {
        let comment = line.trim().strip_prefix('!')?.to_ascii_uppercase();
        let values = comment.trim().strip_prefix("@ABL")?.trim();
        Some((values.strip_prefix("REFERENCE_PITCH")?.to_owned(), number))
    };
    let Some((values, line)) = text.lines().zip(1..).find_map(directive) else {
        return Ok(None);
    };
    let (&period, inner) = scale.cents.split_last().unwrap_or((&0.0, &[]));
    let degrees = [&[0.0], inner].concat();
    let read = || {
        let mut words = values.split_whitespace();
        words.next()?.parse::<i32>().ok()?;
        let pinned = degrees.get(words.next()?.parse::<usize>().ok()?)?;
        let zero_hz = hertz(words.next()?)? * (-pinned / 1200.0).exp2();
        let plain = Keymap::default();
        let wanted = 1200.0 * (plain.reference_hz / zero_hz).log2();
        let off = |cents: f64| match period {
            0.0 => cents - wanted,
            _ => cents + ((wanted - cents) / period).round() * period - wanted,
        };
        let offs = degrees.iter().copied().map(off).zip(0..);
        let (off, degree) = offs.min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))?;
        Some(Keymap {
            middle_key: Some(plain.middle_key - degree).filter(|key| KEYS.contains(key))?,
            reference_hz: Some(plain.reference_hz * (off / 1200.0).exp2())
                .filter(|hz| REFERENCES_HZ.contains(hz))?,
            ..plain
        })
    };
    read().map(Some).ok_or_else(|| {
        let last = degrees.len() - 1;
        let wanted = format!("an octave, a degree from 0 to {last} and a frequency");
        Error::new(format!("the reference pitch needs {wanted}")).at_line(line)
    })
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
