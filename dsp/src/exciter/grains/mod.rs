//! Grains of a recording, or whole sounds from a map, one after another for as long as a key is
//! held.

mod order;
mod stream;
mod walk;

use super::cloud::{Cloud, Outlet, SoundingPieces, Source, drive, transposition};
use super::{Block, Exciter, Intent};
use crate::controls::Controls;
use crate::patch::{Assets, GrainFill, GrainOrder, GrainSource, Param};
use crate::port::{Hold, Load};
use crate::primitive::lanes::*;
use crate::primitive::xorshift::Xorshift;
use crate::texture::{Clip, Corpus, Listener, Soundscape, Tail, built_in};
use stream::Stream;
use walk::Walker;

const SOURCE: Param = Param::named("grains.source");
const DENSITY: Param = Param::named("grains.density");
const STRETCH: Param = Param::named("grains.stretch");
const FILL: Param = Param::named("grains.fill");
const PITCH: Param = Param::named("grains.pitch");
const SCATTER: Param = Param::named("grains.scatter");
const TRACKING: Param = Param::named("grains.tracking");
const SPREAD: Param = Param::named("grains.spread");
const ORDER: Param = Param::named("grains.order");
const FEATURE: Param = Param::named("grains.feature");
const FOCUS: Param = Param::named("grains.focus");
const RANGE: Param = Param::named("grains.range");
const DIRECT: Param = Param::named("grains.direct");
const ATTACK: Param = Param::named("grains.attack");
const RELEASE: Param = Param::named("grains.release");
const EAST: Param = Param::named("listener.x");
const NORTH: Param = Param::named("listener.y");
const RADIUS: Param = Param::named("listener.radius");

const STREAM: u32 = 0x6772;

/// One voice's controls at a tick.
struct Settings {
    /// Samples since the last tick, and until the next.
    elapsed: f32,
    ahead: f32,
    sample_s: f32,
    /// How fast clips are read.
    ratio: f32,
    density: f32,
    stretch: f32,
    fill: GrainFill,
    scatter_semitones: f32,
    spread: f32,
    order: GrainOrder,
    feature: usize,
    focus: f32,
    range: f32,
    listener: Listener,
}

impl Settings {
    fn detune(&self, random: &mut Xorshift) -> f32 {
        (random.signed() * self.scatter_semitones / 12.0).exp2()
    }
}

enum Texture<'a> {
    Corpus(&'a Corpus),
    Soundscape(&'a Soundscape),
}

impl<'a> Texture<'a> {
    fn of(source: GrainSource, assets: &'a Assets) -> Self {
        match (source, &assets.grains) {
            (GrainSource::Soundscape, _) => Self::Soundscape(assets.map()),
            (GrainSource::Capture, Some(corpus)) => Self::Corpus(corpus),
            // Rain stands in for a capture that is not there.
            _ => {
                let index = (source as usize).saturating_sub(GrainSource::Rain as usize);
                Self::Corpus(&built_in::CORPORA[index])
            }
        }
    }

    fn drive(&self) -> f32 {
        match self {
            Self::Corpus(corpus) => corpus.drive(),
            Self::Soundscape(soundscape) => soundscape.drive(),
        }
    }
}

impl Source for Texture<'_> {
    fn mark(&self) -> u64 {
        match self {
            Self::Corpus(corpus) => corpus.clip().mark(),
            Self::Soundscape(soundscape) => soundscape.mark(),
        }
    }

    fn clip(&self, index: u8) -> Option<&Clip> {
        match self {
            Self::Corpus(corpus) => Some(corpus.clip()),
            Self::Soundscape(map) => Some(&map.sounds().get(usize::from(index))?.clip),
        }
    }

    fn tail(&self, index: u16) -> Option<&Tail> {
        match self {
            Self::Corpus(corpus) => corpus.tails().get(usize::from(index)),
            Self::Soundscape(_) => None,
        }
    }
}

/// What chooses one voice's pieces.
struct Chooser {
    random: Xorshift,
    stream: Stream,
    walker: Walker,
}

impl Chooser {
    fn new(random: Xorshift) -> Self {
        Self {
            random,
            stream: Stream::default(),
            walker: Walker::new(),
        }
    }

    fn tick(&mut self, texture: &Texture, settings: &Settings, pieces: &mut SoundingPieces) {
        pieces.tick(texture, settings.ratio * settings.sample_s);
        match texture {
            Texture::Corpus(corpus) => self.stream.tick(corpus, settings, pieces, &mut self.random),
            Texture::Soundscape(map) => self.walker.tick(map, settings, pieces, &mut self.random),
        }
    }
}

pub(super) struct Grains<S: Simd> {
    source: GrainSource,
    choosers: [Chooser; LANES],
    cloud: Cloud<S>,
    outlet: Outlet<S>,
    sounding: Mask<S>,
}

impl<S: Simd> Grains<S> {
    pub fn new(simd: S) -> Self {
        Self {
            source: GrainSource::Capture,
            choosers: std::array::from_fn(|_| Chooser::new(Xorshift::new(0))),
            cloud: Cloud::new(simd, true),
            outlet: Outlet::new(simd),
            sounding: Mask::splat(simd, false),
        }
    }
}

#[inline(always)]
fn settings<S: Simd>(c: &Controls<S>, lane: usize, ratio: f32) -> Settings {
    Settings {
        elapsed: (c.elapsed_s * c.rate_hz).round(),
        ahead: c.tick_samples,
        sample_s: c.rate_hz.recip(),
        ratio,
        density: c.get(DENSITY)[lane],
        stretch: c.get(STRETCH)[lane],
        fill: c.patch.choice(FILL),
        scatter_semitones: c.get(SCATTER)[lane],
        spread: c.get(SPREAD)[lane],
        order: c.patch.choice(ORDER),
        feature: c.patch.get(FEATURE) as usize,
        focus: c.get(FOCUS)[lane],
        range: c.get(RANGE)[lane],
        listener: Listener {
            place: [c.get(EAST)[lane], c.get(NORTH)[lane]],
            radius: c.get(RADIUS)[lane],
        },
    }
}

impl<S: Simd> Exciter<S> for Grains<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.cloud.clear(lanes);
    }

    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        self.outlet.hold(c, c.get(ATTACK), c.get(RELEASE))
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, _hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        self.source = c.patch.choice(SOURCE);
        let texture = Texture::of(self.source, c.assets);
        let is_new = self.cloud.adopt(&texture);
        let ratios = transposition(c, c.get(TRACKING), c.get(PITCH) * (1.0 / 12.0));
        let drive = drive(texture.drive(), ratios);
        self.outlet.control(c, load, c.get(DIRECT), drive, is_new);
        let busy = self.outlet.busy(c);
        self.cloud.clear(!busy);
        for lane in each(busy & (c.started | !self.sounding | Mask::splat(c.simd, is_new))) {
            // A key that is struck again goes on with its own chances.
            let random = match c.started.to_bitmask() >> lane & 1 {
                1 => Xorshift::new(c.seeds[lane] ^ STREAM),
                _ => self.choosers[lane].random,
            };
            self.choosers[lane] = Chooser::new(random);
        }
        // A repeated key must not wait out the pause between two footsteps.
        for lane in each(busy & c.struck) {
            self.choosers[lane].stream = Stream::default();
        }
        self.sounding = busy;
        for lane in each(busy) {
            let settings = settings(c, lane, ratios[lane]);
            self.choosers[lane].tick(&texture, &settings, &mut self.cloud.lanes[lane]);
        }
        Intent::deaf(c.simd, busy)
    }

    #[inline(always)]
    fn fill(&mut self, block: &Block, pushes: &mut [Lanes<S>]) {
        let texture = Texture::of(self.source, block.assets);
        if !self.cloud.render(&texture, pushes.len()) {
            self.outlet.cut();
        }
        self.outlet.push(&*self.cloud.sound, pushes);
    }

    #[inline(always)]
    fn radiate(&mut self, _block: &Block, _pushes: &[Lanes<S>], sound: &mut [Stereo<S>]) {
        self.outlet.radiate(&*self.cloud.sound, sound);
    }
}
