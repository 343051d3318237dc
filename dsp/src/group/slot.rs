//! A place for a resonator: one of every type, and the delay memory that they take turns on.

use super::dispatch::{AnyExciter, AnyResonator, Boxer, PortHistory};
use crate::controls::Controls;
use crate::patch::choice::Choice;
use crate::patch::{Patch, ResonatorKind};
use crate::picture::Picture;
use crate::port::{Hold, Load, Port};
use crate::primitive::delay::DelayMemory;
use crate::primitive::lanes::*;
use crate::resonator;

/// Its methods are those of the chosen [`resonator::Resonator`].
pub(super) struct Slot<S: Simd> {
    resonators: Vec<Box<dyn AnyResonator<S>>>,
    chosen: usize,
    memory: DelayMemory<S>,
}

impl<S: Simd> Slot<S> {
    pub fn new(simd: S, highest_rate_hz: f32) -> Self {
        let build = |&kind| resonator::build(simd, kind, Boxer(simd));
        Self {
            resonators: ResonatorKind::ALL.iter().map(build).collect(),
            chosen: 0,
            memory: DelayMemory::new(simd, highest_rate_hz),
        }
    }

    pub fn choose(&mut self, kind: ResonatorKind) {
        self.chosen = kind as usize;
    }

    pub fn oversamples(&self, patch: &Patch) -> bool {
        self.resonators[self.chosen].oversamples(patch)
    }

    pub fn clear(&mut self, lanes: Mask<S>) {
        self.resonators[self.chosen].clear(lanes);
    }

    pub fn control(&mut self, c: &Controls<S>, hold: &Hold<S>) -> Load<S> {
        self.resonators[self.chosen].control(c, hold, &mut self.memory)
    }

    #[inline(always)]
    pub fn sense(&mut self) -> Port<S> {
        self.resonators[self.chosen].sense(&self.memory)
    }

    #[inline(always)]
    pub fn advance(&mut self, push: Lanes<S>) -> Stereo<S> {
        let sound = self.resonators[self.chosen].advance(push, &mut self.memory);
        self.memory.turn();
        sound
    }

    pub fn run(&mut self, pushes: &[Lanes<S>], sound: &mut [Stereo<S>]) {
        self.resonators[self.chosen].run(pushes, &mut self.memory, sound);
    }

    pub fn play(
        &mut self,
        exciter: &mut dyn AnyExciter<S>,
        history: PortHistory<S>,
        sound: &mut [Stereo<S>],
    ) {
        self.resonators[self.chosen].play(exciter, history, &mut self.memory, sound);
    }

    pub fn draw(&self, lane: usize, picture: &mut Picture) {
        self.resonators[self.chosen].draw(lane, &self.memory, picture);
    }
}
