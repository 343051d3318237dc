//! Recordings fitted as grains.

use antinode_analysis::Kind;
use antinode_files::Recording;
use antinode_meter::{Spectrum, peak, rms};
use antinode_sounds::reference_recordings;
use realfft::RealFftPlanner;

use crate::rig::*;

/// The greatest autocorrelation beyond half a second.
fn repetition(samples: &[f32], rate_hz: f32) -> f32 {
    let (mut planner, size) = (
        RealFftPlanner::<f32>::new(),
        (2 * samples.len()).next_power_of_two(),
    );
    let (forward, inverse) = (
        planner.plan_fft_forward(size),
        planner.plan_fft_inverse(size),
    );
    let (mut lags, mut bins) = (samples.to_vec(), forward.make_output_vec());
    lags.resize(size, 0.0);
    forward.process(&mut lags, &mut bins).unwrap();
    bins.iter_mut().for_each(|bin| *bin = bin.norm_sqr().into());
    inverse.process(&mut bins, &mut lags).unwrap();
    peak(&lags[(0.5 * rate_hz) as usize..samples.len()]) / lags[0]
}

#[test]
#[cfg_attr(not(reference_data), ignore = "no reference data")]
fn recordings_keep_their_spectrum_and_never_loop() {
    for (name, recording) in reference_recordings("textures")
        .iter()
        .filter(|(_, recording)| recording.seconds() >= 3.0)
    {
        let preset = fitted(recording, Kind::Grains);
        let played = held(&preset, "", 20.0);
        let (error_db, repeats) = (
            spectrum_error_db(recording, &played),
            repetition(&played, RATE_HZ),
        );
        let kilobytes = preset.to_text().len() / 1_000;
        println!("{name}: {error_db:.2} dB, autocorrelation {repeats:.2}, {kilobytes} kB");
        assert!(
            error_db < 3.0 && repeats < 0.3 && peak(&played) < 1.0,
            "{name}"
        );
    }
}

#[test]
fn no_order_or_fill_clicks_at_a_grains_edge() {
    // Nothing here is above 300 Hz, so any edge would stand out in the third difference.
    let sample = |at: usize| {
        let turn =
            |hz: f64| (std::f64::consts::TAU * hz * at as f64 / f64::from(RATE_HZ)).sin() as f32;
        (turn(110.0) + 0.5 * turn(297.0)) * (0.3 + 0.1 * turn(1.3))
    };
    let preset = fitted(&recording((0..144_000).map(sample).collect()), Kind::Grains);
    for settings in [
        "",
        "grains.order=forward grains.scatter=0",
        "grains.order=reverse grains.stretch=2 grains.fill=extension",
        "grains.order=random grains.stretch=3 grains.fill=silence grains.spread=1",
        "grains.order=feature grains.stretch=2 grains.fill=similar grains.density=3",
        "grains.stretch=0.25 grains.density=8 grains.pitch=-12",
    ] {
        let played = held(&preset, settings, 6.0);
        let jerks: Vec<f32> = played[480..]
            .windows(4)
            .map(|x| x[3] - 3.0 * (x[2] - x[1]) - x[0])
            .collect();
        assert!(
            peak(&jerks) < 0.01 * rms(&played),
            "{settings}: {}",
            peak(&jerks) / rms(&played)
        );
    }
}

#[test]
fn forward_order_gives_the_recording_back() {
    let mut random = fastrand::Rng::with_seed(1);
    // A band well clear of the output's DC blocker, and of the interpolator's cutoff.
    let (mut half, mut low, mut under) = (0.0, 0.0, 0.0);
    let hiss = |_| {
        half += 0.2 * (random.f32() - 0.5 - half);
        low += 0.2 * (half - low);
        under += 0.2 * (low - under);
        low - under
    };
    let preset = fitted(&recording((0..96_000).map(hiss).collect()), Kind::Grains);
    let stored: Vec<f32> = preset
        .assets
        .grains
        .as_ref()
        .unwrap()
        .clip()
        .samples()
        .collect();
    let played = held(
        &preset,
        "grains.order=forward grains.scatter=0 level=0",
        1.9,
    );
    let misfit = |(delay, sign): (usize, f32)| {
        let errors: Vec<f32> = (4_800..86_400)
            .map(|at| played[at + delay] - sign * stored[at])
            .collect();
        rms(&errors) / rms(&stored)
    };
    let least = (0..128)
        .flat_map(|delay| [(delay, 1.0), (delay, -1.0)])
        .map(misfit)
        .fold(1.0, f32::min);
    assert!(least < 0.07, "{least}");
}

#[test]
fn extension_halves_the_rate_of_knocks_and_similar_grains_keep_it() {
    assert_fills_set_the_rate(vec![
        (
            "sparse knocks".to_owned(),
            knocks(5.0, [0.08, 0.4], 0.01, 1e-4).0,
        ),
        (
            "dense knocks".to_owned(),
            knocks(4.0, [0.04, 0.09], 0.004, 3e-3).0,
        ),
    ]);
}

#[test]
#[cfg_attr(not(reference_data), ignore = "no reference data")]
fn extension_halves_the_rate_of_recorded_events_and_similar_grains_keep_it() {
    let mut all = reference_recordings("textures");
    all.retain(|(name, _)| ["clapping-sparse", "hoofbeats-gallop"].contains(&&**name));
    assert_eq!(all.len(), 2);
    assert_fills_set_the_rate(all);
}

fn assert_fills_set_the_rate(all: Vec<(String, Recording)>) {
    for (name, recording) in all {
        let preset = fitted(&recording, Kind::Grains);
        let count = |settings: &str| events(&held(&preset, settings, 40.0), 0.03).len() as f64;
        let plain = count("");
        let own =
            events(&recording.resampled(RATE_HZ).samples, 0.03).len() as f32 / recording.seconds();
        assert_near(
            plain / 40.0,
            own.into(),
            0.15,
            &format!("{name}, events a second"),
        );
        let extended = count("grains.stretch=2 grains.fill=extension");
        assert_near(extended / plain, 0.5, 0.15, &format!("{name}, extended"));
        let filled = count("grains.stretch=2 grains.fill=similar");
        assert_near(filled / plain, 1.0, 0.15, &format!("{name}, filled"));
        assert_near(
            count("grains.density=0.5") / plain,
            0.5,
            0.15,
            &format!("{name}, thinned"),
        );
    }
}

#[test]
fn both_fills_leave_no_holes_in_a_steady_sound() {
    let mut random = fastrand::Rng::with_seed(1);
    let preset = fitted(
        &recording((0..96_000).map(|_| random.f32() - 0.5).collect()),
        Kind::Grains,
    );
    let level = rms(&held(&preset, "", 2.0));
    for fill in ["extension", "similar"] {
        let played = held(
            &preset,
            &format!("grains.stretch=4 grains.fill={fill}"),
            6.0,
        );
        for frame in played[2_400..].chunks_exact(960) {
            assert!((rms(frame) / level - 1.0).abs() < 0.25, "{fill}");
        }
    }
}

#[test]
fn orders_and_features_choose_the_grains() {
    let pitches_hz = [1_000.0, 4_000.0, 500.0, 2_000.0];
    let ping = |hz: f32| {
        (0..9_600).map(move |at| {
            (-at as f32 / 900.0).exp() * (at as f32 * hz * std::f32::consts::TAU / RATE_HZ).sin()
        })
    };
    let preset = fitted(
        &recording(pitches_hz.into_iter().flat_map(ping).collect()),
        Kind::Grains,
    );
    for (settings, wanted_hz) in [
        ("grains.order=forward", pitches_hz),
        ("grains.order=reverse", [2_000.0, 500.0, 4_000.0, 1_000.0]),
        ("grains.order=feature", [500.0, 1_000.0, 2_000.0, 4_000.0]),
        (
            "grains.order=random grains.range=0 grains.focus=1",
            [4_000.0; 4],
        ),
        (
            "grains.order=forward grains.pitch=-12",
            pitches_hz.map(|hz| hz / 2.0),
        ),
    ] {
        let played = held(&preset, &format!("grains.scatter=0 {settings}"), 0.8);
        for (part, wanted_hz) in played.chunks(9_600).zip(wanted_hz) {
            let found_hz = Spectrum::of(&part[..4_800], RATE_HZ).centroid_hz();
            assert_near(found_hz.into(), wanted_hz.into(), 0.02, settings);
        }
    }
}

#[test]
fn odd_recordings_fit_and_sound() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut click = vec![0.0; 48_000];
    click[47_990] = 1.0;
    let mut noise =
        |length: usize| -> Vec<f32> { (0..length).map(|_| random.f32() - 0.5).collect() };
    let mut all = [
        recording(click),
        recording(noise(2_400)),
        recording(noise(60)),
        recording(noise(700_000)),
    ];
    (all[2].rate_hz, all[3].rate_hz) = (1_000.0, 8_000.0);
    for (index, recording) in all.iter().enumerate() {
        for kind in [Kind::Grains, Kind::Roll] {
            let played = held(&fitted(recording, kind), "", 1.0);
            assert!(
                (0.02..1.5).contains(&peak(&played)),
                "{index} {kind:?}: {}",
                peak(&played)
            );
        }
    }
}
