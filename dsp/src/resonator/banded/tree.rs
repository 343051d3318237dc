//! The perfect-reconstruction filterbank (Fink 2013, section 4.3.1): a tree of complementary pairs.
//!
//! Each pair is (1 ± A)/2 for an allpass A that is −1 and +1 in turn at the node's frequencies.
//! The thesis solves an ill-conditioned system for A. The same filter is (1 − X)/(1 + X), where the
//! reactance X has its poles and zeros at those frequencies, and X is a sum of lossless rotations
//! with positive weights. So the design is a product, and the filter is stable however it moves.

use super::bands::MOST_BANDS;
use crate::primitive::lanes::*;
use crate::primitive::math::sin_cos_turns;
use crate::primitive::phasor::Phasor;

const MOST_NODES: usize = 2 * MOST_BANDS - 1;
/// A node has a pole for every second frequency, and one at Nyquist if their number is even.
const MOST_POLES: usize = 5 * (MOST_BANDS / 2) + MOST_BANDS + MOST_BANDS - 1;
/// The place of Nyquist among the rotations.
const NYQUIST: usize = MOST_BANDS;

/// Splits the bands `first`, `first + stride` and so on. Every second one, from the first, goes to
/// the high side.
#[derive(Clone, Copy)]
struct Node<S: Simd> {
    first: usize,
    stride: usize,
    count: usize,
    /// The index of the high side's node, which the low side's follows.
    children: usize,
    /// The index of its first pole.
    start: usize,
    /// What enters it on the way down the tree, or leaves it on the way up.
    signal: Lanes<S>,
    scale: Lanes<S>,
}

impl<S: Simd> Node<S> {
    #[inline(always)]
    fn poles(&self) -> usize {
        self.count / 2 + 1
    }

    /// The band at which a pole lies.
    #[inline(always)]
    fn place(&self, pole: usize) -> usize {
        match 2 * pole < self.count {
            true => self.first + 2 * pole * self.stride,
            false => NYQUIST,
        }
    }

    /// X(jΩ)/jΩ at Ω² = `at`, up to a factor and without the pole or zero of the member `skipped`.
    /// Poles and zeros come in turn, which keeps the product in range.
    #[inline(always)]
    fn product(&self, squares: &[Lanes<S>], at: Lanes<S>, skipped: usize) -> Lanes<S> {
        let mut product = splat(at.simd, 1.0);
        for member in 0..self.count {
            let distance = squares[self.first + member * self.stride] - at;
            match (member == skipped, member % 2) {
                (true, _) => {}
                (false, 0) => product /= distance,
                (false, _) => product *= distance,
            }
        }
        product
    }
}

#[derive(Clone, Copy)]
struct Pole<S: Simd> {
    /// For the way down and the way up.
    states: [Phasor<S>; 2],
    weight: Lanes<S>,
}

pub(super) struct Tree<S: Simd> {
    /// Parents come before their children.
    nodes: Vec<Node<S>>,
    used: usize,
    poles: Vec<Pole<S>>,
    rotations: [Phasor<S>; MOST_BANDS + 1],
    /// Each band of the last sample. What they leave of the input lies between and beyond them.
    pub leaves: [Lanes<S>; MOST_BANDS],
    /// Each band's group delay at its own frequency.
    pub delays_samples: [Lanes<S>; MOST_BANDS],
}

impl<S: Simd> Tree<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        let node = Node {
            first: 0,
            stride: 1,
            count: 0,
            children: 0,
            start: 0,
            signal: zero,
            scale: zero,
        };
        let pole = Pole {
            states: [Phasor::zero(simd); 2],
            weight: zero,
        };
        Self {
            nodes: vec![node; MOST_NODES],
            used: 0,
            poles: vec![pole; MOST_POLES],
            rotations: [Phasor::new(splat(simd, -1.0), zero); MOST_BANDS + 1],
            leaves: [zero; MOST_BANDS],
            delays_samples: [zero; MOST_BANDS],
        }
    }

    /// Lays the tree out for so many bands, at least one.
    pub fn grow(&mut self, count: usize) {
        self.nodes[0].count = count;
        self.used = 1;
        let mut start = 0;
        for index in 0..2 * count - 1 {
            let parent = self.nodes[index];
            self.nodes[index].start = start;
            start += parent.poles();
            if parent.count > 1 {
                self.nodes[index].children = self.used;
                for side in 0..2 {
                    let child = &mut self.nodes[self.used + side];
                    child.first = parent.first + side * parent.stride;
                    child.stride = 2 * parent.stride;
                    child.count = (parent.count + 1 - side) / 2;
                }
                self.used += 2;
            }
        }
    }

    /// Tunes the bands to `turns` a sample, which must rise and stay below a half.
    #[inline(always)]
    pub fn tune(&mut self, turns: &[Lanes<S>]) {
        let mut squares = [turns[0]; MOST_BANDS];
        for (index, &turns) in turns.iter().enumerate() {
            let (sin, cos) = sin_cos_turns(turns * 0.5);
            squares[index] = sin * sin / (cos * cos);
            self.rotations[index] = Phasor::new(cos * cos - sin * sin, sin * cos * 2.0);
        }
        self.delays_samples = [splat(turns[0].simd, 0.0); MOST_BANDS];
        for node in &mut self.nodes[..self.used] {
            // The two sides are equally strong at half of the first frequency.
            let (sin, cos) = sin_cos_turns(turns[node.first] * 0.25);
            let halfway = sin / cos;
            let factor = (halfway * node.product(&squares, halfway * halfway, usize::MAX)).recip();
            let mut feedthrough = splat(factor.simd, 1.0);
            let poles = &mut self.poles[node.start..node.start + node.poles()];
            for member in 0..node.count {
                let band = node.first + member * node.stride;
                let at = squares[band];
                let rest = (factor * node.product(&squares, at, member)).abs();
                if member % 2 == 0 {
                    let weight = rest / (at + 1.0);
                    poles[member / 2].weight = weight * 2.0;
                    feedthrough += weight;
                    self.delays_samples[band] += weight.recip();
                } else {
                    self.delays_samples[band] += rest * at * (at + 1.0);
                }
            }
            if node.count.is_multiple_of(2) {
                poles[node.count / 2].weight = factor * 2.0;
                feedthrough += factor;
            }
            node.scale = feedthrough.recip();
        }
    }

    /// Runs a node's low side. Its high side is the input less that.
    #[inline(always)]
    fn low(&mut self, node: &Node<S>, way: usize, mut signal: Lanes<S>) -> Lanes<S> {
        let poles = &mut self.poles[node.start..node.start + node.poles()];
        for (index, pole) in poles.iter_mut().enumerate() {
            pole.states[way] = pole.states[way].times(self.rotations[node.place(index)]);
            signal -= pole.states[way].re;
        }
        signal *= node.scale;
        for pole in poles {
            pole.states[way].re = signal.mul_add(pole.weight, pole.states[way].re);
        }
        signal
    }

    /// Parts one sample into `leaves`.
    #[inline(always)]
    pub fn split(&mut self, input: Lanes<S>) {
        self.nodes[0].signal = input;
        for index in 0..self.used {
            let node = self.nodes[index];
            let low = self.low(&node, 0, node.signal);
            if node.count == 1 {
                self.leaves[node.first] = node.signal - low;
            } else {
                self.nodes[node.children].signal = node.signal - low;
                self.nodes[node.children + 1].signal = low;
            }
        }
    }

    /// Sends the leaves back up through their own bands, with these gains. The bands' powers sum to
    /// at most one, so no frequency gains more than the largest of them.
    #[inline(always)]
    pub fn join(&mut self, gains: &[Lanes<S>; MOST_BANDS]) -> Lanes<S> {
        for index in (0..self.used).rev() {
            let node = self.nodes[index];
            let [high, low] = match node.count {
                1 => [
                    self.leaves[node.first] * gains[node.first],
                    splat(node.scale.simd, 0.0),
                ],
                _ => [
                    self.nodes[node.children].signal,
                    self.nodes[node.children + 1].signal,
                ],
            };
            self.nodes[index].signal = high + self.low(&node, 1, low - high);
        }
        self.nodes[0].signal
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        for pole in &mut self.poles {
            pole.states[0].clear(lanes);
            pole.states[1].clear(lanes);
        }
    }

    #[inline(always)]
    pub fn flush(&mut self) {
        let last = &self.nodes[self.used - 1];
        for pole in &mut self.poles[..last.start + last.poles()] {
            pole.states[0].flush();
            pole.states[1].flush();
        }
    }

    /// A band's ringing in one lane, and the same a quarter of a period late.
    pub fn quadrature(&self, band: usize, lane: usize) -> [f32; 2] {
        let mut nodes = self.nodes[..self.used].iter();
        let leaf = nodes.find(|node| node.count == 1 && node.first == band);
        leaf.map_or([0.0; 2], |leaf| {
            let state = &self.poles[leaf.start].states[0];
            [state.re[lane], state.im[lane]]
        })
    }
}
