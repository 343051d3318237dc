//! Which sounds can follow each other: the edges of the places' Delaunay triangulation.

use std::collections::BTreeSet;

use delaunator::{Point, triangulate};

/// Sounds at one place are moved apart by about this much, so that each has edges of its own.
const NUDGE: f64 = 1e-5;
/// Successive turns of this angle never line up.
const GOLDEN_RADIANS: f64 = 2.399_963;

pub(super) fn paths(places: &[[f32; 2]]) -> Vec<[usize; 2]> {
    let point = |(index, place): (usize, &[f32; 2])| {
        let twins = places[..index]
            .iter()
            .filter(|&other| other == place)
            .count() as f64;
        let (sin, cos) = (twins * GOLDEN_RADIANS).sin_cos();
        Point {
            x: f64::from(place[0]) + NUDGE * twins.sqrt() * cos,
            y: f64::from(place[1]) + NUDGE * twins.sqrt() * sin,
        }
    };
    let points: Vec<Point> = places.iter().enumerate().map(point).collect();
    let triangles = triangulate(&points).triangles;
    let sides = |corners: &[usize; 3]| [0, 1, 2].map(|at| [corners[at], corners[(at + 1) % 3]]);
    let sides = triangles.as_chunks().0.iter().flat_map(sides);
    // The shortest tree is part of every triangulation, and is all that places in a line have.
    let all = sides.chain(shortest_tree(&points));
    let paths: BTreeSet<[usize; 2]> = all.map(|[a, b]| [a.min(b), a.max(b)]).collect();
    paths.into_iter().collect()
}

/// Prim's algorithm.
fn shortest_tree(points: &[Point]) -> Vec<[usize; 2]> {
    let length =
        |&[a, b]: &[usize; 2]| (points[a].x - points[b].x).hypot(points[a].y - points[b].y);
    let (mut tree, mut offers): (Vec<_>, Vec<_>) =
        (Vec::new(), (1..points.len()).map(|to| [0, to]).collect());
    while let Some(best) =
        (0..offers.len()).min_by(|&a, &b| length(&offers[a]).total_cmp(&length(&offers[b])))
    {
        let edge = offers.swap_remove(best);
        tree.push(edge);
        for offer in &mut offers {
            if length(&[edge[1], offer[1]]) < length(offer) {
                offer[0] = edge[1];
            }
        }
    }
    tree
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flat_rhombus_is_split_along_its_short_diagonal() {
        let paths = paths(&[[0.0, 0.5], [0.5, 0.6], [1.0, 0.5], [0.5, 0.4]]);
        assert_eq!(paths, [[0, 1], [0, 3], [1, 2], [1, 3], [2, 3]]);
    }

    #[test]
    fn few_equal_and_collinear_places_are_all_joined() {
        assert!(paths(&[[0.5; 2]]).is_empty());
        assert_eq!(paths(&[[0.5; 2]; 2]), [[0, 1]]);
        assert_eq!(paths(&[[0.25; 2], [0.75; 2], [0.5; 2]]), [[0, 2], [1, 2]]);
        let crowd = paths(&[[0.5; 2]; 9]);
        assert!((0..9).all(|sound| crowd.iter().filter(|path| path.contains(&sound)).count() >= 2));
    }
}
