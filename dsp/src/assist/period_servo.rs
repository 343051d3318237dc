//! A servo on the folds' period: it times each period against the wanted one, and paces the
//! folds' own time to match. So any model of the folds is in tune within a few periods.

use crate::primitive::lanes::*;
use crate::primitive::noise::Noise;

/// The share of a period's error that the next one makes up.
const GAIN: f32 = 0.5;
/// Periods further than this from the wanted one are stray, or follow a silence.
const MOST_ERROR: f32 = 0.45;
const PERIODS_MS: [f32; 2] = [3.0, 12.0];

pub(crate) struct PeriodServo<S: Simd> {
    /// How long a period takes in the folds' own time.
    period_ms: Lanes<S>,
    /// Wanted periods since the last mark.
    turns: Lanes<S>,
    last_mark: Lanes<S>,
    /// How late this period should end, and by what share that quickens it.
    lateness: Lanes<S>,
    haste: Lanes<S>,
    pub noise: Noise<S>,
    /// The most by which a period may come early or late, as a share of it.
    pub jitter: Lanes<S>,
}

impl<S: Simd> PeriodServo<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            period_ms: zero,
            turns: zero,
            last_mark: zero,
            lateness: zero,
            haste: zero,
            noise: Noise::new(simd),
            jitter: zero,
        }
    }

    #[inline(always)]
    pub fn start(&mut self, period_ms: Lanes<S>, lanes: Mask<S>) {
        self.period_ms = lanes.select(period_ms, self.period_ms);
        self.turns = lanes.select(splat(period_ms.simd, 2.0), self.turns);
        self.last_mark = cleared(self.last_mark, lanes);
        self.lateness = cleared(self.lateness, lanes);
        self.haste = cleared(self.haste, lanes);
    }

    /// The folds' own time in `turns` of a period.
    #[inline(always)]
    pub fn step_ms(&self, turns: Lanes<S>) -> Lanes<S> {
        turns.mul_add(self.haste, turns) * self.period_ms
    }

    /// Takes note of a sample that lasted `turns`.
    #[inline(always)]
    pub fn feel(&mut self, mark: Lanes<S>, turns: Lanes<S>) {
        let turns = turns.mul_add(self.haste, turns);
        self.turns = (self.turns + turns).min(4.0);
        let last_mark = std::mem::replace(&mut self.last_mark, mark);
        let passed =
            mark.simd_gt(0.0) & last_mark.simd_le(0.0) & self.turns.simd_gt(1.0 - MOST_ERROR);
        // Drawn at every sample, so that a voice's luck does not depend on its neighbours.
        let luck = self.noise.draw();
        if !passed.any_true() {
            return;
        }
        let beyond = turns * mark / (mark - last_mark).max(1e-9);
        let error = self.turns - beyond - 1.0;
        let paced = (self.period_ms * error.mul_add(GAIN, 1.0)).clamp(PERIODS_MS[0], PERIODS_MS[1]);
        self.period_ms = (passed & error.simd_lt(MOST_ERROR)).select(paced, self.period_ms);
        self.turns = passed.select(beyond, self.turns);
        // Each period makes good the last one's lateness, so jitter leaves the pitch alone.
        let lateness = luck * self.jitter;
        self.haste = passed.select(1.0 / (1.0 + lateness - self.lateness) - 1.0, self.haste);
        self.lateness = passed.select(lateness, self.lateness);
    }
}
