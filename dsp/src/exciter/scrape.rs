//! A scrape: noise for as long as the key is held (van den Doel 1998, section 6.2).

use super::{Block, Exciter, Intent};
use crate::controls::Controls;
use crate::port::{Hold, Load};
use crate::primitive::lanes::*;
use crate::primitive::noise::{Noise, density_gain};
use crate::primitive::ramp::Ramp;

const FORCE: f32 = 0.05;

pub(super) struct Scrape<S: Simd> {
    noise: Noise<S>,
    force: Ramp<S>,
}

impl<S: Simd> Scrape<S> {
    pub fn new(simd: S) -> Self {
        Self {
            noise: Noise::new(simd),
            force: Ramp::new(simd),
        }
    }
}

impl<S: Simd> Exciter<S> for Scrape<S> {
    #[inline(always)]
    fn clear(&mut self, _lanes: Mask<S>) {}

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, _hold: &Hold<S>, _load: &Load<S>) -> Intent<S> {
        self.noise.seed(c.started, c.seeds, 0);
        let force = c.dynamics * (FORCE * density_gain(c.rate_hz));
        c.aim(&mut self.force, only(force, c.held));
        Intent::deaf(c.simd, c.held)
    }

    #[inline(always)]
    fn fill(&mut self, _block: &Block, pushes: &mut [Lanes<S>]) {
        for push in pushes {
            *push = self.noise.draw() * self.force.next();
        }
    }
}
