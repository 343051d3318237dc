//! Bows a string harder and harder, and writes the sound to `bow.wav`.
//!
//! Run it with `cargo run -p antinode-dsp --example bow`.

use antinode_dsp::{Engine, Note, Param};

const RATE_HZ: u32 = 48_000;
const BLOCK: usize = 480;
const HELD_BLOCKS: usize = 300;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut engine = Engine::new(RATE_HZ as f32);
    for (id, choice) in [("exciter", "bow"), ("body", "violin")] {
        let param = Param::named(id);
        engine.set(param, param.parse(choice).ok_or("no such choice")?);
    }
    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: RATE_HZ,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut file = hound::WavWriter::create("bow.wav", spec)?;

    engine.note_on(Note::new(0, 69), 0.8);
    for block in 0.. {
        if block < HELD_BLOCKS {
            engine.set(
                Param::named("bow.pressure"),
                block as f32 / HELD_BLOCKS as f32,
            );
        } else if engine.is_silent() {
            break;
        } else {
            engine.let_go();
        }
        let (mut left, mut right) = ([0.0; BLOCK], [0.0; BLOCK]);
        engine.process(&mut left, &mut right);
        for sample in left.into_iter().zip(right).flat_map(<[f32; 2]>::from) {
            file.write_sample(sample)?;
        }
    }
    Ok(file.finalize()?)
}
