//! A mass that meets a surface through a Hunt-Crossley spring (Avanzini 2001, section 5.1):
//! force = k · compression^α · (1 + μ · speed of compression).
//!
//! The spring's energy is kept as its square root, which makes each step linear: it needs no
//! iteration, and cannot gain energy however stiff the spring is. Speeds are in units of the
//! fastest blow, and compressions in units of that blow's deepest against a lossless wall.

use crate::primitive::lanes::*;
use crate::primitive::math::{exp2, log2};

/// A sample is split until a contact has this many steps.
const LEAST_STEPS: f32 = 24.0;
const MOST_SPLITS: f32 = 16.0;

/// What a blow is struck with.
pub(super) struct Head<S: Simd> {
    /// How long the fastest blow touches a rigid wall.
    pub contact_samples: Lanes<S>,
    /// The push that changes its velocity by one in a sample.
    pub mass: Lanes<S>,
    /// α
    pub exponent: Lanes<S>,
    /// μ
    pub dissipation: Lanes<S>,
}

pub(super) struct HuntCrossley<S: Simd> {
    /// Toward the surface.
    pub speed: Lanes<S>,
    /// Negative across a gap.
    compression: Lanes<S>,
    /// The square root of twice the spring's energy over the mass.
    root: Lanes<S>,
    /// The force over the mass in the last step, as speed lost per unit of time.
    braking: Lanes<S>,
    /// A sample, in the time that the fastest blow takes to cover a unit of compression.
    sample: Lanes<S>,
    mass: Lanes<S>,
    /// The power of the compression that `root` follows.
    power: Lanes<S>,
    dissipation: Lanes<S>,
    /// The steps that each lane needs in a sample.
    splits: Lanes<S>,
}

impl<S: Simd> HuntCrossley<S> {
    pub fn new(simd: S) -> Self {
        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        Self {
            speed: zero,
            compression: zero,
            root: zero,
            braking: zero,
            sample: one,
            mass: one,
            power: one,
            dissipation: zero,
            splits: one,
        }
    }

    /// Takes the masked lanes' mallets away.
    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        self.speed = cleared(self.speed, lanes);
        self.compression = cleared(self.compression, lanes);
        self.root = cleared(self.root, lanes);
        self.braking = cleared(self.braking, lanes);
        self.splits = cleared(self.splits, lanes);
    }

    /// Throws the masked lanes' mallets, to arrive in `wait_samples`.
    #[inline(always)]
    pub fn throw(
        &mut self,
        lanes: Mask<S>,
        head: &Head<S>,
        speed: Lanes<S>,
        wait_samples: Lanes<S>,
    ) {
        // The contact time's integral (Avanzini 2001, section 5.2), fitted with polynomials.
        let share = 1.0 / (head.exponent + 1.0);
        let lossless = share.mul_add(share.mul_add(-0.822, 2.694), 2.0);
        let growth =
            (share * share * share * 0.152).mul_add(head.dissipation, (1.0 - share * 2.0) / 3.0);
        let sample = lossless * growth.mul_add(head.dissipation, 1.0) / head.contact_samples;
        let splits = (LEAST_STEPS / head.contact_samples).ceil().min(MOST_SPLITS);
        self.clear(lanes);
        for (kept, new) in [
            (&mut self.speed, speed),
            (&mut self.compression, -speed * sample * wait_samples),
            (&mut self.sample, sample),
            (&mut self.mass, head.mass),
            (&mut self.power, head.exponent.mul_add(0.5, 0.5)),
            (&mut self.dissipation, head.dissipation),
            (&mut self.splits, splits),
        ] {
            *kept = lanes.select(new, *kept);
        }
    }

    /// The steps that a sample needs, for [`Self::push`].
    #[inline(always)]
    pub fn splits(&self) -> u32 {
        (self.splits.reduce_max() as u32).max(1)
    }

    /// A sample's mean push on a surface that moves at `free` + `admittance` · push.
    #[inline(always)]
    pub fn push(&mut self, free: Lanes<S>, admittance: Lanes<S>, splits: u32) -> Lanes<S> {
        let after = (self.speed - free).mul_add(self.sample, self.compression);
        if after.max(self.compression).simd_le(0.0).all_true() {
            // Most of a hard mallet's time is free flight, which needs no steps.
            let zero = splat(free.simd, 0.0);
            (self.compression, self.root, self.braking) = (after, zero, zero);
            return zero;
        }
        let step = self.sample * (splits as f32).recip();
        let yielding = (admittance * self.mass).mul_add(self.sample, step * 0.5);
        let before = self.speed;
        for _ in 0..splits {
            self.step(self.speed - free, yielding, step);
        }
        (before - self.speed) * self.mass
    }

    /// The two close at `closing` − `yielding` · braking.
    #[inline(always)]
    fn step(&mut self, closing: Lanes<S>, yielding: Lanes<S>, step: Lanes<S>) {
        let half_guess = (closing - yielding * self.braking) * (step * 0.5);
        let middle = self.compression + half_guess;
        let touching = middle.simd_gt(0.0);
        let slope = only(
            exp2(log2(middle) * (self.power - 1.0)) * self.power,
            touching,
        );
        let root = only(self.root, touching);
        let friction = (slope * slope.mul_add(half_guess, root)).max(0.0) * self.dissipation;
        let resistance = (slope * slope).mul_add(step * 0.5, friction);
        let braking = resistance.mul_add(closing, slope * root) / resistance.mul_add(yielding, 1.0);
        // A mallet cannot pull.
        self.braking = braking.max(0.0);
        let closed = (closing - yielding * self.braking) * step;
        self.compression += closed;
        self.root = slope.mul_add(closed, root).max(0.0);
        self.speed -= self.braking * step;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Native, native};

    const RATE_HZ: f32 = 44_100.0;

    fn thrown(
        contact_samples: f32,
        mass: f32,
        exponent: f32,
        mu: f32,
        speed: f32,
    ) -> HuntCrossley<Native> {
        let all = |value| splat(native(), value);
        let head = Head {
            contact_samples: all(contact_samples),
            mass: all(mass),
            exponent: all(exponent),
            dissipation: all(mu),
        };
        let mut contact = HuntCrossley::new(native());
        contact.throw(Mask::splat(native(), true), &head, all(speed), all(0.0));
        contact
    }

    /// The samples in contact with a rigid wall, and the speed afterwards.
    fn against_a_wall(mut contact: HuntCrossley<Native>) -> (f32, f32) {
        let (zero, splits) = (splat(native(), 0.0), contact.splits());
        let touches = (0..2000).filter(|_| contact.push(zero, zero, splits)[0] > 0.0);
        (touches.count() as f32, contact.speed[0])
    }

    /// Avanzini's hammer (α = 2.8, μ = 0.6 s/m): speed in, speed out, and microseconds.
    const REFERENCE: [(f32, f32, f32); 4] = [
        (1.0, -0.71195, 1172.4),
        (2.0, -1.09371, 919.7),
        (3.0, -1.31655, 823.1),
        (4.0, -1.45149, 775.9),
    ];

    #[test]
    fn contact_times_and_rebounds_are_those_of_the_closed_form() {
        let samples = |microseconds: f32| microseconds * 1e-6 * RATE_HZ;
        for (speed, rebound, microseconds) in REFERENCE {
            let (touches, out) = against_a_wall(thrown(samples(1172.4), 1.0, 2.8, 0.6, speed));
            assert!(
                (touches - samples(microseconds)).abs() <= 1.0,
                "{speed}: {touches}"
            );
            assert!((out / rebound - 1.0).abs() < 0.005, "{speed}: {out}");
        }
    }

    /// The same hammer, of 10 g, on three modes of one mass.
    #[test]
    fn a_lighter_resonator_lengthens_the_contact() {
        for (kilograms, expected) in [(1.0, 51), (0.1, 54), (0.01, 62), (0.001, 102)] {
            let mut contact = thrown(1172.4e-6 * RATE_HZ, 0.01 * RATE_HZ, 2.8, 0.6, 1.0);
            // Each mode's turn in a sample, its place and its velocity, under the midpoint rule.
            let mut modes =
                [1000.0, 2757.0, 5404.0].map(|hz| [hz * std::f32::consts::TAU / RATE_HZ, 0.0, 0.0]);
            let mean = |[turn, place, velocity]: [f32; 3], push: f32| {
                (push / (kilograms * RATE_HZ) + 2.0 * velocity - turn * turn * place)
                    / (2.0 + turn * turn / 2.0 + turn / 500.0)
            };
            let admittance = splat(native(), modes.map(|mode| mean(mode, 1.0)).iter().sum());
            let mut touches = 0u32;
            for _ in 0..300 {
                let free = splat(native(), modes.map(|mode| mean(mode, 0.0)).iter().sum());
                let push = contact.push(free, admittance, 1)[0];
                touches += u32::from(push > 0.0);
                modes = modes.map(|mode| {
                    [
                        mode[0],
                        mode[1] + mean(mode, push),
                        2.0 * mean(mode, push) - mode[2],
                    ]
                });
            }
            assert!(touches.abs_diff(expected) <= 2, "{kilograms} kg: {touches}");
        }
    }

    #[test]
    fn the_hardest_blows_rebound_as_accurately() {
        for contact_samples in [34.0, 11.0, 3.0, 2.0] {
            let (_, out) = against_a_wall(thrown(contact_samples, 1.0, 2.8, 2.4, 1.0));
            assert!(
                (4.0 * out / REFERENCE[3].1 - 1.0).abs() < 0.01,
                "{contact_samples}: {out}"
            );
        }
    }

    #[test]
    fn the_contact_lasts_as_long_as_asked() {
        for exponent in [1.0, 1.5, 2.5, 4.0] {
            for mu in [0.0, 0.5, 2.0] {
                let (touches, _) = against_a_wall(thrown(200.0, 1.0, exponent, mu, 1.0));
                assert!(
                    (touches / 200.0 - 1.0).abs() < 0.03,
                    "{exponent} {mu}: {touches}"
                );
            }
        }
    }

    #[test]
    fn no_blow_gives_a_free_mass_more_energy_than_it_had() {
        for case in 0..500 {
            let draw =
                |n: u32| crate::primitive::noise::scramble(case * 8 + n) as f32 / u32::MAX as f32;
            let (mass, other) = ((12.0 * draw(0) - 6.0).exp2(), 1.0);
            let samples = (10.0 * draw(1) - 3.0).exp2();
            let mut contact = thrown(
                samples,
                mass,
                1.0 + 3.0 * draw(2),
                4.0 * draw(3).powi(4),
                1.0,
            );
            let (admittance, mut velocity) = (splat(native(), 0.5 / other), 0.0);
            for _ in 0..300 {
                let splits = contact.splits();
                velocity += contact.push(splat(native(), velocity), admittance, splits)[0] / other;
                let energy = mass * contact.speed[0].powi(2) + other * velocity * velocity;
                assert!(energy <= mass * 1.0001, "case {case}: {}", energy / mass);
            }
        }
    }
}
