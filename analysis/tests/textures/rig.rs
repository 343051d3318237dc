//! Fits, plays and measures.

use antinode_analysis::{Kind, Options};
use antinode_dsp::{Engine, Note};
use antinode_files::{Preset, Recording, parse_setting};
use antinode_meter::Spectrum;

pub const RATE_HZ: f32 = 48_000.0;

pub fn recording(samples: Vec<f32>) -> Recording {
    Recording {
        samples,
        rate_hz: RATE_HZ,
    }
}

/// The preset as it comes back from its file, which must be just as it was.
pub fn saved(preset: &Preset) -> Preset {
    let again = Preset::from_bytes(preset.to_text().as_bytes()).unwrap();
    assert!(again == *preset);
    again
}

pub fn fitted(recording: &Recording, kind: Kind) -> Preset {
    let mut options = Options::default();
    options.kind = Some(kind);
    let fit = antinode_analysis::fit(std::slice::from_ref(recording), &options, &|_| true).unwrap();
    assert_eq!(fit.root, 60.0);
    saved(&fit.preset)
}

/// `settings` are `id=value` words.
pub fn set(engine: &mut Engine, settings: &str) {
    for (id, value) in settings
        .split_whitespace()
        .filter_map(|word| word.split_once('='))
    {
        let (param, value) = parse_setting(id, value).unwrap();
        engine.set(param, value);
    }
}

/// An engine that holds middle C, dry and without the limiter.
pub fn holding(preset: &Preset, settings: &str, rate_hz: f32) -> Engine {
    let mut engine = Engine::new(rate_hz);
    engine.load(&preset.patch);
    drop(engine.swap_assets(Box::new(preset.assets.clone())));
    set(&mut engine, &format!("room.mix=0 limiter=off {settings}"));
    engine.note_on(Note::new(0, 60), 100.0 / 127.0);
    engine
}

pub fn listen(engine: &mut Engine, seconds: f32) -> Vec<f32> {
    let mut left = vec![0.0; (seconds * engine.rate_hz()) as usize];
    let mut right = left.clone();
    engine.process(&mut left, &mut right);
    assert_eq!(engine.voice_resets(), 0);
    left.iter().zip(right).map(|(l, r)| 0.5 * (l + r)).collect()
}

pub fn held(preset: &Preset, settings: &str, seconds: f32) -> Vec<f32> {
    listen(&mut holding(preset, settings, RATE_HZ), seconds)
}

/// The level of each third of an octave from 100 Hz to 10 kHz.
fn thirds_db(samples: &[f32], rate_hz: f32) -> Vec<f64> {
    let (mut powers, frame) = (vec![0.0; 21], 8_192);
    for frame in samples.windows(frame).step_by(frame / 2) {
        let spectrum = Spectrum::of(frame, rate_hz);
        for (band, power) in powers.iter_mut().enumerate() {
            let bin = |side: f32| {
                (100.0 * 10f32.powf((band as f32 + side) / 10.0) / spectrum.bin_hz).round() as usize
            };
            *power += spectrum.levels[bin(-0.5)..bin(0.5)]
                .iter()
                .map(|level| level * level)
                .sum::<f64>();
        }
    }
    powers.iter().map(|power| 10.0 * power.log10()).collect()
}

/// The root mean square difference of two third-octave spectra, their levels apart.
pub fn spectrum_error_db(recording: &Recording, played: &[f32]) -> f64 {
    let pairs = thirds_db(&recording.samples, recording.rate_hz)
        .into_iter()
        .zip(thirds_db(played, RATE_HZ));
    let errors: Vec<f64> = pairs.map(|(a, b)| a - b).collect();
    let mean = errors.iter().sum::<f64>() / errors.len() as f64;
    (errors
        .iter()
        .map(|error| (error - mean).powi(2))
        .sum::<f64>()
        / errors.len() as f64)
        .sqrt()
}

/// The samples at which the top of the spectrum leaps over its last `past_s`.
pub fn events(samples: &[f32], past_s: f32) -> Vec<usize> {
    const FRAME: usize = 24;
    let bends: Vec<f32> = samples
        .windows(3)
        .map(|x| (x[0] - 2.0 * x[1] + x[2]).powi(2))
        .collect();
    let powers: Vec<f32> = bends
        .chunks(FRAME)
        .map(|frame| frame.iter().sum())
        .collect();
    let floor = 0.1 * powers.iter().sum::<f32>() / powers.len() as f32;
    let (past, mut found) = ((past_s * RATE_HZ) as usize / FRAME, Vec::new());
    for at in past + 1..powers.len() {
        let before = powers[at - past - 1..at - 1]
            .iter()
            .fold(floor, |most, &power| power.max(most));
        if powers[at] > 4.0 * before
            && found
                .last()
                .is_none_or(|last| at * FRAME > last + past * FRAME)
        {
            found.push(at * FRAME);
        }
    }
    found
}

/// Damped knocks of random pitch and strength, at random intervals between two bounds, in noise.
/// Returns their starts too.
pub fn knocks(
    seconds: f32,
    intervals_s: [f32; 2],
    ring_s: f32,
    noise: f32,
) -> (Recording, Vec<usize>) {
    let mut random = fastrand::Rng::with_seed(7);
    let length = (seconds * RATE_HZ) as usize;
    let mut samples: Vec<f32> = (0..length).map(|_| noise * (random.f32() - 0.5)).collect();
    let (mut starts, mut start) = (Vec::new(), 500);
    while start + 500 < length {
        let strength = 0.15 * 4f32.powf(random.f32());
        for base_hz in [400.0, 1_300.0, 3_500.0, 7_000.0] {
            let radians = std::f32::consts::TAU * base_hz * (1.0 + 0.4 * random.f32()) / RATE_HZ;
            let life = ring_s * RATE_HZ * (400.0 / base_hz).sqrt();
            for (at, sample) in samples[start..]
                .iter_mut()
                .take((12.0 * life) as usize)
                .enumerate()
            {
                *sample +=
                    0.25 * strength * (-(at as f32) / life).exp() * (radians * at as f32).cos();
            }
        }
        starts.push(start);
        start += (RATE_HZ * (intervals_s[0] + (intervals_s[1] - intervals_s[0]) * random.f32()))
            as usize;
    }
    (recording(samples), starts)
}

pub fn assert_near(found: f64, wanted: f64, share: f64, what: &str) {
    println!("{what}: {found:.4} for {wanted:.4}");
    assert!(
        (found / wanted - 1.0).abs() <= share,
        "{what}: {found} for {wanted}"
    );
}
