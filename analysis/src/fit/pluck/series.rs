//! A stiff string's partials, which lie at n·f·√(1 + B·n²) (Lee 2013, section 4.6).

use std::f64::consts::PI;

use crate::fit::tones::{Tone, Tones};
use crate::signal::{dot, greatest, quantile};

const MOST_PARTIALS: usize = 48;
const MOST_INHARMONICITY: f64 = 0.01;
/// A partial may lie this share of the pitch, and of its own frequency, from where it should.
const SLACK: [f64; 2] = [0.02, 0.004];
/// The fundamental may be too weak to hear, and lie this many times under the keynote.
const MOST_DIVISOR: u8 = 4;
/// A lower pitch must explain this many times as much.
const WORTHWHILE: f64 = 1.2;
/// The partials that tell a string, and where it was plucked.
const TELLING: usize = 16;

pub(in crate::fit) struct Series {
    flexible_hz: f64,
    pub inharmonicity: f64,
    /// Each partial that was found, with its number.
    found: Vec<(f64, Tone)>,
}

impl Series {
    /// `hint_hz` settles the octave.
    pub fn among(tones: &Tones, hint_hz: Option<f64>) -> Option<Self> {
        let keynote_hz = tones.keynote_hz()?;
        let pitches = (1..=MOST_DIVISOR).map(|divisor| keynote_hz / f64::from(divisor));
        let is_hinted =
            |hz: &f64| hint_hz.is_some_and(|hint| (hz / hint).log2().abs() < 1.0 / 24.0);
        if let Some(hz) = pitches.clone().find(is_hinted) {
            return Some(Self::from(tones, hz));
        }
        let candidates = pitches
            .filter(|&hz| hz == keynote_hz || hz > 25.0)
            .map(|hz| Self::from(tones, hz));
        candidates.reduce(|best, lower| {
            let is_better =
                lower.strength() > WORTHWHILE * best.strength() && lower.density() >= 0.6;
            if is_better { lower } else { best }
        })
    }

    /// Climbs the series, and lets each partial that is found steer the search for the next.
    fn from(tones: &Tones, pitch_hz: f64) -> Self {
        let mut series = Self {
            flexible_hz: pitch_hz,
            inharmonicity: 0.0,
            found: Vec::new(),
        };
        for number in (1..=MOST_PARTIALS).map(|number| number as f64) {
            let hz = series.hz(number);
            let slack = (SLACK[0] * pitch_hz
                + SLACK[1] * hz * if number < 6.0 { 3.0 } else { 1.0 })
            .min(0.2 * pitch_hz);
            if let Some(tone) = tones.all.iter().find(|tone| (tone.hz - hz).abs() < slack) {
                series.found.push((number, *tone));
                series.regress();
            }
        }
        // The lowest partials give the pitch, though the body may pull one of them aside.
        let errors = series
            .found
            .iter()
            .take(5)
            .map(|(number, tone)| tone.hz / series.hz(*number));
        if !series.found.is_empty() {
            series.flexible_hz *= quantile(errors, 0.5);
        }
        series
    }

    /// The square of a partial's frequency over its number is a straight line in the number squared.
    fn regress(&mut self) {
        // A body's resonance may pull the first aside, which would look like stiffness.
        let is_first_spared = self.found.len() > 1 && self.found[0].0 == 1.0;
        let found = &self.found[usize::from(is_first_spared)..];
        let weights: Vec<f64> = found
            .iter()
            .map(|(number, tone)| number * tone.strength.sqrt())
            .collect();
        let mean = |term: &dyn Fn(f64, f64) -> f64| {
            let terms: Vec<f64> = found
                .iter()
                .map(|(n, tone)| term(n * n, (tone.hz / n).powi(2)))
                .collect();
            dot(&terms, &weights) / weights.iter().sum::<f64>()
        };
        let (x, y) = (mean(&|x, _| x), mean(&|_, y| y));
        let slope = if found.len() < 3 {
            0.0
        } else {
            mean(&|a, b| (a - x) * (b - y)) / mean(&|a, _| (a - x).powi(2))
        };
        self.inharmonicity = (slope / y).clamp(0.0, MOST_INHARMONICITY);
        self.flexible_hz = (y / (1.0 + self.inharmonicity * x)).sqrt();
    }

    pub fn hz(&self, number: f64) -> f64 {
        number * self.flexible_hz * (1.0 + self.inharmonicity * number * number).sqrt()
    }

    pub fn found_hz(&self) -> impl ExactSizeIterator<Item = f64> {
        self.found.iter().map(|found| found.1.hz)
    }

    fn strength(&self) -> f64 {
        self.found.iter().map(|found| found.1.strength).sum()
    }

    /// The share of the first eight partials that are there.
    fn density(&self) -> f64 {
        self.found.iter().filter(|found| found.0 <= 8.0).count() as f64 / 8.0
    }

    /// Whether it is a string's: nearly all of the tones, with few gaps.
    pub fn explains(&self, tones: &Tones) -> bool {
        let total: f64 = tones.all.iter().map(|tone| tone.strength).sum();
        let overtones = self
            .found
            .iter()
            .filter(|found| (2.0..=3.0).contains(&found.0));
        self.density() >= 0.5
            && self.strength() > 0.75 * total
            && overtones.map(|found| found.1.strength).sum::<f64>() > 0.03
    }

    /// The plucking point whose comb, beside a steady slope, best gives the partials' strengths.
    pub fn position(&self) -> f64 {
        let telling = &self.found[..self.found.len().min(TELLING)];
        let count = telling.len() as f64;
        let centred = |values: Vec<f64>| {
            let mean = values.iter().sum::<f64>() / count;
            values
                .into_iter()
                .map(|value| value - mean)
                .collect::<Vec<_>>()
        };
        let octaves = centred(telling.iter().map(|found| found.0.ln()).collect());
        let fitness = |&position: &f64| {
            let rest = |(number, tone): &(f64, Tone)| {
                (tone.strength / ((PI * number * position).sin().abs() + 0.03)).ln()
            };
            let rest = centred(telling.iter().map(rest).collect());
            // With few partials to go by, the usual place is the likelier.
            dot(&rest, &octaves).powi(2) / (dot(&octaves, &octaves) + 1e-9)
                - dot(&rest, &rest)
                - (position / 0.15).ln().powi(2)
        };
        let positions: Vec<f64> = (10..=96).map(|step| f64::from(step) / 200.0).collect();
        positions[greatest(positions.iter().map(fitness))]
    }
}
