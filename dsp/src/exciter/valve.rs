//! What a reed and lips share: a mass on a spring, and the flow through the gap that it leaves.

use crate::primitive::lanes::*;
use crate::primitive::math::{exp, sin_cos_turns};

/// Resonances stay under this share of the rate.
const HIGHEST_SHARE: f32 = 0.3;

/// A damped oscillator, integrated exactly for a drive that is straight between samples: the WS1
/// method (Avanzini 2001, section 3.2).
///
/// A steady drive of one moves it by one. Its speed is in moves per radian of its resonance.
#[derive(Clone, Copy)]
pub(super) struct Mass<S: Simd> {
    /// The position and speed that this sample would have without its own drive.
    known: [Lanes<S>; 2],
    transition: [[Lanes<S>; 2]; 2],
    /// What a drive adds to its own sample, and to the next.
    now: [Lanes<S>; 2],
    next: [Lanes<S>; 2],
    last_drive: Lanes<S>,
}

impl<S: Simd> Mass<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            known: [zero; 2],
            transition: [[zero; 2]; 2],
            now: [zero; 2],
            next: [zero; 2],
            last_drive: zero,
        }
    }

    /// Puts the masked lanes at rest under a steady `drive`.
    #[inline(always)]
    pub fn settle(&mut self, drive: Lanes<S>, lanes: Mask<S>) {
        self.known[0] = lanes.select(drive * (1.0 - self.now[0]), self.known[0]);
        self.known[1] = lanes.select(-drive * self.now[1], self.known[1]);
        self.last_drive = lanes.select(drive, self.last_drive);
    }

    /// Call at every tick. `damping` is the share of critical damping, below one.
    #[inline(always)]
    pub fn tune(&mut self, resonance_hz: Lanes<S>, damping: Lanes<S>, rate_hz: f32) {
        debug_assert!(
            (damping.simd_gt(0.0) & damping.simd_lt(1.0)).all_true(),
            "the exact step is that of an oscillator which rings and decays"
        );
        let turns = (resonance_hz * rate_hz.recip()).min(HIGHEST_SHARE);
        let radians = turns * std::f32::consts::TAU;
        let ringing = (1.0 - damping * damping).sqrt();
        let (sin, cos) = sin_cos_turns(turns * ringing);
        let kept = exp(-damping * radians);
        let (sin, cos) = (sin * kept / ringing, cos * kept);
        let [[a, b], [c, d]] = [[cos + damping * sin, sin], [-sin, cos - damping * sin]];
        self.transition = [[a, b], [c, d]];
        // Under a steady ramp it trails the drive by twice the damping.
        let lag = damping * 2.0;
        let now = [
            1.0 - ((1.0 - a) * lag + b) / radians,
            (c * lag + 1.0 - d) / radians,
        ];
        self.next = [
            (1.0 - a) * (1.0 - now[0]) + b * now[1],
            c * (now[0] - 1.0) + (d - 1.0) * now[1],
        ];
        self.now = now;
        self.known = [flushed(self.known[0]), flushed(self.known[1])];
    }

    /// This sample's position. Its own drive hardly counts, so the last one stands in for it.
    #[inline(always)]
    pub fn position(&self) -> Lanes<S> {
        self.now[0].mul_add(self.last_drive, self.known[0])
    }

    /// This sample's speed without its drive, and what a drive of one adds.
    #[inline(always)]
    pub fn speed(&self) -> (Lanes<S>, Lanes<S>) {
        (self.known[1], self.now[1])
    }

    /// Ends the sample.
    #[inline(always)]
    pub fn advance(&mut self, drive: Lanes<S>) {
        let [position, speed] = self.known;
        for part in 0..2 {
            let [from_position, from_speed] = self.transition[part];
            let free = from_position.mul_add(position, from_speed * speed);
            self.known[part] = self.next[part].mul_add(drive, free);
        }
        self.last_drive = drive;
    }
}

/// The gap that is left where `clearance` would be if nothing were in the way. It closes over
/// about `rounding`, as a reed curls onto the lay.
#[inline(always)]
pub(super) fn gap<S: Simd>(clearance: Lanes<S>, rounding: Lanes<S>) -> Lanes<S> {
    let half = clearance * 0.5;
    half + half.mul_add(half, rounding * rounding).sqrt()
}

/// The signed root r of the pressure drop across a Bernoulli flow, from
/// `linear`·r|r| + `conductance`·r = `head`. There is one solution, and it is exact.
#[inline(always)]
pub(super) fn root_of_drop<S: Simd>(
    linear: Lanes<S>,
    conductance: Lanes<S>,
    head: Lanes<S>,
) -> Lanes<S> {
    let half = conductance * 0.5;
    let root = half.mul_add(half, linear * head.abs()).sqrt();
    (root - half) * (1.0 / linear).copysign(head)
}

#[cfg(test)]
mod tests {
    use realfft::num_complex::Complex64;

    use super::*;
    use crate::primitive::noise::Noise;
    use crate::testing::native;

    #[test]
    fn the_reed_keeps_its_resonance_and_its_stiffness_at_a_low_rate() {
        let (simd, rate_hz) = (native(), 22_050.0);
        let mut mass = Mass::new(simd);
        let damping = 3000.0 / (2.0 * std::f32::consts::TAU * 3700.0);
        mass.tune(splat(simd, 3700.0), splat(simd, damping), rate_hz);
        let response = (0..400).map(|n| {
            let drive = splat(simd, if n == 0 { 1.0 } else { 0.0 });
            let position = mass.now[0].mul_add(drive, mass.known[0]);
            mass.advance(drive);
            f64::from(position[0])
        });
        let response: Vec<_> = response.collect();
        let gain = |hz: u32| {
            let radians = std::f64::consts::TAU * f64::from(hz) / f64::from(rate_hz);
            let terms = response
                .iter()
                .zip(0..)
                .map(|(&x, n)| Complex64::from_polar(x, -radians * f64::from(n)));
            terms.sum::<Complex64>().norm()
        };
        // The bilinear transform would put it at 3,392 Hz.
        let peak_hz = (3300..3900_u32)
            .max_by(|&a, &b| gain(a).total_cmp(&gain(b)))
            .unwrap();
        assert!(peak_hz.abs_diff(3682) <= 3, "{peak_hz}");
        assert!((gain(0) - 1.0).abs() < 1e-4);
    }

    #[test]
    fn the_flow_meets_its_load_exactly() {
        let mut noise = Noise::new(native());
        noise.seed(Mask::splat(native(), true), &[1, 2, 3, 4, 5, 6, 7, 8], 0);
        for _ in 0..500 {
            let (linear, conductance) = (noise.draw() + 2.0, noise.draw().abs() * 3.0);
            let head = noise.draw() * 5.0;
            let root = root_of_drop(linear, conductance, head);
            let error = linear * root * root.abs() + conductance * root - head;
            assert!(error.abs().simd_lt(1e-5).all_true());
        }
    }
}
