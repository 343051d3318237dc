//! What holds for every texture in the engine, and in a preset.

use antinode_analysis::Kind;
use antinode_dsp::{Assets, Note};
use antinode_files::Preset;
use antinode_meter::{db, peak, rms};

use crate::rig::*;

fn captures() -> [Preset; 2] {
    [Kind::Grains, Kind::Roll].map(|kind| fitted(&knocks(0.5, [0.03, 0.06], 0.01, 1e-2).0, kind))
}

#[test]
fn blocks_do_not_change_the_sound_nor_rates_its_level() {
    let walk = "grains.source=soundscape";
    let [grains, roll] = captures();
    for (preset, settings) in [
        (&grains, "grains.stretch=2 grains.pitch=5"),
        (&roll, "roll.speed=2"),
        (&grains, walk),
    ] {
        let whole = held(preset, settings, 1.5);
        let (mut engine, mut random) = (
            holding(preset, settings, RATE_HZ),
            fastrand::Rng::with_seed(1),
        );
        let mut parts = Vec::new();
        while parts.len() < whole.len() {
            parts.extend(listen(&mut engine, random.f32() * 0.002));
        }
        assert!(parts.starts_with(&whole), "{settings}");
        for rate_hz in [44_100.0, 192_000.0] {
            let other = listen(&mut holding(preset, settings, rate_hz), 1.5);
            assert!(
                db(rms(&other) / rms(&whole)).abs() < 0.5,
                "{settings} at {rate_hz}"
            );
        }
    }
}

#[test]
fn new_assets_under_a_note_make_no_step() {
    let hum = |seconds: f32| {
        recording(
            (0..(seconds * RATE_HZ) as usize)
                .map(|at| (at as f32 * 0.02).sin())
                .collect(),
        )
    };
    for kind in [Kind::Grains, Kind::Roll] {
        let (long, short) = (fitted(&hum(2.0), kind), fitted(&hum(0.2), kind));
        let mut engine = holding(&long, "resonator.level=0.5", RATE_HZ);
        let mut played = listen(&mut engine, 0.5);
        for preset in [&short, &long].repeat(10) {
            drop(engine.swap_assets(Box::new(preset.assets.clone())));
            played.extend(listen(&mut engine, 0.1003));
        }
        let steps: Vec<f32> = played.windows(2).map(|pair| pair[1] - pair[0]).collect();
        assert!(
            peak(&steps) < 0.05 * peak(&played) && peak(&played) < 1.0,
            "{kind:?}"
        );
        drop(engine.swap_assets(Box::new(Assets::default())));
        assert!(rms(&listen(&mut engine, 0.5)) > 0.01);
        engine.note_off(Note::new(0, 60).into());
        listen(&mut engine, 3.0);
        assert!(engine.is_silent());
    }
}

#[test]
fn a_damaged_table_is_refused_or_plays_safely() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut presets = captures().to_vec();
    let mut walk = Preset::default();
    walk.assets.soundscape = Some(walk.assets.map().clone());
    for (preset, settings, rounds) in [
        (presets.remove(0), "", 150),
        (presets.remove(0), "", 150),
        (walk, "exciter=grains grains.source=soundscape", 20),
    ] {
        let (text, mut engine) = (preset.to_text(), holding(&preset, settings, RATE_HZ));
        let start = ["[grains]", "[roll]", "[soundscape]"]
            .iter()
            .find_map(|table| text.find(table))
            .unwrap();
        let tables = text[start..].find("flac").unwrap();
        let digits: Vec<usize> = text[start..][..tables]
            .match_indices(char::is_numeric)
            .map(|(at, _)| start + at)
            .collect();
        let mut refused = 0;
        for _ in 0..rounds {
            let (at, mut damaged) = (digits[random.usize(..digits.len())], text.clone());
            damaged.replace_range(at..=at, ["", "0", "9", "4000000", "-1"][random.usize(..5)]);
            match Preset::from_bytes(damaged.as_bytes()) {
                Ok(preset) => drop(engine.swap_assets(Box::new(preset.assets))),
                Err(_) => refused += 1,
            }
            listen(&mut engine, 0.05);
        }
        assert!((1..rounds).contains(&refused));
    }
}
