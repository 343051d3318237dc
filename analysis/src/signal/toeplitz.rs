//! Symmetric Toeplitz systems, by Levinson's recursion.

use super::dot;

/// Solves for the matrix whose first row is `row`, which must be positive definite.
pub(crate) fn solve(row: &[f64], right: &[f64]) -> Vec<f64> {
    let size = right.len();
    let reversed: Vec<f64> = row[..size].iter().rev().copied().collect();
    let (mut solution, mut predictor) = (vec![0.0; size], Predictor::new(row[0]));
    for order in 0..size {
        let lags = &reversed[size - 1 - order..];
        if order > 0 {
            predictor.extend(lags);
        }
        let step = (right[order] - dot(&solution[..order], lags)) / predictor.error;
        for (term, weight) in solution.iter_mut().zip(predictor.weights.iter().rev()) {
            *term += step * weight;
        }
    }
    solution
}

/// The whitening filter, which starts with one, of a signal with this autocorrelation.
pub(crate) fn whitener(autocorrelation: &[f64]) -> Vec<f64> {
    let reversed: Vec<f64> = autocorrelation.iter().rev().copied().collect();
    let mut predictor = Predictor::new(autocorrelation[0]);
    for start in (0..reversed.len() - 1).rev() {
        predictor.extend(&reversed[start..]);
    }
    predictor.weights
}

struct Predictor {
    weights: Vec<f64>,
    error: f64,
}

impl Predictor {
    fn new(energy: f64) -> Self {
        Self {
            weights: vec![1.0],
            error: energy.max(f64::MIN_POSITIVE),
        }
    }

    /// Goes up by one order. `lags` runs from that order down.
    fn extend(&mut self, lags: &[f64]) {
        // Rounding must not take a nearly singular system past singular.
        const MOST_REFLECTION: f64 = 1.0 - 1e-12;
        let reflection = -dot(&self.weights, lags) / self.error;
        let reflection = reflection.clamp(-MOST_REFLECTION, MOST_REFLECTION);
        self.weights.push(0.0);
        let (count, half) = (self.weights.len(), self.weights.len() / 2);
        if count % 2 == 1 {
            self.weights[half] *= 1.0 + reflection;
        }
        let (low, high) = self.weights.split_at_mut(count - half);
        for (low, high) in low.iter_mut().zip(high.iter_mut().rev()) {
            (*low, *high) = (*low + reflection * *high, *high + reflection * *low);
        }
        self.error *= 1.0 - reflection * reflection;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_solution_multiplies_back() {
        let row: Vec<f64> = (0..37)
            .map(|lag| 0.9f64.powi(lag) * f64::from(lag).cos())
            .collect();
        let right: Vec<f64> = (0..37).map(|n| f64::from(n * n).sin()).collect();
        let solution = solve(&row, &right);
        for (n, wanted) in right.iter().enumerate() {
            let found: f64 = (0..37).map(|m| row[n.abs_diff(m)] * solution[m]).sum();
            assert!((found - wanted).abs() < 1e-10);
        }
        let weights = whitener(&[1.0, 0.5, 0.25]);
        assert!((weights[1] + 0.5).abs() < 1e-12 && weights[2].abs() < 1e-12);
    }
}
