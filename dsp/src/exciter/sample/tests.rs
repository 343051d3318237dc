use crate::primitive::math::MIDDLE_C_HZ;
use crate::testing::{db, patch, peak, record, rms};
use crate::texture::Clip;
use crate::{Assets, Engine, NoiseBand, Note, Strike};

fn assets(force: &[f32], noise: &[NoiseBand]) -> Box<Assets> {
    let strike = Strike::new(Clip::new(force, 48_000.0), MIDDLE_C_HZ, 1.0, noise);
    Box::new(Assets {
        strike: Some(strike),
        ..Assets::default()
    })
}

fn engine(rate_hz: f32, assets: Box<Assets>, key: u8) -> Engine {
    let mut engine = Engine::new(rate_hz);
    engine.load(&patch(&[
        ("exciter", "sample"),
        ("resonator", "modal"),
        ("material", "1"),
    ]));
    drop(engine.swap_assets(assets));
    engine.note_on(Note::new(0, key), 100.0 / 127.0);
    engine
}

fn steady_band(hz: f32) -> NoiseBand {
    NoiseBand {
        hz,
        width: 0.3,
        levels: [0.4, 0.0],
        decays_per_s: [0.05; 2],
        rise_per_s: 1e4,
    }
}

#[test]
fn a_click_gives_the_same_level_at_every_rate_and_key() {
    let level = |rate_hz, key| {
        let mut engine = engine(rate_hz, assets(&[0.0, 8.0], &[]), key);
        engine.set(crate::Param::named("modes"), 1.0);
        let sound = record(&mut engine, 0.06);
        db(peak(&sound[sound.len() / 2..]))
    };
    let plain = level(48_000.0, 60);
    for (rate_hz, key) in [
        (22_050.0, 60),
        (192_000.0, 60),
        (44_100.0, 43),
        (48_000.0, 85),
    ] {
        assert!(
            (level(rate_hz, key) - plain).abs() < 1.0,
            "{rate_hz} Hz, key {key}"
        );
    }
}

#[test]
fn a_force_read_past_half_the_rate_does_not_alias() {
    let window = |n: usize| (std::f32::consts::PI * n as f32 / 2000.0).sin().powi(2);
    let whistle: Vec<f32> = (0..2000)
        .map(|n| window(n) * (n as f32 * 2.5).sin())
        .collect();
    let strike = Strike::new(Clip::new(&whistle, 48_000.0), 100.0, 1.0, &[]);
    let loudest = |speed| {
        let (mut reading, _) = strike.start(speed, 48_000.0);
        peak(
            &(0..8000)
                .map(|_| strike.next(&mut reading))
                .collect::<Vec<_>>(),
        )
    };
    assert!((loudest(0.3) - 1.0).abs() < 0.1);
    assert!(loudest(2.0) < 1e-3 && loudest(7.3) < 1e-3);
}

#[test]
fn noise_has_its_stated_level_and_follows_the_key() {
    for (rate_hz, key, hz) in [(48_000.0, 60, 2_000.0), (96_000.0, 72, 4_000.0)] {
        let sound = record(
            &mut engine(rate_hz, assets(&[], &[steady_band(2_000.0)]), key),
            1.0,
        );
        assert!(db(rms(&sound) / (0.4 * 0.25)).abs() < 0.7);
        let crossings = sound
            .windows(2)
            .filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0)
            .count();
        assert!((crossings as f32 / hz - 1.0).abs() < 0.05);
    }
}

#[test]
fn another_strike_can_be_loaded_under_a_note() {
    let long: Vec<f32> = (0..2400).map(|n| 0.2 * (n as f32 * 0.034).sin()).collect();
    let start = || engine(48_000.0, assets(&long, &[steady_band(500.0)]), 60);
    let undisturbed = peak(&record(&mut start(), 0.3));
    for seconds in [0.0007, 0.02, 0.1] {
        let mut engine = start();
        record(&mut engine, seconds);
        drop(engine.swap_assets(assets(&[16.0; 900], &[steady_band(9_000.0); 20])));
        assert!(peak(&record(&mut engine, 0.2)) <= undisturbed * 1.05);
    }
}
