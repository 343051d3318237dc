//! What keeps a breath from being steady: the slow wavering of lungs and lips, and the eddies that
//! shake a reed, lips or a jet. Both act inside the oscillation.

use crate::controls::Controls;
use crate::patch::Param;
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::noise::Noise;

const UNREST: Param = Param::named("breath.unrest");
const PERFORMER: Param = Param::named("performer");

/// Keep these apart from a note's other noises.
const STREAMS: [u32; 2] = [0x756e, 0x7475];
/// How long the lungs and the lips keep to a value.
const MEMORIES_S: [f32; 2] = [0.08, 0.04];
/// A muscle cannot jump, so each is smoothed again.
const SMOOTHING_S: f32 = 0.01;
/// The eddies' corner, and their RMS at full turbulence.
const EDDIES_HZ: f32 = 900.0;
const EDDIES: f32 = 0.1;

pub(super) struct Unrest<S: Simd> {
    noises: [Noise<S>; 2],
    /// Noise of unit variance, and the same smoothed; for the lungs and for the lips.
    wavers: [[Lanes<S>; 2]; 2],
    eddies: OnePole<S>,
    size: Lanes<S>,
    shakes: bool,
    /// How far each strays now. At full unrest their RMS is about one.
    pub lungs: Lanes<S>,
    pub lips: Lanes<S>,
}

impl<S: Simd> Unrest<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            noises: [Noise::new(simd); 2],
            wavers: [[zero; 2]; 2],
            eddies: OnePole::new(simd),
            size: zero,
            shakes: false,
            lungs: zero,
            lips: zero,
        }
    }

    #[inline(always)]
    pub fn control(&mut self, c: &Controls<S>, turbulence: Lanes<S>) {
        if c.started.any_true() {
            // Each key has luck of its own, even as the first note of a render.
            let seeds = std::array::from_fn(|lane| c.seeds[lane] ^ (c.key[lane] as u32) << 20);
            for (noise, stream) in self.noises.iter_mut().zip(STREAMS) {
                noise.seed(c.started, &seeds, stream);
            }
        }
        for ([raw, smooth], memory_s) in self.wavers.iter_mut().zip(MEMORIES_S) {
            let kept = (-c.elapsed_s / memory_s).exp();
            let fresh = self.noises[0].draw() * (3.0 * (1.0 - kept * kept)).sqrt();
            *raw = cleared(raw.mul_add(kept, fresh), c.started);
            *smooth = cleared(lerp(*smooth, *raw, c.share_within(SMOOTHING_S)), c.started);
        }
        let amount = c.get(UNREST) * c.get(PERFORMER);
        (self.lungs, self.lips) = (self.wavers[0][1] * amount, self.wavers[1][1] * amount);

        self.shakes = turbulence.simd_gt(0.0).any_true();
        self.eddies.clear(c.started);
        self.eddies.tune(c.splat(EDDIES_HZ), c.rate_hz);
        // Uniform noise has a variance of a third, and the low-pass keeps half its share of that.
        let unit = (6.0 / self.eddies.share).sqrt();
        self.size = turbulence * unit * EDDIES;
    }

    /// One sample of the eddies' push on the valve, as a share of its gap.
    #[inline(always)]
    pub fn shake(&mut self) -> Lanes<S> {
        if !self.shakes {
            return self.size;
        }
        self.eddies.step(self.noises[1].draw() * self.size)
    }
}
