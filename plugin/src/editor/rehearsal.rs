//! A second engine, which tries a sound out unheard.

use antinode_dsp::picture::Picture;
use antinode_dsp::{Assets, Engine, Note};

use crate::shared::Sound;

pub const RATE_HZ: f32 = 48_000.0;
const VELOCITY: f32 = 100.0 / 127.0;

/// One note, as it was heard and seen.
#[derive(Default)]
pub struct Take {
    /// The mean of both channels.
    pub samples: Vec<f32>,
    /// From the second half of the note, or the last that there was.
    pub pictures: Vec<Picture>,
}

pub struct Rehearsal(Box<Engine>);

impl Rehearsal {
    pub fn new() -> Self {
        Self(Box::new(Engine::new(RATE_HZ)))
    }

    /// Holds a key from silence.
    pub fn play(&mut self, sound: &Sound, key: u8, hold_s: f32) -> Take {
        // A prime, so that the pictures catch any pitch at many phases.
        const STRIDE: usize = 251;
        let engine = &mut self.0;
        engine.reset();
        drop(engine.swap_assets(Box::new(Assets::clone(&sound.assets))));
        engine.load(&sound.patch);
        engine.note_on(Note::new(0, key), VELOCITY);
        let (mut take, strides) = (Take::default(), (hold_s * RATE_HZ) as usize / STRIDE);
        for stride in 0..strides {
            let (mut left, mut right) = ([0.0; STRIDE], [0.0; STRIDE]);
            engine.process(&mut left, &mut right);
            let mono = left
                .iter()
                .zip(right)
                .map(|(left, right)| 0.5 * (left + right));
            take.samples.extend(mono);
            let mut picture = Picture::default();
            if engine.draw(&mut picture) {
                if stride <= strides / 2 {
                    take.pictures.clear();
                }
                take.pictures.push(picture);
            }
        }
        take
    }
}

/// The key in the middle of a sound's range.
pub fn middle_key(sound: &Sound) -> u8 {
    let (lowest, highest) = (sound.info.lowest, sound.info.highest);
    match (lowest + 5..=highest.saturating_sub(5)).contains(&60) {
        true => 60,
        false => lowest.midpoint(highest),
    }
}
