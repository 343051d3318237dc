//! Halves the sample rate with two allpass chains: an elliptic half-band filter with a few
//! samples of delay (Valenzuela and Constantinides 1983).

use std::f64::consts::PI;

use super::lanes::NEGLIGIBLE;

const SECTIONS: usize = 8;
/// The width of the transition band as a share of the higher rate: 20 to 24.1 kHz at 88.2 kHz.
const TRANSITION: f64 = 0.046;

#[derive(Clone)]
pub(crate) struct Decimator {
    coefficients: [f32; SECTIONS],
    states: [f32; SECTIONS],
}

impl Decimator {
    pub fn new() -> Self {
        Self {
            coefficients: std::array::from_fn(coefficient),
            states: [0.0; SECTIONS],
        }
    }

    #[inline(always)]
    pub fn step(&mut self, earlier: f32, later: f32) -> f32 {
        let mut paths = [later, earlier];
        for (section, state) in self.states.iter_mut().enumerate() {
            let (input, coefficient) = (paths[section % 2], self.coefficients[section]);
            let output = coefficient * input + *state;
            *state = input - coefficient * output;
            paths[section % 2] = output;
        }
        0.5 * (paths[0] + paths[1])
    }

    /// Zeroes decayed state, and says whether any is left.
    pub fn rings(&mut self) -> bool {
        for state in &mut self.states {
            if state.abs() < NEGLIGIBLE {
                *state = 0.0;
            }
        }
        self.states != [0.0; SECTIONS]
    }

    pub fn clear(&mut self) {
        self.states = [0.0; SECTIONS];
    }
}

/// One pole of the elliptic prototype, from the theta series of its nome.
fn coefficient(section: usize) -> f32 {
    let selectivity = (PI * (0.25 - TRANSITION / 2.0)).tan().powi(2);
    let root = (1.0 - selectivity * selectivity).powf(0.25);
    let e = 0.5 * (1.0 - root) / (1.0 + root);
    let nome = e + 2.0 * e.powi(5) + 15.0 * e.powi(9) + 150.0 * e.powi(13);
    let angle = PI * (section + 1) as f64 / (2 * SECTIONS + 1) as f64;
    let (mut sines, mut cosines) = (0.0, -0.5);
    for m in 0..6 {
        let sign = f64::from(1 - 2 * (m % 2));
        sines += sign * nome.powi(m * (m + 1)) * (f64::from(2 * m + 1) * angle).sin();
        cosines += sign * nome.powi(m * m) * (f64::from(2 * m) * angle).cos();
    }
    let w2 = (nome.powf(0.25) * sines / cosines).powi(2);
    let x = ((1.0 - w2 * selectivity) * (1.0 - w2 / selectivity)).sqrt() / (1.0 + w2);
    ((1.0 - x) / (1.0 + x)) as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gain_db(hz: f64) -> f64 {
        let mut decimator = Decimator::new();
        let sine = |n: u32| (std::f64::consts::TAU * hz * f64::from(n) / 88_200.0).sin() as f32;
        let output = (0..8820).map(|n| f64::from(decimator.step(sine(2 * n), sine(2 * n + 1))));
        let power = output.skip(4410).map(|x| x * x).sum::<f64>() / 4410.0;
        10.0 * (2.0 * power).log10()
    }

    #[test]
    fn it_keeps_the_audible_band_and_stops_what_would_fold_into_it() {
        for hz in [100.0, 10_000.0, 19_900.0] {
            assert!(gain_db(hz).abs() < 0.01, "{hz}");
        }
        for hz in [24_200.0, 30_000.0, 43_000.0] {
            assert!(gain_db(hz) < -95.0, "{hz}: {}", gain_db(hz));
        }
    }
}
