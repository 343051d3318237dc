//! What the exciters that ignore the resonator's answer have in common.

use crate::controls::Controls;
use crate::port::Hold;
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::math::{exp, smoothstep};
use crate::primitive::noise::Noise;

/// Noise of this many points a second, from −1 to 1, has the density that gains refer to.
const REFERENCE_POINTS_PER_S: f32 = 48_000.0;
/// Noise that covers the audible band, and still fits the lowest sample rate.
pub(super) const BROADBAND_POINTS_PER_S: f32 = 22_000.0;
/// The ratio from one shelf of the fractal slope to the next.
const SHELF_RATIO: f32 = 6.0;

/// Random heights joined by straight lines, and read at any speed. Its waveform does not depend on
/// the sample rate, so even a narrow mode gets the same drive at every rate.
#[derive(Clone, Copy)]
pub(super) struct Profile<S: Simd> {
    noise: Noise<S>,
    from: Lanes<S>,
    to: Lanes<S>,
    place: Lanes<S>,
}

impl<S: Simd> Profile<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            noise: Noise::new(simd),
            from: zero,
            to: zero,
            place: zero,
        }
    }

    /// Puts the started lanes at the beginning of a new profile.
    #[inline(always)]
    pub fn restart(&mut self, c: &Controls<S>, stream: u32) {
        if c.started.any_true() {
            self.noise.seed(c.started, c.seeds, stream);
            self.from = cleared(self.from, c.started);
            self.to = c.started.select(self.noise.draw_in(c.started), self.to);
            self.place = cleared(self.place, c.started);
        }
    }

    /// Moves on by `points`, at most one, and returns the height there.
    #[inline(always)]
    pub fn next(&mut self, points: Lanes<S>) -> Lanes<S> {
        let place = self.place + points;
        let passed = place.simd_ge(1.0);
        self.place = passed.select(place - 1.0, place);
        self.from = passed.select(self.to, self.from);
        self.to = passed.select(self.noise.draw_in(passed), self.to);
        lerp(self.from, self.to, self.place)
    }
}

/// How far a [`Profile`] moves in a sample, and the gain that gives it the reference density.
#[inline(always)]
pub(super) fn pace<S: Simd>(c: &Controls<S>, points_per_s: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    let points_per_s = points_per_s.min(c.rate_hz);
    (
        points_per_s * c.rate_hz.recip(),
        (points_per_s * REFERENCE_POINTS_PER_S.recip()).sqrt(),
    )
}

/// Turns white noise into 1/fᵅ noise, by three shelves in a row.
#[derive(Clone, Copy)]
pub(super) struct Slope<S: Simd> {
    shelves: [OnePole<S>; 3],
    /// What each shelf leaves of the high frequencies.
    kept: Lanes<S>,
}

impl<S: Simd> Slope<S> {
    pub fn new(simd: S) -> Self {
        Self {
            shelves: [OnePole::new(simd); 3],
            kept: splat(simd, 1.0),
        }
    }

    /// Lets the power fall as the frequency to the power `alpha`, at most 2, above `hz`.
    #[inline(always)]
    pub fn tune(&mut self, c: &Controls<S>, mut hz: Lanes<S>, alpha: Lanes<S>) {
        self.kept = exp(alpha * (-0.5 * SHELF_RATIO.ln()));
        for shelf in &mut self.shelves {
            shelf.clear(c.started);
            shelf.tune(hz, c.rate_hz);
            hz *= SHELF_RATIO;
        }
    }

    #[inline(always)]
    pub fn pass(&mut self, mut signal: Lanes<S>) -> Lanes<S> {
        for shelf in &mut self.shelves {
            signal = lerp(shelf.step(signal), signal, self.kept);
        }
        signal
    }
}

/// Rises while the key is held, and falls after it.
pub(super) struct Gate<S: Simd> {
    travel: Lanes<S>,
    /// Where it stood a tick ago, from which a ramp may still be on its way.
    before: Lanes<S>,
}

impl<S: Simd> Gate<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            travel: zero,
            before: zero,
        }
    }

    /// Moves on by a tick, and keeps the damper off for as long as the drive lasts.
    #[inline(always)]
    pub fn hold(&mut self, c: &Controls<S>, attack_s: Lanes<S>, release_s: Lanes<S>) -> Hold<S> {
        self.before = only(self.travel, c.active & !c.started);
        let elapsed_s = cleared(c.splat(c.elapsed_s), c.started);
        let step = elapsed_s / c.held.select(attack_s, -release_s);
        self.travel = (self.before + step).clamp(0.0, 1.0);
        Hold {
            damper: c.damper * (1.0 - smoothstep(self.travel * 8.0)),
            ..Hold::plain(c)
        }
    }

    /// From zero to one, at an even pace.
    #[inline(always)]
    pub fn travel(&self) -> Lanes<S> {
        self.travel
    }

    /// From zero to one, with level ends.
    #[inline(always)]
    pub fn level(&self) -> Lanes<S> {
        smoothstep(self.travel)
    }

    #[inline(always)]
    pub fn busy(&self, c: &Controls<S>) -> Mask<S> {
        c.held | self.before.simd_gt(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Scene, Spectrum, native};

    fn profile(rate_hz: f32, points_per_s: f32, seconds: f32) -> Vec<f32> {
        let scene = Scene::new(&[]);
        let c = scene.controls(rate_hz, 440.0, 0);
        let (mut profile, step) = (Profile::new(native()), pace(&c, c.splat(points_per_s)).0);
        profile.restart(&c, 0);
        let heights = (0..(seconds * rate_hz) as usize).map(|_| profile.next(step)[0]);
        heights.collect()
    }

    #[test]
    fn a_profile_is_the_same_waveform_at_every_rate() {
        let (slow, fast) = (
            profile(48_000.0, 7000.0, 1.0),
            profile(192_000.0, 7000.0, 1.0),
        );
        for (slow, fast) in slow.iter().zip(fast.chunks(4)) {
            assert!((slow - fast[3]).abs() < 0.02);
        }
    }

    #[test]
    fn the_slope_falls_by_three_decibels_an_octave_for_each_unit_of_alpha() {
        let scene = Scene::new(&[]);
        let c = scene.controls(48_000.0, 440.0, 0);
        for alpha in [0.0, 0.5, 1.0, 2.0] {
            let mut slope = Slope::new(native());
            slope.tune(&c, c.splat(30.0), c.splat(alpha));
            let impulse = (0..16_000).map(|n| slope.pass(c.splat(f32::from(n == 8000)))[0]);
            let spectrum = Spectrum::of(&impulse.collect::<Vec<_>>(), 48_000.0);
            let db =
                |hz: f32| 20.0 * spectrum.levels[(hz / spectrum.bin_hz) as usize].log10() as f32;
            for octaves in 1..5 {
                let fall_db = db(100.0) - db(100.0 * (1 << octaves) as f32);
                let wanted_db = 3.01 * alpha * octaves as f32;
                // The steepest slope levels off a little toward the last shelf's end.
                let most_db = (0.06 * wanted_db).max(1.0);
                assert!((fall_db - wanted_db).abs() < most_db, "{alpha}: {fall_db}");
            }
        }
    }
}
