//! Routes: each voice's sources, and the offsets that they give its parameters.

use super::channel::Hands;
use super::channels::Touch;
use super::shapes::{ENVELOPES, Envelope, LFOS, chance};
use super::smoothing::Glide;
use super::voice::{Press, Stage};
use crate::controls::{MOST_VARIED, Varied};
use crate::patch::{Param, Patch, Route, Source};
use crate::primitive::lanes::LANES;

/// Offsets follow their sources this much faster than knobs glide, to keep an envelope's edge.
const HASTE: f32 = 2.5;
const KEYS_PER_UNIT: f32 = 48.0;

/// One voice's modulation sources.
#[derive(Clone, Default)]
pub(super) struct Sources {
    pub key: f32,
    serial: u32,
    pub velocity: f32,
    touch: Touch,
    wheel: f32,
    breath: f32,
    expression: f32,
    held: bool,
    struck: bool,
    lfo_turns: [f64; 2],
    envelopes: [Envelope; 2],
}

impl Sources {
    pub fn hear(
        &mut self,
        press: &Press,
        hands: &Hands,
        touch: Touch,
        wheel: f32,
        (struck, held): (bool, bool),
    ) {
        if struck {
            self.serial = press.serial;
        }
        (self.touch, self.wheel) = (touch, wheel);
        self.breath = hands.breath.unwrap_or(0.0);
        self.expression = hands.expression * press.own.dynamics;
        (self.struck, self.held) = (struck, held);
    }

    /// Moves on the LFOs and envelopes that some route reads.
    fn advance(&mut self, used: u32, stage: &Stage) {
        let elapsed_s = if self.struck { 0.0 } else { stage.elapsed_s };
        for index in 0..2 {
            if used >> (Source::Lfo1 as usize + index) & 1 == 1 {
                self.lfo_turns[index] += LFOS[index].rate_hz(stage) * f64::from(elapsed_s);
            }
            if used >> (Source::Envelope1 as usize + index) & 1 == 1 {
                self.envelopes[index].step(&ENVELOPES[index], stage.patch, self.held, elapsed_s);
            }
        }
    }

    fn value(&self, source: Source, stage: &Stage, shared_turns: &[f64; 2]) -> f32 {
        let lfo = |index: usize| {
            LFOS[index].value(
                stage,
                shared_turns[index],
                (self.lfo_turns[index], self.serial),
            )
        };
        match source {
            Source::Lfo1 => lfo(0),
            Source::Lfo2 => lfo(1),
            Source::Envelope1 => self.envelopes[0].level,
            Source::Envelope2 => self.envelopes[1].level,
            Source::Velocity => self.velocity,
            Source::Key => (self.key - 60.0) / KEYS_PER_UNIT,
            Source::Pressure => self.touch.pressure,
            Source::Slide => self.touch.slide,
            Source::Random => chance(self.serial, 0),
            Source::Wheel => self.wheel,
            Source::Breath => self.breath,
            Source::Expression => self.expression - 1.0,
            // Macros are the same for every voice, and have turned their knobs already.
            Source::Macro1 | Source::Macro2 | Source::Macro3 | Source::Macro4 => 0.0,
        }
    }
}

/// The routes that can differ from voice to voice.
pub(super) struct Routing {
    routes: Vec<Route>,
    /// A bit for each source that they read.
    used: u32,
    lfo_turns: [f64; 2],
}

impl Routing {
    pub fn new() -> Self {
        Self {
            routes: Vec::with_capacity(Route::MOST),
            used: 0,
            lfo_turns: [0.0; 2],
        }
    }

    pub fn adopt(&mut self, routes: &[Route]) {
        let acts = |route: &&Route| {
            route.source.knob().is_none() && route.target.is_per_voice() && route.depth() != 0.0
        };
        self.routes.clear();
        self.routes
            .extend(routes.iter().take(Route::MOST).filter(acts));
        self.used = self
            .routes
            .iter()
            .fold(0, |used, route| used | 1 << route.source as u32);
    }

    pub fn reset(&mut self) {
        self.lfo_turns = [0.0; 2];
    }

    /// Moves on the LFOs that all voices share.
    pub fn tick(&mut self, stage: &Stage) {
        for (turns, lfo) in self.lfo_turns.iter_mut().zip(&LFOS) {
            *turns = lfo.shared_turns(*turns, stage);
        }
    }

    /// Adds one voice's offsets to its group's.
    pub fn route(
        &self,
        sources: &mut Sources,
        press: &Press,
        lane: usize,
        stage: &Stage,
        offsets: &mut Offsets,
    ) {
        sources.advance(self.used, stage);
        for route in &self.routes {
            offsets.add(
                route.target,
                lane,
                sources.value(route.source, stage, &self.lfo_turns) * route.depth(),
            );
        }
        for &(param, travel) in press.own.offsets.iter().map_while(Option::as_ref) {
            offsets.add(param, lane, travel);
        }
    }
}

struct Offset {
    param: Param,
    /// Shares of the knob's travel: this tick's sum, and the smoothed one.
    wanted: [f32; LANES],
    glides: [Glide; LANES],
}

/// The parameters of one group that are off their knobs. One that returns there is dropped, so
/// a route whose source rests costs no more than a look.
pub(super) struct Offsets(Vec<Offset>);

impl Offsets {
    pub fn new() -> Self {
        Self(Vec::with_capacity(MOST_VARIED))
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    fn add(&mut self, param: Param, lane: usize, travel: f32) {
        if travel == 0.0 {
            return;
        }
        if self.0.len() < MOST_VARIED && self.0.iter().all(|offset| offset.param != param) {
            self.0.push(Offset {
                param,
                wanted: [0.0; LANES],
                glides: [Glide::at(0.0); LANES],
            });
        }
        if let Some(offset) = self.0.iter_mut().find(|offset| offset.param == param) {
            offset.wanted[lane] += travel;
        }
    }

    /// Smooths this tick's sums and writes the values. `jumping` lanes go straight there.
    pub fn apply(&mut self, patch: &Patch, stage: &Stage, jumping: u8, varied: &mut Varied) {
        let share = (stage.share * HASTE).min(1.0);
        varied.clear();
        self.0.retain_mut(|offset| {
            for (lane, (glide, wanted)) in offset
                .glides
                .iter_mut()
                .zip(std::mem::take(&mut offset.wanted))
                .enumerate()
            {
                if jumping >> lane & 1 == 1 {
                    *glide = Glide::at(wanted);
                }
                glide.step(wanted, stage.elapsed, share);
            }
            let travels = offset.glides.map(|glide| glide.ahead);
            let acts = travels != [0.0; LANES];
            if acts {
                let value = patch.get(offset.param);
                varied.push(
                    offset.param,
                    travels.map(|travel| offset.param.turned(value, travel)),
                );
            }
            acts
        });
    }
}
