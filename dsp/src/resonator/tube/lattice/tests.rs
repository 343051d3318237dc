//! The three-port holes against the two-port form and a transmission-matrix calculation, for the
//! flute bore of Scavone and Smith 1997.

use std::f64::consts::{PI, TAU};

use realfft::num_complex::Complex64;

use super::*;
use crate::primitive::lowpass::OnePole;
use crate::testing::{Native, native};

const RATE_HZ: f64 = 96_000.0;
const SOUND_M_S: f64 = 347.0;
const BORE_M: f64 = 9.45e-3;
const HOLE_M: f64 = 4.765e-3;
const CHIMNEY_M: f64 = 3.4e-3;
const RATIO: f64 = HOLE_M / BORE_M;
/// The open chimney with the usual corrections for its two ends.
const EFFECTIVE_M: f64 = CHIMNEY_M + HOLE_M * (1.4 - 0.58 * RATIO * RATIO);
const SPACING_SAMPLES: f64 = 16.0;
const SPACING_M: f64 = SPACING_SAMPLES / 2.0 * SOUND_M_S / RATE_HZ;
/// The far end acts this much longer than it is.
const END_M: f64 = 0.61 * BORE_M;

type Matrix = [[Complex64; 2]; 2];

fn imaginary(x: f64) -> Complex64 {
    Complex64::new(0.0, x)
}

fn cylinder(length_m: f64, wavenumber: f64) -> Matrix {
    let (sin, cos) = (wavenumber * length_m).sin_cos();
    [[cos.into(), imaginary(sin)], [imaginary(sin), cos.into()]]
}

/// The series and the shunt impedance of a hole, over the bore's.
fn impedances(open: bool, wavenumber: f64) -> (Complex64, Complex64) {
    let height = (1.84 * CHIMNEY_M / HOLE_M).tanh();
    let height = if open { height } else { height.recip() };
    let series_m = 0.47 * HOLE_M * RATIO.powi(4) / (height + 0.62 * RATIO * RATIO + 0.64 * RATIO);
    let shunt = match open {
        true => Complex64::new(
            (wavenumber * HOLE_M).powi(2) / 4.0,
            wavenumber * EFFECTIVE_M,
        ),
        false => imaginary(-(wavenumber * CHIMNEY_M).tan().recip()),
    };
    (
        imaginary(-wavenumber * series_m) / RATIO.powi(2),
        shunt / RATIO.powi(2),
    )
}

fn hole(open: bool, wavenumber: f64) -> Matrix {
    let (series, shunt) = impedances(open, wavenumber);
    [[1.0.into(), series], [shunt.inv(), 1.0.into()]]
}

fn lattice(open_holes: usize, loss_per_s: f32) -> Lattice<Native> {
    let mut lattice = Lattice::new(native());
    lattice.build(
        (SPACING_SAMPLES / RATE_HZ) as f32,
        loss_per_s,
        RATE_HZ as f32,
    );
    let mobility = SOUND_M_S * RATIO * RATIO / (EFFECTIVE_M * RATE_HZ);
    for hole in 0..open_holes {
        lattice.open(
            hole,
            splat(native(), mobility as f32),
            1.0,
            Mask::splat(native(), true),
        );
    }
    lattice
}

/// What is reflected and what is passed of an impulse.
fn answer(
    lattice: &mut Lattice<Native>,
    mut bell: impl FnMut(Lanes<Native>) -> Lanes<Native>,
) -> [Vec<f64>; 2] {
    let samples = (0..4096).map(|n| {
        let scattered = lattice.scatter(splat(native(), if n == 0 { 1.0 } else { 0.0 }));
        lattice.turn(bell(scattered.passed));
        (
            f64::from(scattered.reflected[0]),
            f64::from(scattered.passed[0]),
        )
    });
    samples.unzip().into()
}

fn at(hz: f64, response: &[f64]) -> Complex64 {
    let terms = response.iter().zip(0..);
    terms
        .map(|(&x, n)| Complex64::from_polar(x, -TAU * hz / RATE_HZ * f64::from(n)))
        .sum()
}

#[test]
fn lossless_holes_conserve_energy() {
    let [reflected, passed] = answer(&mut lattice(OPEN_HOLES, 0.0), |wave| wave * 0.0);
    let energy: f64 = reflected.iter().chain(&passed).map(|x| x * x).sum();
    assert!((energy - 1.0).abs() < 1e-4, "{energy}");
}

#[test]
fn a_three_port_hole_scatters_as_the_two_port_form_does() {
    let [reflected, passed] = answer(&mut lattice(1, 60.0), |wave| wave * 0.0);
    for hz in [100.0, 500.0, 1000.0, 2000.0, 3500.0, 5000.0] {
        let (series, shunt) = impedances(true, TAU * hz / SOUND_M_S);
        let divisor = series * shunt + 2.0 * shunt + 1.0;
        let errors = [
            (at(hz, &reflected) - (series * shunt - 1.0) / divisor).norm(),
            (at(hz, &passed) - 2.0 * shunt / divisor).norm(),
        ];
        assert!(errors[0].max(errors[1]) < 0.03, "{hz} Hz: {errors:?}");
    }
}

/// The reflectance at the first of six holes, the upper three of them closed.
fn six_holes_by_matrices(hz: f64) -> Complex64 {
    let wavenumber = TAU * hz / SOUND_M_S;
    let end = -Complex64::from_polar(
        (-(wavenumber * BORE_M).powi(2) / 2.0).exp(),
        -2.0 * wavenumber * END_M,
    );
    let (mut pressure, mut flow) = (1.0 + end, 1.0 - end);
    for open in [true, true, true, false, false, false] {
        for [upper, lower] in [cylinder(SPACING_M, wavenumber), hole(open, wavenumber)] {
            (pressure, flow) = (
                upper[0] * pressure + upper[1] * flow,
                lower[0] * pressure + lower[1] * flow,
            );
        }
    }
    (pressure - flow) / (pressure + flow)
}

#[test]
fn six_holes_reflect_as_the_transmission_matrices_say() {
    let (mut lattice, mut bell) = (lattice(OPEN_HOLES, 60.0), OnePole::new(native()));
    let bell_hz = SOUND_M_S / (2.0 * TAU * END_M);
    bell.tune(splat(native(), bell_hz as f32), RATE_HZ as f32);
    let [reflected, _] = answer(&mut lattice, |wave| -bell.step(wave));
    // In play, closed holes are part of the bore's length, as their volume is of its own.
    let closed_m = 3.0 * (SPACING_M + CHIMNEY_M * RATIO * RATIO / 2.0);
    let (mut wrong, mut whole) = (0f64, 0f64);
    for hz in (1..100).map(|step| f64::from(step) * 50.0) {
        let played = at(hz, &reflected);
        let turns = splat(native(), (hz / RATE_HZ) as f32);
        let far_end = bell
            .response(Phasor::delay(turns))
            .scaled(splat(native(), -1.0));
        let tuned = lattice.reflectance(turns, far_end);
        assert!(
            (played - Complex64::new(tuned.re[0].into(), tuned.im[0].into())).norm() < 0.01,
            "{hz}"
        );
        // By Parseval, this is the error of the reflection function, smoothed to 5 kHz.
        let window = (PI * hz / 10_000.0).cos().powi(2);
        let delayed = played * Complex64::from_polar(1.0, -2.0 * TAU * hz * closed_m / SOUND_M_S);
        wrong += (window * (delayed - six_holes_by_matrices(hz))).norm_sqr();
        whole += (window * six_holes_by_matrices(hz)).norm_sqr();
    }
    assert!((wrong / whole).sqrt() < 0.1, "{}", (wrong / whole).sqrt());
}
