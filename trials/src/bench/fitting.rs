//! Times `fit` against the length of its recording.

use antinode_analysis::{Kind, Options, fit};
use antinode_dsp::{Engine, Note};
use antinode_files::Recording;
use anyhow::Result;

use super::ours::{RATE_HZ, nanoseconds};
use crate::presets::{dry, load};

const SHORT_S: f32 = 3.0;
const TIMES: u8 = 10;

type Settings = &'static [(&'static str, &'static str)];

/// What is recorded, in a room, since that gives a fit the most to do.
const SOUNDS: [(Kind, &str, Settings); 4] = [
    (Kind::Object, "Marimba", &[]),
    (
        Kind::Object,
        "Marimba",
        &[("shape", "cymbal"), ("modes", "256"), ("material", "1")],
    ),
    (Kind::Pluck, "Steel Guitar", &[]),
    (
        Kind::Voice,
        "",
        &[("exciter", "glottis"), ("resonator", "tract")],
    ),
];

pub fn run() -> Result<()> {
    println!(
        "\n| Fit | Modes | Seconds for {SHORT_S} s (target: fewer) | {TIMES} times the length costs (target: 12) |\n|---|---|---|---|"
    );
    for (kind, name, settings) in SOUNDS {
        let long = record(name, settings)?;
        let short = Recording {
            samples: long.samples[..long.samples.len() / usize::from(TIMES)].to_vec(),
            ..long
        };
        let ((short_s, modes), (long_s, _)) = (time(kind, short)?, time(kind, long)?);
        println!(
            "| {} | {modes} | {short_s:.2} | {:.1} times |",
            kind.name(),
            long_s / short_s
        );
    }
    Ok(())
}

fn record(name: &str, settings: Settings) -> Result<Recording> {
    let preset = dry(name, &[settings, &[("room.mix", "0.2")]].concat())?;
    let mut engine = Engine::new(RATE_HZ);
    load(&mut engine, &preset);
    engine.note_on(Note::new(0, 52), 0.8);
    let mut samples = vec![0.0; (SHORT_S * RATE_HZ) as usize * usize::from(TIMES)];
    let mut right = samples.clone();
    engine.process(&mut samples, &mut right);
    Ok(Recording {
        samples,
        rate_hz: RATE_HZ,
    })
}

/// The seconds that a fit takes, and the modes that it finds.
fn time(kind: Kind, recording: Recording) -> Result<(f64, usize)> {
    let (mut options, mut modes) = (Options::default(), Ok(0));
    options.kind = Some(kind);
    let recordings = [recording];
    let time_ns =
        nanoseconds(|| modes = fit(&recordings, &options, &|_| true).map(|fit| fit.modes_hz.len()));
    Ok((time_ns / 1e9, modes?))
}
