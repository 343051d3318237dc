//! One string in one plane: two round trips that meet at the contact point (Fink 2013, section
//! 2.4.3), and for harmonics a third behind a light finger.

use super::stiffness::{MOST_STAGES, Stiffness};
use crate::primitive::delay::{DelayLine, DelayMemory};
use crate::primitive::glissable::Glissable;
use crate::primitive::lanes::*;

pub(super) struct Wire<S: Simd> {
    pub to_bridge: Glissable<S>,
    /// Reaches only the finger, if there is one.
    pub to_nut: Glissable<S>,
    pub past_finger: Glissable<S>,
    lowpass: Lanes<S>,
    allpasses: [Lanes<S>; MOST_STAGES + 1],
    /// The velocity waves that meet at the contact point in this sample.
    pub from_bridge: Lanes<S>,
    pub from_nut: Lanes<S>,
    from_finger: Lanes<S>,
}

impl<S: Simd> Wire<S> {
    /// The wire whose three lines have these many rows of the delay memory, from row `start`.
    pub fn new(simd: S, start: u32, [bridge, nut, finger]: [u32; 3]) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            to_bridge: Glissable::new(simd, DelayLine::new(simd, start, bridge)),
            to_nut: Glissable::new(simd, DelayLine::new(simd, start + bridge, nut)),
            past_finger: Glissable::new(simd, DelayLine::new(simd, start + bridge + nut, finger)),
            lowpass: zero,
            allpasses: [zero; MOST_STAGES + 1],
            from_bridge: zero,
            from_nut: zero,
            from_finger: zero,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.to_bridge.clear(lanes);
        self.to_nut.clear(lanes);
        self.past_finger.clear(lanes);
        self.lowpass = cleared(self.lowpass, lanes);
        for past in &mut self.allpasses {
            *past = cleared(*past, lanes);
        }
    }

    #[inline(always)]
    pub fn flush(&mut self) {
        self.lowpass = flushed(self.lowpass);
        for past in &mut self.allpasses {
            *past = flushed(*past);
        }
    }

    /// Brings in both waves, as rigid ends would return them.
    #[inline(always)]
    pub fn read(
        &mut self,
        memory: &DelayMemory<S>,
        [gain, pole]: [Lanes<S>; 2],
        stiffness: &Stiffness<S>,
    ) {
        self.from_bridge = -self.to_bridge.read(memory);
        self.lowpass = pole.mul_add(self.lowpass, -gain * self.to_nut.read(memory));
        self.from_nut = stiffness.disperse(self.lowpass, &mut self.allpasses);
    }

    /// A finger that only resists sends back `reflection` of each wave (Lee 2013, section 4.10).
    #[inline(always)]
    pub fn touch(&mut self, memory: &DelayMemory<S>, reflection: Lanes<S>) {
        let (arriving, returning) = (-self.from_nut, -self.past_finger.read(memory));
        let held_back = (arriving + returning) * reflection;
        self.from_nut = returning - held_back;
        self.from_finger = arriving - held_back;
    }

    #[inline(always)]
    pub fn write(&self, memory: &mut DelayMemory<S>, push: Lanes<S>, touched: bool) {
        self.to_bridge.write(memory, self.from_nut + push);
        self.to_nut.write(memory, flushed(self.from_bridge + push));
        if touched {
            self.past_finger.write(memory, self.from_finger);
        }
    }
}
