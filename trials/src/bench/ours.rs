//! Times the whole engine, as a host would run it.

use std::hint::black_box;

use antinode_dsp::{Engine, Note, Param};
use antinode_files::Preset;
use anyhow::{Result, ensure};
use cpu_time::ThreadTime;

use crate::presets::load;

pub const RATE_HZ: f32 = 48_000.0;
pub const VOICES: u8 = 32;
const BLOCK: usize = 128;
const BLOCKS_A_SECOND: usize = RATE_HZ as usize / BLOCK;
const CHORD: u8 = 16;
const PHYSICAL_CONTROLS: [Param; 4] = [
    Param::named("bow.pressure"),
    Param::named("strike.position"),
    Param::named("reed.stiffness"),
    Param::named("material"),
];

/// A dry preset, and the engine that plays it.
pub struct Rig {
    engine: Engine,
    preset: Preset,
    pub lowest_key: u8,
}

impl Rig {
    pub fn new(engine: Engine, preset: Preset, lowest_key: u8) -> Self {
        Self {
            engine,
            preset,
            lowest_key,
        }
    }

    fn press(&mut self, count: u8) {
        for key in self.lowest_key..self.lowest_key + count {
            self.engine.note_on(Note::new(0, key), 0.8);
        }
    }

    fn block(&mut self) {
        let [left, right] = &mut [[0.0; BLOCK]; 2];
        self.engine.process(left, right);
        black_box((left, right));
    }

    /// Nanoseconds a sample over the first second of `count` notes.
    fn second(&mut self, count: u8, mut each_block: impl FnMut(&mut Self, usize)) -> f64 {
        load(&mut self.engine, &self.preset);
        let took_ns = nanoseconds(|| {
            self.press(count);
            for block in 0..BLOCKS_A_SECOND {
                each_block(self, block);
                self.block();
            }
        });
        took_ns / f64::from(RATE_HZ)
    }

    /// Nanoseconds a sample, for notes that may die away.
    pub fn total_ns(&mut self, count: u8) -> f64 {
        self.second(count, |_, _| ())
    }

    /// Nanoseconds for each sample of each of `count` voices, which must all sound throughout.
    pub fn voice_ns(&mut self, count: u8) -> Result<f64> {
        let total_ns = self.total_ns(count);
        let left = self.engine.active_voices();
        ensure!(
            left == usize::from(count),
            "only {left} of {count} voices still sound"
        );
        Ok(total_ns / f64::from(count))
    }

    /// Like [`Self::voice_ns`], with the four physical controls moved at every block.
    pub fn automated_ns(&mut self) -> f64 {
        let total_ns = self.second(VOICES, |rig, block| {
            let swing = 0.05 * (block as f32 * 0.03).sin();
            for param in PHYSICAL_CONTROLS {
                rig.engine.set(param, rig.preset.patch.get(param) + swing);
            }
        });
        total_ns / f64::from(VOICES)
    }

    /// Nanoseconds for the block that starts a chord, and for a steady block of that chord.
    /// `between` is whatever else the host does ahead of each.
    pub fn chord_ns(&mut self, mut between: impl FnMut()) -> [f64; 2] {
        const SETTLING: usize = BLOCKS_A_SECOND / 4;
        load(&mut self.engine, &self.preset);
        self.block();
        between();
        let first = nanoseconds(|| {
            self.press(CHORD);
            self.block();
        });
        (0..SETTLING).for_each(|_| self.block());
        between();
        [first, nanoseconds(|| self.block())]
    }
}

/// Processor time, which other programs on the machine disturb far less than the clock's.
pub fn nanoseconds(work: impl FnOnce()) -> f64 {
    let start = ThreadTime::now();
    work();
    start.elapsed().as_secs_f64() * 1e9
}
