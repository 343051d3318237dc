//! What each grain sounds like, and which others are like it (Lee 2013, sections 3.3 and 3.4).

use antinode_dsp::texture::Grain;

use crate::fit::finish::rounded;
use crate::fit::timbre::Timbre;
use crate::{Progress, Result};

/// Similar grains are sought this far to either side, and this many are kept.
const SEARCHED: usize = 16;
const KEPT: usize = 4;
/// What a factor of e in length or in energy counts beside the spectrum's distance. Fillers as
/// long as the grains beside them keep the rate of events.
const LENGTH_WEIGHT: f64 = 4.0;
const ENERGY_WEIGHT: f64 = 0.3;

pub(super) fn describe(
    grains: &mut [Grain],
    signal: &[f64],
    rate_hz: f64,
    progress: Progress,
) -> Result<()> {
    let mut timbres = Vec::new();
    for (index, grain) in grains.iter().enumerate() {
        progress.check(index as f32 / grains.len() as f32)?;
        timbres.push(Timbre::of(&signal[grain.start..][..grain.length], rate_hz));
    }
    for feature in 0..4 {
        let values = timbres.iter().map(|timbre| timbre.features[feature]);
        let least = values.clone().fold(f64::MAX, f64::min);
        let span = values.clone().fold(f64::MIN, f64::max) - least;
        for (grain, value) in grains.iter_mut().zip(values) {
            grain.features[feature] = rounded((value - least) / span.max(1e-9), 3);
        }
    }
    for at in 0..grains.len() {
        let distance = |other: usize| {
            let longer = (grains[at].length as f64 / grains[other].length as f64).ln();
            let louder = timbres[at].features[0] - timbres[other].features[0];
            let rest = (LENGTH_WEIGHT * longer).hypot(ENERGY_WEIGHT * louder);
            timbres[at].distance(&timbres[other]).hypot(rest)
        };
        let near = at.saturating_sub(SEARCHED)..(at + SEARCHED + 1).min(grains.len());
        let mut similar: Vec<usize> = near.filter(|&other| other != at).collect();
        similar.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        similar.truncate(KEPT.min(grains.len().div_ceil(4)));
        grains[at].similar = similar;
    }
    Ok(())
}
