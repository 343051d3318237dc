//! What a control needs to know of the thing that it sets.

use antinode_dsp::Param;

/// Lends its knowledge of how people write numbers.
const UNITLESS: Param = Param::named("pan");

pub trait Scale {
    fn name(&self) -> &str;
    fn help(&self) -> &str;
    /// The least value, the one that a reset gives, and the greatest.
    fn range(&self) -> [f32; 3];
    fn travel_of(&self, value: f32) -> f32;
    fn value_at(&self, travel: f32) -> f32;
    fn format(&self, value: f32) -> String;
    fn parse(&self, text: &str) -> Option<f32>;

    /// Only a parameter can be modulated or learn a controller.
    fn param(&self) -> Option<Param> {
        None
    }
}

impl Scale for Param {
    fn name(&self) -> &str {
        Param::name(*self)
    }

    fn help(&self) -> &str {
        Param::help(*self)
    }

    fn range(&self) -> [f32; 3] {
        [self.minimum(), self.default(), self.maximum()]
    }

    fn travel_of(&self, value: f32) -> f32 {
        Param::travel_of(*self, value)
    }

    fn value_at(&self, travel: f32) -> f32 {
        Param::value_at(*self, travel)
    }

    fn format(&self, value: f32) -> String {
        Param::format(*self, value)
    }

    fn parse(&self, text: &str) -> Option<f32> {
        Param::parse(*self, text)
    }

    fn param(&self) -> Option<Param> {
        Some(*self)
    }
}

/// A quantity that is saved with the sound but is no parameter, such as a mode's frequency.
#[derive(Clone, Copy)]
pub struct Measure<'a> {
    pub name: &'a str,
    pub help: &'a str,
    pub unit: &'a str,
    pub range: [f32; 3],
    pub logarithmic: bool,
    /// How many figures of a large value are shown.
    pub figures: usize,
}

impl Scale for Measure<'_> {
    fn name(&self) -> &str {
        self.name
    }

    fn help(&self) -> &str {
        self.help
    }

    fn range(&self) -> [f32; 3] {
        self.range
    }

    fn travel_of(&self, value: f32) -> f32 {
        let [least, _, most] = self.range;
        let value = value.clamp(least, most);
        match self.logarithmic {
            true => (value / least).log(most / least),
            false => (value - least) / (most - least),
        }
    }

    fn value_at(&self, travel: f32) -> f32 {
        let ([least, _, most], travel) = (self.range, travel.clamp(0.0, 1.0));
        match self.logarithmic {
            true => least * (most / least).powf(travel),
            false => least + (most - least) * travel,
        }
    }

    fn format(&self, value: f32) -> String {
        let whole_figures = value.abs().max(1.0).log10() as usize + 1;
        format!(
            "{value:.*} {}",
            self.figures.saturating_sub(whole_figures),
            self.unit
        )
    }

    fn parse(&self, text: &str) -> Option<f32> {
        let text = text.trim().to_lowercase().replace('\u{2212}', "-");
        let number = text
            .strip_suffix(&self.unit.to_lowercase())
            .unwrap_or(&text);
        let (number, factor) = match (number.strip_suffix('k'), number.strip_suffix('m')) {
            (Some(number), _) => (number, 1e3),
            (_, Some(number)) => (number, 1e-3),
            _ => (number, 1.0),
        };
        let value = UNITLESS.parse(number).filter(|_| !number.contains('%'))?;
        Some((value * factor).clamp(self.range[0], self.range[2]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_measure_reads_what_it_shows_and_what_people_type() {
        let frequency = Measure {
            name: "",
            help: "",
            unit: "Hz",
            range: [20.0, 440.0, 20_000.0],
            logarithmic: true,
            figures: 5,
        };
        assert_eq!(frequency.format(261.626), "261.63 Hz");
        for (text, hz) in [
            ("261.63 Hz", 261.63),
            ("1,5 kHz", 1500.0),
            ("2k", 2000.0),
            ("1", 20.0),
        ] {
            assert_eq!(frequency.parse(text), Some(hz));
        }
        for text in ["", "nan", "3 dB", "5%"] {
            assert_eq!(frequency.parse(text), None);
        }
    }
}
