//! What a ball sounds like at each place along its way (Lee 2013, chapter 2).

use std::sync::Arc;

use super::gauge::Gauge;
use super::{Clip, Flaw};

/// One of the small collisions that a roll is made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contact {
    /// When it comes, at a speed of one.
    pub time_s: f32,
    /// The gain of its response.
    pub strength: f32,
}

/// What a [`Track`]'s clip holds: the response to each contact, and then stretches of noise that
/// has passed through the surface's filter at evenly spaced places.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// How long the whole way takes, at a speed of one.
    pub seconds: f32,
    /// The contacts, in order. There are none in a sound that is too smooth to have any.
    pub contacts: Vec<Contact>,
    /// The samples in each response.
    pub response_length: usize,
    /// The gain of each stretch of noise.
    pub noise: Vec<f32>,
    /// The samples in each stretch of noise.
    pub noise_length: usize,
}

/// The way along which the `roll` exciter goes to and fro.
#[derive(Clone, Debug, PartialEq)]
pub struct Track(Arc<(Clip, Layout, f32)>);

impl Track {
    /// The most contacts, and the most stretches of noise.
    const MOST_PARTS: usize = 4_096;
    const SHORTEST_PART_S: f32 = 0.004;
    const SECONDS: std::ops::RangeInclusive<f32> = 0.01..=600.0;
    const MOST_STRENGTH: f32 = 1e3;

    /// Checks that the layout fits the clip.
    pub fn new(clip: Clip, layout: Layout) -> Result<Self, Flaw> {
        check(&clip, &layout)?;
        let (mut gauge, rate_hz) = (Gauge::default(), clip.rate_hz());
        let mut start = 0;
        let mut add = |length: usize, strength: f32, times: f32| {
            let samples = clip.part(start..start + length);
            gauge.add(samples.map(|x| x * strength), rate_hz, times);
            start += length;
        };
        for contact in &layout.contacts {
            add(layout.response_length, contact.strength, 1.0);
        }
        let noise_s = (layout.noise.len() * layout.noise_length) as f32 / rate_hz;
        for &strength in &layout.noise {
            add(layout.noise_length, strength, layout.seconds / noise_s);
        }
        let drive = gauge.drive(layout.seconds);
        Ok(Self(Arc::new((clip, layout, drive))))
    }

    /// The audio.
    pub fn clip(&self) -> &Clip {
        &self.0.0
    }

    /// What the audio holds.
    pub fn layout(&self) -> &Layout {
        &self.0.1
    }

    pub(crate) fn drive(&self) -> f32 {
        self.0.2
    }
}

fn check(clip: &Clip, layout: &Layout) -> Result<(), Flaw> {
    let (contacts, noise) = (&layout.contacts, &layout.noise);
    Flaw::check_count(noise.len(), Track::MOST_PARTS, "stretches of noise")?;
    if !contacts.is_empty() {
        Flaw::check_count(contacts.len(), Track::MOST_PARTS, "contacts")?;
    }
    Flaw::unless(Track::SECONDS.contains(&layout.seconds), || {
        let (least, most) = Track::SECONDS.into_inner();
        format!("it lasts {} s, outside {least} to {most}", layout.seconds)
    })?;
    let shortest = layout.response_length.min(layout.noise_length) as f32 / clip.rate_hz();
    Flaw::unless(shortest >= Track::SHORTEST_PART_S, || {
        format!("its parts last under {} s", Track::SHORTEST_PART_S)
    })?;
    let needed = (contacts.len().saturating_mul(layout.response_length))
        .saturating_add(noise.len().saturating_mul(layout.noise_length));
    Flaw::unless(needed == clip.steps().len(), || {
        let found = clip.steps().len();
        format!("its parts need {needed} samples, and the audio has {found}")
    })?;
    let times = contacts.iter().map(|contact| contact.time_s);
    let in_order = [0.0].into_iter().chain(times).chain([layout.seconds]);
    Flaw::unless(in_order.is_sorted(), || {
        "the contacts' times are out of order, or past the end".to_owned()
    })?;
    let mut strengths = (contacts.iter().map(|contact| &contact.strength)).chain(noise);
    let is_usable = |strength| (0.0..=Track::MOST_STRENGTH).contains(strength);
    Flaw::unless(strengths.all(is_usable), || {
        format!("a strength is outside 0 to {}", Track::MOST_STRENGTH)
    })
}
