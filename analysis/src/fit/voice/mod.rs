//! Fits a held vowel: the folds that give its flow, and the tract that colours it.

mod glottis;
mod take;
mod tract;

use antinode_dsp::Throat;
use antinode_files::{Preset, Recording};

use super::finish::{self, Player, choose, rounded, set};
use super::{Fit, Kind};
use crate::signal::{RATE_HZ, dot, energy, greatest, hz_of, note_of, samples_in, widen};
use crate::{Error, Progress, Result};
use glottis::Folds;
use take::Harmonics;
pub(super) use take::Take;
use tract::{Goal, Tube};

const LONGEST_S: f32 = 4.0;
/// The folds' rests that are tried, from a pressed voice to a lax one.
const RESTS: [f32; 4] = [0.2, -0.1, 0.45, -0.4];
/// Ever more caution is tried, until the flow makes sense.
const CAUTIONS: [f64; 5] = [0.01, 0.1, 1.0, 10.0, 1e3];
/// The keys around the root on which the voice must hold its pitch and its level.
const REACH: f64 = 12.0;
const MOST_CENTS: f64 = 3.0;
const MOST_SWELL: f64 = 1.25;
/// A trial note settles for this long, and is heard for this long.
const TRIAL_S: [f64; 2] = [0.15, 0.25];
/// With less than this share of its power in odd harmonics, a note is heard an octave up.
const LEAST_ODD_SHARE: f64 = 0.07;
/// A smaller swing than this is no vibrato.
const LEAST_VIBRATO_CENTS: f64 = 6.0;

pub(super) fn fit(recording: &Recording, note: Option<f32>, progress: Progress) -> Result<Fit> {
    let signal = loudest_part(recording);
    let take = Take::of(&signal).ok_or_else(|| {
        Error::new(
            "it holds no steady pitch from 60 to 1400 Hz; a voice needs a vowel held for 0.2 s",
        )
    })?;
    let voice = take.harmonics(&signal);
    let heard = note_of(voice.pitch_hz);
    let root = note.unwrap_or(rounded(heard, 6)).into();
    let mut singer = Singer {
        preset: describe(heard, root)?,
        root,
        heard,
        player: Player::new(),
    };
    let mut trials = singer.try_folds(&voice, progress.part(0.2, 0.9))?;
    trials.sort_by(|a, b| a.error.total_cmp(&b.error));
    let best = trials.into_iter().find(|trial| singer.is_stable(trial));
    let best = best.ok_or_else(|| Error::new("no stable voice fits it"))?;
    singer.keep_octave(&best.tube);

    let sound = singer.player.play(&singer.preset, root, samples_in(0.8));
    let mut preset = singer.preset;
    finish::set_level(&mut preset, &sound);
    let (rate_hz, cents) = take.vibrato();
    if cents > LEAST_VIBRATO_CENTS {
        set(&mut preset, "vibrato.rate", rounded(rate_hz, 2).into());
        set(&mut preset, "vibrato.depth", cents.round());
    }
    Ok(Fit {
        preset,
        kind: Kind::Voice,
        root: root as f32,
        recording: finish::recording(&signal),
        modes_hz: best.tube.formants_hz(),
    })
}

/// At the analysis rate, without the silence around it.
pub(super) fn loudest_part(recording: &Recording) -> Vec<f64> {
    const STEPS: usize = 200;
    let step = (LONGEST_S * recording.rate_hz) as usize / STEPS;
    let levels: Vec<f64> = recording
        .samples
        .chunks(step)
        .map(|chunk| energy(&widen(chunk)).sqrt())
        .collect();
    let count = STEPS.min(levels.len());
    let first = greatest(levels.windows(count).map(|levels| levels.iter().sum()));
    let levels = &levels[first..first + count];
    let is_loud = |level: &f64| *level >= 0.03 * levels[greatest(levels.iter().copied())];
    let (start, end) = (
        levels.iter().position(is_loud).unwrap_or(0),
        1 + levels.iter().rposition(is_loud).unwrap_or(0),
    );
    let samples = recording.samples
        [(first + start) * step..recording.samples.len().min((first + end) * step)]
        .to_vec();
    widen(
        &Recording {
            samples,
            rate_hz: recording.rate_hz,
        }
        .resampled(RATE_HZ as f32)
        .samples,
    )
}

fn describe(heard: f64, root: f64) -> Result<Preset> {
    let mut preset = finish::blank("A voice, fitted to a held vowel.", root, [REACH, REACH]);
    finish::transpose(&mut preset, heard, root)?;
    choose(&mut preset, "exciter", "glottis");
    choose(&mut preset, "resonator", "tract");
    choose(&mut preset, "glottis.model", "identified");
    set(&mut preset, "tract.captured", 1.0);
    set(&mut preset, "glottis.breathiness", 0.1);
    set(&mut preset, "breath.attack", 0.05);
    set(&mut preset, "breath.tonguing", 0.0);
    set(&mut preset, "vibrato.delay", 0.05);
    let macros = [
        ("Vowel", "tract.captured", -1.0),
        ("Breath", "glottis.breathiness", 0.7),
        ("Size", "tract.size", 0.35),
        ("Space", "room.mix", 0.5),
    ];
    finish::route(&mut preset, macros, &[("slide", "glottis.tension", 0.4)]);
    Ok(preset)
}

/// Folds, the tube that suits them, and how far their sound is from the recording.
struct Trial {
    folds: Folds,
    tube: Tube,
    error: f64,
}

struct Singer {
    preset: Preset,
    root: f64,
    /// The note that the root sounds.
    heard: f64,
    player: Player,
}

impl Singer {
    fn load(&mut self, (rest, weights): Folds, tube: &Tube) {
        self.preset.assets.throat = Some(Throat::new(
            rest,
            weights,
            tube.areas().map(|area| rounded(area, 3)),
        ));
        set(
            &mut self.preset,
            "tract.size",
            rounded(tube.size(), 3).into(),
        );
        set(
            &mut self.preset,
            "material",
            rounded(tube.material(), 2).into(),
        );
    }

    fn sing(&mut self, semitones: f64) -> Vec<f64> {
        let [settling, heard] = TRIAL_S.map(samples_in);
        self.player
            .play(&self.preset, self.root + semitones, settling + heard)
            .split_off(settling)
    }

    /// Inverse filtering cannot tell a pressed voice from a bright tract, so each rest is sung.
    fn try_folds(&mut self, voice: &Harmonics, progress: Progress) -> Result<Vec<Trial>> {
        let (derivative, wanted) = (glottis::inverse_filter(voice), voice.levels());
        let mut trials: Vec<Trial> = Vec::new();
        for (index, rest) in RESTS.into_iter().enumerate() {
            progress.step(index, RESTS.len()).check(0.0)?;
            let folds = CAUTIONS
                .into_iter()
                .find_map(|caution| glottis::identify(&derivative, rest, caution));
            let start = trials.first().map(|trial| trial.tube.clone());
            trials.extend(folds.and_then(|folds| self.find_tube(folds, start, &wanted)));
        }
        Ok(trials)
    }

    fn find_tube(&mut self, folds: Folds, start: Option<Tube>, wanted: &[f64]) -> Option<Trial> {
        let pitch_hz = hz_of(self.heard);
        let goal = |source: Vec<f64>| Goal {
            pitch_hz,
            levels: wanted
                .iter()
                .zip(source)
                .map(|(wanted, source)| wanted - source)
                .collect(),
        };
        let start = match start {
            Some(tube) => tube,
            None => goal(without_notches(&self.source(folds, &Tube::even(0.9))?)).search(),
        };
        let tube = goal(without_notches(&self.source(folds, &start)?)).improve(start);
        let error = goal(self.source(folds, &tube)?).error(&tube);
        Some(Trial { folds, tube, error })
    }

    /// The level of each harmonic that the folds give, found by singing through a known tube.
    fn source(&mut self, folds: Folds, tube: &Tube) -> Option<Vec<f64>> {
        self.load(folds, tube);
        let sound = self.sing(0.0);
        let sung = Take::of(&sound)?.harmonics(&sound).levels();
        let own = tube.levels((1..=sung.len()).map(|number| number as f64 * hz_of(self.heard)));
        Some(sung.iter().zip(own).map(|(sung, own)| sung - own).collect())
    }

    /// Softens the walls until the note whose second harmonic meets the first formant keeps its
    /// octave, as a singer would by shading the vowel.
    fn keep_octave(&mut self, tube: &Tube) {
        let Some(&formant_hz) = tube.formants_hz().first() else {
            return;
        };
        let semitones = (note_of(0.5 * f64::from(formant_hz)) - self.heard).clamp(-REACH, REACH);
        let half_period = samples_in(0.5 / hz_of(self.heard + semitones));
        for share in [0.6, 0.3, 0.0] {
            let sound = self.sing(semitones);
            let odd_share =
                0.5 - 0.5 * dot(&sound, &sound[half_period..]) / energy(&sound[half_period..]);
            if odd_share >= LEAST_ODD_SHARE {
                return;
            }
            set(
                &mut self.preset,
                "material",
                rounded(share * tube.material(), 2).into(),
            );
        }
    }

    /// Loads a trial, and says whether notes across its range are periodic, in tune and steady.
    fn is_stable(&mut self, trial: &Trial) -> bool {
        self.load(trial.folds, &trial.tube);
        [-REACH, 0.0, REACH].into_iter().all(|semitones| {
            let (sound, pitch_hz) = (self.sing(semitones), hz_of(self.heard + semitones));
            let (early, late) = sound.split_at(sound.len() / 2);
            let is_in_tune = |take: Take| {
                take.share > 0.9 && 1200.0 * (take.pitch_hz() / pitch_hz).log2().abs() < MOST_CENTS
            };
            (energy(late) / energy(early)).sqrt().ln().abs() < MOST_SWELL.ln()
                && (!Take::can_follow(pitch_hz) || Take::of(&sound).is_some_and(is_in_tune))
        })
    }
}

/// A notch in the flow's spectrum moves with the pitch, so the tract must not fill it.
fn without_notches(levels: &[f64]) -> Vec<f64> {
    let filled = |index: usize| match (index.checked_sub(1), levels.get(index + 1)) {
        (Some(below), Some(above)) => levels[index].max(0.5 * (levels[below] + above) - 0.3),
        _ => levels[index],
    };
    (0..levels.len()).map(filled).collect()
}
