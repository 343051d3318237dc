//! Puts each model behind one dynamic interface, compiled for the processor's vector level.
//!
//! The resonator owns the sample loop and calls the exciter through its pointer: one call a
//! sample serves eight voices, and the code grows with the sum of the models, not their product.

use crate::controls::Controls;
use crate::exciter::{self, Block, Exciter, Intent};
use crate::patch::Patch;
use crate::picture::Picture;
use crate::port::{Hold, Load, Port};
use crate::primitive::delay::DelayMemory;
use crate::primitive::lanes::*;
use crate::resonator::{self, Resonator};

/// Runs an expression with the vector instructions of `$simd` enabled.
macro_rules! vectorized {
    ($simd:expr, $body:expr) => {
        $simd.vectorize(
            #[inline(always)]
            || $body,
        )
    };
}
pub(super) use vectorized;

/// The contact point's history over a block.
pub(super) struct PortHistory<'a, S: Simd> {
    pub pushes: &'a mut [Lanes<S>],
    pub motions: &'a mut [Lanes<S>],
}

impl<S: Simd> PortHistory<'_, S> {
    /// Lets the exciter answer the port at one sample, and returns its push.
    #[inline(always)]
    pub fn touch(
        &mut self,
        exciter: &mut dyn AnyExciter<S>,
        port: Port<S>,
        sample: usize,
    ) -> Lanes<S> {
        let push = exciter.push(&port);
        let motion = port.admittance.mul_add(push, port.free);

        (self.pushes[sample], self.motions[sample]) = (push, motion);
        push
    }
}

/// An [`Exciter`] of any type.
pub(super) trait AnyExciter<S: Simd>: Send {
    fn oversamples(&self, patch: &Patch) -> bool;
    fn clear(&mut self, lanes: Mask<S>);
    fn hold(&mut self, c: &Controls<S>) -> Hold<S>;
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, load: &Load<S>) -> Intent<S>;
    fn push(&mut self, port: &Port<S>) -> Lanes<S>;
    fn fill(&mut self, block: &Block, pushes: &mut [Lanes<S>]);
    fn radiate(&mut self, block: &Block, pushes: &[Lanes<S>], sound: &mut [Stereo<S>]);
    fn draw(&self, lane: usize, picture: &mut Picture);
}

/// A [`Resonator`] of any type.
pub(super) trait AnyResonator<S: Simd>: Send {
    fn oversamples(&self, patch: &Patch) -> bool;
    fn clear(&mut self, lanes: Mask<S>);
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, memory: &mut DelayMemory<S>) -> Load<S>;
    fn sense(&mut self, memory: &DelayMemory<S>) -> Port<S>;
    fn advance(&mut self, push: Lanes<S>, memory: &mut DelayMemory<S>) -> Stereo<S>;
    fn run(&mut self, pushes: &[Lanes<S>], memory: &mut DelayMemory<S>, sound: &mut [Stereo<S>]);
    /// Renders a block in which the exciter answers the port at every sample.
    fn play(
        &mut self,
        exciter: &mut dyn AnyExciter<S>,
        history: PortHistory<S>,
        memory: &mut DelayMemory<S>,
        sound: &mut [Stereo<S>],
    );
    fn draw(&self, lane: usize, memory: &DelayMemory<S>, picture: &mut Picture);
}

/// Boxes the model that it receives.
pub(super) struct Boxer<S: Simd>(pub S);

struct Dispatched<S: Simd, M> {
    simd: S,
    model: M,
}

impl<S: Simd> exciter::Receiver<S> for Boxer<S> {
    type Output = Box<dyn AnyExciter<S>>;

    fn receive(self, model: impl Exciter<S>) -> Self::Output {
        Box::new(Dispatched {
            simd: self.0,
            model,
        })
    }
}

impl<S: Simd> resonator::Receiver<S> for Boxer<S> {
    type Output = Box<dyn AnyResonator<S>>;

    fn receive(self, model: impl Resonator<S>) -> Self::Output {
        Box::new(Dispatched {
            simd: self.0,
            model,
        })
    }
}

impl<S: Simd, E: Exciter<S>> AnyExciter<S> for Dispatched<S, E> {
    fn oversamples(&self, patch: &Patch) -> bool {
        self.model.oversamples(patch)
    }

    fn clear(&mut self, lanes: Mask<S>) {
        vectorized!(self.simd, self.model.clear(lanes));
    }

    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        vectorized!(self.simd, self.model.hold(c))
    }

    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        vectorized!(self.simd, self.model.control(c, hold, load))
    }

    fn push(&mut self, port: &Port<S>) -> Lanes<S> {
        vectorized!(self.simd, self.model.push(*port))
    }

    fn fill(&mut self, block: &Block, pushes: &mut [Lanes<S>]) {
        vectorized!(self.simd, self.model.fill(block, pushes));
    }

    fn radiate(&mut self, block: &Block, pushes: &[Lanes<S>], sound: &mut [Stereo<S>]) {
        vectorized!(self.simd, self.model.radiate(block, pushes, sound));
    }

    fn draw(&self, lane: usize, picture: &mut Picture) {
        self.model.draw(lane, picture);
    }
}

impl<S: Simd, R: Resonator<S>> AnyResonator<S> for Dispatched<S, R> {
    fn oversamples(&self, patch: &Patch) -> bool {
        self.model.oversamples(patch)
    }

    fn clear(&mut self, lanes: Mask<S>) {
        vectorized!(self.simd, self.model.clear(lanes));
    }

    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, memory: &mut DelayMemory<S>) -> Load<S> {
        vectorized!(self.simd, self.model.control(c, hold, memory))
    }

    fn sense(&mut self, memory: &DelayMemory<S>) -> Port<S> {
        vectorized!(self.simd, self.model.sense(memory))
    }

    fn advance(&mut self, push: Lanes<S>, memory: &mut DelayMemory<S>) -> Stereo<S> {
        vectorized!(self.simd, self.model.advance(push, memory))
    }

    fn run(&mut self, pushes: &[Lanes<S>], memory: &mut DelayMemory<S>, sound: &mut [Stereo<S>]) {
        vectorized!(self.simd, self.model.run(pushes, memory, sound));
    }

    fn play(
        &mut self,
        exciter: &mut dyn AnyExciter<S>,
        history: PortHistory<S>,
        memory: &mut DelayMemory<S>,
        sound: &mut [Stereo<S>],
    ) {
        vectorized!(
            self.simd,
            play(&mut self.model, exciter, history, memory, sound)
        );
    }

    fn draw(&self, lane: usize, memory: &DelayMemory<S>, picture: &mut Picture) {
        vectorized!(self.simd, self.model.draw(lane, memory, picture));
    }
}

#[inline(always)]
fn play<S: Simd>(
    resonator: &mut impl Resonator<S>,
    exciter: &mut dyn AnyExciter<S>,
    mut history: PortHistory<S>,
    memory: &mut DelayMemory<S>,
    sound: &mut [Stereo<S>],
) {
    for (sample, sound) in sound.iter_mut().enumerate() {
        let push = history.touch(exciter, resonator.sense(memory), sample);
        *sound = resonator.advance(push, memory);
        memory.turn();
    }
}
