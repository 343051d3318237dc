//! Times the engine beside its peers, in one run on one core.
//!
//! Each figure is the best of several rounds, with ours and the peer's taken in turn.

mod fitting;
mod ours;
mod peers;

use std::hint::black_box;
use std::time::Instant;

use antinode_dsp::{Engine, Param};
use antinode_files::factory;
use anyhow::Result;

use crate::presets::dry;
use ours::{RATE_HZ, Rig, VOICES};
use peers::Peers;

/// Going through this much memory pushes the engine out of every cache.
const OTHER_PLUGINS_BYTES: usize = 128 << 20;
/// What the block that starts a chord may cost, in steady blocks of that chord.
const MOST_CHORD_RATIO: f64 = 3.0;

#[derive(clap::Args)]
pub struct Options {
    /// Time only the races whose name holds this text, and skip the other figures; `fit` times fits
    #[arg(long)]
    only: Option<String>,
    /// How many rounds each figure is the best of
    #[arg(long, default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
}

struct Race {
    name: &'static str,
    preset: &'static str,
    settings: &'static [(&'static str, &'static str)],
    lowest_key: u8,
    /// Each peer, with how many times faster we mean to be.
    peers: &'static [(&'static str, Option<f64>)],
}

const MEMBRANE: &[(&str, &str)] = &[
    ("exciter", "scrape"),
    ("resonator", "modal"),
    ("shape", "membrane"),
    ("modes", "64"),
];

const RACES: [Race; 5] = [
    Race {
        name: "scraped membrane, 64 modes",
        preset: "",
        settings: MEMBRANE,
        lowest_key: 36,
        peers: &[("Faust pm.modeFilter", Some(9.0))],
    },
    Race {
        name: "bowed bowl, 12 bands",
        preset: "Singing Bowl",
        settings: &[("exciter", "bow"), ("resonator", "banded"), ("modes", "12")],
        lowest_key: 43,
        peers: &[("STK BandedWG", Some(3.0))],
    },
    Race {
        name: "Steel Guitar",
        preset: "Steel Guitar",
        settings: &[],
        lowest_key: 40,
        peers: &[("STK StifKarp", Some(2.0))],
    },
    Race {
        name: "Violin",
        preset: "Violin",
        settings: &[],
        lowest_key: 55,
        peers: &[("STK Bowed", Some(2.0)), ("Faust violin", None)],
    },
    Race {
        name: "Clarinet",
        preset: "Clarinet",
        settings: &[],
        lowest_key: 50,
        peers: &[("STK BlowHole", Some(1.5)), ("Faust clarinet", None)],
    },
];

impl Race {
    fn rig(&self, engine: Engine) -> Result<Rig> {
        Ok(Rig::new(
            engine,
            dry(self.preset, self.settings)?,
            self.lowest_key,
        ))
    }
}

/// The least of each figure over the rounds.
fn best<const N: usize>(
    rounds: u32,
    mut round: impl FnMut() -> Result<[f64; N]>,
) -> Result<[f64; N]> {
    (0..rounds).try_fold([f64::INFINITY; N], |best, _| {
        let times = round()?;
        Ok(std::array::from_fn(|figure| {
            best[figure].min(times[figure])
        }))
    })
}

pub fn run(options: &Options) -> Result<()> {
    let wanted = options.only.as_deref().unwrap_or_default().to_lowercase();
    if wanted == "fit" {
        return fitting::run();
    }
    let races = || {
        RACES
            .iter()
            .filter(|race| race.name.to_lowercase().contains(&wanted))
    };
    let loads_ms = load_ms();
    let peers = Peers::build()?;
    println!("Nanoseconds for each sample of each voice, at 48 kHz with {VOICES} voices.\n");
    println!("| Ours | ns | Peer | ns | Times faster | Target |\n|---|---|---|---|---|---|");
    races().try_for_each(|race| against_peers(race, &peers, options.rounds))?;
    println!(
        "\n| Ours | One voice, ns | Baseline vectors, ns | Automated | Lowest keys | Highest keys |"
    );
    println!("|---|---|---|---|---|---|");
    races().try_for_each(|race| under_strain(race, options.rounds))?;
    println!("\n| Chord's first block | Both warm | Both cold | Cold over warm | Cold, µs |");
    println!("|---|---|---|---|---|");
    races().try_for_each(|race| chord(race, options.rounds))?;
    if options.only.is_none() {
        growth(options.rounds)?;
        instance(loads_ms, options.rounds)?;
        dearest_presets()?;
        fitting::run()?;
    }
    Ok(())
}

fn against_peers(race: &Race, peers: &Peers, rounds: u32) -> Result<()> {
    let mut rig = race.rig(Engine::new(RATE_HZ))?;
    for (peer, target) in race.peers {
        let [ours, theirs] = best(rounds, || {
            Ok([rig.voice_ns(VOICES)?, peers.time(peer, race.lowest_key)?])
        })?;
        let target = target.map(|times| times.to_string()).unwrap_or_default();
        println!(
            "| {} | {ours:.1} | {peer} | {theirs:.1} | {:.1} | {target} |",
            race.name,
            theirs / ours
        );
    }
    Ok(())
}

fn under_strain(race: &Race, rounds: u32) -> Result<()> {
    let mut rig = race.rig(Engine::new(RATE_HZ))?;
    let mut baseline = race.rig(Engine::with_baseline_vectors(RATE_HZ))?;
    let [steady, automated, single, plain, lowest, highest] = best(rounds, || {
        let [lowest, highest] = [0, 128 - VOICES].map(|key| {
            rig.lowest_key = key;
            rig.total_ns(VOICES) / f64::from(VOICES)
        });
        rig.lowest_key = race.lowest_key;
        Ok([
            rig.voice_ns(VOICES)?,
            rig.automated_ns(),
            rig.voice_ns(1)?,
            baseline.voice_ns(VOICES)?,
            lowest,
            highest,
        ])
    })?;
    println!(
        "| {} | {single:.0} | {plain:.1} | {:.2} | {:.2} | {:.2} |",
        race.name,
        automated / steady,
        lowest / steady,
        highest / steady
    );
    Ok(())
}

fn chord(race: &Race, rounds: u32) -> Result<()> {
    let mut rig = race.rig(Engine::new(RATE_HZ))?;
    let mut others = vec![0u8; OTHER_PLUGINS_BYTES];
    let mut run_others = || {
        others.iter_mut().for_each(|byte| *byte ^= 1);
        black_box(&mut others);
    };
    let warm = best(rounds, || Ok(rig.chord_ns(|| ())))?;
    let cold = best(rounds, || Ok(rig.chord_ns(&mut run_others)))?;
    println!(
        "| {} | {:.1} | {:.1} | {:.1} | {:.0} |",
        race.name,
        warm[0] / warm[1],
        cold[0] / cold[1],
        cold[0] / warm[1],
        cold[0] / 1e3
    );
    Ok(())
}

fn growth(rounds: u32) -> Result<()> {
    println!("\n| Scraped membrane | ns for each mode of each voice |\n|---|---|");
    for (voices, modes) in [
        (8, 64u16),
        (32, 64),
        (64, 64),
        (32, 128),
        (32, 256),
        (64, 256),
    ] {
        let mut membrane = dry("", MEMBRANE)?;
        membrane.patch.set(Param::named("modes"), modes.into());
        let mut rig = Rig::new(Engine::new(RATE_HZ), membrane, 12);
        let [voice_ns] = best(rounds, || Ok([rig.voice_ns(voices)?]))?;
        println!(
            "| {voices} voices of {modes} modes | {:.3} |",
            voice_ns / f64::from(modes)
        );
    }
    Ok(())
}

/// For a program's first engine and its second. By the clock, since the first uses two threads.
fn load_ms() -> [f64; 2] {
    let timed = [(); 2].map(|()| {
        let start = Instant::now();
        (black_box(Engine::new(RATE_HZ)), start.elapsed())
    });
    timed.map(|(_, took)| took.as_secs_f64() * 1e3)
}

fn instance([first_ms, second_ms]: [f64; 2], rounds: u32) -> Result<()> {
    let memory = allocation_counter::measure(|| drop(Engine::new(RATE_HZ)));
    let mut violin = Rig::new(Engine::new(RATE_HZ), dry("Violin", &[])?, 55);
    let [idle, busy] = best(rounds, || Ok([violin.total_ns(0), violin.total_ns(VOICES)]))?;
    println!(
        "\nThe first engine loads in {first_ms:.0} ms, and the second in {second_ms:.0}. Each takes {:.0} MiB.",
        memory.bytes_max as f64 / 1024.0 / 1024.0
    );
    println!(
        "Idle, it costs {:.2}% of {VOICES} Violin voices.",
        100.0 * idle / busy
    );
    Ok(())
}

fn dearest_presets() -> Result<()> {
    const ROUNDS: u32 = 6;
    let mut costs = Vec::new();
    for listed in factory::all() {
        let (name, lowest_key) = (&listed.info.name, listed.info.lowest.min(128 - VOICES));
        let chordal = dry(name, &[("arp.pattern", "off")])?;
        let mut rig = Rig::new(Engine::new(RATE_HZ), chordal, lowest_key);
        let [total_ns] = best(ROUNDS, || Ok([rig.total_ns(VOICES)]))?;
        let [first_ns, later_ns] = best(ROUNDS, || Ok(rig.chord_ns(|| ())))?;
        costs.push((name, total_ns, first_ns / later_ns, first_ns));
    }
    costs.sort_by(|a, b| b.1.total_cmp(&a.1));
    println!("\n| Dearest presets | ns | Share of a core |\n|---|---|---|");
    for (name, total_ns, ..) in costs.iter().take(5) {
        println!(
            "| {name} | {:.1} | {:.1}% |",
            total_ns / f64::from(VOICES),
            total_ns * f64::from(RATE_HZ) / 1e7
        );
    }
    costs.retain(|cost| cost.2 > MOST_CHORD_RATIO);
    costs.sort_by(|a, b| b.2.total_cmp(&a.2));
    println!(
        "\n| Chord's first block, where over {MOST_CHORD_RATIO} | Both warm | µs |\n|---|---|---|"
    );
    for (name, _, ratio, first_ns) in costs {
        println!("| {name} | {ratio:.1} | {:.0} |", first_ns / 1e3);
    }
    Ok(())
}
