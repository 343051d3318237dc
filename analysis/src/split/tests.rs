use std::f32::consts::TAU;

use antinode_meter::{Spectrum, cents, db, peak, rms};
use fastrand::Rng;

use super::*;

const RATE_HZ: f32 = 44_100.0;
const CLICKS: [usize; 3] = [15_000, 37_123, 60_000];

fn split(samples: Vec<f32>, stretch: f32, semitones: f32) -> Split {
    Split::new(
        &Recording {
            samples,
            rate_hz: RATE_HZ,
        },
        stretch,
        semitones,
        &|_| true,
    )
    .unwrap()
}

/// Two sines, three clicks and hiss, and the sum.
fn parts() -> [Vec<f32>; 4] {
    let mut rng = Rng::with_seed(1);
    let sine = |hz: f32, n: usize| (TAU * (hz * n as f32 / RATE_HZ).fract()).sin();
    let sines: Vec<f32> = (0..88_200)
        .map(|n| 0.2 * sine(440.0, n) + 0.1 * sine(1234.0, n))
        .collect();
    let clicks: Vec<f32> = (0..88_200)
        .map(|n| 0.7 * f32::from(CLICKS.contains(&n)))
        .collect();
    let hiss: Vec<f32> = (0..88_200).map(|_| 0.01 * (rng.f32() - 0.5)).collect();
    let sum = (0..88_200)
        .map(|n| sines[n] + clicks[n] + hiss[n])
        .collect();
    [sines, clicks, hiss, sum]
}

fn error_db(found: &[f32], truth: &[f32]) -> f32 {
    let errors: Vec<f32> = found.iter().zip(truth).map(|(a, b)| a - b).collect();
    db(rms(&errors[4_000..84_000]) / rms(truth))
}

#[test]
fn each_part_goes_to_its_place_and_they_add_up() {
    let [sines, clicks, hiss, sum] = parts();
    let split = split(sum.clone(), 1.0, 0.0);
    let errors = [
        error_db(&split.sines, &sines),
        error_db(&split.transients, &clicks),
        error_db(&split.noise, &hiss),
    ];
    assert!(
        errors[0] < -40.0 && errors[1] < -15.0 && errors[2] < -8.0,
        "{errors:?}"
    );
    assert!(
        split
            .mix()
            .zip(sum)
            .all(|(mix, sum)| (mix - sum).abs() < 1e-6)
    );
}

#[test]
fn clicks_move_and_sines_transpose() {
    let [_, _, hiss, sum] = parts();
    let split = split(sum, 2.5, 7.0);
    assert_eq!(split.mix().count(), 220_500);
    for click in CLICKS {
        let place = (click as f32 * 2.5).round() as usize;
        assert!((split.transients[place] - 0.7).abs() < 0.07);
    }
    let (hz, _) = Spectrum::of(&split.sines[20_000..200_000], RATE_HZ).peak_near(660.0, 100.0);
    assert!((cents(hz, 440.0) - 700.0).abs() < 0.5);
    assert!(db(rms(&split.noise[20_000..200_000]) / rms(&hiss)).abs() < 1.0);
}

#[test]
fn a_stretched_note_keeps_its_attack() {
    let note =
        |n: usize| (-8.0 * n as f32 / RATE_HZ).exp() * (TAU * 700.0 * n as f32 / RATE_HZ).sin();
    let samples = (0..50_000usize)
        .map(|n| n.checked_sub(10_000).map_or(0.0, note))
        .collect();
    let mix: Vec<f32> = split(samples, 4.0, 0.0).mix().collect();
    assert!(peak(&mix[..39_950]) < 1e-3);
    assert!((peak(&mix[40_000..40_130]) - 1.0).abs() < 0.2);
    assert!((peak(&mix[62_000..62_100]) - (-1f32).exp()).abs() < 0.02);
}

#[test]
fn any_length_and_setting_stays_finite() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..30 {
        let (length, spacing) = (rng.usize(2_205..9_000), rng.usize(1..5_000));
        let samples = (0..length)
            .map(|n| f32::from(n % spacing == 0) + 0.05 * rng.f32() + 0.1 * (n as f32 * 0.1).sin())
            .collect();
        let split = split(
            samples,
            0.1 * 160f32.powf(rng.f32()),
            96.0 * rng.f32() - 48.0,
        );
        assert!(split.sines.len() == split.noise.len() && split.mix().all(|x| x.abs() < 4.0));
    }
}
