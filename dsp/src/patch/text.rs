//! Values as people read and type them.

use super::Param;
use super::spec::Scale;

/// A typed unit, the parameter's own unit, and how many of those it is.
const CONVERSIONS: [(&str, &str, f32); 5] = [
    ("%", "", 0.01),
    ("ms", "s", 0.001),
    ("s", "ms", 1000.0),
    ("khz", "Hz", 1000.0),
    ("k", "Hz", 1000.0),
];

impl Param {
    /// The value with its unit, or the name of the choice.
    pub fn format(self, value: f32) -> String {
        let value = self.nearest(value);
        if let Some(name) = self.choices().get(value as usize) {
            return (*name).to_owned();
        }
        let number = self.rounded(value);
        let marks = self.spec().marks;
        let mark = self.travel_of(number.parse().unwrap_or(value)) * (marks.len() as f32 - 1.0);
        match marks.get(mark.round() as usize).unwrap_or(&self.unit()) {
            &"" => number,
            suffix => format!("{number} {suffix}"),
        }
    }

    /// Three or four figures, which a second rounding leaves alone.
    fn rounded(self, value: f32) -> String {
        let (finest_step, largest) = match self.spec().scale {
            Scale::Logarithmic => (self.minimum() / 10.0, 99.95),
            Scale::Squared => (self.maximum() / 1000.0, 99.95),
            _ => ((self.maximum() - self.minimum()) / 99.0, 999.5),
        };
        let most = (-finest_step.log10()).ceil().clamp(1.0, 5.0) as i32;
        let most = if self.is_stepped() { 0 } else { most };
        let suffice = |&decimals: &i32| value.abs() >= largest / 10f32.powi(decimals);
        let decimals = (0..most).find(suffice).unwrap_or(most);
        let scale = 10f64.powi(decimals);
        // Adding zero turns a negative zero into a plain one.
        let value = (f64::from(value) * scale).round() / scale + 0.0;
        format!("{value:.*}", decimals as usize)
    }

    /// Reads a typed value: a choice's name, or a number with or without a unit, in any letter
    /// case. The result is finite but may lie outside the range.
    pub fn parse(self, text: &str) -> Option<f32> {
        let text = text.trim().to_lowercase().replace('\u{2212}', "-");
        let place = |names: &[&str]| {
            names
                .iter()
                .position(|name| name.eq_ignore_ascii_case(&text))
        };
        if !self.choices().is_empty() {
            return place(self.choices()).map(|index| index as f32);
        }
        let marks = self.spec().marks;
        if let Some(index) = place(marks) {
            return Some(self.value_at(index as f32 / (marks.len() - 1) as f32));
        }
        let digits_end = text.rfind(|c: char| c.is_ascii_digit() || c == '.')? + 1;
        let (number, unit) = (&text[..digits_end], text[digits_end..].trim());
        let factor =
            if unit.is_empty() || unit.eq_ignore_ascii_case(self.unit()) || marks.contains(&unit) {
                1.0
            } else {
                let fits = |row: &&(&str, &str, f32)| row.0 == unit && row.1 == self.unit();
                CONVERSIONS.iter().find(fits)?.2
            };
        Some(decimal(number)? * factor).filter(|value| value.is_finite())
    }
}

/// Accepts a decimal comma, except where it could as well separate thousands.
fn decimal(number: &str) -> Option<f32> {
    match number.split_once(',') {
        None => number.parse().ok(),
        Some((whole, rest)) if rest.len() == 3 && !matches!(whole, "" | "0" | "-0") => None,
        Some((whole, rest)) => format!("{whole}.{rest}").parse().ok(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shown_text_reads_back_as_the_same_text() {
        for param in Param::all() {
            for step in 0..=1000 {
                let text = param.format(param.value_at(step as f32 / 1000.0));
                let value = param.parse(&text).unwrap();
                assert_eq!(param.format(value), text, "{param:?}");
            }
        }
    }

    #[test]
    fn values_read_as_people_type_them() {
        let (material, rate) = (Param::named("material"), Param::named("vibrato.rate"));
        assert_eq!(material.parse(" Steel "), Some(1.0));
        assert_eq!(material.parse("50%"), Some(0.5));
        assert_eq!(material.parse("0,25"), Some(0.25));
        assert_eq!(rate.parse("5.5hz"), Some(5.5));
        assert_eq!(rate.parse("2 kHz"), Some(2000.0));
        for text in ["", "nan", "inf", "1e99", "5 dB", "1,000", "fast", "é"] {
            assert_eq!(rate.parse(text), None, "{text}");
        }
    }
}
