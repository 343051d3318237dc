//! Tells what kind of sound a recording holds.

use antinode_files::Recording;

use super::Kind;
use super::hit::Hit;
use super::pluck::Series;
use super::tones::Tones;
use super::voice::{self, Take};
use crate::signal::{energy, greatest, quantile, samples_in};

const STEP_S: f64 = 0.05;
/// A struck sound is loudest within this many steps.
const ATTACK_STEPS: usize = 6;
/// The most that its last third keeps of that power: for any sound, and for one of a few tones.
const DIES: f64 = 0.1;
const RINGS: f64 = 0.6;
const TONAL_SHARE: f64 = 0.7;
/// A held note is periodic for this share of its length.
const PERIODIC_SHARE: f64 = 0.6;
/// No object has a vibrato this deep.
const WAVERING_CENTS: f64 = 10.0;
/// More blows than this, which do not ring, are a texture.
const MOST_KNOCKS: usize = 4;

pub(super) fn kind(recordings: &[Recording]) -> Kind {
    let hit = Hit::best(&recordings[0]);
    let (tones, kept) = (Tones::of(&hit.signal), kept_power(&hit.signal));
    let is_tonal = tones.share > TONAL_SHARE;
    let is_harmonic =
        is_tonal && Series::among(&tones, None).is_some_and(|series| series.explains(&tones));
    let take =
        Take::of(&voice::loudest_part(&recordings[0])).filter(|take| take.share > PERIODIC_SHARE);
    let wavers = take
        .as_ref()
        .is_some_and(|take| take.vibrato().1 > WAVERING_CENTS);
    let is_struck = kept < DIES || is_tonal && !is_harmonic && !wavers && kept < RINGS;
    if is_struck && is_harmonic && recordings.len() == 1 {
        Kind::Pluck
    } else if is_struck && (is_tonal || hit.count <= MOST_KNOCKS) {
        Kind::Object
    } else if recordings.len() == 1 && take.is_some() {
        Kind::Voice
    } else {
        // Grains keep more of any texture than a roll does, so a roll has to be asked for.
        Kind::Grains
    }
}

/// The power of its last third beside that of its attack; one if it has no attack. A held note's
/// release is left out, by taking no more than the first two seconds.
fn kept_power(signal: &[f64]) -> f64 {
    let powers: Vec<f64> = signal
        .chunks(samples_in(STEP_S))
        .take((2.0 / STEP_S) as usize)
        .map(energy)
        .collect();
    let loudest = greatest(powers.iter().copied());
    if loudest >= ATTACK_STEPS {
        return 1.0;
    }
    quantile(powers[powers.len() * 2 / 3..].iter().copied(), 0.6) / powers[loudest]
}
