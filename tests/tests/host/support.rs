//! Finds what was built, and measures sound.

use antinode_files::{Preset, factory, parse_setting};
use antinode_meter::{Spectrum, cents, db, key_hz, rms};
use antinode_tests::{Event, Player, Plugin, Score};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

pub const RATE_HZ: f64 = 48_000.0;
/// Set by whoever has already run `cargo xtask prepare`.
const PREPARED: &str = "ANTINODE_PREPARED";
const AGAIN: &str = "ANTINODE_RUN_AGAIN";

pub type Audio = [Vec<f32>; 2];

/// A path in Cargo's target folder, once the bundles there are up to date.
pub fn built(path: &str) -> PathBuf {
    static READY: LazyLock<bool> = LazyLock::new(|| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["xtask", "prepare"]);
        std::env::var_os(PREPARED).is_some() || cargo.status().unwrap().success()
    });
    assert!(*READY, "`cargo xtask prepare` failed");
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    scratch.parent().unwrap().join(path)
}

pub fn clap() -> PathBuf {
    built("debug/bundled/Antinode.clap")
}

/// Runs the built command in a folder, with arguments that are split at spaces.
pub fn antinode(folder: &Path, arguments: &str) {
    let mut command = Command::new(built("debug/antinode"));
    let output = command
        .args(arguments.split(' '))
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

/// Runs the calling test in a new process that has these variables and a home of its own.
/// An error holds its output.
pub fn run_again(variables: &[(&str, &OsStr)]) -> anyhow::Result<()> {
    clap();
    let home = tempfile::tempdir()?;
    let output = Command::new(std::env::current_exe()?)
        .args(["--exact", "--nocapture"])
        .args(std::thread::current().name())
        .envs([(AGAIN, "1"), (PREPARED, "1")])
        .env("HOME", home.path())
        .env_remove("XDG_CONFIG_HOME")
        .env_remove("XDG_DATA_HOME")
        .envs(variables.iter().copied())
        .output()?;
    let log = [output.stdout, output.stderr].concat();
    let log = String::from_utf8_lossy(&log);
    anyhow::ensure!(output.status.success() && log.contains("1 passed"), "{log}");
    Ok(())
}

/// Whether this process was started by [`run_again`].
pub fn is_run_again() -> bool {
    std::env::var_os(AGAIN).is_some()
}

pub fn read(text: &str) -> Preset {
    Preset::from_bytes(text.as_bytes()).unwrap()
}

pub fn json(state: &[u8]) -> serde_json::Value {
    serde_json::from_slice(&state[8..]).unwrap()
}

pub fn saved_preset(state: &[u8]) -> Preset {
    read(json(state)["fields"]["preset"].as_str().unwrap())
}

/// A factory preset with a steady pitch and no room.
pub fn dry(name: &str) -> Preset {
    preset(
        name,
        &[
            ("vibrato.depth", "0"),
            ("performer", "0"),
            ("room.mix", "0"),
        ],
    )
}

pub fn clarinet_up_a_fourth() -> Preset {
    let mut preset = dry("Clarinet");
    preset.patch.set(antinode_dsp::Param::named("pitch"), 5.0);
    preset
}

/// Chooses a registered parameter and sends its data, all on one sample.
pub fn with_rpn(score: Score, at_s: f64, channel: u8, number: u16, data: &[u8]) -> Score {
    let choice = [(101, (number >> 7) as u8), (100, number as u8 & 127)];
    let parts = choice
        .into_iter()
        .chain([6, 38].into_iter().zip(data.iter().copied()));
    parts.fold(score, |score, (controller, value)| {
        score.with(at_s, Event::Midi([0xB0 | channel, controller, value]))
    })
}

/// A factory preset, with some parameters changed.
pub fn preset(name: &str, settings: &[(&str, &str)]) -> Preset {
    let mut preset = factory::find(name).unwrap();
    for (id, value) in settings {
        let (param, value) = parse_setting(id, value).unwrap();
        preset.patch.set(param, value);
    }
    preset
}

/// An active instance. The player comes first, since it must be dropped first.
pub struct Host {
    pub player: Player,
    pub plugin: Plugin,
}

impl Host {
    pub fn new() -> Self {
        let mut plugin = Plugin::open(&clap()).unwrap();
        let player = plugin.activate(RATE_HZ, 4096).unwrap();
        let mut host = Self { player, plugin };
        host.player.block = 256;
        host
    }

    pub fn with(preset: &Preset) -> Self {
        let mut host = Self::new();
        host.plugin.load(preset).unwrap();
        host
    }

    /// Plays a score, whose sound must be finite and within full scale.
    pub fn play(&mut self, score: &Score) -> Audio {
        let audio = self.plugin.play(&mut self.player, score).unwrap();
        assert!(audio.iter().flatten().all(|x| x.abs() <= 1.0));
        audio
    }
}

/// One second with middle C held from the start.
pub fn one_note() -> Score {
    Score::new(1.0).note(0.0, 0.9, 60, 100)
}

/// The samples between two times.
pub fn span(samples: &[f32], from_s: f64, to_s: f64) -> &[f32] {
    &samples[(from_s * RATE_HZ) as usize..(to_s * RATE_HZ) as usize]
}

pub fn is_audible(samples: &[f32]) -> bool {
    rms(samples) > 1e-3
}

/// The level of the partial at a note's pitch.
pub fn level_db(samples: &[f32], note: f32) -> f32 {
    db(Spectrum::of(samples, RATE_HZ as f32)
        .peak_near(key_hz(note), 30.0)
        .1)
}

/// Checks that the strongest partial within a semitone and a half of a note is that note, to five
/// cents.
#[track_caller]
pub fn assert_pitch(samples: &[f32], rate_hz: f64, note: f32) {
    let (hz, level) = Spectrum::of(samples, rate_hz as f32).peak_near(key_hz(note), 150.0);
    let error = cents(hz, key_hz(note));
    assert!(error.abs() <= 5.0, "{error} cents from note {note}");
    assert!(level > 0.05 * rms(samples), "note {note} is missing");
}

/// The first frame at which two sounds differ.
pub fn first_difference(a: &Audio, b: &Audio) -> Option<usize> {
    assert_eq!(a[0].len(), b[0].len());
    (0..a[0].len()).find(|&frame| a[0][frame] != b[0][frame] || a[1][frame] != b[1][frame])
}
