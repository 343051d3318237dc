//! Fits a plucked string: its pitch, stiffness and losses, and the pluck.

mod extract;
mod loss;
mod pulse;
mod series;

use std::f64::consts::TAU;

use antinode_dsp::texture::Clip;
use antinode_dsp::{Param, Strike};
use antinode_files::{Preset, Recording};

use super::finish::{self, Player, choose, rounded, set};
use super::hit::Hit;
use super::ringing::Ringing;
use super::tones::Tones;
use super::{Fit, Kind, excitation};
use crate::signal::fft::{self, Filter};
use crate::signal::{
    RATE_HZ, dot, energy, fade_out, greatest, hz_of, narrow, note_of, peak, samples_in, scale,
    widen,
};
use crate::{Error, Progress, Result};
use extract::Path;
use loss::Falls;
use pulse::Pulse;
pub(super) use series::Series;

/// Enough modes to find hum and to mend clipping.
const MODES: usize = 48;
const HIGHEST_HZ: f64 = 5_000.0;
/// Near steel, with room to turn the knob up.
const MATERIAL: f64 = 0.8;
/// The pluck is extracted at this many samples to a period, over this many periods.
const PERIOD: usize = 96;
const PLUCK_PERIODS: usize = 2;
/// The force is judged over this much of the sound, beyond which the string drifts out of step.
const JUDGED_S: f64 = 0.09;
/// The corner of the force with which the string is probed, over its pitch.
const PROBE_RATIO: f64 = 3.0;
const CORRECTIONS: usize = 2;

pub(super) fn fit(recording: &Recording, note: Option<f32>, progress: Progress) -> Result<Fit> {
    let hit = Ringing::of(Hit::best(recording), MODES, progress.part(0.0, 0.3))?.hit;
    let series = Series::among(&Tones::of(&hit.signal), note.map(|note| hz_of(note.into())));
    let series = series.filter(|series| series.found_hz().len() > 0 && series.hz(1.0) < HIGHEST_HZ);
    let series = series.ok_or_else(|| {
        Error::new("the recording has no pitch that a string could have; fit it as an object")
    })?;
    let (pitch_hz, position) = (series.hz(1.0), series.position());
    let root = note
        .map_or(rounded(note_of(pitch_hz), 6), |note| note)
        .into();
    let mut string = Fitted {
        preset: describe(&series, position, root)?,
        root,
        pitch_hz,
        player: Player::new(),
    };

    let probe = probe(pitch_hz);
    string.load(&probe);
    let falls = Falls::of(&hit.signal, &series);
    falls.fit(
        &mut string.preset,
        root,
        &mut string.player,
        progress.part(0.3, 0.85),
    )?;

    let pluck = extract(&hit, pitch_hz, position);
    describe_pulse(&mut string.preset, &pluck);
    let mut force = string.estimate(&hit, &pluck, &probe);
    for _ in 0..CORRECTIONS {
        progress.check(0.9)?;
        let (mut model, gain) = string.play(&force, hit.signal.len());
        scale(&mut model, gain.recip());
        force = corrected(&force, &falls, &model);
    }
    let (model, gain) = string.play(&force, hit.signal.len());
    finish::add_noise(&mut string.preset, &hit, &model, gain);
    Ok(Fit {
        preset: string.preset,
        kind: Kind::Pluck,
        root: root as f32,
        recording: finish::recording(&hit.signal),
        modes_hz: series.found_hz().map(|hz| hz as f32).collect(),
    })
}

fn describe(series: &Series, position: f64, root: f64) -> Result<Preset> {
    let mut preset = finish::blank(
        "A plucked string, fitted to a recording.",
        root,
        [12.0, 30.0],
    );
    finish::transpose(&mut preset, note_of(series.hz(1.0)), root)?;
    choose(&mut preset, "exciter", "sample");
    choose(&mut preset, "resonator", "string");
    choose(&mut preset, "string.course", "polarised");
    set(&mut preset, "material", MATERIAL);
    set(&mut preset, "strike.position", position);
    set(&mut preset, "string.scaling", 0.0);
    set(
        &mut preset,
        "string.stiffness",
        rounded((100.0 * series.inharmonicity).cbrt(), 3).into(),
    );
    set(&mut preset, "string.decay", 6.0);
    set(&mut preset, "string.treble_decay", 1.0);
    set(&mut preset, "string.coupling", 0.1);
    set(&mut preset, "string.detune", 0.0);
    let macros = [
        ("Hardness", "sample.hardness", 0.45),
        ("Mute", "string.damping", 0.6),
        ("Stiffness", "string.stiffness", 0.5),
        ("Space", "room.mix", 0.5),
    ];
    finish::route(
        &mut preset,
        macros,
        &[
            ("slide", "strike.position", 0.1),
            ("pressure", "string.damping", 0.4),
        ],
    );
    Ok(preset)
}

/// A force that rises at once and falls away.
fn probe(pitch_hz: f64) -> Vec<f64> {
    let nepers = TAU * PROBE_RATIO * pitch_hz / RATE_HZ;
    (0..(12.0 / nepers) as usize)
        .map(|n| (-nepers * n as f64).exp())
        .collect()
}

/// The string's own force, at [`PERIOD`] samples to a period.
fn extract(hit: &Hit, pitch_hz: f64, position: f64) -> Recording {
    let needed = hit
        .signal
        .len()
        .min(((PLUCK_PERIODS + 2) as f64 * RATE_HZ / pitch_hz) as usize + hit.lead);
    let rate_hz = (PERIOD as f64 * pitch_hz) as f32;
    let sound = widen(
        &finish::recording(&hit.signal[..needed])
            .resampled(rate_hz)
            .samples,
    );
    // A pluck reaches the bridge directly, and then upside down by way of the nut.
    let arrivals = vec![
        (0, 1.0),
        (((1.0 - position) * PERIOD as f64) as usize, -1.0),
    ];
    let path = Path {
        period: PERIOD,
        gain: 1.0,
        arrivals,
    };
    Recording {
        samples: narrow(&path.pluck(&sound, PLUCK_PERIODS * PERIOD)),
        rate_hz,
    }
}

/// Sets the `pluck` exciter's own controls, so that it can stand in for the extracted force.
fn describe_pulse(preset: &mut Preset, pluck: &Recording) {
    const MIDDLE_C_HZ: f64 = 261.63;
    const THUMB_HZ: f64 = 200.0;
    const DRAW_NEPERS: f64 = 3.0;
    const HARDNESS_OCTAVES: f64 = 6.0;
    let mut acceleration: Vec<f64> = pluck
        .samples
        .windows(2)
        .map(|pair| f64::from(pair[1] - pair[0]))
        .collect();
    if acceleration.len() < PERIOD / 4 {
        return;
    }
    let sharpest = greatest(acceleration.iter().map(|x| x.abs()));
    let gain = -acceleration[sharpest].recip();
    scale(&mut acceleration, gain);
    acceleration.truncate(sharpest + PERIOD / 4);
    let pulse = Pulse::fit(&acceleration, 1e-3);
    let (length_s, pitch_hz) = (
        acceleration.len() as f64 / f64::from(pluck.rate_hz),
        f64::from(pluck.rate_hz) / PERIOD as f64,
    );
    let corner_hz = (pulse.return_rate / (TAU * length_s) - pitch_hz).max(THUMB_HZ);
    // The exciter's draw grows by a set amount, so a faster growth is a shorter draw.
    let draw_ms = 1e3 * pulse.turn.min(DRAW_NEPERS / pulse.growth) * length_s
        / (MIDDLE_C_HZ / pitch_hz).sqrt().min(2.0);
    set(
        preset,
        "pluck.hardness",
        rounded((corner_hz / THUMB_HZ).log2() / HARDNESS_OCTAVES, 2).into(),
    );
    set(preset, "pluck.draw", rounded(draw_ms, 2).into());
}

fn corrected(force: &[f64], falls: &Falls, model: &[f64]) -> Vec<f64> {
    const SIZE: usize = 1 << 15;
    let gains = fft::minimum_phase(&falls.correction(model, SIZE));
    let mut corrected = fft::inverse(
        fft::forward(force, SIZE)
            .iter()
            .zip(gains)
            .map(|(bin, gain)| bin * gain)
            .collect(),
    );
    corrected.truncate(force.len());
    fade_out(&mut corrected, samples_in(0.004));
    corrected
}

struct Fitted {
    preset: Preset,
    root: f64,
    pitch_hz: f64,
    player: Player,
}

impl Fitted {
    /// Gives the preset a force, with its peak at one. Returns the gain that this took.
    fn load(&mut self, force: &[f64]) -> f64 {
        let gain = peak(force).max(1e-9).recip();
        let force: Vec<f32> = force.iter().map(|x| (x * gain) as f32).collect();
        let clip = Clip::new(&force, RATE_HZ as f32);
        let strike = Strike::new(
            clip,
            rounded(self.pitch_hz, 7),
            rounded(self.decay_per_s(), 4),
            &[],
        );
        self.preset.assets.strike = Some(strike);
        gain
    }

    fn play(&mut self, force: &[f64], length: usize) -> (Vec<f64>, f64) {
        let gain = self.load(force);
        (self.player.play(&self.preset, self.root, length), gain)
    }

    /// How fast the fundamental dies at first, as the string's controls define it.
    fn decay_per_s(&self) -> f64 {
        let get = |id| f64::from(self.preset.patch.get(Param::named(id)));
        let halvings = 3.0 * (1.0 - MATERIAL) + get("string.tracking") * (self.root - 60.0) / 12.0;
        1000f64.ln() / get("string.decay") * halvings.exp2() * (1.0 + 9.0 * get("string.coupling"))
    }

    /// Adds to the string's own pluck what the body gave to the attack.
    fn estimate(&mut self, hit: &Hit, pluck: &Recording, probe: &[f64]) -> Vec<f64> {
        let judged = &hit.signal[..hit.signal.len().min(samples_in(JUDGED_S))];
        let (mut response, _) = self.play(probe, judged.len() + (RATE_HZ / self.pitch_hz) as usize);
        // The pluck has a way to travel before it is heard.
        let least = 0.002 * peak(&response);
        response.drain(..response.iter().position(|x| x.abs() > least).unwrap_or(0));
        response.resize(judged.len(), 0.0);

        // What the probe would turn into the pluck.
        let mut pluck = widen(&pluck.resampled(RATE_HZ as f32).samples);
        pluck.truncate(samples_in(0.04));
        let fade = pluck.len() / 4;
        fade_out(&mut pluck, fade);
        let mut guess = Filter::new(&[1.0, -probe[1]], pluck.len()).convolve(&pluck, pluck.len());
        let sound = Filter::new(&response, guess.len()).convolve(&guess, judged.len());
        scale(
            &mut guess,
            (energy(judged) / (energy(&sound) + 1e-30))
                .sqrt()
                .copysign(dot(judged, &sound)),
        );

        let force = excitation::improve(&response, judged, &guess);
        Filter::new(probe, force.len()).convolve(&force, force.len())
    }
}
