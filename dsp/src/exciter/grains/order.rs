//! Which grain comes next.

use super::Settings;
use crate::patch::GrainOrder;
use crate::primitive::noise::scramble;
use crate::primitive::xorshift::Xorshift;
use crate::texture::Corpus;

/// Goes through the grains in laps. A lap plays each once, so even a short while of random order
/// has the recording's own balance.
#[derive(Default)]
pub(super) struct Cursor {
    /// How many have been taken in this lap.
    taken: usize,
    /// What shuffles this lap.
    key: u32,
    last: Option<usize>,
}

impl Cursor {
    pub fn next(&mut self, corpus: &Corpus, settings: &Settings, random: &mut Xorshift) -> usize {
        let by_phrase = settings.order == GrainOrder::Phrases;
        let continues = |&next: &usize| corpus.grains().get(next).is_some_and(|next| next.follows);
        let index = match self.last.map(|last| last + 1).filter(continues) {
            Some(next) if by_phrase => next,
            _ => self.take(
                corpus.ranking(settings.feature, by_phrase),
                settings,
                random,
            ),
        };
        self.last = Some(index);
        index
    }

    fn take(&mut self, ranking: &[usize], settings: &Settings, random: &mut Xorshift) -> usize {
        let count = ((settings.range * ranking.len() as f32) as usize).clamp(1, ranking.len());
        let first = (settings.focus * (ranking.len() - count) as f32).round() as usize;
        if self.taken >= count || self.last.is_none() {
            (self.taken, self.key) = (0, random.bits());
        }
        let turn = self.taken;
        self.taken += 1;
        match settings.order {
            GrainOrder::Forward => first + turn,
            GrainOrder::Reverse => first + count - 1 - turn,
            GrainOrder::Feature => ranking[first + turn],
            GrainOrder::Random | GrainOrder::Phrases => {
                ranking[first + shuffled(turn, count, self.key)]
            }
        }
    }
}

/// A permutation of the numbers under `count` that needs no memory. It permutes those under the
/// next power of two, and goes on along the cycle until it is back in range.
fn shuffled(index: usize, count: usize, key: u32) -> usize {
    let bits = count.next_power_of_two().trailing_zeros();
    let (mask, mut index) = ((1 << bits) - 1, index as u32);
    loop {
        let mut key = key;
        for _ in 0..3 {
            key = scramble(key);
            index = index.wrapping_mul(key | 1).wrapping_add(key >> 16) & mask;
            index ^= index >> bits.div_ceil(2).max(1);
        }
        if (index as usize) < count {
            return index as usize;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lap_has_every_grain_once_and_laps_differ() {
        for count in (1..40).chain([1_000, Corpus::MOST_GRAINS]) {
            let lap =
                |key| -> Vec<usize> { (0..count).map(|at| shuffled(at, count, key)).collect() };
            assert!(count < 8 || lap(1) != lap(2));
            let mut all = lap(count as u32);
            all.sort();
            assert!(all.into_iter().eq(0..count));
        }
    }
}
