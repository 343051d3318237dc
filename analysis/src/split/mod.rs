//! Parts a sound into sines, transients and noise, each of which is stretched in its own way.

mod attacks;
mod noise;
mod sines;
#[cfg(test)]
mod tests;
mod transients;

use std::ops::RangeInclusive;

use antinode_files::Recording;

use crate::{Error, Progress, Result};
use transients::Transient;

/// A sound in three parts of one length and rate. Unchanged, they add up to the original.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Split {
    /// What holds a pitch. It is stretched and transposed.
    pub sines: Vec<f32>,
    /// The attacks. They are moved, and keep their length and colour.
    pub transients: Vec<f32>,
    /// The rest. It is stretched.
    pub noise: Vec<f32>,
}

impl Split {
    /// The factors by which a sound can be stretched.
    pub const STRETCHES: RangeInclusive<f32> = 0.1..=16.0;
    /// The semitones by which it can be transposed.
    pub const TRANSPOSITIONS: RangeInclusive<f32> = -48.0..=48.0;

    /// Splits a recording. `progress` hears the share that is done, and cancels by returning false.
    pub fn new(
        recording: &Recording,
        stretch: f32,
        semitones: f32,
        progress: &dyn Fn(f32) -> bool,
    ) -> Result<Self> {
        check(recording, stretch, semitones)?;
        let (progress, signal, rate_hz) = (
            Progress::new(progress),
            &recording.samples,
            recording.rate_hz.into(),
        );
        let (stretch, ratio) = (f64::from(stretch), (f64::from(semitones) / 12.0).exp2());
        let place = |sample: usize| (sample as f64 * stretch).round() as usize;
        let attacks = attacks::find(signal, rate_hz);

        let is_changed = stretch != 1.0 || ratio != 1.0;
        let (mut found, mut changed) = (
            vec![0.0; signal.len()],
            is_changed.then(|| vec![0.0; place(signal.len())]),
        );
        let window = sines::best_window(signal, rate_hz, progress.part(0.0, 0.1))?;
        sines::follow(
            signal,
            &attacks,
            window,
            rate_hz,
            progress.part(0.1, 0.7),
            |sine| {
                sine.add_to(&mut found, 1.0, 1.0);
                changed
                    .iter_mut()
                    .for_each(|changed| sine.add_to(changed, stretch, ratio));
            },
        )?;
        let mut rest: Vec<f32> = signal
            .iter()
            .zip(&found)
            .map(|(x, sine)| x - sine)
            .collect();
        let sines = changed.unwrap_or(found);

        let mut transients = vec![0.0; sines.len()];
        for (index, &attack) in attacks.iter().enumerate() {
            progress
                .part(0.7, 0.8)
                .step(index, attacks.len())
                .check(0.0)?;
            let next = attacks.get(index + 1).copied().unwrap_or(signal.len());
            let transient = Transient::at(&rest, attack, next, rate_hz);
            transient.add_to(&mut rest, attack, -1.0);
            transient.add_to(&mut transients, place(attack), 1.0);
        }
        let noise = if stretch == 1.0 {
            rest
        } else {
            noise::stretched(&rest, &attacks, rate_hz, stretch, progress.part(0.8, 1.0))?
        };
        Ok(Self {
            sines,
            transients,
            noise,
        })
    }

    /// The three together.
    pub fn mix(&self) -> impl Iterator<Item = f32> {
        let parts = self.sines.iter().zip(&self.transients).zip(&self.noise);
        parts.map(|((sine, transient), noise)| sine + transient + noise)
    }
}

fn check(recording: &Recording, stretch: f32, semitones: f32) -> Result<()> {
    crate::fit::check(recording)?;
    if !Split::STRETCHES.contains(&stretch) || !Split::TRANSPOSITIONS.contains(&semitones) {
        return Err(Error::new(
            "the stretch or the transposition is out of range",
        ));
    }
    let most_minutes = 2 * Recording::LONGEST_MINUTES;
    if recording.seconds() * stretch > 60.0 * most_minutes as f32 {
        return Err(Error::new(format!(
            "too long: stretched, it may last at most {most_minutes} minutes"
        )));
    }
    Ok(())
}
