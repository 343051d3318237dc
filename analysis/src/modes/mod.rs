//! Finds the decaying sines in a sound.
//!
//! Each round looks for modes in what the others leave, and then lets neighbours adjust to each
//! other. A beating pair starts as one mode, whose error shows the second.

mod masking;
mod mode;
mod refine;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use mode::{Mode, render};

use crate::signal::{energy, fft, samples_in};
use crate::{Progress, Result};
use masking::Masking;
use refine::Residual;
use search::Floor;

const RANGE_HZ: [f64; 2] = [8.0, 19_500.0];
const FASTEST_PER_S: f64 = 700.0;
const MOST_ROUNDS: usize = 14;
const MOST_IN_A_ROUND: usize = 40;
/// Rounds at the end that add nothing.
const POLISHING_ROUNDS: usize = 3;
/// A mode of less importance than this is not worth its cost.
const LEAST_IMPORTANCE: f64 = 0.012;
/// A peak waits for a later round if this share of it may be the skirt of a stronger one.
const SKIRT: f64 = 0.15;
/// A mode moves together with up to this many others, which are at least so alike.
const NEIGHBOURS: usize = 4;
const ALIKE: f64 = 0.01;
/// Two modes that are so alike become one, if that loses less than this share of them.
const TWINS: f64 = 0.7;
const MERGING_LOSS: f64 = 1e-3;
/// In a clipped signal, modes are let in down to each of these shares of its energy in turn, and
/// given so many rounds to grow past the limits. Otherwise the distortion is taken for modes.
const CLIPPED_SHARES: [f64; 5] = [3e-2, 1e-2, 3e-3, 1e-3, 2e-4];
const CLIPPED_ROUNDS: usize = 6;
/// The exciter may still be at work for this long.
const LONGEST_CONTACT_S: f64 = 0.04;

/// Up to `most` modes, the most important first. `limits` are the levels at which the signal was
/// clipped, below and above.
pub(crate) fn find(
    signal: &[f64],
    limits: [f64; 2],
    most: usize,
    progress: Progress,
) -> Result<Vec<Mode>> {
    let signal = &signal[..fft::size_at_most(signal.len())];
    let mut pursuit = Pursuit {
        signal,
        limits,
        masking: Masking::new(signal),
        spectrum: Residual::new(signal.len()),
        modes: Vec::new(),
    };
    if limits.iter().any(|limit| limit.is_finite()) {
        pursuit.outgrow_clipping(most, progress)?;
    }
    let rounds = (MOST_ROUNDS + POLISHING_ROUNDS) as f32;
    for round in 0..MOST_ROUNDS {
        progress.check(round as f32 / rounds)?;
        pursuit.merge_twins();
        let residual = pursuit.residual();
        pursuit.spectrum.set(&residual);
        let floor = Floor::under(&residual);
        pursuit.prune(&floor);
        let added = pursuit.add(&residual, &floor, most, 0.0);
        pursuit.adjust();
        if added == 0 {
            break;
        }
    }
    for round in 0..POLISHING_ROUNDS {
        progress.check((MOST_ROUNDS + round) as f32 / rounds)?;
        pursuit.merge_twins();
        let mut residual = pursuit.residual();
        excuse_contact(&mut residual);
        pursuit.spectrum.set(&residual);
        pursuit.prune(&Floor::under(&residual));
        pursuit.adjust();
    }
    pursuit.rank();
    Ok(pursuit.modes)
}

/// Where a clipped signal stands at a limit, a model that goes beyond it is not in error.
pub(crate) fn declipped(sample: f64, model: f64, [low, high]: [f64; 2]) -> f64 {
    if sample >= high {
        sample.max(model)
    } else if sample <= low {
        sample.min(model)
    } else {
        sample
    }
}

/// An error that is far larger at first than later is the exciter's doing, not the modes'.
fn excuse_contact(residual: &mut [f64]) {
    const PARTS: usize = 8;
    let part = samples_in(LONGEST_CONTACT_S) / PARTS;
    let Some(later) = residual.get(PARTS * part..2 * PARTS * part) else {
        return;
    };
    let usual = energy(later) / PARTS as f64;
    let mut parts = residual[..PARTS * part].chunks(part);
    if let Some(last) = parts.rposition(|part| energy(part) > 10.0 * usual) {
        residual[..(last + 1) * part].fill(0.0);
    }
}

struct Pursuit<'a> {
    signal: &'a [f64],
    limits: [f64; 2],
    masking: Masking,
    spectrum: Residual,
    modes: Vec<Mode>,
}

impl Pursuit<'_> {
    fn energy(&self, mode: &Mode) -> f64 {
        mode.energy(self.signal.len() as f64)
    }

    fn residual(&self) -> Vec<f64> {
        let model = render(&self.modes, self.signal.len());
        let miss = |(&sample, model)| declipped(sample, model, self.limits) - model;
        self.signal.iter().zip(model).map(miss).collect()
    }

    fn matters(&self, mode: &Mode, floor: &Floor, share: f64) -> bool {
        self.energy(mode) > share * floor.least_energy(mode.hz())
            && self.masking.importance(mode) > share * LEAST_IMPORTANCE
    }

    fn prune(&mut self, floor: &Floor) {
        let (kept, dropped): (_, Vec<Mode>) = self
            .modes
            .iter()
            .partition(|mode| self.matters(mode, floor, 0.7));
        dropped
            .iter()
            .for_each(|mode| self.spectrum.remove(mode, -1.0));
        self.modes = kept;
    }

    fn outgrow_clipping(&mut self, most: usize, progress: Progress) -> Result<()> {
        for share in CLIPPED_SHARES {
            for round in 0..CLIPPED_ROUNDS {
                progress.check(0.0)?;
                self.merge_twins();
                let residual = self.residual();
                self.spectrum.set(&residual);
                if round == 0 {
                    self.add(
                        &residual,
                        &Floor::under(&residual),
                        most,
                        share * energy(self.signal),
                    );
                }
                self.adjust();
            }
        }
        Ok(())
    }

    /// A mode that was found twice shares itself out, since that lowers its price.
    fn merge_twins(&mut self) {
        let length = self.signal.len();
        for mode in std::mem::take(&mut self.modes) {
            let merged = |(index, other): (usize, &Mode)| {
                let (merged, loss) = (other.likeness(&mode, length) > TWINS)
                    .then(|| other.merged(&mode, length as f64))?;
                (loss < MERGING_LOSS).then_some((index, merged))
            };
            let twin = self.modes.iter().enumerate().find_map(merged);
            match twin {
                Some((index, merged)) => self.modes[index] = merged,
                None => self.modes.push(mode),
            }
        }
    }

    /// Returns how many modes it has added.
    fn add(&mut self, residual: &[f64], floor: &Floor, most: usize, least_energy: f64) -> usize {
        let room = most.saturating_sub(self.modes.len()).min(MOST_IN_A_ROUND);
        if room == 0 {
            return 0;
        }
        let mut clear: Vec<(f64, Mode)> = Vec::new();
        for mode in search::candidates(residual) {
            let is_skirt = |(energy, stronger): &(f64, Mode)| {
                energy * stronger.likeness(&mode, residual.len()) > SKIRT * self.energy(&mode)
            };
            if self.energy(&mode) > least_energy
                && self.matters(&mode, floor, 1.0)
                && !clear.iter().any(is_skirt)
            {
                clear.push((self.energy(&mode), mode));
            }
        }
        clear
            .iter_mut()
            .for_each(|(rank, mode)| *rank = self.masking.importance(mode));
        clear.sort_by(|a, b| b.0.total_cmp(&a.0));
        clear.truncate(room);
        for (_, mode) in &clear {
            self.spectrum.remove(mode, 1.0);
            self.modes.push(*mode);
        }
        clear.len()
    }

    /// Refines every mode along with its neighbours, the strongest first.
    fn adjust(&mut self) {
        let length = self.signal.len();
        self.modes
            .sort_by(|a, b| b.energy(length as f64).total_cmp(&a.energy(length as f64)));
        let mut is_done = vec![false; self.modes.len()];
        for index in 0..self.modes.len() {
            if is_done[index] {
                continue;
            }
            let likeness = self
                .modes
                .iter()
                .map(|other| other.likeness(&self.modes[index], length));
            let mut near: Vec<_> = likeness.enumerate().filter(|near| near.1 > ALIKE).collect();
            near.sort_by(|a, b| b.1.total_cmp(&a.1));
            near.truncate(1 + NEIGHBOURS);
            let mut group: Vec<Mode> = near.iter().map(|near| self.modes[near.0]).collect();
            self.spectrum.refine(&mut group);
            for ((index, _), mode) in near.into_iter().zip(group) {
                (self.modes[index], is_done[index]) = (mode, true);
            }
        }
    }

    fn rank(&mut self) {
        let importance = |mode: &Mode| self.masking.importance(mode);
        self.modes
            .sort_by(|a, b| importance(b).total_cmp(&importance(a)));
    }
}
