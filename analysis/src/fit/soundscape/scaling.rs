//! Multidimensional scaling: places on a plane whose distances are close to given ones.

use crate::signal::greatest;

const ROUNDS: usize = 300;

/// Starts from the two longest axes, and then lowers the stress by Guttman's transform.
pub(super) fn embed(distances: &[Vec<f64>]) -> Vec<[f64; 2]> {
    let count = distances.len();
    let east = axis(count, |a, b| distances[a][b].powi(2));
    let north = axis(count, |a, b| {
        (distances[a][b].powi(2) - (east[a] - east[b]).powi(2)).max(0.0)
    });
    // Sounds that start at one place could never push each other apart.
    let apart = |at: usize| {
        [
            east[at] + 1e-6 * (at as f64).sin(),
            north[at] + 1e-6 * (at as f64).cos(),
        ]
    };
    let mut places: Vec<[f64; 2]> = (0..count).map(apart).collect();
    for _ in 0..ROUNDS {
        let moved = |(own, distances): (&[f64; 2], &Vec<f64>)| {
            let mut sum = [0.0; 2];
            for (other, wanted) in places.iter().zip(distances) {
                let away = [own[0] - other[0], own[1] - other[1]];
                let scale = wanted / (away[0].hypot(away[1]).max(1e-12) * count as f64);
                sum = [sum[0] + scale * away[0], sum[1] + scale * away[1]];
            }
            sum
        };
        places = places.iter().zip(distances).map(moved).collect();
    }
    places
}

/// Each point's place along the line through two that are far apart, from squared distances.
fn axis(count: usize, squared: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let farthest = |from: usize| greatest((0..count).map(|to| squared(from, to)));
    let (start, end) = (farthest(farthest(0)), farthest(0));
    let length = squared(start, end).sqrt().max(1e-12);
    (0..count)
        .map(|at| (squared(start, at) - squared(end, at)) / (2.0 * length))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_of_a_plane_get_their_distances_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let table = |places: &[[f64; 2]]| -> Vec<Vec<f64>> {
            let row = |a: &[f64; 2]| {
                places
                    .iter()
                    .map(|b| (a[0] - b[0]).hypot(a[1] - b[1]))
                    .collect()
            };
            places.iter().map(row).collect()
        };
        for count in [1, 2, 3, 20] {
            let places: Vec<[f64; 2]> = (0..count).map(|_| [random.f64(), random.f64()]).collect();
            let wanted = table(&places);
            let found = table(&embed(&wanted));
            assert!(
                found
                    .iter()
                    .flatten()
                    .zip(wanted.iter().flatten())
                    .all(|(a, b)| (a - b).abs() < 1e-4)
            );
        }
    }
}
