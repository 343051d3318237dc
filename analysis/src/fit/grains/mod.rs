//! Cuts a recording into grains (Lee 2013, section 3.3).

mod cuts;
mod features;
mod transients;

use antinode_dsp::texture::{Corpus, Grain};
use antinode_files::Recording;

use super::{Fit, Kind, finish, texture};
use crate::signal::narrow;
use crate::{Error, Progress, Result};
use cuts::Cuts;

const MOST_S: f64 = 60.0;
/// Lower rates are raised to this, so that every window has samples enough.
const LEAST_RATE_HZ: f32 = 16_000.0;
/// With fewer phrases than this, shuffling them would be a loop.
const FEWEST_PHRASES: usize = 3;

pub(super) fn fit(recordings: &[Recording], note: Option<f32>, progress: Progress) -> Result<Fit> {
    let rates_hz = recordings.iter().map(|recording| recording.rate_hz);
    let rate_hz = rates_hz.fold(LEAST_RATE_HZ, f32::max);
    let signal = texture::gather(recordings, rate_hz, MOST_S);
    let cuts = Cuts::find(signal, rate_hz.into(), progress.part(0.1, 0.6))?;
    let grain = |(bounds, &follows): (&[usize], &bool)| {
        let mut grain = Grain::default();
        (grain.start, grain.length) = (bounds[0] - cuts.overlap, bounds[1] - bounds[0]);
        grain.follows = follows;
        grain
    };
    let mut grains: Vec<Grain> = cuts
        .bounds
        .windows(2)
        .zip(&cuts.follows)
        .map(grain)
        .collect();
    features::describe(
        &mut grains,
        &cuts.signal,
        rate_hz.into(),
        progress.part(0.6, 0.9),
    )?;
    let phrases = grains.iter().filter(|grain| !grain.follows).count();

    let root = note.unwrap_or(texture::ROOT);
    let description = "Grains of a recording, which go on for as long as a key is held.";
    let mut preset = texture::alone("grains", description, root);
    let order = if phrases < FEWEST_PHRASES {
        "random"
    } else {
        "phrases"
    };
    finish::choose(&mut preset, "grains.order", order);
    // A steady sound has no gaps to be heard, nor separate events to place apart.
    finish::choose(
        &mut preset,
        "grains.fill",
        if cuts.is_steady {
            "similar"
        } else {
            "extension"
        },
    );
    finish::set(
        &mut preset,
        "grains.spread",
        if cuts.is_steady { 0.0 } else { 0.25 },
    );
    finish::set(&mut preset, "grains.scatter", 0.4);
    let macros = [
        ("Density", "grains.density", 0.4),
        ("Stretch", "grains.stretch", 0.5),
        ("Scatter", "grains.scatter", 0.6),
        ("Resonance", "resonator.level", 1.0),
    ];
    let others = [
        ("wheel", "grains.spread", 0.75),
        ("slide", "grains.density", 0.25),
    ];
    finish::route(&mut preset, macros, &others);
    let corpus = Corpus::new(texture::store(&cuts.signal, rate_hz), cuts.overlap, grains);
    preset.assets.grains = Some(corpus.map_err(|flaw| Error::new(flaw.to_string()))?);
    let samples = narrow(&cuts.signal);
    Ok(Fit {
        preset,
        kind: Kind::Grains,
        root,
        recording: Recording { samples, rate_hz },
        modes_hz: Vec::new(),
    })
}
