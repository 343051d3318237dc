//! Latitudes and longitudes as people and spreadsheets write them.

use unicode_normalization::UnicodeNormalization;

use crate::text::quoted;
use crate::{Error, Result};

pub(super) struct Axis {
    pub name: &'static str,
    /// The letters of the positive and the negative half.
    letters: [char; 2],
    most: f64,
}

pub(super) const AXES: [Axis; 2] = [
    Axis {
        name: "latitude",
        letters: ['N', 'S'],
        most: 90.0,
    },
    Axis {
        name: "longitude",
        letters: ['E', 'W'],
        most: 180.0,
    },
];

impl Axis {
    /// Reads `-33.85`, `−33,85`, `33.85° S` or `33°51'00"S`. An empty cell is none.
    pub fn read(&self, cell: &str) -> Result<Option<f64>> {
        if ["", "-", "na", "n/a", "#n/a", "null"].contains(&&*cell.to_lowercase()) {
            return Ok(None);
        }
        let (name, most) = (self.name, self.most);
        let fault = |cause: &str| Error::new(format!("the {name} {} {cause}", quoted(cell)));
        match self.parse(cell) {
            Some(degrees) if degrees.abs() <= most => Ok(Some(degrees)),
            Some(_) => Err(fault(&format!("is outside -{most} to {most}"))),
            None => Err(fault("is not a number of degrees, such as -33.85")),
        }
    }

    fn parse(&self, cell: &str) -> Option<f64> {
        let text: String = cell.replace('º', "°").nfkc().collect();
        let text = text
            .to_uppercase()
            .replace(['−', '–'], "-")
            .replace(',', ".");
        // A spreadsheet marks a number that is kept as text, and an accountant's negative.
        let text = text.trim_start_matches(['\'', '=']).trim_matches('"');
        let bracketed = text
            .strip_prefix('(')
            .and_then(|text| text.strip_suffix(')'));
        let (mut text, mut is_negative) = (bracketed.unwrap_or(text), bracketed.is_some());
        let mut is_signed = is_negative;
        for (letter, negative) in self
            .letters
            .into_iter()
            .chain(['+', '-'])
            .zip([false, true].into_iter().cycle())
        {
            if let Some(rest) = text.strip_prefix(letter).or(text.strip_suffix(letter)) {
                if std::mem::replace(&mut is_signed, true) {
                    return None;
                }
                (text, is_negative) = (rest.trim(), negative);
            }
        }
        let is_mark = |c: char| c.is_whitespace() || "°'′’\"”:".contains(c);
        let parts: Vec<&str> = text
            .split(is_mark)
            .filter(|part| !part.is_empty())
            .collect();
        let mut degrees = 0.0;
        for (index, part) in parts.iter().enumerate() {
            let value: f64 = part
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite() && *value >= 0.0)?;
            let is_last = index + 1 == parts.len();
            if index > 2 || index > 0 && value >= 60.0 || !is_last && value.fract() != 0.0 {
                return None;
            }
            degrees += value / 60f64.powi(index as i32);
        }
        (!parts.is_empty()).then_some(if is_negative { -degrees } else { degrees })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_spelling_reads_alike() {
        for cell in [
            "-33.85",
            "−33,85",
            "33.85° S",
            "s 33.85",
            "33°51'00\"S",
            "-33 51",
            "(33.85)",
            "-3.385E+01",
        ] {
            assert!(
                (AXES[0].read(cell).unwrap().unwrap() + 33.85).abs() < 1e-9,
                "{cell}"
            );
        }
        assert_eq!(AXES[1].read("151.25 E"), Ok(Some(151.25)));
        for cell in [
            "91", "33.85 E", "-33 S", "33 61", "1.5 2", "nan", "inf", "°", "1.234.5", "--3",
        ] {
            assert!(AXES[0].read(cell).is_err(), "{cell}");
        }
    }
}
