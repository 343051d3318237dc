//! `fit`, `split` and `render --input`, from outside.

use std::f32::consts::TAU;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use antinode_meter::{Tone, cents_off, rms};
use serde_json::Value;
use tempfile::{TempDir, tempdir};

/// A folder that holds `bar.wav`: a second of a struck A4 at 32 kHz.
fn folder() -> TempDir {
    let folder = tempdir().unwrap();
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 32_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut writer = hound::WavWriter::create(folder.path().join("bar.wav"), spec).unwrap();
    for time_s in (0..32_000).map(|n| n as f32 / 32_000.0) {
        let mode = |hz: f32| (TAU * hz * time_s).sin() * (-hz * 0.01 * time_s).exp();
        writer
            .write_sample((12_000.0 * (mode(440.0) + mode(1213.0))) as i16)
            .unwrap();
    }
    writer.finalize().unwrap();
    folder
}

fn run(folder: &TempDir, line: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_antinode"))
        .args(line.split(' '))
        .current_dir(folder)
        .output()
        .unwrap()
}

fn succeed(folder: &TempDir, line: &str) -> Vec<u8> {
    let output = run(folder, line);
    assert!(
        output.status.success(),
        "{line}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    output.stdout
}

fn first_channel(path: &Path) -> Vec<f32> {
    let mut reader = hound::WavReader::open(path).unwrap();
    let channels = reader.spec().channels.into();
    reader
        .samples()
        .map(Result::unwrap)
        .step_by(channels)
        .collect()
}

#[test]
fn a_fit_says_what_it_found_draws_it_and_plays() {
    let folder = folder();
    let facts: Value = serde_json::from_slice(&succeed(
        &folder,
        "fit bar.wav --json --report bar.png -o bar.antinode",
    ))
    .unwrap();
    assert!(facts["kind"] == "object" && (facts["root"].as_f64().unwrap() - 69.0).abs() < 0.005);
    assert!(
        fs::read(folder.path().join("bar.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
    succeed(&folder, "render --preset bar.antinode --note C4 -o out.wav");
    let cents = cents_off(
        &first_channel(&folder.path().join("out.wav")),
        48_000.0,
        60.0,
        Tone::Ringing,
    );
    assert!(cents.unwrap().abs() < 0.5);
}

#[test]
fn a_split_writes_four_files_of_the_stretched_length() {
    let folder = folder();
    succeed(
        &folder,
        "split bar.wav --stretch 1.5 --transpose -12 -o new/parts",
    );
    let parts = ["sines", "transients", "noise", "mix"]
        .map(|name| first_channel(&folder.path().join(format!("new/parts/{name}.wav"))));
    assert!(parts.iter().all(|part| part.len() == 48_000));
    assert!(
        cents_off(&parts[3], 32_000.0, 57.0, Tone::Ringing)
            .unwrap()
            .abs()
            < 1.0
    );
}

#[test]
fn an_input_drives_the_resonator_for_as_long_as_it_lasts() {
    let folder = folder();
    let level = |input: &str| {
        succeed(
            &folder,
            &format!("render --note A4 --set exciter=input --tail 0{input} -o out.wav"),
        );
        let sound = first_channel(&folder.path().join("out.wav"));
        (sound.len(), rms(&sound) > 0.003)
    };
    assert_eq!(
        [level(" --input bar.wav"), level("")],
        [(48_000, true), (96_000, false)]
    );
}

#[test]
fn a_failure_names_its_file_and_harms_nothing() {
    let folder = folder();
    let whole = fs::read(folder.path().join("bar.wav")).unwrap();
    fs::write(folder.path().join("cut.wav"), &whole[..30_000]).unwrap();
    fs::write(
        folder.path().join("mute.wav"),
        [&whole[..44], &[0; 64_000]].concat(),
    )
    .unwrap();
    fs::write(folder.path().join("old"), "kept").unwrap();
    for (line, words) in [
        ("fit cut.wav -o old", "cut.wav: the file is truncated"),
        (
            "fit bar.wav mute.wav -o old",
            "mute.wav: the recording is silent",
        ),
        ("fit bar.wav --report old -o old", "old: "),
        ("fit bar.wav --report nowhere/a.png -o old", "nowhere"),
        ("fit bar.wav -o bar.wav", "is an input"),
        ("split old -o parts", "old: this is not an audio file"),
        ("split bar.wav -o old", "old: cannot make this folder"),
        ("split bar.wav --stretch 0 -o parts", "from 0.1 to 16"),
        (
            "render --note 60 --input cut.wav -o old",
            "cut.wav: the file is truncated",
        ),
    ] {
        let output = run(&folder, line);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            !output.status.success() && message.contains(words),
            "{line}: {message}"
        );
        assert_eq!(fs::read(folder.path().join("old")).unwrap(), b"kept");
    }
    assert!(!folder.path().join("parts").exists());
}
