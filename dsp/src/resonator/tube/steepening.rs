//! The blare of loud brass: a wave's crests travel faster than its troughs, so that it steepens on
//! its way down a long bore. Only what radiates is bent, which leaves the tuning alone.

use crate::controls::Controls;
use crate::patch::Param;
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::ramp::Ramp;
use crate::primitive::tape::{Line, Tape};

const BLARE: Param = Param::named("tube.blare");

/// The most that a crest gains on the still air.
const MOST_LEAD_S: f32 = 2e-4;

pub(super) struct Steepening<S: Simd> {
    line: Line<S>,
    in_use: bool,
    /// Turns the radiated wave back into the pressure that made it.
    pressure: OnePole<S>,
    lead_samples: Ramp<S>,
    most_samples: f32,
}

impl<S: Simd> Steepening<S> {
    pub fn new(simd: S) -> Self {
        Self {
            line: Line::new(simd, 0, 4),
            in_use: false,
            pressure: OnePole::new(simd),
            lead_samples: Ramp::new(simd),
            most_samples: 0.0,
        }
    }

    #[inline(always)]
    pub fn build(&mut self, simd: S, first_row: u32, rate_hz: f32) {
        self.most_samples = MOST_LEAD_S * rate_hz;
        self.line = Line::new(simd, first_row, 2 * self.most_samples as u32 + 8);
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.line.clear(lanes);
        self.pressure.clear(lanes);
    }

    #[inline(always)]
    pub fn control(&mut self, c: &Controls<S>) {
        let lead = c.get(BLARE) * self.most_samples;
        c.aim(&mut self.lead_samples, lead);
        self.in_use = lead.max(self.lead_samples.value()).simd_gt(0.0).any_true();
        self.pressure.tune(c.splat(800.0), c.rate_hz);
    }

    #[inline(always)]
    pub fn prepare(&mut self, tape: &mut Tape<S>) {
        let simd = self.lead_samples.value().simd;
        self.line
            .prepare(tape, splat(simd, 2.0 * self.most_samples + 2.0));
    }

    #[inline(always)]
    pub fn step(&mut self, wave: Lanes<S>, tape: &mut Tape<S>) -> Lanes<S> {
        self.line.write(tape, wave);
        if !self.in_use {
            return wave;
        }
        let pressure = self.pressure.step(wave);
        let crest = pressure / pressure.mul_add(pressure, 1.0).sqrt();
        let delay = (self.lead_samples.next() * (1.0 - crest)).clamp(0.0, 2.0 * self.most_samples);
        let whole = delay.floor();
        let near = self.line.read(tape, whole.to_int());
        let far = self.line.read(tape, (whole + 1.0).to_int());
        lerp(near, far, delay - whole)
    }
}
