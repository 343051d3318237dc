//! Every form against a plain waveguide string, under the bow of Fink 2013, section 4.4.5.

use std::f32::consts::TAU;

use super::tests::{FORMS, rig};
use crate::primitive::lanes::*;
use crate::testing::{Spectrum, cents, native};

const RATE_HZ: f32 = 44_100.0;
const PITCH_HZ: f32 = 441.0;
const TRIPS: [usize; 2] = [14, 86];
const PERIOD: usize = 100;
const SAMPLES: usize = 66_150;
const STRING: [(&str, &str); 4] = [
    ("shape", "string"),
    ("material", "wood"),
    ("object.decay", "0.5"),
    ("object.damping", "0.4"),
];
/// Pressures and speeds.
const STROKES: [[f32; 2]; 6] = [
    [0.3, 0.1],
    [0.3, 0.2],
    [0.5, 0.1],
    [0.5, 0.2],
    [0.75, 0.1],
    [0.75, 0.2],
];

/// The force of the thesis's friction table, on a contact point of any admittance up to one.
fn friction([pressure, speed]: [f32; 2], n: usize, free: f32, admittance: f32) -> f32 {
    let lead = speed * (n as f32 / (0.02 * RATE_HZ)).min(1.0) - free;
    let force = |x: f32| x * (x * (5.0 - 4.0 * pressure) + 0.75).powi(-4).min(1.0);
    let (mut low, mut high) = (0.0, 1.0 + lead.abs());
    for _ in 0..22 {
        let middle = 0.5 * (low + high);
        match middle + (admittance - 1.0) * force(middle) < lead.abs() {
            true => low = middle,
            false => high = middle,
        }
    }
    force(low).copysign(lead)
}

/// The contact point's motion on a waveguide whose harmonics all decay as the bands do.
fn waveguide(stroke: [f32; 2]) -> Vec<f32> {
    let mut rig = rig(&STRING, RATE_HZ, PITCH_HZ);
    rig.step(|_, _| 0.0);
    let gain = |bin: usize| {
        let ratio = splat(native(), bin.min(PERIOD - bin).max(1) as f32);
        (-rig.model.bands.objects.decays_per_s(0, ratio)[0] / PITCH_HZ).exp()
    };
    let tap = |n: usize| {
        let wave = |bin: usize| (TAU * (bin * (n + PERIOD / 2)) as f32 / PERIOD as f32).cos();
        (0..PERIOD).map(|bin| gain(bin) * wave(bin)).sum::<f32>() / PERIOD as f32
    };
    let taps: Vec<f32> = (0..PERIOD).map(tap).collect();
    let (mut to_bridge, mut to_nut) = (vec![0.0; 2 * PERIOD], vec![0.0; 2 * PERIOD]);
    let sample = |n: usize| {
        let from_bridge = -to_bridge[to_bridge.len() - TRIPS[0]];
        let past = to_nut.iter().rev().skip(TRIPS[1] - PERIOD / 2 - 1);
        let from_nut = -past.zip(&taps).map(|(wave, tap)| wave * tap).sum::<f32>();
        let push = friction(stroke, n, from_bridge + from_nut, 1.0);
        to_bridge.push(from_nut + push);
        to_nut.push(from_bridge + push);
        from_bridge + from_nut + push
    };
    (0..SAMPLES).map(sample).collect()
}

/// What a bowed note is like.
struct Tone {
    cents: f32,
    /// When the fundamental first reaches nine tenths of its final level.
    attack_ms: f32,
    harmonics: [f32; 7],
    /// The share of the power that lies between the harmonics.
    between_db: f32,
}

impl Tone {
    fn of(motion: &[f32]) -> Self {
        let steady = &motion[SAMPLES - 22_050..];
        let mean = steady.iter().sum::<f32>() / steady.len() as f32;
        let steady: Vec<f32> = steady.iter().map(|x| x - mean).collect();
        let spectrum = Spectrum::of(&steady, RATE_HZ);
        let (hz, level) = spectrum.peak_near(PITCH_HZ, 100.0);
        let reached =
            |part: &[f32]| Spectrum::of(part, RATE_HZ).peak_near(hz, 50.0).1 > 0.9 * level;
        let window = motion.chunks(3 * PERIOD).position(reached).unwrap();
        let (mut between, mut all) = (0.0, 0.0);
        for (bin, level) in spectrum.levels.iter().enumerate() {
            let harmonic = bin as f32 * spectrum.bin_hz / hz;
            between += level * level * f64::from((harmonic - harmonic.round()).abs() > 0.05);
            all += level * level;
        }
        Self {
            cents: cents(hz, PITCH_HZ),
            attack_ms: (window + 1) as f32 * 3000.0 / PITCH_HZ,
            harmonics: std::array::from_fn(|k| spectrum.peak_near(hz * (k + 1) as f32, 20.0).1),
            between_db: 10.0 * (between / all).log10() as f32,
        }
    }

    /// How far the first harmonics are from another tone's, against the size of that tone's.
    fn distance(&self, other: &Self) -> f32 {
        let pairs = self.harmonics.iter().zip(other.harmonics);
        let apart: f32 = pairs.map(|(ours, theirs)| (ours - theirs).powi(2)).sum();
        (apart / other.harmonics.iter().map(|x| x * x).sum::<f32>()).sqrt()
    }
}

/// Medians over the strokes: the distance from the waveguide, the attack, the power between the
/// harmonics, and the cents off.
fn medians(tones: &[Tone], references: &[Tone]) -> [f32; 4] {
    std::array::from_fn(|column| {
        let figure = |(tone, reference): (&Tone, &Tone)| {
            [
                tone.distance(reference),
                tone.attack_ms,
                tone.between_db,
                tone.cents.abs(),
            ][column]
        };
        let mut figures: Vec<f32> = tones.iter().zip(references).map(figure).collect();
        figures.sort_by(f32::total_cmp);
        0.5 * (figures[(figures.len() - 1) / 2] + figures[figures.len() / 2])
    })
}

#[test]
fn type_a_follows_a_bowed_string_closely_and_more_cleanly_than_type_b() {
    let references = STROKES.map(|stroke| Tone::of(&waveguide(stroke)));
    println!("waveguide: {:.2?}", medians(&references, &references));
    let measure = |form: &str, bandwidth: &str| {
        let settings = [
            &STRING[..],
            &[("banded.form", form), ("banded.bandwidth", bandwidth)],
        ];
        let tones = STROKES.map(|stroke| {
            let mut rig = rig(&settings.concat(), RATE_HZ, PITCH_HZ);
            let bowed = |n| {
                rig.step(|free, admittance| friction(stroke, n, free, admittance))
                    .0
            };
            Tone::of(&(0..SAMPLES).map(bowed).collect::<Vec<_>>())
        });
        let figures = medians(&tones, &references);
        println!("{form}, {bandwidth} Hz: {figures:.2?}");
        figures
    };
    let [a, b, ..] = FORMS.map(|form| measure(form, "100"));
    measure("classic", "20");
    measure("classic", "400");
    assert!(a[0] < 0.05 && a[2] < b[2] - 10.0, "{a:?} {b:?}");
}
