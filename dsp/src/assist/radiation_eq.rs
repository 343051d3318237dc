//! An equaliser on what a bore radiates. It gives a wind its formant, darkens soft playing and
//! evens the level across the keys, none of which the bore does well enough by itself.

use crate::controls::Controls;
use crate::patch::Param;
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::math::{at_least, exp2, log2};
use crate::primitive::ramp::Ramp;
use crate::primitive::svf::Svf;

const MATERIAL: Param = Param::named("material");
const CUTOFF: Param = Param::named("tube.cutoff");
const BELL: Param = Param::named("tube.bell");
const FOCUS: Param = Param::named("tube.focus");
const BLOOM: Param = Param::named("tube.bloom");

/// It follows a slur this slowly, as the old note dies.
const FOLLOW_S: f32 = 0.01;
/// The corners of the bass cut and of the soft shelf, as shares of the cutoff.
const BASS_SHARE: f32 = 0.2;
const SHELF_SHARE: f32 = 0.33;
/// The softest playing loses up to 36 dB of treble.
const MOST_SHELF_HALVINGS: f32 = 6.0;
/// The treble's corner for rubber walls and no bell.
const DARKEST_HZ: f32 = 300.0;
/// Below hearing, the level is left to fall.
const LOWEST_EVEN_HZ: f32 = 25.0;
/// Without a breath, the gain goes as the root of the pitch over this, up to the most.
const UNBLOWN_HZ: f32 = 1200.0;
const MOST_UNBLOWN_GAIN: f32 = 0.48;

pub(crate) struct RadiationEq<S: Simd> {
    /// The sounding pitch, following slowly.
    pub pitch_hz: Lanes<S>,
    bass: OnePole<S>,
    treble: Svf<S>,
    /// A treble shelf over soft playing.
    shelf: OnePole<S>,
    shelf_depth: Ramp<S>,
}

impl<S: Simd> RadiationEq<S> {
    pub fn new(simd: S) -> Self {
        Self {
            pitch_hz: splat(simd, 0.0),
            bass: OnePole::new(simd),
            treble: Svf::new(simd),
            shelf: OnePole::new(simd),
            shelf_depth: Ramp::new(simd),
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.bass.clear(lanes);
        self.treble.clear(lanes);
        self.shelf.clear(lanes);
    }

    /// Returns the gain that evens the level. The bore keeps its cutoff at least `least_cutoff`
    /// times the pitch. A long bore holds the last note for `lingering_s`, and a lower note's higher
    /// gain waits for that.
    #[inline(always)]
    pub fn control(
        &mut self,
        c: &Controls<S>,
        sounding_hz: Lanes<S>,
        least_cutoff: Lanes<S>,
        lingering_s: Lanes<S>,
        blown: bool,
    ) -> Lanes<S> {
        let last_hz = self.pitch_hz.max(1.0);
        let follow_s = only(lingering_s, sounding_hz.simd_lt(last_hz)) + FOLLOW_S;
        let share = (c.elapsed_s / follow_s).min(1.0);
        let followed_hz = last_hz * exp2(log2(sounding_hz / last_hz) * share);
        self.pitch_hz = c.started.select(sounding_hz, followed_hz);

        let (pitch_hz, cutoff_hz) = (self.pitch_hz, c.get(CUTOFF));
        let bass_hz = (cutoff_hz * BASS_SHARE).min(pitch_hz * 3.0);
        self.bass.tune(bass_hz, c.rate_hz);
        let treble_hz = exp2(c.get(MATERIAL).mul_add(2.0, c.get(BELL) * 4.5)) * DARKEST_HZ;
        let width = exp2(1.0 - c.get(FOCUS) * 2.5);
        self.treble
            .tune(at_least(treble_hz, pitch_hz * 1.5), width, c.rate_hz);
        self.shelf
            .tune(at_least(cutoff_hz * SHELF_SHARE, pitch_hz), c.rate_hz);
        let kept = exp2((c.dynamics - 1.0) * c.get(BLOOM) * MOST_SHELF_HALVINGS);
        c.aim(&mut self.shelf_depth, 1.0 - kept);

        // Low notes escape poorly, but have more harmonics under the cutoff.
        let escape = at_least(cutoff_hz / pitch_hz, least_cutoff);
        let gain = escape.min(16.0).sqrt() * (bass_hz / pitch_hz).mul_add(0.3, 1.0);
        gain * match blown {
            true => (pitch_hz / LOWEST_EVEN_HZ).min(1.0),
            false => (pitch_hz / UNBLOWN_HZ).sqrt().min(MOST_UNBLOWN_GAIN),
        }
    }

    #[inline(always)]
    pub fn step(&mut self, radiated: Lanes<S>) -> Lanes<S> {
        let sound = radiated - self.bass.step(radiated);
        let shelved = lerp(sound, self.shelf.step(sound), self.shelf_depth.next());
        self.treble.step(shelved).1
    }
}
