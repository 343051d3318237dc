//! Finds where sounds begin abruptly.

const STEP_S: f64 = 0.002;
/// An attack has this many times the energy of any of so many steps before it.
const JUMP: f32 = 4.0;
const PAST: usize = 12;
/// Attacks more than 50 dB under the sharpest are left to the noise.
const WEAKEST: f32 = 1e-5;

/// The first sample of each, in order. The signal's slope is judged, since that shows a new note
/// over the ringing of an old one.
pub(super) fn find(signal: &[f32], rate_hz: f64) -> Vec<usize> {
    let step = ((STEP_S * rate_hz) as usize).max(2);
    let slope =
        |n: usize| (signal[n] - n.checked_sub(1).map_or(0.0, |before| signal[before])).abs();
    let span = |from: usize, to: usize| from * step..signal.len().min(to * step);
    let energies: Vec<f32> = (0..signal.len().div_ceil(step))
        .map(|at| span(at, at + 1).map(|n| slope(n).powi(2)).sum())
        .collect();
    let most = |energies: &[f32]| energies.iter().fold(0.0, |most, energy| energy.max(most));
    let least = WEAKEST * most(&energies);
    let (mut attacks, mut at) = (Vec::new(), 0);
    while at < energies.len() {
        // An attack may straddle two steps.
        let (past, rise) = (at.saturating_sub(PAST), energies.len().min(at + 2));
        if most(&energies[at..rise]) > least.max(JUMP * most(&energies[past..at])) {
            let [before, after] =
                [span(past, at), span(at, rise)].map(|span| span.map(slope).fold(0.0, f32::max));
            let threshold = (0.1 * after).max(1.2 * before).min(after);
            attacks.extend(span(at, rise).find(|&n| slope(n) >= threshold));
            at += PAST;
        }
        at += 1;
    }
    attacks
}
