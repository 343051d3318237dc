//! Measures the instruments' tuning, attack and timbre, for the manual.

mod recordings;

use std::path::PathBuf;

use antinode_dsp::{Engine, Note, Param};
use antinode_files::Preset;
use antinode_meter::{Tone, attack_s, cents_off, timbre_distance_db};
use anyhow::Result;

use crate::presets::{dry, load};
use recordings::Take;

#[rustfmt::skip]
const INSTRUMENTS: [&str; 34] = [
    "Violin", "Viola", "Cello", "Double Bass", "Cello Pizzicato", "Nylon Guitar", "Steel Guitar",
    "Electric Guitar", "Harp", "Harpsichord", "Piano", "Marimba", "Vibraphone", "Xylophone",
    "Glockenspiel", "Bowed Bar", "Bowed Glass", "Singing Bowl", "Clarinet", "Bass Clarinet",
    "Soprano Sax", "Alto Sax", "Tenor Sax", "Oboe", "English Horn", "Bassoon", "Flute", "Piccolo",
    "Recorder", "Trumpet", "Trombone", "French Horn", "Tuba", "Voice",
];
const RATES_HZ: [f32; 3] = [48_000.0, 44_100.0, 96_000.0];
const VELOCITIES: [u8; 3] = [30, 80, 127];
const STEADY: &[(&str, &str)] = &[
    ("vibrato.depth", "0"),
    ("performer", "0"),
    ("string.stretch", "0"),
];

#[derive(clap::Args)]
pub struct Options {
    /// Presets to measure in place of the usual instruments
    presets: Vec<String>,
    /// A folder of notes to compare with, named like `alto-sax_A3.wav` or `violin_G3_soft.flac`
    #[arg(long)]
    recordings: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    let takes = match &options.recordings {
        Some(folder) => recordings::find(folder)?,
        None => Vec::new(),
    };
    let mut names: Vec<&str> = options.presets.iter().map(String::as_str).collect();
    if names.is_empty() {
        names = INSTRUMENTS.into();
    }
    let mut engines = RATES_HZ.map(Engine::new);
    println!("| Preset | Keys | Tuning, cents | Attack, ms | Timbre, dB |\n|---|---|---|---|---|");
    for name in names {
        let (played, steady) = (dry(name, &[])?, dry(name, STEADY)?);
        let info = &played.info;
        let cents = engines
            .iter_mut()
            .map(|engine| worst_cents(engine, &steady));
        let cents = cents.fold(0.0, f32::max);
        let attack = match tone(&played) {
            Tone::Ringing => String::new(),
            _ => format!("{:.0}", 1e3 * slowest_attack_s(&mut engines[0], &steady)),
        };
        let own = takes.iter().filter(|take| take.is_of(&info.name));
        let timbres: Result<Vec<_>> = own.map(|take| timbre(&played, take)).collect();
        println!(
            "| {} | {}-{} | {cents:.2} | {attack} | {} |",
            info.name,
            info.lowest,
            info.highest,
            timbres?.join(", ")
        );
    }
    Ok(())
}

fn tone(preset: &Preset) -> Tone {
    let choice = |param: Param| param.choices()[preset.patch.get(param) as usize];
    match ["exciter", "resonator"].map(Param::named).map(choice) {
        ["mallet" | "pluck" | "sample", _] => Tone::Ringing,
        [_, "string" | "tube" | "tract"] => Tone::Harmonic,
        _ => Tone::Rubbed,
    }
}

/// One held note, with the channels averaged.
fn note(engine: &mut Engine, key: u8, velocity: u8, seconds: f32) -> Vec<f32> {
    engine.reset();
    engine.note_on(Note::new(0, key), f32::from(velocity) / 127.0);
    let mut left = vec![0.0; (seconds * engine.rate_hz()).ceil() as usize];
    let mut right = left.clone();
    engine.process(&mut left, &mut right);
    left.iter().zip(right).map(|(l, r)| 0.5 * (l + r)).collect()
}

/// Infinite if any note has no pitch.
fn worst_cents(engine: &mut Engine, preset: &Preset) -> f32 {
    load(engine, preset);
    let mut worst = 0f32;
    for key in preset.info.lowest..=preset.info.highest {
        for velocity in VELOCITIES {
            let sound = note(engine, key, velocity, 1.0);
            let off = cents_off(&sound, engine.rate_hz(), key.into(), tone(preset));
            worst = worst.max(off.map_or(f32::INFINITY, f32::abs));
        }
    }
    worst
}

fn slowest_attack_s(engine: &mut Engine, preset: &Preset) -> f32 {
    load(engine, preset);
    (preset.info.lowest..=preset.info.highest)
        .map(|key| attack_s(&note(engine, key, 80, 6.0), engine.rate_hz()))
        .fold(0.0, f32::max)
}

fn timbre(preset: &Preset, take: &Take) -> Result<String> {
    let real = take.load()?;
    let mut engine = Engine::new(real.rate_hz);
    load(&mut engine, preset);
    let ours = note(&mut engine, take.key, if take.soft { 45 } else { 100 }, 2.0);
    let distance_db = timbre_distance_db(&real.samples, &ours, real.rate_hz);
    let dynamic = if take.soft { " soft" } else { "" };
    Ok(format!("{distance_db:.1} ({}{dynamic})", take.note))
}
