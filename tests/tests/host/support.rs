//! Finds what was built, and measures sound.

use antinode_files::{Preset, factory, parse_setting};
use antinode_meter::{Spectrum, cents, key_hz, rms};
use antinode_tests::{Player, Plugin, Score};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

pub const RATE_HZ: f64 = 48_000.0;
/// Set by whoever has already run `cargo xtask prepare`.
pub const PREPARED: &str = "ANTINODE_PREPARED";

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

/// A factory preset, with some parameters changed.
pub fn preset(name: &str, settings: &[(&str, &str)]) -> Preset {
    let mut preset = factory::find(name).unwrap().clone();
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
