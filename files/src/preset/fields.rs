//! Takes a TOML table apart, in any letter case, and names whatever is wrong or left over.

use std::ops::RangeInclusive;

use toml::{Table, Value};

use crate::text::{self, quoted};
use crate::{Error, Result};

/// More slips than this are not a hand's, and each costs a parse.
const MOST_REPAIRS: usize = 32;
/// Each value costs the parser far more memory than it has text. The fullest preset has about
/// half this many commas, brackets and the like.
const MOST_MARKS: usize = 1_000_000;

/// Parses TOML as it is typed or pasted: `true` and `false` may have any letter case, spaces be
/// non-breaking, quotes be curly, and a code fence stand round it all.
pub(crate) fn parse(mut text: String) -> Result<Table> {
    if text
        .bytes()
        .filter(|byte| b",.=[{\n".contains(byte))
        .count()
        > MOST_MARKS
    {
        return Err(Error::new("too large: it has more values than any preset"));
    }
    let mut repairs = 0;
    loop {
        let error = match text.parse::<Table>() {
            Ok(table) => return Ok(table),
            Err(error) => error,
        };
        let at = text.floor_char_boundary(error.span().map_or(0, |span| span.start));
        let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
        let line = text[start..].lines().next().unwrap_or_default();
        let repaired = repair(line);
        if repaired == line || repairs == MOST_REPAIRS {
            let cause = format!("{} in {}", error.message().trim_end(), quoted(line.trim()));
            return Err(Error::new(cause).at_line(1 + text[..at].matches('\n').count()));
        }
        text.replace_range(start..start + line.len(), &repaired);
        repairs += 1;
    }
}

fn repair(line: &str) -> String {
    if line.starts_with("```") {
        return String::new();
    }
    let mut line = line.replace('\u{a0}', " ");
    // Between straight quotes, curly ones are the user's own text.
    if !line.contains('"') {
        line = line.replace(['“', '”', '„'], "\"");
    }
    let is_truth = |value: &str| {
        let word = value.split('#').next().unwrap_or_default().trim();
        word.eq_ignore_ascii_case("true") || word.eq_ignore_ascii_case("false")
    };
    match line.split_once('=') {
        Some((key, value)) if is_truth(value) => format!("{key}={}", value.to_lowercase()),
        _ => line,
    }
}

/// The keys of one table that have yet to be read.
pub(crate) struct Fields {
    /// The table's own dotted name and a dot, or nothing at the top.
    prefix: String,
    rest: Vec<(String, Value)>,
    known: Vec<&'static str>,
}

/// A type that a field can hold.
pub(crate) trait Field: Sized {
    /// Completes "must be …".
    const EXPECTED: &'static str;
    /// `name` is the field's dotted name.
    fn read(value: Value, name: &str) -> Result<Option<Self>>;
}

impl Fields {
    pub fn new(table: Table, prefix: String) -> Result<Self> {
        let mut seen = std::collections::HashSet::new();
        if let Some(key) = table
            .keys()
            .find(|key| !seen.insert(key.trim().to_lowercase()))
        {
            return Err(Error::new(format!(
                "{} is given twice",
                quoted(&format!("{prefix}{key}"))
            )));
        }
        Ok(Self {
            prefix,
            rest: table.into_iter().collect(),
            known: Vec::new(),
        })
    }

    /// An error about one of its keys; `complaint` completes the sentence.
    pub fn fault(&self, key: &str, complaint: &str) -> Error {
        Error::new(format!("`{}{key}` {complaint}", self.prefix))
    }

    pub fn optional<T: Field>(&mut self, key: &'static str) -> Result<Option<T>> {
        self.known.push(key);
        let Some(index) = self
            .rest
            .iter()
            .position(|entry| entry.0.trim().eq_ignore_ascii_case(key))
        else {
            return Ok(None);
        };
        convert(self.rest.remove(index).1, &format!("{}{key}", self.prefix)).map(Some)
    }

    /// Whether a key that may be left out is there.
    pub fn has(&mut self, key: &'static str) -> bool {
        self.known.push(key);
        (self.rest.iter()).any(|entry| entry.0.trim().eq_ignore_ascii_case(key))
    }

    pub fn required<T: Field>(&mut self, key: &'static str) -> Result<T> {
        self.optional(key)?.ok_or_else(|| {
            let found = self.rest.iter().map(|entry| entry.0.as_str());
            match text::nearest(key, found).filter(|found| {
                found.len() <= key.len() + 2 && strsim::damerau_levenshtein(found, key) <= 2
            }) {
                Some(found) => self.fault(
                    key,
                    &format!("is missing; is {} meant for it?", quoted(found)),
                ),
                None => self.fault(key, "is missing"),
            }
        })
    }

    /// A number that must be there, and within a range.
    pub fn within(&mut self, key: &'static str, range: RangeInclusive<f32>) -> Result<f32> {
        let value = self.required(key)?;
        if range.contains(&value) {
            return Ok(value);
        }
        let (least, most) = range.into_inner();
        Err(self.fault(key, &format!("is {value}, outside {least} to {most}")))
    }

    /// A list of exactly `N` numbers.
    pub fn array<const N: usize>(&mut self, key: &'static str) -> Result<[f32; N]> {
        let values: Vec<f32> = self.required(key)?;
        (values.try_into()).map_err(|_| self.fault(key, &format!("must be {N} numbers")))
    }

    /// The same, each within a range.
    pub fn array_within<const N: usize>(
        &mut self,
        key: &'static str,
        range: RangeInclusive<f32>,
    ) -> Result<[f32; N]> {
        let values = self.array(key)?;
        if values.iter().all(|value| range.contains(value)) {
            return Ok(values);
        }
        let (least, most) = range.into_inner();
        Err(self.fault(key, &format!("must be {N} numbers from {least} to {most}")))
    }

    /// Fails if a key was never asked for.
    pub fn finish(self) -> Result<()> {
        let place = match self.prefix.strip_suffix('.') {
            Some(table) => format!("`{table}` key"),
            None => "key".to_owned(),
        };
        match self.rest.first() {
            Some((key, _)) => Err(text::unknown(&place, key, self.known)),
            None => Ok(()),
        }
    }
}

fn convert<T: Field>(value: Value, name: &str) -> Result<T> {
    let found = match &value {
        Value::Array(_) => "a list".to_owned(),
        Value::Table(_) => "a table".to_owned(),
        other => quoted(&other.to_string()),
    };
    T::read(value, name)?
        .ok_or_else(|| Error::new(format!("`{name}` must be {}, not {found}", T::EXPECTED)))
}

impl Field for Value {
    const EXPECTED: &'static str = "a value";
    fn read(value: Value, _: &str) -> Result<Option<Self>> {
        Ok(Some(value))
    }
}

impl Field for String {
    const EXPECTED: &'static str = "text in quotes";
    fn read(value: Value, _: &str) -> Result<Option<Self>> {
        Ok(value.try_into().ok())
    }
}

impl Field for bool {
    const EXPECTED: &'static str = "true or false";
    fn read(value: Value, _: &str) -> Result<Option<Self>> {
        Ok(value
            .as_bool()
            .or_else(|| value.as_str()?.trim().to_lowercase().parse().ok()))
    }
}

impl Field for f64 {
    const EXPECTED: &'static str = "a finite number";
    fn read(value: Value, _: &str) -> Result<Option<Self>> {
        let number = match value {
            Value::Float(number) => Some(number),
            Value::Integer(number) => Some(number as f64),
            Value::String(text) => text.trim().parse().ok(),
            _ => None,
        };
        Ok(number.filter(|number| (*number as f32).is_finite()))
    }
}

impl Field for f32 {
    const EXPECTED: &'static str = f64::EXPECTED;
    fn read(value: Value, name: &str) -> Result<Option<Self>> {
        Ok(f64::read(value, name)?.map(|number| number as f32))
    }
}

impl Field for u32 {
    const EXPECTED: &'static str = "a whole number, zero or more";
    fn read(value: Value, name: &str) -> Result<Option<Self>> {
        let whole = |number: &f64| f64::from(*number as u32) == *number;
        Ok(f64::read(value, name)?
            .filter(whole)
            .map(|number| number as u32))
    }
}

impl<T: Field> Field for Vec<T> {
    const EXPECTED: &'static str = "a list";
    fn read(value: Value, name: &str) -> Result<Option<Self>> {
        let Value::Array(items) = value else {
            return Ok(None);
        };
        let read = |(index, item)| convert(item, &format!("{name}[{}]", index + 1));
        items
            .into_iter()
            .enumerate()
            .map(read)
            .collect::<Result<_>>()
            .map(Some)
    }
}

impl Field for Table {
    const EXPECTED: &'static str = "a table";
    fn read(value: Value, _: &str) -> Result<Option<Self>> {
        Ok(match value {
            Value::Table(table) => Some(table),
            _ => None,
        })
    }
}

impl Field for Fields {
    const EXPECTED: &'static str = Table::EXPECTED;
    fn read(value: Value, name: &str) -> Result<Option<Self>> {
        Table::read(value, name)?
            .map(|table| Self::new(table, format!("{name}.")))
            .transpose()
    }
}

/// The shortest decimal that reads back as the same `f32`.
pub(crate) fn number(value: f32) -> Value {
    Value::Float(value.to_string().parse().unwrap_or(value.into()))
}

pub(crate) fn numbers(values: &[f32]) -> Value {
    Value::Array(values.iter().copied().map(number).collect())
}

pub(crate) fn table(entries: impl IntoIterator<Item = (&'static str, Value)>) -> Value {
    let entries = entries
        .into_iter()
        .map(|(key, value)| (key.to_owned(), value));
    entries.collect::<Table>().into()
}
