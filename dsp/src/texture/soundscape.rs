//! Sounds on a map, and the paths between them (Fink 2013, chapter 3).

use std::sync::Arc;

use super::gauge::{Gauge, rms};
use super::{Clip, Flaw, built_in};

/// Every sound is brought to this level, unless its peak reaches the second first.
const LEVEL_RMS: f32 = 0.06;
const LEVEL_PEAK: f32 = 0.9;
/// An end with more than this share of the whole level was cut out of a sound that went on.
const CUT_SHARE: f32 = 0.3;
const END_S: f32 = 0.05;
/// Fades in and out: of a sound that has its own ends, and of one that was cut.
const OWN_FADES_S: [f32; 2] = [0.001, 0.01];
const CUT_FADE_S: f32 = 0.5;
const SHORTEST_S: f32 = 0.02;

/// One recording, at its place on the map.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sound {
    /// What the map calls it.
    pub name: String,
    /// From 0 in the west and the south to 1 in the east and the north.
    pub place: [f32; 2],
    /// Its audio.
    pub clip: Clip,
}

impl Sound {
    /// Gathers its parts.
    pub fn new(name: String, place: [f32; 2], clip: Clip) -> Self {
        Self { name, place, clip }
    }
}

/// Who hears a soundscape, in the units of its map.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Listener {
    /// Where they stand.
    pub place: [f32; 2],
    /// The standard deviation of the bell curve by which sounds grow rarer with distance.
    pub radius: f32,
}

/// A sound as the network plays it. Lengths are in its samples.
#[derive(Debug, PartialEq)]
pub(crate) struct Node {
    pub neighbours: Vec<usize>,
    pub gain: f32,
    pub rise: f32,
    pub fall: f32,
}

/// Sounds, joined by paths into one network.
#[derive(Clone, Debug, PartialEq)]
pub struct Soundscape(Arc<Parts>);

#[derive(Debug, PartialEq)]
struct Parts {
    sounds: Vec<Sound>,
    paths: Vec<[usize; 2]>,
    nodes: Vec<Node>,
    drive: f32,
    mark: u64,
}

impl Soundscape {
    /// The most sounds that it can have.
    pub const MOST_SOUNDS: usize = 64;

    /// Each path joins two sounds, both ways, and every sound must be reachable.
    pub fn new(sounds: Vec<Sound>, paths: Vec<[usize; 2]>) -> Result<Self, Flaw> {
        check(&sounds)?;
        let (mut nodes, mut whole, mut seconds, mut mark) = (vec![], Gauge::default(), 0.0, 0u64);
        for Sound { clip, .. } in &sounds {
            let node = node(clip);
            whole.add(clip.samples().map(|x| x * node.gain), clip.rate_hz(), 1.0);
            seconds += clip.seconds();
            mark = mark.rotate_left(1) ^ clip.mark();
            nodes.push(node);
        }
        join(&mut nodes, &paths)?;
        Ok(Self(Arc::new(Parts {
            sounds,
            paths,
            nodes,
            drive: whole.drive(seconds),
            mark,
        })))
    }

    pub(crate) fn built_in() -> &'static Self {
        &built_in::VALLEY
    }

    /// The sounds; there is at least one.
    pub fn sounds(&self) -> &[Sound] {
        &self.0.sounds
    }

    /// The pairs of sounds that can follow each other.
    pub fn paths(&self) -> &[[usize; 2]] {
        &self.0.paths
    }

    /// Each sound's target share of the playing time, and zeros after the last.
    pub fn shares(&self, listener: Listener) -> [f32; Self::MOST_SOUNDS] {
        let mut shares = [0.0; Self::MOST_SOUNDS];
        let used = &mut shares[..self.sounds().len()];
        for (share, sound) in used.iter_mut().zip(self.sounds()) {
            let [east, north] = [0, 1].map(|axis| sound.place[axis] - listener.place[axis]);
            *share = (east * east + north * north) / (2.0 * listener.radius.max(1e-3).powi(2));
        }
        // Measuring from the nearest sound keeps the bell curve from underflowing.
        let nearest = used.iter().copied().fold(f32::MAX, f32::min);
        (used.iter_mut()).for_each(|share| *share = (nearest - *share).max(-20.0).exp());
        let total: f32 = used.iter().sum();
        used.iter_mut().for_each(|share| *share /= total);
        shares
    }

    pub(crate) fn nodes(&self) -> &[Node] {
        &self.0.nodes
    }

    pub(crate) fn drive(&self) -> f32 {
        self.0.drive
    }

    pub(crate) fn mark(&self) -> u64 {
        self.0.mark
    }
}

fn check(sounds: &[Sound]) -> Result<(), Flaw> {
    Flaw::check_count(sounds.len(), Soundscape::MOST_SOUNDS, "sounds")?;
    let samples = sounds.iter().map(|sound| sound.clip.steps().len()).sum();
    Flaw::check_count(samples, Clip::MOST_SAMPLES, "samples")?;
    for (number, sound) in (1..).zip(sounds) {
        Flaw::unless(sound.place.iter().all(|x| (0.0..=1.0).contains(x)), || {
            format!("sound {number} lies outside the map, which runs from 0 to 1")
        })?;
        Flaw::unless(sound.clip.seconds() >= SHORTEST_S, || {
            format!("sound {number} lasts under {SHORTEST_S} s")
        })?;
    }
    Ok(())
}

fn node(clip: &Clip) -> Node {
    let (length, rate_hz) = (clip.steps().len(), clip.rate_hz());
    let end = ((END_S * rate_hz) as usize).min(length / 4);
    let whole = rms(clip.samples());
    let is_cut = |start: usize| rms(clip.part(start..start + end)) > CUT_SHARE * whole;
    let long = (CUT_FADE_S * rate_hz).min(length as f32 / 4.0);
    // A loud start is an attack, unless the end shows that the sound is a steady one.
    let [rise, fall] = match (is_cut(0), is_cut(length - end)) {
        (true, true) => [long, long],
        (false, true) => [OWN_FADES_S[0] * rate_hz, long],
        (_, false) => OWN_FADES_S.map(|seconds| seconds * rate_hz),
    };
    let faded = (0..).zip(clip.samples()).map(|(at, sample)| {
        let edge = (at as f32 / rise).min((length - at) as f32 / fall);
        sample * edge.min(1.0).sqrt()
    });
    Node {
        neighbours: Vec::new(),
        gain: Gauge::of(faded, rate_hz).levelling(clip.seconds(), LEVEL_RMS, LEVEL_PEAK),
        rise,
        fall,
    }
}

fn join(nodes: &mut [Node], paths: &[[usize; 2]]) -> Result<(), Flaw> {
    for (number, &[from, to]) in (1..).zip(paths) {
        let is_new = from.max(to) < nodes.len() && !nodes[from].neighbours.contains(&to);
        Flaw::unless(is_new && from != to, || {
            format!("path {number} must join two of the sounds that no other path joins")
        })?;
        nodes[from].neighbours.push(to);
        nodes[to].neighbours.push(from);
    }
    let (mut reached, mut next) = (vec![false; nodes.len()], vec![0]);
    while let Some(at) = next.pop() {
        if !std::mem::replace(&mut reached[at], true) {
            next.extend(&nodes[at].neighbours);
        }
    }
    match reached.iter().position(|reached| !reached) {
        Some(at) => Err(Flaw(format!(
            "no path leads from sound 1 to sound {}",
            at + 1
        ))),
        None => Ok(()),
    }
}
