//! Lays a folder of sounds out on a map, and joins them into a network (Fink 2013, chapter 3).

mod geography;
mod network;
mod ontology;
mod scaling;

use antinode_dsp::texture::{Clip, Sound, Soundscape};
use antinode_files::{Preset, Recording, Survey};

use super::{finish, prepare, texture};
use crate::signal::{narrow, widen};
use crate::{Error, Progress, Result};

/// A longer sound would hold the walk up.
const LONGEST_S: f32 = 20.0;
const SHORTEST_S: f32 = 0.05;
/// To fit the limit, the rate goes down these steps for as long as sounds would be cut under the
/// length beside it.
const RATES_HZ: [(f32, f32); 3] = [(48_000.0, LONGEST_S), (32_000.0, 4.0), (24_000.0, 0.0)];
/// The room that is left around the sounds.
const MARGIN: f64 = 0.08;

/// A soundscape, ready to play.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mapping {
    /// It plays the map through the `grains` exciter.
    pub preset: Preset,
    /// What was left out, cut or guessed, in sentences for the user.
    pub remarks: Vec<String>,
}

/// Makes a soundscape of a survey's sounds. `progress` hears the share that is done, and cancels
/// by returning false. An error's cause names its file.
pub fn soundscape(survey: &Survey, name: &str, progress: &dyn Fn(f32) -> bool) -> Result<Mapping> {
    let (progress, sites) = (Progress::new(progress), survey.sites());
    let (mut recordings, mut lengths_s) = (Vec::new(), Vec::new());
    for (index, site) in sites.iter().enumerate() {
        progress
            .part(0.0, 0.6)
            .step(index, sites.len())
            .check(0.0)?;
        let (recording, seconds) = load(&site.path).map_err(|error| error.in_recording(index))?;
        recordings.push(recording);
        lengths_s.push(seconds);
    }
    let mut remarks = survey.remarks().to_vec();
    let distances = ontology::distances(&recordings, sites);
    let places = onto_map(match geography::places(sites, &distances, &mut remarks) {
        Some(places) => places,
        None => scaling::embed(&distances),
    });
    let (rate_hz, most_s) = room(&recordings);
    let mut sounds = Vec::new();
    for (index, (site, mut recording)) in sites.iter().zip(recordings).enumerate() {
        progress
            .part(0.7, 1.0)
            .step(index, sites.len())
            .check(0.0)?;
        recording = recording.resampled(recording.rate_hz.min(rate_hz));
        recording
            .samples
            .truncate((most_s * recording.rate_hz) as usize);
        if lengths_s[index] > most_s {
            remarks.push(format!("{} is cut to its first {most_s:.1} s", site.name));
        }
        let clip = texture::store(&widen(&recording.samples), recording.rate_hz);
        sounds.push(Sound::new(site.name.clone(), places[index], clip));
    }
    if rate_hz < RATES_HZ[0].0 {
        remarks.push(format!(
            "the sounds are kept at up to {rate_hz} Hz, to fit in a preset"
        ));
    }
    let map = Soundscape::new(sounds, network::paths(&places));
    let mut preset = preset(name);
    preset.assets.soundscape = Some(map.map_err(|flaw| Error::new(flaw.to_string()))?);
    Ok(Mapping { preset, remarks })
}

/// A file's sound up to the longest, and how long it was.
fn load(path: &std::path::Path) -> Result<(Recording, f32)> {
    let recording = Recording::load(path).map_err(|error| Error::new(error.to_string()))?;
    let named = |error| Error::new(format!("{}: {error}", path.display()));
    let mut recording = prepare::clean(&recording).map_err(named)?;
    let mut samples = narrow(&texture::trimmed(&recording));
    let seconds = samples.len() as f32 / recording.rate_hz;
    samples.resize(
        (seconds.clamp(SHORTEST_S, LONGEST_S) * recording.rate_hz) as usize,
        0.0,
    );
    recording.samples = samples;
    Ok((recording, seconds))
}

/// The highest rate and the longest time at which all the sounds fit in a preset.
fn room(recordings: &[Recording]) -> (f32, f32) {
    const STEP_S: f32 = 0.1;
    let longest_s = |rate_hz: f32| {
        let fits = |&most_s: &f32| {
            let samples = |one: &Recording| {
                (one.seconds().min(most_s) * one.rate_hz.min(rate_hz)) as usize + 2
            };
            recordings.iter().map(samples).sum::<usize>() <= Clip::MOST_SAMPLES
        };
        let mut lengths_s =
            (0..(LONGEST_S / STEP_S) as usize).map(|cut| LONGEST_S - cut as f32 * STEP_S);
        lengths_s.find(fits).unwrap_or(STEP_S)
    };
    let mut choices = RATES_HZ
        .iter()
        .map(|&(rate_hz, least_s)| (rate_hz, longest_s(rate_hz), least_s));
    let choice = choices.find(|(_, most_s, least_s)| most_s >= least_s);
    choice.map_or((RATES_HZ[0].0, STEP_S), |(rate_hz, most_s, _)| {
        (rate_hz, most_s)
    })
}

/// Centres places on the map and scales them to fill it, both ways alike.
fn onto_map(places: Vec<[f64; 2]>) -> Vec<[f32; 2]> {
    let ends = [0, 1].map(|axis| {
        let along = places.iter().map(|place| place[axis]);
        [
            along.clone().fold(f64::MAX, f64::min),
            along.fold(f64::MIN, f64::max),
        ]
    });
    let size = (ends[0][1] - ends[0][0])
        .max(ends[1][1] - ends[1][0])
        .max(1e-9);
    let scaled = |value: f64, [least, most]: [f64; 2]| {
        let share = 0.5 + (1.0 - 2.0 * MARGIN) * (value - 0.5 * (least + most)) / size;
        finish::rounded(share, 4)
    };
    places
        .iter()
        .map(|place| [0, 1].map(|axis| scaled(place[axis], ends[axis])))
        .collect()
}

fn preset(name: &str) -> Preset {
    let description = "A place to walk through: hold middle C and move the listener on the map.";
    let mut preset = texture::alone("grains", description, texture::ROOT);
    name.clone_into(&mut preset.info.name);
    finish::choose(&mut preset, "grains.source", "soundscape");
    let values = [
        ("grains.density", 2.0),
        ("grains.spread", 0.7),
        ("grains.scatter", 0.1),
        ("grains.release", 0.5),
    ];
    for (id, value) in values {
        finish::set(&mut preset, id, value);
    }
    let macros = [
        ("Density", "grains.density", 0.3),
        ("Reach", "listener.radius", 0.4),
        ("Scatter", "grains.scatter", 0.5),
        ("Resonance", "resonator.level", 1.0),
    ];
    finish::route(
        &mut preset,
        macros,
        &[("wheel", "listener.x", 0.5), ("slide", "listener.y", 0.5)],
    );
    preset
}
