//! Places from latitudes and longitudes.

use antinode_files::Site;

/// A sound with no place goes among the placed ones, weighted by this power of their likeness.
const PULL: i32 = 4;

/// East and north in degrees of latitude, or none if too few of the sounds have a place.
pub(super) fn places(
    sites: &[Site],
    distances: &[Vec<f64>],
    remarks: &mut Vec<String>,
) -> Option<Vec<[f64; 2]>> {
    let degrees = |(index, site): (usize, &Site)| Some((index, site.degrees?));
    let known: Vec<(usize, [f64; 2])> = sites.iter().enumerate().filter_map(degrees).collect();
    if known.len() < sites.len().min(2) {
        if !known.is_empty() {
            remarks.push("only one sound has a place, so all are laid out by likeness".to_owned());
        }
        return None;
    }
    let latitude = known.iter().map(|(_, degrees)| degrees[0]).sum::<f64>() / known.len() as f64;
    let west = west_edge(known.iter().map(|(_, degrees)| degrees[1]).collect());
    let project = |[north, east]: [f64; 2]| {
        [
            (east - west).rem_euclid(360.0) * latitude.to_radians().cos(),
            north,
        ]
    };
    let place = |(site, distances): (&Site, &Vec<f64>)| {
        site.degrees.map(project).unwrap_or_else(|| {
            remarks.push(format!(
                "{} has no place, so it is put near sounds like it",
                site.name
            ));
            let pull = |index: usize| (distances[index] + 1e-3).powi(-PULL);
            let total: f64 = known.iter().map(|&(index, _)| pull(index)).sum();
            let mean = |axis: usize| {
                known
                    .iter()
                    .map(move |&(index, at)| project(at)[axis] * pull(index) / total)
            };
            [0, 1].map(|axis| mean(axis).sum())
        })
    };
    Some(sites.iter().zip(distances).map(place).collect())
}

/// The longitude just past the widest gap, so that a map may straddle the 180th meridian.
fn west_edge(mut longitudes: Vec<f64>) -> f64 {
    longitudes.sort_by(f64::total_cmp);
    let (mut edge, mut widest) = (
        longitudes[0],
        longitudes[0] + 360.0 - longitudes[longitudes.len() - 1],
    );
    for pair in longitudes.windows(2) {
        if pair[1] - pair[0] > widest {
            (edge, widest) = (pair[1], pair[1] - pair[0]);
        }
    }
    edge
}
