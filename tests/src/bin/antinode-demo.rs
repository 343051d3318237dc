//! Plays `assets/demo.txt` through the built CLAP: `antinode-demo BUNDLE OUT.wav`.

use antinode_dsp::Param;
use antinode_files::{WavWriter, factory, parse_note};
use antinode_tests::{Plugin, Score};
use anyhow::{Context, Result, bail, ensure};
use std::path::{Path, PathBuf};

const PIECE: &str = include_str!("../../../assets/demo.txt");
const RATE_HZ: u32 = 48_000;
const BEAT_S: f64 = 60.0 / 92.0;
const LENGTH_S: f64 = 56.0 * BEAT_S + 4.0;
/// The mix peaks at -1 dBFS.
const PEAK: f32 = 0.89;

fn main() -> Result<()> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [bundle, wav] = &paths[..] else {
        bail!("usage: antinode-demo BUNDLE OUT.wav");
    };
    let mut mix = vec![0.0f32; 2 * (LENGTH_S * f64::from(RATE_HZ)).round() as usize];
    for part in PIECE.split("\npart ").skip(1) {
        let (name, lines) = part.split_once('\n').context("a part is empty")?;
        eprintln!("Playing {name}");
        let [left, right] = play(bundle, name.trim(), lines).context(name.to_owned())?;
        let samples = left.iter().zip(&right).flat_map(|(l, r)| [l, r]);
        // The controls move the level too, so each part gets a fader.
        let gain = 1.0 / peak(&left).max(peak(&right));
        for (sum, x) in mix.iter_mut().zip(samples) {
            *sum += gain * x;
        }
    }
    let gain = PEAK / peak(&mix);
    let mut writer = WavWriter::create(wav, RATE_HZ, 2, mix.len() as u64 / 2)?;
    writer.write(mix.iter().map(|x| x * gain))?;
    Ok(writer.finish()?)
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, x| x.abs().max(peak))
}

fn play(bundle: &Path, name: &str, lines: &str) -> Result<[Vec<f32>; 2]> {
    let score = lines
        .lines()
        .try_fold(Score::new(LENGTH_S), |score, line| {
            read_line(score, line).with_context(|| format!("in `{line}`"))
        })?;
    let mut plugin = Plugin::open(bundle)?;
    plugin.load(&factory::find(name)?)?;
    let mut player = plugin.activate(RATE_HZ.into(), 256)?;
    let audio = plugin.play(&mut player, &score)?;
    ensure!(peak(&audio[0]) > 0.01, "it is silent");
    Ok(audio)
}

fn read_line(score: Score, line: &str) -> Result<Score> {
    let words: Vec<&str> = line.split_whitespace().collect();
    match &words[..] {
        [] | ["#", ..] => Ok(score),
        ["play", start, step, hold, velocity, "|", notes @ ..] => {
            let [start, step, hold] = [start.parse()?, step.parse()?, hold.parse()?];
            add_notes(score, [start, step, hold], velocity.parse()?, notes)
        }
        ["move", id, points @ ..] => add_ramps(score, id, points),
        _ => bail!("unknown word"),
    }
}

fn add_notes(mut score: Score, beats: [f64; 3], velocity: u8, notes: &[&str]) -> Result<Score> {
    let [start_s, step_s, hold_s] = beats.map(|beats| beats * BEAT_S);
    for (index, &note) in notes.iter().enumerate() {
        if note != "." && note != "-" {
            let ties = notes[index + 1..].iter().take_while(|&&next| next == "-");
            let hold_s = hold_s + ties.count() as f64 * step_s;
            let key = parse_note(note)? as u8;
            score = score.note(start_s + index as f64 * step_s, hold_s, key, velocity);
        }
    }
    Ok(score)
}

fn add_ramps(score: Score, id: &str, points: &[&str]) -> Result<Score> {
    let param = Param::find(id).context("unknown parameter")?;
    let read = |point: &&str| -> Result<(f64, f32)> {
        let (beat, value) = point.split_once(':').context("a point is BEAT:VALUE")?;
        Ok((beat.parse::<f64>()? * BEAT_S, value.parse()?))
    };
    let points = points.iter().map(read).collect::<Result<Vec<_>>>()?;
    let ramp = |score: Score, ends: &[(f64, f32)]| score.ramp(param, ends[0], ends[1]);
    Ok(points.windows(2).fold(score, ramp))
}
