//! All the groups of voices, at the vector level that the processor offers.

use fearless_simd::Level;

use super::dispatch::vectorized;
use super::{Gestures, Group, Report, Scratch};
use crate::controls::{LONGEST_BLOCK, TICK_SAMPLES};
use crate::exciter::Block;
use crate::patch::{Assets, Patch};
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
    /// Writes up to a tick of sound, and says whether there was any.
    fn render(&mut self, assets: &Assets, input: &[[f32; 2]], output: &mut [[f32; 2]]) -> bool;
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

struct Groups<S: Simd> {
    simd: S,
    groups: Vec<Group<S>>,
    scratch: Box<Scratch<S>>,
    bus: Box<[Stereo<S>; LONGEST_BLOCK]>,
    decimators: [Decimator; 2],
    decimators_ring: bool,
}

impl<S: Simd> Groups<S> {
    fn new(simd: S, rate_hz: f32) -> Self {
        Self {
            simd,
            groups: (0..GROUPS).map(|_| Group::new(simd, rate_hz)).collect(),
            scratch: Box::new(Scratch::new(simd)),
            bus: Box::new([[splat(simd, 0.0); 2]; LONGEST_BLOCK]),
            decimators: [Decimator::new(), Decimator::new()],
            decimators_ring: false,
        }
    }

    /// Sums the groups that run at one rate, lane by lane, so lanes are added up only once.
    #[inline(always)]
    fn add(&mut self, oversampling: usize, block: &Block, output: &mut [[f32; 2]]) -> bool {
        let runs = |group: &Group<S>| group.sounding && group.oversampling == oversampling;
        if !(self.groups.iter().any(runs) || oversampling == 2 && self.decimators_ring) {
            return false;
        }
        let bus = &mut self.bus[..output.len() * oversampling];
        bus.fill([splat(self.simd, 0.0); 2]);
        for group in &mut self.groups {
            if runs(group) {
                group.render(block, &mut self.scratch, bus);
            }
        }
        for (frame, samples) in output.iter_mut().zip(bus.chunks_exact(oversampling)) {
            for side in 0..2 {
                let first = samples[0][side].reduce_sum();
                frame[side] += match samples.get(1) {
                    Some(second) => self.decimators[side].step(first, second[side].reduce_sum()),
                    None => first,
                };
            }
        }
        true
    }

    #[inline(always)]
    fn add_all(&mut self, block: &Block, output: &mut [[f32; 2]]) -> bool {
        let mut sounded = false;
        for oversampling in 1..=LONGEST_BLOCK / TICK_SAMPLES {
            sounded |= self.add(oversampling, block, output);
        }
        sounded
    }
}

impl<S: Simd> AnyGroups for Groups<S> {
    fn tick(&mut self) {
        self.decimators_ring = self.decimators[0].rings() | self.decimators[1].rings();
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

    fn render(&mut self, assets: &Assets, input: &[[f32; 2]], output: &mut [[f32; 2]]) -> bool {
        output.fill([0.0; 2]);
        vectorized!(self.simd, self.add_all(&Block { assets, input }, output))
    }

    fn silence(&mut self) {
        self.decimators.iter_mut().for_each(Decimator::clear);
        self.tick();
    }

    fn draw(&self, group: usize, lane: usize, picture: &mut Picture) {
        self.groups[group].draw(lane, picture);
    }
}
