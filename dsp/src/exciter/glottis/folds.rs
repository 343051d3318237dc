//! Two models of a vocal fold. Both run in their own time, in milliseconds of a speaking voice,
//! which the singer makes pass faster or slower to reach the pitch.

use super::airway::Airway;
use crate::primitive::lanes::*;

/// What the singer asks of the folds in one sample.
#[derive(Clone, Copy)]
pub(super) struct Larynx<S: Simd> {
    pub airway: Airway<S>,
    /// The folds' own time that passes.
    pub step_ms: Lanes<S>,
    /// Half the gap between the folds at rest.
    pub rest: Lanes<S>,
    /// How far the upper edge trails the lower, in the model that has a delay.
    pub delay_ms: Lanes<S>,
}

/// A model of the folds.
pub(super) trait Folds<S: Simd> {
    /// About how long a period takes in its own time.
    const PERIOD_MS: f32;

    /// Sets the masked lanes swinging, as the folds open.
    fn start(&mut self, lanes: Mask<S>);

    /// Returns the flow, and something that rises through zero once in every period.
    fn step(&mut self, larynx: &Larynx<S>) -> (Lanes<S>, Lanes<S>);
}

/// The acceleration that a pressure of one gives a fold, in millimetres a square millisecond.
const MOBILITY: f32 = 0.28;
/// A closed fold meets a spring this many times its own.
const CONTACT_STIFFNESS: f32 = 3.0;
/// The lower edge passes this half-width once each way in a period.
const MARK: f32 = 0.25;
/// Bounds the springs' force, and so the step that stays stable.
const FURTHEST: f32 = 1.5;

/// A mass on a spring; its rates are per millisecond.
#[derive(Clone, Copy)]
struct Edge<S: Simd> {
    position: Lanes<S>,
    speed: Lanes<S>,
}

impl<S: Simd> Edge<S> {
    fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            position: zero,
            speed: zero,
        }
    }

    #[inline(always)]
    fn start(&mut self, [position, speed]: [f32; 2], lanes: Mask<S>) {
        let simd = self.speed.simd;
        self.position = lanes.select(splat(simd, position), self.position);
        self.speed = lanes.select(splat(simd, speed), self.speed);
    }

    /// A semi-implicit Euler step, with the drag implicit.
    #[inline(always)]
    fn advance(&mut self, acceleration: Lanes<S>, drag: Lanes<S>, step_ms: Lanes<S>) {
        self.speed = acceleration.mul_add(step_ms, self.speed) / drag.mul_add(step_ms, 1.0);
        self.position = self
            .speed
            .mul_add(step_ms, self.position)
            .clamp(-FURTHEST, FURTHEST);
    }
}

/// Ishizaka and Flanagan's two coupled masses (Avanzini 2001, section 4.1.1).
pub(super) struct TwoMass<S: Simd> {
    edges: [Edge<S>; 2],
}

impl<S: Simd> TwoMass<S> {
    const THICKNESSES: [f32; 2] = [2.5, 0.5];
    /// Springs of 80 and 8 N/m, and 25 N/m between them, over masses of 125 and 25 mg.
    const STIFFNESSES: [f32; 2] = [0.64, 0.32];
    const COUPLINGS: [f32; 2] = [0.2, 1.0];
    /// Damping ratios of 0.1 and 0.6, and one more in contact.
    const DRAGS: [f32; 2] = [0.16, 0.679];
    const CONTACT_DRAGS: [f32; 2] = [1.6, 1.131];

    pub fn new(simd: S) -> Self {
        Self {
            edges: [Edge::new(simd); 2],
        }
    }
}

impl<S: Simd> Folds<S> for TwoMass<S> {
    const PERIOD_MS: f32 = 6.0;

    #[inline(always)]
    fn start(&mut self, lanes: Mask<S>) {
        self.edges[0].start([0.1, 0.3], lanes);
        self.edges[1].start([-0.1, 0.05], lanes);
    }

    #[inline(always)]
    fn step(&mut self, larynx: &Larynx<S>) -> (Lanes<S>, Lanes<S>) {
        let positions = [self.edges[0].position, self.edges[1].position];
        let passage = larynx.airway.pass(positions, Self::THICKNESSES);
        for (index, edge) in self.edges.iter_mut().enumerate() {
            let (stretch, depth) = (positions[index] - larynx.rest, passage.depths[index]);
            let spring = stretch * stretch.mul_add(stretch, 1.0);
            let contact = depth * depth.mul_add(depth * 5.0, 1.0) * CONTACT_STIFFNESS;
            let acceleration = passage.pressures[index] * MOBILITY
                + (contact - spring) * Self::STIFFNESSES[index]
                + (positions[1 - index] - positions[index]) * Self::COUPLINGS[index];
            let drag =
                passage.contacts[index].mul_add(Self::CONTACT_DRAGS[index], Self::DRAGS[index]);
            edge.advance(acceleration, drag, larynx.step_ms);
        }
        (passage.flow, positions[0] - MARK)
    }
}

const HISTORY_SAMPLES: usize = 1024;

/// One mass, whose upper edge repeats the lower one's motion later (Avanzini 2001, section 4.3).
pub(super) struct DelayedMass<S: Simd> {
    edge: Edge<S>,
    history: Box<[Lanes<S>]>,
    head: usize,
    /// Samples since each lane started. Before that it stood still.
    age: Lanes<S>,
}

impl<S: Simd> DelayedMass<S> {
    const THICKNESSES: [f32; 2] = [1.5; 2];
    /// A spring of 88 N/m over a mass of 150 mg.
    const STIFFNESS: f32 = 0.587;
    const DRAG: f32 = 0.0766;
    const CONTACT_DRAG: f32 = 1.532;

    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            edge: Edge::new(simd),
            history: vec![zero; HISTORY_SAMPLES].into(),
            head: 0,
            age: zero,
        }
    }

    /// Records the lower edge, and returns where it was `samples` ago.
    #[inline(always)]
    fn trail(&mut self, samples: Lanes<S>) -> Lanes<S> {
        self.head = (self.head + 1) % HISTORY_SAMPLES;
        self.history[self.head] = self.edge.position;
        let samples = samples.min(self.age);
        let (whole, mut later, mut earlier) = (samples.floor(), samples, samples);
        for lane in 0..LANES {
            let row = self.head + HISTORY_SAMPLES - whole[lane] as usize;
            later[lane] = self.history[row % HISTORY_SAMPLES][lane];
            earlier[lane] = self.history[(row - 1) % HISTORY_SAMPLES][lane];
        }
        self.age = (self.age + 1.0).min((HISTORY_SAMPLES - 2) as f32);
        whole
            .simd_lt(samples)
            .select(lerp(later, earlier, samples - whole), later)
    }
}

impl<S: Simd> Folds<S> for DelayedMass<S> {
    const PERIOD_MS: f32 = 6.6;

    #[inline(always)]
    fn start(&mut self, lanes: Mask<S>) {
        self.edge.start([-0.05, 0.3], lanes);
        self.age = cleared(self.age, lanes);
    }

    #[inline(always)]
    fn step(&mut self, larynx: &Larynx<S>) -> (Lanes<S>, Lanes<S>) {
        let position = self.edge.position;
        let trailing = self.trail(larynx.delay_ms / larynx.step_ms);
        let passage = larynx.airway.pass([position, trailing], Self::THICKNESSES);
        let pressure = (passage.pressures[0] + passage.pressures[1]) * 0.5;
        let spring = passage.depths[0].mul_add(CONTACT_STIFFNESS, larynx.rest - position);
        let drag = passage.contacts[0].mul_add(Self::CONTACT_DRAG, Self::DRAG);
        let acceleration = pressure.mul_add(MOBILITY, spring * Self::STIFFNESS);
        self.edge.advance(acceleration, drag, larynx.step_ms);
        (passage.flow, position - MARK)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Native, native};

    const STEP_MS: f32 = 0.01;

    /// One period of the flow from unloaded folds, from one opening to the next.
    fn period(mut folds: impl Folds<Native>, lungs: f32, delay_ms: f32) -> Vec<f32> {
        let lanes = |x| splat(native(), x);
        let larynx = Larynx {
            airway: Airway {
                lungs: lanes(lungs),
                free: lanes(0.0),
                impedance: lanes(0.0),
                rounding: lanes(0.001),
            },
            step_ms: lanes(STEP_MS),
            rest: lanes(0.179),
            delay_ms: lanes(delay_ms),
        };
        folds.start(Mask::splat(native(), true));
        let flow: Vec<_> = (0..30_000).map(|_| folds.step(&larynx).0[0]).collect();
        let mut openings = (25_000..flow.len()).filter(|&n| flow[n - 1] <= SHUT && flow[n] > SHUT);
        flow[openings.next().unwrap()..openings.next().unwrap()].to_vec()
    }

    const SHUT: f32 = 1e-4;

    fn open_samples(period: &[f32]) -> usize {
        period.iter().take_while(|&&flow| flow > SHUT).count()
    }

    #[test]
    fn two_masses_sing_as_the_plain_equations_do() {
        let period = period(TwoMass::new(native()), 0.8, 0.0);
        let hz = 1000.0 / (period.len() as f32 * STEP_MS);
        let peak_m3_s = period.iter().copied().fold(0.0, f32::max) * 1.173e-3;
        let open_share = open_samples(&period) as f32 / period.len() as f32;
        assert!((hz / 169.0 - 1.0).abs() < 0.03, "{hz}");
        assert!((peak_m3_s / 6.1e-4 - 1.0).abs() < 0.05, "{peak_m3_s}");
        assert!((open_share - 0.63).abs() < 0.04, "{open_share}");
    }

    #[test]
    fn the_speed_quotient_rises_with_the_delay() {
        for (delay_ms, wanted, wanted_hz) in
            [(0.2, 1.13, 153.0), (0.8, 1.51, 149.0), (1.5, 1.81, 143.0)]
        {
            let period = period(DelayedMass::new(native()), 1.0, delay_ms);
            let rise = (0..period.len())
                .max_by(|&a, &b| period[a].total_cmp(&period[b]))
                .unwrap();
            let quotient = rise as f32 / (open_samples(&period) - rise) as f32;
            let hz = 1000.0 / (period.len() as f32 * STEP_MS);
            assert!(
                (quotient / wanted - 1.0).abs() < 0.08,
                "{delay_ms} ms: {quotient}, {hz} Hz"
            );
            assert!((hz / wanted_hz - 1.0).abs() < 0.03, "{delay_ms} ms: {hz}");
        }
    }
}
