//! A recording cut into grains (Lee 2013, section 3.3).

use std::sync::Arc;

use super::gauge::{Gauge, rms};
use super::{Clip, Flaw, Tail};

/// One event, or one piece of a steady sound.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Grain {
    /// The sample at which it starts to fade in. Its attack comes one overlap later.
    pub start: usize,
    /// The samples from there until it starts to fade out.
    pub length: usize,
    /// Whether it belongs to the same phrase as the grain before it.
    pub follows: bool,
    /// Its energy, spectral centroid, tilt and flatness, each from 0 to 1 over the corpus.
    pub features: [f32; 4],
    /// The grains that sound most like it.
    pub similar: Vec<usize>,
}

/// The grains of a sound, in the order of their recording.
#[derive(Clone, Debug, PartialEq)]
pub struct Corpus(Arc<Parts>);

#[derive(Debug, PartialEq)]
struct Parts {
    clip: Clip,
    overlap: usize,
    grains: Vec<Grain>,
    tails: Vec<Tail>,
    levels: Vec<f32>,
    /// For each feature, all the grains from least to most, and those that begin a phrase.
    rankings: [[Vec<usize>; 2]; 4],
    drive: f32,
}

impl Corpus {
    /// The most grains that it can have.
    pub(crate) const MOST_GRAINS: usize = 4_096;
    /// The fewest samples in a grain or an overlap.
    const SHORTEST: usize = 8;

    /// Neighbouring grains crossfade over `overlap` samples.
    pub fn new(clip: Clip, overlap: usize, grains: Vec<Grain>) -> Result<Self, Flaw> {
        check(clip.steps().len(), overlap, &grains)?;
        let span = |grain: &Grain| grain.start..grain.start + grain.length;
        let ranking = |feature: usize| {
            let mut all: Vec<usize> = (0..grains.len()).collect();
            all.sort_by(|&a, &b| {
                grains[a].features[feature].total_cmp(&grains[b].features[feature])
            });
            let heads = all.iter().filter(|&&at| at == 0 || !grains[at].follows);
            let heads = heads.copied().collect();
            [all, heads]
        };
        Ok(Self(Arc::new(Parts {
            tails: (grains.iter().map(|grain| Tail::fit(&clip, span(grain)))).collect(),
            levels: (grains.iter().map(|grain| rms(clip.part(span(grain))))).collect(),
            rankings: std::array::from_fn(ranking),
            drive: Gauge::of(clip.samples(), clip.rate_hz()).drive(clip.seconds()),
            clip,
            overlap,
            grains,
        })))
    }

    /// The audio.
    pub fn clip(&self) -> &Clip {
        &self.0.clip
    }

    /// The length of a crossfade, in samples.
    pub fn overlap(&self) -> usize {
        self.0.overlap
    }

    /// The grains; there is at least one.
    pub fn grains(&self) -> &[Grain] {
        &self.0.grains
    }

    pub(crate) fn tails(&self) -> &[Tail] {
        &self.0.tails
    }

    /// Each grain's root mean square.
    pub(crate) fn levels(&self) -> &[f32] {
        &self.0.levels
    }

    /// The grains, or only the first of each phrase, from least to most of a feature.
    pub(crate) fn ranking(&self, feature: usize, phrases: bool) -> &[usize] {
        &self.0.rankings[feature][usize::from(phrases)]
    }

    pub(crate) fn drive(&self) -> f32 {
        self.0.drive
    }
}

fn check(samples: usize, overlap: usize, grains: &[Grain]) -> Result<(), Flaw> {
    Flaw::check_count(grains.len(), Corpus::MOST_GRAINS, "grains")?;
    Flaw::unless((Corpus::SHORTEST..=samples).contains(&overlap), || {
        let least = Corpus::SHORTEST;
        format!("the overlap is {overlap} samples, outside {least} to {samples}")
    })?;
    let mut free = 0;
    for (number, grain) in (1..).zip(grains) {
        let end = grain.start.saturating_add(grain.length);
        Flaw::unless(grain.length >= overlap, || {
            format!("grain {number} is shorter than the overlap")
        })?;
        Flaw::unless(grain.start >= free, || {
            format!("grain {number} starts before the one ahead of it ends")
        })?;
        Flaw::unless(end <= samples - overlap, || {
            format!("grain {number} runs past the end of the audio")
        })?;
        Flaw::unless(grain.similar.iter().all(|&at| at < grains.len()), || {
            format!("grain {number} is similar to one that is not there")
        })?;
        Flaw::unless(
            grain.features.iter().all(|x| (0.0..=1.0).contains(x)),
            || format!("grain {number} has a feature outside 0 to 1"),
        )?;
        free = end;
    }
    Ok(())
}
