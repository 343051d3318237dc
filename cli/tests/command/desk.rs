//! A folder to run the command in.

use std::collections::BTreeMap;
use std::f32::consts::TAU;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::{TempDir, tempdir};

pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    /// A second of a struck bar, in 16 bits at 32 kHz.
    pub fn write_bar(&self, name: &str, hz: f32) {
        let spec = hound::WavSpec {
            channels: 1,
            sample_rate: 32_000,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        let mut writer = hound::WavWriter::create(self.path(name), spec).unwrap();
        for time_s in (0..32_000).map(|n| n as f32 / 32_000.0) {
            let mode = |hz: f32| (TAU * hz * time_s).sin() * (-hz * 0.01 * time_s).exp();
            let sample = 12_000.0 * (mode(hz) + mode(2.757 * hz));
            writer.write_sample(sample as i16).unwrap();
        }
        writer.finalize().unwrap();
    }

    fn run(&self, line: &str) -> Output {
        Command::new(env!("CARGO_BIN_EXE_antinode"))
            .args(line.split(' '))
            .current_dir(&self.0)
            .output()
            .unwrap()
    }

    pub fn succeed(&self, line: &str) -> Output {
        let output = self.run(line);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{line}: {said}");
        output
    }

    /// The command must fail, name the cause, and leave every file as it was.
    pub fn refuse(&self, line: &str, cause: &str) {
        let before = contents(self.0.path());
        let output = self.run(line);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            !output.status.success() && said.contains(cause),
            "{line}: {said}"
        );
        assert!(
            output.stdout.is_empty() && contents(self.0.path()) == before,
            "{line}"
        );
    }

    pub fn json(&self, line: &str) -> Value {
        serde_json::from_slice(&self.succeed(line).stdout).unwrap()
    }

    /// The first channel and the rate of a 32-bit float file that has so many channels.
    pub fn sound(&self, name: &str, channels: u16) -> (Vec<f32>, u32) {
        let mut reader = hound::WavReader::open(self.path(name)).unwrap();
        let spec = reader.spec();
        assert_eq!(
            (spec.channels, spec.bits_per_sample, spec.sample_format),
            (channels, 32, hound::SampleFormat::Float)
        );
        let samples = reader.samples().map(Result::unwrap);
        (samples.step_by(channels.into()).collect(), spec.sample_rate)
    }

    pub fn render(&self, line: &str) -> (Vec<f32>, u32) {
        self.succeed(&format!("render {line} -o out.wav"));
        self.sound("out.wav", 2)
    }
}

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut found = BTreeMap::new();
    for path in folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        if path.is_dir() {
            found.extend(contents(&path));
        }
        found.insert(path.clone(), fs::read(path).unwrap_or_default());
    }
    found
}
