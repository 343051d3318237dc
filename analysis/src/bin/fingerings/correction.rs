//! Corrects each fingering's colour and level, by playing it and comparing.

use std::ops::Range;

use antinode_dsp::{Engine, Fingering, Note, Param};
use antinode_files::Preset;

use crate::partials::{Take, levels_db};

const RATE_HZ: f32 = 48_000.0;
/// A note is compared between these times.
const STEADY_S: [f32; 2] = [0.22, 0.52];
const ROUNDS: usize = 4;
/// The bands overlap, so each takes only this share of its error in a round.
const STEP: f32 = 0.7;
/// Further than this under the whole, a partial does not matter.
const DEEPEST_DB: f32 = -72.0;
/// A greater lift would raise noise and clicks, where the model has no partial to give.
const MOST_LIFT_DB: f32 = 12.0;
/// What one band may do to reach its aim between its neighbours.
const GAINS_DB: [f32; 2] = [-24.0, 15.0];
/// A recording in another register counts as this many semitones further away.
const REGISTER_SEMITONES: f32 = 2.0;
/// Each note is blown this much softer and harder, and the two averaged. Or a partial would be lifted
/// out of a null in which it lies only while the breath is steady.
const PRESSURES: [f32; 2] = [0.42, 0.58];
const PRESSURE: Param = Param::named("breath.pressure");
/// These are set to zero.
const SILENCED: [&str; 7] = [
    "performer",
    "section.players",
    "vibrato.delay",
    "breath.unrest",
    "tube.mute",
    "room.mix",
    "limiter",
];

fn total_db(levels_db: &[f32]) -> f32 {
    10.0 * levels_db
        .iter()
        .map(|db| 10f32.powf(0.1 * db))
        .sum::<f32>()
        .log10()
}

fn play(engine: &mut Engine, key: u8, velocity: u8) -> Vec<f32> {
    let [softer_db, harder_db] = PRESSURES.map(|pressure| {
        engine.set(PRESSURE, pressure);
        engine.reset();
        engine.note_on(Note::new(0, key), f32::from(velocity) / 127.0);
        let [from, to] = STEADY_S.map(|seconds| (seconds * RATE_HZ) as usize);
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; to]);
        engine.process(&mut left, &mut right);
        let both: Vec<f32> = left.iter().zip(right).map(|(l, r)| l + r).collect();
        levels_db(&both[from..], RATE_HZ, key.into())
    });
    let pairs = softer_db.into_iter().zip(harder_db);
    pairs.map(|(a, b)| total_db(&[a, b])).collect()
}

/// The recording nearest in dynamic, key and register.
fn nearest<'a>(
    takes: &'a [Take],
    rows: &[Fingering],
    row: &Fingering,
    velocity: u8,
) -> Option<&'a Take> {
    let distance = |take: &Take| {
        let own = rows.iter().find(|row| f32::from(row.key) == take.key);
        let crosses = own.is_some_and(|own| own.mode != row.mode);
        (take.key - f32::from(row.key)).abs()
            + f32::from(crosses) * REGISTER_SEMITONES
            + f32::from(take.velocity.abs_diff(velocity)) * 0.2
    };
    takes
        .iter()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

/// What each band lacks, apart from the level of the whole note. Bands above the partials get none.
fn errors_db(take: &Take, key: u8, ours_db: &[f32]) -> Vec<f32> {
    let real_db: Vec<f32> = (1..=ours_db.len())
        .map(|partial| take.level_db(key.into(), partial))
        .collect();
    let centres = Fingering::PARTIALS;
    let bands_db = |levels_db: &[f32]| -> Vec<f32> {
        let whole_db = total_db(levels_db);
        let band_db = |band: usize| {
            let edge = |above: usize| match (above.checked_sub(1), centres.get(above)) {
                (None, _) => 0,
                (Some(below), Some(above)) => {
                    ((centres[below] * above).sqrt() as usize).min(levels_db.len())
                }
                (_, None) => levels_db.len(),
            };
            let own_db = &levels_db[edge(band)..edge(band + 1)];
            let mean_db = total_db(own_db) - 10.0 * (own_db.len() as f32).log10();
            (!own_db.is_empty()).then(|| (mean_db - whole_db).max(DEEPEST_DB))
        };
        (0..centres.len()).map_while(band_db).collect()
    };
    let pairs = bands_db(&real_db).into_iter().zip(bands_db(ours_db));
    pairs.map(|(real, ours)| real - ours).collect()
}

/// One dynamic's figures in every fingering.
struct Layer {
    velocity: u8,
    /// Its places among the soft and the loud figures.
    dynamics: Range<usize>,
    /// The level that all keys are brought to.
    level_db: f32,
    /// For each key and band, the part of the first error that is left as it is.
    spared_db: Vec<Vec<f32>>,
}

impl Layer {
    /// Plays every key, and returns each one's level and errors.
    fn hear(
        &self,
        engine: &mut Engine,
        rows: &[Fingering],
        takes: &[Take],
    ) -> Vec<(f32, Vec<f32>)> {
        let hear = |row: &Fingering| {
            let ours_db = play(engine, row.key, self.velocity);
            let take = nearest(takes, rows, row, self.velocity);
            let errors_db = take.map(|take| errors_db(take, row.key, &ours_db));
            (total_db(&ours_db), errors_db.unwrap_or_default())
        };
        rows.iter().map(hear).collect()
    }

    /// Decides from the bare model's sound what to aim for.
    fn aim(&mut self, heard: &[(f32, Vec<f32>)], share: f32) {
        let mut levels_db: Vec<f32> = heard.iter().map(|key| key.0).collect();
        levels_db.sort_by(f32::total_cmp);
        self.level_db = levels_db[levels_db.len() / 2];
        let spared = |db: &f32| db - (db * share).min(MOST_LIFT_DB);
        self.spared_db = heard
            .iter()
            .map(|key| key.1.iter().map(spared).collect())
            .collect();
    }

    /// Moves the levels all the way, and the colours by a `step`.
    fn correct(&self, rows: &mut [Fingering], heard: &[(f32, Vec<f32>)], step: f32) {
        let (least_db, most_db) = Fingering::GAINS_DB.into_inner();
        for ((row, (level_db, errors_db)), spared_db) in
            rows.iter_mut().zip(heard).zip(&self.spared_db)
        {
            for dynamic in self.dynamics.clone() {
                let own_db = &mut row.levels_db[dynamic];
                *own_db = (*own_db + self.level_db - level_db).clamp(least_db, most_db);
                for ((db, error_db), spared_db) in row.colours_db[dynamic]
                    .iter_mut()
                    .zip(errors_db)
                    .zip(spared_db)
                {
                    *db = (*db + step * (error_db - spared_db)).clamp(GAINS_DB[0], GAINS_DB[1]);
                }
            }
        }
    }
}

/// Takes a `share` of the correction, and returns the RMS error of the bands before and after.
pub fn correct(preset: &mut Preset, takes: &[Take], share: f32) -> [f32; 2] {
    let mut engine = Engine::new(RATE_HZ);
    engine.load(&preset.patch);
    for param in SILENCED.into_iter().filter_map(Param::find) {
        engine.set(param, 0.0);
    }
    let layer = |velocity, dynamics| Layer {
        velocity,
        dynamics,
        level_db: 0.0,
        spared_db: Vec::new(),
    };
    let [soft, loud] = Fingering::VELOCITIES;
    // With one dynamic recorded, the model's own physics makes the others.
    let mut layers = match takes.iter().any(|take| take.velocity != takes[0].velocity) {
        true => vec![layer(soft, 0..1), layer(loud, 1..2)],
        false => vec![layer(80, 0..2)],
    };
    let mut spreads_db = Vec::new();
    for round in 0..=ROUNDS {
        drop(engine.swap_assets(Box::new(preset.assets.clone())));
        let (rows, mut errors_db) = (&mut preset.assets.fingerings, Vec::new());
        for layer in &mut layers {
            let heard = layer.hear(&mut engine, rows, takes);
            if round == 0 {
                layer.aim(&heard, share);
            }
            // The last round only evens the level that the colours have left.
            layer.correct(rows, &heard, if round < ROUNDS { STEP } else { 0.0 });
            errors_db.extend(heard.into_iter().flat_map(|key| key.1));
        }
        let squares: f32 = errors_db.iter().map(|db| db * db).sum();
        spreads_db.push((squares / errors_db.len().max(1) as f32).sqrt());
    }
    [spreads_db[0], spreads_db[ROUNDS]]
}
