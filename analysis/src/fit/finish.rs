//! Turns a fitted model into a preset that is ready to play.

use antinode_dsp::{Engine, Expression, Note, Param, Route, Source};
use antinode_files::{Preset, Recording};

use super::hit::Hit;
use super::noise;
use crate::signal::{RATE_HZ, energy, narrow, peak, samples_in};
use crate::{Error, Result};

const LEVEL: Param = Param::named("level");
const ROOM: Param = Param::named("room.mix");
const LIMITER: Param = Param::named("limiter");

/// A fitted preset sounds like its recording at this velocity.
const VELOCITY: f32 = 100.0 / 127.0;
/// A voice's own sound reaches the output at this gain.
const HEADROOM: f64 = 0.25;
/// A note at the root has this level over its first `LOUDNESS_S`, unless it would pass the peak.
const WANTED_RMS: f64 = 0.1;
const MOST_PEAK: f64 = 0.45;
const LOUDNESS_S: f64 = 0.4;

/// To so many significant digits, which keeps a preset short and readable.
pub(super) fn rounded(value: f64, digits: usize) -> f32 {
    format!("{value:.0$e}", digits - 1)
        .parse()
        .unwrap_or(value as f32)
}

pub(super) fn set(preset: &mut Preset, id: &str, value: f64) {
    preset.patch.set(Param::named(id), rounded(value, 6));
}

pub(super) fn choose(preset: &mut Preset, id: &str, choice: &str) {
    let param = Param::named(id);
    let index = param.choices().iter().position(|name| *name == choice);
    preset
        .patch
        .set(param, index.expect("the choice is in the table") as f32);
}

/// A dry preset that spans so many keys below and above its root.
pub(super) fn blank(description: &str, root: f64, [below, above]: [f64; 2]) -> Preset {
    let mut preset = Preset::default();
    preset.info.name = "Capture".to_owned();
    preset.info.description = description.to_owned();
    preset.info.lowest = (root - below).round().clamp(0.0, 127.0) as u8;
    preset.info.highest = (root + above).round().clamp(0.0, 127.0) as u8;
    // The recording has its own room.
    preset.patch.set(ROOM, 0.0);
    preset
}

/// Names the macros and routes each to one parameter, then adds routes from other sources.
pub(super) fn route(
    preset: &mut Preset,
    macros: [(&str, &str, f32); 4],
    others: &[(&str, &str, f32)],
) {
    preset.assets.macro_names = macros.map(|(name, ..)| name.to_owned());
    let knobs = Source::all().filter(|source| source.knob().is_some());
    let named = |name: &str| Source::all().find(|source| source.name() == name);
    let sources = knobs.chain(others.iter().filter_map(|other| named(other.0)));
    let route = |(source, &(_, id, amount))| Route::new(source, Param::named(id), amount);
    preset.assets.routes = sources
        .zip(macros.iter().chain(others))
        .map(route)
        .collect();
}

/// Plays presets dry, in one channel, at the analysis rate.
pub(crate) struct Player(Engine);

impl Player {
    pub fn new() -> Self {
        Self(Engine::new(RATE_HZ as f32))
    }

    /// A held note.
    pub fn play(&mut self, preset: &Preset, note: f64, length: usize) -> Vec<f64> {
        let (engine, mut patch) = (&mut self.0, preset.patch.clone());
        patch.set(ROOM, 0.0);
        patch.set(LIMITER, 0.0);
        engine.reset();
        engine.load(&patch);
        drop(engine.swap_assets(Box::new(preset.assets.clone())));
        let key = Note::new(0, note.round().clamp(0.0, 127.0) as u8);
        engine.note_on(key, VELOCITY);
        engine.express(
            key.into(),
            Expression::Tuning,
            note as f32 - f32::from(key.key),
        );
        let (mut left, mut right) = (vec![0.0; length], vec![0.0; length]);
        engine.process(&mut left, &mut right);
        left.iter()
            .zip(right)
            .map(|(left, right)| 0.5 * f64::from(left + right))
            .collect()
    }
}

/// Sets `level`, given the preset's sound with that at zero.
pub(super) fn set_level(preset: &mut Preset, sound: &[f64]) {
    let length = samples_in(LOUDNESS_S);
    let loudest = sound.chunks(length).map(energy).fold(0.0, f64::max);
    let gain = (WANTED_RMS / (loudest / length as f64).sqrt()).min(MOST_PEAK / peak(sound));
    preset
        .patch
        .set(LEVEL, (200.0 * gain.log10()).round() as f32 / 10.0);
}

/// Gives the preset's strike the noise that its sound lacks, and sets its level. `model` is that
/// sound, which is `gain` times as loud as the hit.
pub(super) fn add_noise(preset: &mut Preset, hit: &Hit, model: &[f64], gain: f64) {
    let scaled: Vec<f64> = model.iter().map(|x| x / gain).collect();
    let mut bands = noise::fit(&hit.signal, &scaled);
    for level in bands.iter_mut().flat_map(|band| &mut band.levels) {
        *level = rounded(f64::from(*level) * gain / HEADROOM, 3);
    }
    preset.assets.strike = preset
        .assets
        .strike
        .as_ref()
        .map(|strike| strike.with_noise(&bands));
    let whole: Vec<f64> = hit.signal.iter().map(|x| x * gain).collect();
    set_level(
        preset,
        if peak(model) > peak(&whole) {
            model
        } else {
            &whole
        },
    );
}

pub(super) fn recording(signal: &[f64]) -> Recording {
    Recording {
        samples: narrow(signal),
        rate_hz: RATE_HZ as f32,
    }
}

/// Makes the key `root` sound the note `heard`.
pub(super) fn transpose(preset: &mut Preset, heard: f64, root: f64) -> Result<()> {
    const PITCH: Param = Param::named("pitch");
    let semitones = ((heard - root) * 1e3).round() as f32 / 1e3;
    if semitones.abs() > PITCH.maximum() + 0.5 {
        return Err(Error::new(format!(
            "it sounds note {heard:.1}, and can be put on a key at most {} semitones from that",
            PITCH.maximum()
        )));
    }
    preset.patch.set(PITCH, semitones);
    Ok(())
}
