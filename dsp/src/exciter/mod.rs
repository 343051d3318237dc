//! Things that push. Each knows the port, and nothing of the resonator behind it.
//!
//! An exciter's `control` is its player: it turns the note, the velocity and the controls into a
//! force, speed or breath at which the [`Load`] speaks. The rest is physics.

mod bow;
mod breath;
mod cloud;
mod engine;
mod forcing;
mod glottis;
mod grains;
mod input;
mod jet;
mod lips;
mod mallet;
mod pluck;
mod reed;
mod roll;
mod rumble;
mod sample;
mod scrape;
mod unrest;
mod valve;

use crate::controls::Controls;
use crate::patch::{ExciterKind, Patch};
use crate::picture::Picture;
use crate::port::{Hold, Load, Port};
use crate::primitive::lanes::*;

/// What an exciter will do until the next tick.
#[derive(Clone, Copy)]
pub(crate) struct Intent<S: Simd> {
    /// Whether any lane needs the port. If not, the group takes the block path.
    pub listens: bool,
    /// Lanes that still have something to give, and so must not sleep.
    pub busy: Mask<S>,
    /// How far the pitch servo may retune a sustained note; zero holds its last correction.
    pub servo_reach_cents: Lanes<S>,
}

impl<S: Simd> Intent<S> {
    /// For an exciter that ignores the resonator's answer.
    #[inline(always)]
    pub fn deaf(simd: S, busy: Mask<S>) -> Self {
        Self {
            listens: false,
            busy,
            servo_reach_cents: splat(simd, 0.0),
        }
    }
}

/// Eight exciters of one type, a lane each. Implement every method `#[inline(always)]`.
pub(crate) trait Exciter<S: Simd>: Send + 'static {
    /// Whether it asks for twice the rate, below 70 kHz, on a resonator that agrees.
    fn oversamples(&self, _patch: &Patch) -> bool {
        false
    }

    /// Puts the masked lanes at rest, whatever they held, non-finite values included.
    fn clear(&mut self, lanes: Mask<S>);

    /// Sets up the resonator at each tick. An exciter that pulls the pitch makes up for it here.
    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        Hold::plain(c)
    }

    /// Plans the samples until the next tick. An exciter that owns the pitch finds it in
    /// `c.pitch_hz`, corrected by the pitch servo.
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, load: &Load<S>) -> Intent<S>;

    /// Solves one sample's push, while it listens.
    #[inline(always)]
    fn push(&mut self, port: Port<S>) -> Lanes<S> {
        splat(port.free.simd, 0.0)
    }

    /// Fills a block of pushes, which come zeroed, while it does not listen.
    #[inline(always)]
    fn fill(&mut self, _block: &Block, _pushes: &mut [Lanes<S>]) {}

    /// Adds whatever sound reaches the air without passing through the resonator.
    #[inline(always)]
    fn radiate(&mut self, _block: &Block, _pushes: &[Lanes<S>], _sound: &mut [Stereo<S>]) {}

    /// Adds itself to the picture of one lane.
    fn draw(&self, _lane: usize, _picture: &mut Picture) {}
}

/// What an exciter can read while it renders.
pub(crate) struct Block<'a> {
    pub assets: &'a crate::patch::Assets,
    /// The host's audio for these samples, at the output rate; finite.
    pub input: &'a [[f32; 2]],
}

/// Does something with an exciter of any type.
pub(crate) trait Receiver<S: Simd> {
    type Output;
    fn receive(self, exciter: impl Exciter<S>) -> Self::Output;
}

/// Makes an exciter, with all the memory that it will need.
pub(crate) fn build<S: Simd, R: Receiver<S>>(simd: S, kind: ExciterKind, to: R) -> R::Output {
    match kind {
        ExciterKind::Mallet => to.receive(mallet::Mallet::new(simd)),
        ExciterKind::Pluck => to.receive(pluck::Pluck::new(simd)),
        ExciterKind::Bow => to.receive(bow::Bow::new(simd)),
        ExciterKind::Reed => to.receive(reed::Reed::new(simd)),
        ExciterKind::Jet => to.receive(jet::Jet::new(simd)),
        ExciterKind::Lips => to.receive(lips::Lips::new(simd)),
        ExciterKind::Glottis => to.receive(glottis::Glottis::new(simd)),
        ExciterKind::Sample => to.receive(sample::Sample::new(simd)),
        ExciterKind::Scrape => to.receive(scrape::Scrape::new(simd)),
        ExciterKind::Roll => to.receive(roll::Roll::new(simd)),
        ExciterKind::Grains => to.receive(grains::Grains::new(simd)),
        ExciterKind::Engine => to.receive(engine::PistonEngine::new(simd)),
        ExciterKind::Rumble => to.receive(rumble::Rumble::new(simd)),
        ExciterKind::Input => to.receive(input::Input::new(simd)),
    }
}
