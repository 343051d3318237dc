//! Runs the engine into a file, a block at a time.

use std::path::Path;

use antinode_dsp::Engine;
use antinode_files::{AudioStream, WavWriter};
use anyhow::Result;

use crate::progress::Progress;

const BLOCK_FRAMES: u64 = 1024;
/// Where a tail of no stated length is cut off, under a fade.
const LONGEST_TAIL_S: f64 = 10.0;
const FADE_S: f64 = 0.5;

pub struct Recorder {
    pub engine: Engine,
    pub input: Option<AudioStream>,
    file: WavWriter,
    progress: Progress,
    frames: u64,
    most_frames: u64,
    /// The engine's latency, which is left off the start of the file.
    early_frames: u64,
    /// Whether the tail may end early, at silence.
    free_tail: bool,
}

impl Recorder {
    pub fn new(engine: Engine, path: &Path, length_s: f64, tail_s: Option<f64>) -> Result<Self> {
        let rate_hz = f64::from(engine.rate_hz());
        let most_frames = ((length_s + tail_s.unwrap_or(LONGEST_TAIL_S)) * rate_hz).round() as u64;
        let early_frames = engine.latency_samples().into();
        Ok(Self {
            engine,
            input: None,
            file: WavWriter::create(path, rate_hz as u32, 2, most_frames)?,
            progress: Progress::new("Rendering"),
            frames: 0,
            most_frames: most_frames + early_frames,
            early_frames,
            free_tail: tail_s.is_none(),
        })
    }

    fn frames_in(&self, seconds: f64) -> u64 {
        (seconds * f64::from(self.engine.rate_hz())).round() as u64
    }

    pub fn run_until(&mut self, seconds: f64) -> Result<()> {
        let end = self.frames_in(seconds);
        while self.frames < end {
            self.run_block(end)?;
        }
        Ok(())
    }

    fn run_block(&mut self, end: u64) -> Result<()> {
        let count = BLOCK_FRAMES.min(end - self.frames);
        let [left, right] = &mut [[0.0; BLOCK_FRAMES as usize]; 2];
        let (left, right) = (&mut left[..count as usize], &mut right[..count as usize]);
        if let Some(input) = &mut self.input {
            input.read(left, right)?;
        }
        self.engine.process(left, right);
        let fade_frames = if self.free_tail {
            self.frames_in(FADE_S)
        } else {
            1
        };
        let gain = |frame: u64| ((self.most_frames - frame) as f32 / fade_frames as f32).min(1.0);
        let frames = left.iter().zip(right.iter()).zip((self.frames..).map(gain));
        let frames = frames.skip(self.early_frames.saturating_sub(self.frames) as usize);
        self.file
            .write(frames.flat_map(|((left, right), gain)| [left * gain, right * gain]))?;
        self.frames += count;
        self.progress
            .show(self.frames as f64 / self.most_frames as f64);
        Ok(())
    }

    /// Lets go of whatever the music left held, and records the tail.
    pub fn finish(mut self) -> Result<()> {
        self.engine.let_go();
        while self.frames < self.most_frames && !(self.free_tail && self.engine.is_silent()) {
            self.run_block(self.most_frames)?;
        }
        Ok(self.file.finish()?)
    }
}
