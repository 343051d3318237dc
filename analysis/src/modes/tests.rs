use fastrand::Rng;

use super::*;
use crate::signal::Complex;
use crate::testing::add_noise;

const UNCLIPPED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

fn object(modes: &[[f64; 3]], rng: &mut Rng) -> Vec<Mode> {
    let mode = |&[hz, decay, size]: &[f64; 3]| {
        Mode::new(hz, decay, Complex::from_polar(size, 7.0 * rng.f64()))
    };
    modes.iter().map(mode).collect()
}

fn found(signal: &[f64], limits: [f64; 2]) -> Vec<Mode> {
    find(signal, limits, 256, Progress::new(&|_| true)).unwrap()
}

fn assert_recovered(truth: &[Mode], found: &[Mode]) {
    for mode in truth {
        let is_same = |other: &Mode| {
            1200.0 * (other.hz() / mode.hz()).log2().abs() < 0.5
                && (other.decay_per_s() / mode.decay_per_s() - 1.0).abs() < 0.05
                && (other.amplitude / mode.amplitude - 1.0).norm() < 0.1
        };
        let list: Vec<_> = found
            .iter()
            .map(|mode| (mode.hz(), mode.decay_per_s(), mode.amplitude.norm()))
            .collect();
        assert!(
            found.iter().any(is_same),
            "{} Hz is not in {list:.3?}",
            mode.hz()
        );
    }
}

#[test]
fn beating_pairs_and_fast_modes_return_from_noise() {
    let objects: [&[[f64; 3]]; 4] = [
        // Van den Doel's own method loses the fast modes of this one.
        &[[440.0, 3.0, 1.0], [1230.0, 10.0, 0.5], [2750.0, 40.0, 0.25]],
        &[
            [440.0, 2.0, 1.0],
            [443.0, 2.5, 0.8],
            [1811.0, 6.0, 0.3],
            [5200.0, 120.0, 0.6],
        ],
        &[
            [110.0, 0.4, 1.0],
            [113.0, 0.7, 0.2],
            [317.0, 1.0, 0.7],
            [9000.0, 25.0, 0.1],
        ],
        &[[2000.0, 8.0, 1.0], [2003.0, 6.0, 0.7], [700.0, 15.0, 0.5]],
    ];
    for (seed, modes) in (0..12).zip(objects.into_iter().cycle()) {
        let mut rng = Rng::with_seed(seed);
        let truth = object(modes, &mut rng);
        let mut signal = render(&truth, samples_in(3.0));
        add_noise(&mut signal, 40.0, &mut rng);
        let found = found(&signal, UNCLIPPED);
        assert_recovered(&truth, &found);
        assert_eq!(found.len(), truth.len(), "seed {seed}");
    }
}

#[test]
fn random_objects_return() {
    for seed in 0..6 {
        let mut rng = Rng::with_seed(seed);
        let mode = |index: u8| {
            let hz = 150.0 * 1.23f64.powf(f64::from(index) + 0.8 * rng.f64());
            [hz, 0.5 + hz * 0.006 * rng.f64(), 0.1 + rng.f64()]
        };
        let truth = object(&(0..20).map(mode).collect::<Vec<_>>(), &mut rng);
        let mut signal = render(&truth, samples_in(2.0));
        add_noise(&mut signal, 40.0, &mut rng);
        assert_recovered(&truth, &found(&signal, UNCLIPPED));
    }
}

#[test]
fn clipping_does_not_bend_the_modes() {
    let truth = object(
        &[[440.0, 3.0, 1.0], [1230.0, 6.0, 0.5]],
        &mut Rng::with_seed(1),
    );
    let clipped: Vec<f64> = render(&truth, samples_in(2.0))
        .iter()
        .map(|x| x.clamp(-0.7, 0.7))
        .collect();
    assert_recovered(&truth, &found(&clipped, [-0.68, 0.68]));
}

#[test]
fn noise_has_no_modes() {
    let mut rng = Rng::with_seed(1);
    let noise: Vec<f64> = (0..samples_in(2.0)).map(|_| rng.f64() - 0.5).collect();
    assert!(found(&noise, UNCLIPPED).is_empty());
}
