//! Plays seeded random patches, events, block sizes and state loads, and watches for any fault.
//!
//! The run is a series of takes. Each depends on its seed alone, so a failure can be replayed.

mod script;
mod subnormal;

use antinode_dsp::picture::Picture;
use antinode_dsp::{Engine, Param};
use antinode_files::Preset;
use anyhow::{Context, Result, ensure};
use fastrand::Rng;

const RATES_HZ: [f32; 7] = [
    22_050.0, 32_000.0, 44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0,
];
const LIMITER: Param = Param::named("limiter");
const LONGEST_BLOCK: usize = 4096;
/// A value may pass through the subnormal range on its way to zero, but not stay there this long.
const SUBNORMAL_S: f32 = 0.5;
/// A released sound must end, or fall by 3 dB from one span to a later one.
const RELEASE_SPAN_S: f32 = 3.0;
const RELEASE_SPANS: usize = 8;

#[derive(clap::Args)]
pub struct Options {
    /// How much audio to play
    #[arg(long, default_value_t = 10.0)]
    hours: f64,
    /// The first take's seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

pub fn run(options: &Options) -> Result<()> {
    let mut engines = RATES_HZ.map(Engine::new);
    let (mut played_s, mut seed, mut faults) = (0.0, options.seed, 0);
    while played_s < options.hours * 3600.0 {
        let mut rng = Rng::with_seed(seed);
        let engine = &mut engines[rng.usize(..RATES_HZ.len())];
        let mut take = Take::new(engine, rng);
        let result = take.perform();
        played_s += f64::from(take.played_s);
        if let Err(fault) = result {
            eprintln!("seed {seed} at {} Hz: {fault:#}", engine.rate_hz());
            faults += 1;
        }
        seed += 1;
    }
    let takes = seed - options.seed;
    println!(
        "{:.2} hours of audio in {takes} takes, {faults} with a fault",
        played_s / 3600.0
    );
    ensure!(faults == 0, "replay a take with --hours 1e-9 --seed N");
    Ok(())
}

struct Take<'a> {
    engine: &'a mut Engine,
    rng: Rng,
    buffers: [Vec<f32>; 2],
    picture: Box<Picture>,
    resets_before: u64,
    played_s: f32,
    subnormal_s: f32,
}

/// Fails if `work` allocates or frees.
fn in_real_time(work: impl FnOnce()) -> Result<()> {
    let heap = allocation_counter::measure(work);
    ensure!(
        heap.count_total == 0 && heap.count_current == 0,
        "it allocated or freed"
    );
    Ok(())
}

impl<'a> Take<'a> {
    fn new(engine: &'a mut Engine, rng: Rng) -> Self {
        Self {
            resets_before: engine.voice_resets(),
            engine,
            rng,
            buffers: [vec![0.0; LONGEST_BLOCK], vec![0.0; LONGEST_BLOCK]],
            picture: Box::default(),
            played_s: 0.0,
            subnormal_s: 0.0,
        }
    }

    fn perform(&mut self) -> Result<()> {
        let result = self.play().and_then(|()| self.release());
        let patch = self.engine.patch();
        let acting = Param::all()
            .filter(|&param| param.applies(patch) && patch.get(param) != param.default());
        let settings =
            acting.map(|param| format!("{}={}", param.id(), param.format(patch.get(param))));
        result.with_context(|| {
            format!(
                "after {:.2} s with {}",
                self.played_s,
                settings.collect::<Vec<_>>().join(", ")
            )
        })
    }

    /// Loads a state as a host would: saved as text, read back, and handed to the running engine.
    fn load_state(&mut self) -> Result<()> {
        let saved = script::preset(&mut self.rng);
        let state = Preset::from_bytes(saved.to_text().as_bytes())?;
        ensure!(state == saved, "a saved state read back differently");
        let mut assets = Some(Box::new(state.assets));
        in_real_time(|| {
            assets = assets.take().map(|new| self.engine.swap_assets(new));
            self.engine.load(&state.patch);
        })
    }

    fn play(&mut self) -> Result<()> {
        self.load_state()?;
        in_real_time(|| self.engine.reset())?;
        let other = script::preset(&mut self.rng).patch;
        let (length_s, events_per_s) =
            (1.0 + 5.0 * self.rng.f32(), 4.0 * 50f32.powf(self.rng.f32()));
        let (longest, input_level) = (1 << self.rng.u8(4..=12), self.rng.f32().powi(3));
        while self.played_s < length_s {
            let count = self.rng.usize(..=longest);
            let block_s = count as f32 / self.engine.rate_hz();
            if self.rng.f32() < 0.1 * block_s {
                self.load_state()?;
            }
            let events = (events_per_s * block_s + self.rng.f32()) as usize;
            in_real_time(|| {
                (0..events).for_each(|_| script::act(&mut self.rng, self.engine, &other))
            })?;
            self.block(count, input_level)?;
        }
        Ok(())
    }

    fn release(&mut self) -> Result<()> {
        in_real_time(|| {
            self.engine.let_go();
            // The limiter would hide a slow decay.
            self.engine.set(LIMITER, 0.0);
        })?;
        let mut loudest = 0.0;
        for _ in 0..RELEASE_SPANS {
            let (until_s, mut energy) = (self.played_s + RELEASE_SPAN_S, 0.0);
            while self.played_s < until_s && !self.engine.is_silent() {
                energy += self.block(1024, 0.0)?;
            }
            loudest = energy.max(loudest);
            if self.engine.is_silent() || energy < 0.5 * loudest {
                return Ok(());
            }
        }
        anyhow::bail!("a note hangs")
    }

    /// Processes one block, and returns its energy.
    fn block(&mut self, count: usize, input_level: f32) -> Result<f64> {
        let [left, right] = self.buffers.each_mut().map(|buffer| &mut buffer[..count]);
        left.fill_with(|| input_level * (self.rng.f32() - 0.5));
        right.copy_from_slice(left);
        if count > 0 && input_level > 0.5 {
            left[0] = f32::NAN;
        }
        let mut subnormal = false;
        in_real_time(|| {
            subnormal = subnormal::touched_by(|| self.engine.process(left, right));
            if self.rng.u8(..16) == 0 {
                self.engine.draw(&mut self.picture);
            }
        })?;
        let block_s = count as f32 / self.engine.rate_hz();
        self.played_s += block_s;
        if count > 0 {
            self.subnormal_s = if subnormal {
                self.subnormal_s + block_s
            } else {
                0.0
            };
        }
        ensure!(self.subnormal_s < SUBNORMAL_S, "its state stays subnormal");
        ensure!(
            self.engine.voice_resets() == self.resets_before,
            "a voice blew up"
        );
        let samples = || left.iter().chain(right.iter());
        ensure!(
            samples().all(|sample| sample.is_finite()),
            "a sample is not finite"
        );
        Ok(samples().map(|&sample| f64::from(sample).powi(2)).sum())
    }
}

#[cfg(test)]
mod tests {
    use antinode_dsp::Note;
    use antinode_files::factory;

    use super::*;

    #[test]
    fn a_short_soak_finds_no_fault() {
        run(&Options {
            hours: 0.05,
            seed: 1,
        })
        .unwrap();
    }

    #[test]
    fn the_watch_on_the_heap_sees_an_allocation_and_a_free() {
        let mut kept = None;
        assert!(in_real_time(|| kept = Some(std::hint::black_box(Box::new(1)))).is_err());
        assert!(in_real_time(|| drop(kept)).is_err());
    }

    #[test]
    fn notes_stealing_automation_and_preset_changes_leave_the_heap_alone() {
        let (mut engine, mut picture) = (Engine::new(48_000.0), Picture::default());
        let [left, right] = &mut [[0.1; 200]; 2];
        for preset in factory::all() {
            let mut assets = Some(Box::new(preset.assets.clone()));
            let result = in_real_time(|| {
                assets = assets.take().map(|new| engine.swap_assets(new));
                engine.load(&preset.patch);
                engine.set(Param::named("polyphony"), 6.0);
                for step in 0..12 {
                    engine.note_on(Note::new(0, 50 + step), 0.8);
                    for id in [
                        "bow.pressure",
                        "strike.position",
                        "reed.stiffness",
                        "material",
                    ] {
                        engine.set(Param::named(id), f32::from(step) / 11.0);
                    }
                    engine.process(left, right);
                    engine.draw(&mut picture);
                    engine.note_off(Note::new(0, 48 + step).into());
                }
            });
            assert!(result.is_ok(), "{}", preset.info.name);
        }
    }
}
