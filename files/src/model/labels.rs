//! The text that both of van den Doel's formats share: labels, each followed by its numbers.

use crate::text::{self, quoted};
use crate::{Error, Result};

/// One label and what follows it.
struct Entry {
    label: &'static str,
    line: usize,
    numbers: Vec<f64>,
}

pub(super) struct Labels(Vec<Entry>);

/// The lines that say something, each with its number and without a spreadsheet's padding.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_padding = |c: char| c.is_whitespace() || ",;\"`\u{1a}".contains(c);
    let trimmed = text.lines().map(move |line| {
        line.split('#')
            .next()
            .unwrap_or_default()
            .trim_matches(is_padding)
    });
    (1..).zip(trimmed).filter(|(_, line)| !line.is_empty())
}

/// The word that a line starts with, in lower case.
pub(super) fn first_word(line: &str) -> String {
    let word = line.chars().take_while(|&c| c.is_alphabetic() || c == '_');
    word.collect::<String>().to_lowercase()
}

impl Labels {
    /// `known` pairs each spelling with the label that it stands for.
    pub fn parse<'a>(
        lines: impl Iterator<Item = (usize, &'a str)>,
        known: &[(&'static str, &'static str)],
    ) -> Result<Self> {
        let mut labels = Self(Vec::new());
        for (number, line) in lines {
            labels
                .add(number, line, known)
                .map_err(|error| error.at_line(number))?;
        }
        Ok(labels)
    }

    fn add(
        &mut self,
        line: usize,
        text: &str,
        known: &[(&'static str, &'static str)],
    ) -> Result<()> {
        let (word, mut rest) = (first_word(text), text);
        if !matches!(word.as_str(), "" | "nan" | "inf") {
            let Some(&(_, label)) = known.iter().find(|entry| entry.0 == word) else {
                return Err(text::unknown(
                    "label",
                    &word,
                    known.iter().map(|entry| entry.1),
                ));
            };
            if self.has(label) {
                return Err(Error::new(format!("`{label}` is given twice")));
            }
            self.0.push(Entry {
                label,
                line,
                numbers: Vec::new(),
            });
            let split = text
                .split_once(':')
                .or_else(|| text.split_once(char::is_whitespace));
            rest = split.map_or("", |split| split.1);
        }
        for word in rest.split(|c: char| c.is_whitespace() || c == ';' || c == '"') {
            let numbers = numbers(word.trim_matches(','))?;
            match self.0.last_mut() {
                Some(entry) => entry.numbers.extend(numbers),
                None => return Err(Error::new("a number comes before any label")),
            }
        }
        Ok(())
    }

    fn find(&self, label: &str) -> Option<&Entry> {
        self.0.iter().find(|entry| entry.label == label)
    }

    pub fn has(&self, label: &str) -> bool {
        self.find(label).is_some()
    }

    /// An error about a label; `complaint` completes the sentence.
    pub fn fault(&self, label: &str, complaint: &str) -> Error {
        let error = Error::new(format!("`{label}` {complaint}"));
        match self.find(label) {
            Some(entry) => error.at_line(entry.line),
            None => error,
        }
    }

    /// Exactly `count` numbers.
    pub fn list(&self, label: &str, count: usize) -> Result<&[f64]> {
        let entry = self
            .find(label)
            .ok_or_else(|| self.fault(label, "is missing"))?;
        match entry.numbers.len() {
            found if found == count => Ok(&entry.numbers),
            found => Err(self.fault(
                label,
                &format!("has {found} numbers, and should have {count}"),
            )),
        }
    }

    /// One number, or `default` where there is one and the label is absent.
    pub fn number(&self, label: &str, default: Option<f64>) -> Result<f64> {
        match default {
            Some(default) if !self.has(label) => Ok(default),
            _ => Ok(self.list(label, 1)?[0]),
        }
    }

    /// One number above zero.
    pub fn positive(&self, label: &str, default: Option<f64>) -> Result<f64> {
        match self.number(label, default)? {
            number if number > 0.0 => Ok(number),
            number => Err(self.fault(label, &format!("is {number}, and must be above zero"))),
        }
    }

    /// One whole number from one to `most`.
    pub fn count(&self, label: &str, default: Option<usize>, most: usize) -> Result<usize> {
        let number = self.number(label, default.map(|count| count as f64))?;
        if number.fract() != 0.0 || !(1.0..=most as f64).contains(&number) {
            return Err(self.fault(
                label,
                &format!("is {number}; it takes a whole number from 1 to {most}"),
            ));
        }
        Ok(number as usize)
    }
}

/// A lone comma in a word without a point is a decimal comma; any other separates numbers.
fn numbers(word: &str) -> Result<Vec<f64>> {
    let is_decimal = word.matches(',').count() == 1 && !word.contains('.');
    let plain = word
        .replace(',', if is_decimal { "." } else { " " })
        .replace('\u{2212}', "-");
    let number = |part: &str| {
        let number = part.parse::<f64>().ok().filter(|number| number.is_finite());
        number.ok_or_else(|| Error::new(format!("{} is not a number", quoted(word))))
    };
    plain.split_whitespace().map(number).collect()
}
