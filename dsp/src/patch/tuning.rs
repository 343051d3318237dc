//! Scales and key maps, with the meaning that Scala's files give them.

/// The pitches of one period.
#[derive(Clone, Debug, PartialEq)]
pub struct Scale {
    /// What it is called.
    pub description: String,
    /// Cents above degree zero, from degree one on. The last is the period.
    pub cents: Vec<f64>,
}

impl Default for Scale {
    fn default() -> Self {
        Self {
            description: "Equal temperament".to_owned(),
            cents: (1..=12).map(|degree| f64::from(degree) * 100.0).collect(),
        }
    }
}

impl Scale {
    fn cents_at(&self, degree: i64) -> Option<f64> {
        let (period, size) = (self.cents.last()?, self.cents.len() as i64);
        let within = (degree.rem_euclid(size) as usize).checked_sub(1);
        Some(
            period * degree.div_euclid(size) as f64 + within.map_or(0.0, |index| self.cents[index]),
        )
    }
}

/// Which key plays which degree, and at what pitch.
#[derive(Clone, Debug, PartialEq)]
pub struct Keymap {
    /// The keys that are retuned. The others keep their usual pitch.
    pub keys: std::ops::RangeInclusive<i32>,
    /// The key of the pattern's first entry.
    pub middle_key: i32,
    /// The key whose frequency is given.
    pub reference_key: i32,
    /// That frequency.
    pub reference_hz: f64,
    /// The degree by which the pattern repeats; zero for the scale's period.
    pub octave_degree: i32,
    /// The degree of each key in one repeat, or None for a silent key. Empty maps key for degree.
    pub pattern: Vec<Option<i32>>,
}

impl Default for Keymap {
    /// Degree zero is key 60, at its usual pitch.
    fn default() -> Self {
        Self {
            keys: 0..=127,
            middle_key: 60,
            reference_key: 60,
            reference_hz: 440.0 * (-0.75f64).exp2(),
            octave_degree: 0,
            pattern: Vec::new(),
        }
    }
}

impl Keymap {
    fn cents_at(&self, key: i32, scale: &Scale) -> Option<f64> {
        let (offset, size) = (
            i64::from(key) - i64::from(self.middle_key),
            self.pattern.len() as i64,
        );
        if size == 0 {
            return scale.cents_at(offset);
        }
        let degree = self.pattern[offset.rem_euclid(size) as usize]?;
        let repeat = match self.octave_degree {
            0 => *scale.cents.last()?,
            degree => scale.cents_at(degree.into())?,
        };
        Some(scale.cents_at(degree.into())? + repeat * offset.div_euclid(size) as f64)
    }
}

/// A scale on a key map. The default is equal temperament.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tuning {
    /// None for equal temperament.
    pub scale: Option<Scale>,
    /// None for degree zero on key 60, at its usual pitch.
    pub keymap: Option<Keymap>,
}

impl Tuning {
    /// Each key's pitch as a MIDI number; None for a silent key. Does not allocate.
    pub(crate) fn pitches(&self) -> [Option<f32>; 128] {
        static EQUAL: std::sync::LazyLock<Scale> = std::sync::LazyLock::new(Scale::default);
        let (scale, plain) = (self.scale.as_ref().unwrap_or(&EQUAL), Keymap::default());
        let keymap = self.keymap.as_ref().unwrap_or(&plain);
        let reference = 69.0 + 12.0 * (keymap.reference_hz / 440.0).log2();
        let reference_cents = keymap.cents_at(keymap.reference_key, scale);
        std::array::from_fn(|key| {
            if !keymap.keys.contains(&(key as i32)) {
                return Some(key as f32);
            }
            let cents = keymap.cents_at(key as i32, scale)? - reference_cents?;
            // Far beyond hearing, but still an ordinary number for the models' key scaling.
            Some((reference + cents / 100.0).clamp(-24.0, 150.0) as f32)
                .filter(|pitch| pitch.is_finite())
        })
    }
}
