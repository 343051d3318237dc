//! All the groups of voices, at the vector level that the processor offers.

use fearless_simd::Level;

use super::dispatch::vectorized;
use super::{Gestures, Group, Report, Scratch};
use crate::controls::{Buses, LONGEST_BLOCK, TICK_SAMPLES};
use crate::exciter::Block;
use crate::patch::{Assets, MeasuredBody, Patch};
use crate::picture::Picture;
use crate::primitive::halfband::Decimator;
use crate::primitive::lanes::*;

/// Eight for 64 voices, and two for stolen voices to fade in and for notes of an earlier patch.
pub(crate) const GROUPS: usize = 10;

/// The voices, with their vector level hidden.
pub(crate) trait AnyGroups: Send {
    /// Begins a control tick; then every group in use gets its [`Self::control`].
    fn tick(&mut self);
    fn control(
        &mut self,
        group: usize,
        patch: &Patch,
        assets: &Assets,
        gestures: &Gestures,
        elapsed: usize,
    ) -> Report;
    /// Writes as many frames as the input has, up to a tick, and says whether there was any sound.
    fn render(&mut self, assets: &Assets, input: &[[f32; 2]], output: &mut Buses) -> bool;
    fn silence(&mut self);
    fn draw(&self, group: usize, lane: usize, picture: &mut Picture);
}

/// Eight lanes fill an AVX2 register, so wider levels have nothing to add.
pub(crate) fn new_groups(rate_hz: f32, level: Level) -> Box<dyn AnyGroups> {
    #[cfg(target_arch = "x86_64")]
    {
        if let Some(avx2) = level.as_avx2() {
            return Box::new(Groups::new(avx2, rate_hz));
        }
        // Leaving a level out halves the build time while one works on a model.
        if const { option_env!("ANTINODE_AVX2_ONLY").is_some() } {
            let avx2 = Level::new().as_avx2().expect("this build needs AVX2");
            return Box::new(Groups::new(avx2, rate_hz));
        }
        Box::new(Groups::new(
            level.as_sse2().expect("x86-64 has SSE2"),
            rate_hz,
        ))
    }
    #[cfg(not(target_arch = "x86_64"))]
    fearless_simd::dispatch!(level, simd => Box::new(Groups::new(simd, rate_hz)) as Box<dyn AnyGroups>)
}

/// A bit for each bus that a group plays into.
fn bits(buses: [u8; LANES]) -> u8 {
    buses.iter().fold(0, |bits, bus| bits | 1 << bus)
}

fn each_bus(bits: u8) -> impl Iterator<Item = usize> {
    (0..MeasuredBody::MOST).filter(move |bus| bits >> bus & 1 == 1)
}

struct Groups<S: Simd> {
    simd: S,
    groups: Vec<Group<S>>,
    scratch: Box<Scratch<S>>,
    /// Each bus, lane by lane.
    sums: Vec<[Stereo<S>; LONGEST_BLOCK]>,
    /// The sound of one group whose lanes part for different buses.
    parting: Box<[Stereo<S>; LONGEST_BLOCK]>,
    decimators: [[Decimator; 2]; MeasuredBody::MOST],
    /// A bit for each bus.
    decimators_ring: u8,
}

impl<S: Simd> Groups<S> {
    fn new(simd: S, rate_hz: f32) -> Self {
        Self {
            simd,
            groups: (0..GROUPS).map(|_| Group::new(simd, rate_hz)).collect(),
            scratch: Box::new(Scratch::new(simd)),
            sums: vec![[[splat(simd, 0.0); 2]; LONGEST_BLOCK]; MeasuredBody::MOST],
            parting: Box::new([[splat(simd, 0.0); 2]; LONGEST_BLOCK]),
            decimators: std::array::from_fn(|_| [Decimator::new(), Decimator::new()]),
            decimators_ring: 0,
        }
    }

    /// Sums the groups that run at one rate, lane by lane, so lanes are added up only once.
    #[inline(always)]
    fn add(&mut self, oversampling: usize, block: &Block, output: &mut Buses) -> bool {
        let runs = |group: &Group<S>| group.sounding && group.oversampling == oversampling;
        let ringing = if oversampling == 2 {
            self.decimators_ring
        } else {
            0
        };
        let running = self.groups.iter().filter(|group| runs(group));
        let used = running.fold(ringing, |used, group| used | bits(group.buses));
        let (length, silence) = (block.input.len() * oversampling, [splat(self.simd, 0.0); 2]);
        for bus in each_bus(used) {
            self.sums[bus][..length].fill(silence);
        }
        for group in &mut self.groups {
            if !runs(group) {
                continue;
            }
            let parts = group.buses != [0; LANES];
            let sum = if parts {
                self.parting[..length].fill(silence);
                &mut *self.parting
            } else {
                &mut self.sums[0]
            };
            group.render(block, &mut self.scratch, &mut sum[..length]);
            for bus in each_bus(if parts { bits(group.buses) } else { 0 }) {
                let own =
                    Lanes::simd_from(self.simd, group.buses.map(f32::from)).simd_eq(bus as f32);
                for (sum, sound) in self.sums[bus].iter_mut().zip(&self.parting[..length]) {
                    *sum = [sum[0] + only(sound[0], own), sum[1] + only(sound[1], own)];
                }
            }
        }
        for bus in each_bus(used) {
            let (sums, decimators) = (&self.sums[bus][..length], &mut self.decimators[bus]);
            for (frame, samples) in output[bus].iter_mut().zip(sums.chunks_exact(oversampling)) {
                for side in 0..2 {
                    let first = samples[0][side].reduce_sum();
                    frame[side] += match samples.get(1) {
                        Some(second) => decimators[side].step(first, second[side].reduce_sum()),
                        None => first,
                    };
                }
            }
        }
        used != 0
    }

    #[inline(always)]
    fn add_all(&mut self, block: &Block, output: &mut Buses) -> bool {
        let mut sounded = false;
        for oversampling in 1..=LONGEST_BLOCK / TICK_SAMPLES {
            sounded |= self.add(oversampling, block, output);
        }
        sounded
    }
}

impl<S: Simd> AnyGroups for Groups<S> {
    fn tick(&mut self) {
        self.decimators_ring = 0;
        for (bus, [left, right]) in self.decimators.iter_mut().enumerate() {
            self.decimators_ring |= u8::from(left.rings() | right.rings()) << bus;
        }
        self.groups
            .iter_mut()
            .for_each(|group| group.sounding = false);
    }

    fn control(
        &mut self,
        group: usize,
        patch: &Patch,
        assets: &Assets,
        gestures: &Gestures,
        elapsed: usize,
    ) -> Report {
        let group = &mut self.groups[group];
        vectorized!(self.simd, group.control(patch, assets, gestures, elapsed))
    }

    fn render(&mut self, assets: &Assets, input: &[[f32; 2]], output: &mut Buses) -> bool {
        for frames in output.iter_mut() {
            frames[..input.len()].fill([0.0; 2]);
        }
        vectorized!(self.simd, self.add_all(&Block { assets, input }, output))
    }

    fn silence(&mut self) {
        (self.decimators.as_flattened_mut().iter_mut()).for_each(Decimator::clear);
        self.tick();
    }

    fn draw(&self, group: usize, lane: usize, picture: &mut Picture) {
        self.groups[group].draw(lane, picture);
    }
}
