//! Folders of sounds, mapped and walked through.

use std::f32::consts::TAU;

use antinode_dsp::Engine;
use antinode_dsp::texture::Clip;
use antinode_files::{Preset, Survey, WavWriter};
use antinode_meter::Spectrum;

use crate::rig::*;

/// A low rate makes long walks quick.
const LOW_RATE_HZ: f32 = 8_000.0;

fn pitch_hz(sound: usize) -> f32 {
    300.0 + 350.0 * sound as f32
}

/// Maps a folder of these files, and a `places.csv` with these rows if there are any.
fn mapped(files: Vec<(String, Vec<f32>)>, rate_hz: f32, rows: &str) -> (Preset, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    for (name, samples) in files {
        let path = folder.path().join(name + ".wav");
        let mut file = WavWriter::create(&path, rate_hz as u32, 1, samples.len() as u64).unwrap();
        file.write(samples).unwrap();
        file.finish().unwrap();
    }
    if !rows.is_empty() {
        std::fs::write(
            folder.path().join("places.csv"),
            format!("file,lat,lon,tags\n{rows}"),
        )
        .unwrap();
    }
    let survey = Survey::load(folder.path(), None).unwrap();
    let mapping = antinode_analysis::soundscape(&survey, "Walk", &|_| true).unwrap();
    (saved(&mapping.preset), mapping.remarks)
}

/// A tone of its own pitch, length and level at each latitude and longitude.
fn tones(places: &[[f32; 2]]) -> Preset {
    let tone = |sound: usize| {
        let length = ([0.4, 2.5, 1.0, 0.25, 1.6][sound % 5] * LOW_RATE_HZ) as usize;
        let sample =
            |at| (TAU * pitch_hz(sound) * at as f32 / LOW_RATE_HZ).sin() / (1 + sound) as f32;
        (sound.to_string(), (0..length).map(sample).collect())
    };
    let row = |(sound, [north, east]): (usize, &[f32; 2])| format!("{sound},{north},{east}\n");
    let rows: String = places.iter().enumerate().map(row).collect();
    mapped((0..places.len()).map(tone).collect(), LOW_RATE_HZ, &rows).0
}

/// Each tone's share of the energy.
fn heard(engine: &mut Engine, count: usize, seconds: f32) -> Vec<f64> {
    let mut energies = vec![0.0; count];
    for frame in listen(engine, seconds).chunks_exact(256) {
        let spectrum = Spectrum::of(frame, LOW_RATE_HZ);
        for (sound, energy) in energies.iter_mut().enumerate() {
            let bin = |offset_hz: f32| ((pitch_hz(sound) + offset_hz) / spectrum.bin_hz) as usize;
            *energy += spectrum.levels[bin(-150.0)..bin(150.0)]
                .iter()
                .map(|x| x * x)
                .sum::<f64>();
        }
    }
    energies
        .iter()
        .map(|energy| energy / energies.iter().sum::<f64>())
        .collect()
}

#[test]
fn each_sound_gets_its_share_wherever_the_listener_goes() {
    let layouts: [&[[f32; 2]]; 6] = [
        &[
            [0.0, 0.0],
            [1.0, 0.2],
            [0.3, 1.0],
            [0.9, 0.9],
            [0.5, 0.4],
            [0.1, 0.5],
            [0.7, 0.0],
        ],
        &[[10.0, 10.0]],
        &[[0.0, 179.9], [0.1, -179.9]],
        &[[5.0, 5.0]; 3],
        &[[0.0, 0.0], [0.0, 0.0], [1.0, 1.0], [1.0, 1.0]],
        &[[0.0, 0.0], [0.0, 1.0], [0.0, 3.0], [0.0, 2.0], [0.0, 4.0]],
    ];
    for places in layouts {
        let preset = tones(places);
        let mut engine = holding(&preset, "grains.spread=0", LOW_RATE_HZ);
        // Sounds play whole, so the rarest must come often enough to be counted.
        for [x, y, radius] in [[0.25, 0.3, 0.4], [0.8, 0.6, 0.5]] {
            set(
                &mut engine,
                &format!("listener.x={x} listener.y={y} listener.radius={radius}"),
            );
            let bell = |place: [f32; 2]| {
                (-0.5 * ((place[0] - x).hypot(place[1] - y) / radius).powi(2)).exp()
            };
            let bells: Vec<f32> = preset
                .assets
                .map()
                .sounds()
                .iter()
                .map(|sound| bell(sound.place))
                .collect();
            for (share, bell) in heard(&mut engine, places.len(), 300.0)
                .into_iter()
                .zip(&bells)
            {
                let wanted = bell / bells.iter().sum::<f32>();
                assert_near(
                    share,
                    wanted.into(),
                    0.15,
                    &format!("{} sounds", places.len()),
                );
            }
        }
    }
}

#[test]
fn a_listener_who_leaps_hears_the_new_place_within_a_second() {
    let preset = tones(&[[0.0, 1.0], [0.0, 0.0], [0.0, 2.0], [0.0, 3.0], [0.0, 4.0]]);
    let mut engine = holding(&preset, "listener.x=0 listener.radius=0.05", LOW_RATE_HZ);
    assert!(heard(&mut engine, 5, 3.0)[1] > 0.99);
    set(&mut engine, "listener.x=1");
    listen(&mut engine, 0.9);
    assert!(heard(&mut engine, 5, 2.0)[4] > 0.99);
}

fn distance(preset: &Preset, a: usize, b: usize) -> f32 {
    let [a, b] = [a, b].map(|at| preset.assets.map().sounds()[at].place);
    (a[0] - b[0]).hypot(a[1] - b[1])
}

#[test]
fn north_is_up_and_east_is_right_and_shorter_near_the_pole() {
    let preset = tones(&[[59.9, 179.9], [60.1, 179.9], [59.9, -179.9]]);
    let [corner, north, east] = [0, 1, 2].map(|at| preset.assets.map().sounds()[at].place);
    assert!(north[1] > corner[1] && east[0] > corner[0]);
    assert_near(
        (distance(&preset, 0, 2) / distance(&preset, 0, 1)).into(),
        0.5,
        0.01,
        "width",
    );
}

fn noises(names: [&str; 4]) -> Vec<(String, Vec<f32>)> {
    let mut random = fastrand::Rng::with_seed(1);
    let noise = |(name, share): (&str, f32)| {
        let mut low = 0.0;
        let sample = |_| {
            low += share * (random.f32() - 0.5 - low);
            low
        };
        (name.to_owned(), (0..24_000).map(sample).collect())
    };
    names
        .into_iter()
        .zip([0.02, 0.7, 0.03, 1.0])
        .map(noise)
        .collect()
}

#[test]
fn without_places_like_sounds_and_like_tags_lie_together() {
    let plain = mapped(noises(["a", "b", "c", "d"]), RATE_HZ, "").0;
    assert!(distance(&plain, 0, 2).max(distance(&plain, 1, 3)) < 0.5 * distance(&plain, 0, 1));
    for (names, rows) in [
        (["a", "b", "c", "d"], "a,,,Tram\nb,,,trams\n"),
        (["a rain", "b waves", "c", "d"], ""),
    ] {
        let tagged = mapped(noises(names), RATE_HZ, rows).0;
        let closeness = |preset| distance(preset, 0, 1) / distance(preset, 2, 3);
        assert!(
            closeness(&tagged) < 0.85 * closeness(&plain),
            "{}",
            closeness(&tagged)
        );
    }
    let (partly, remarks) = mapped(
        noises(["a", "b", "c", "d"]),
        RATE_HZ,
        "a,1,1\nb,2,2\nc,1,2\n",
    );
    assert!(distance(&partly, 3, 1) < 0.05 && remarks[0].starts_with("d has no place"));
}

#[test]
fn too_much_sound_is_cut_to_the_limit_and_says_so() {
    let long = |sound: usize| {
        (
            sound.to_string(),
            (0..500_000).map(|at| (at as f32 * 0.1).sin()).collect(),
        )
    };
    let (preset, remarks) = mapped((0..7).map(long).collect(), 32_000.0, "");
    let samples: usize = preset
        .assets
        .map()
        .sounds()
        .iter()
        .map(|sound| sound.clip.steps().len())
        .sum();
    assert!((Clip::MOST_SAMPLES * 9 / 10..=Clip::MOST_SAMPLES).contains(&samples));
    assert!(
        remarks[0].starts_with("0 is cut to its first 13.3 s"),
        "{remarks:?}"
    );
}
