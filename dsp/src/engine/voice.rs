//! One note's life, from the key's side.

use super::channel::Channel;
use super::seating::Seat;
use super::smoothing::Glide;
use super::{Expression, Note};
use crate::patch::{Param, Patch};
use crate::voice::Gestures;

const BEND_RANGE: Param = Param::named("bend.range");

#[derive(Clone)]
pub(super) struct Voice {
    pub note: Note,
    /// None until the next tick, or for a few more while stolen voices fade.
    pub seat: Option<Seat>,
    pub key_down: bool,
    /// Whether it was stolen or choked. It no longer counts towards the polyphony.
    pub fading: bool,
    /// Its recent peak; infinite until it has been heard.
    pub level: f32,
    velocity: f32,
    seed: u32,
    started: bool,
    struck: bool,
    tuning_semitones: f32,
    volume: f32,
    pan: f32,
    pitch: Glide,
    damper: Glide,
}

impl Voice {
    pub fn new(note: Note, velocity: f32, seed: u32) -> Self {
        Self {
            note,
            seat: None,
            key_down: true,
            fading: false,
            level: f32::INFINITY,
            velocity,
            seed,
            started: true,
            struck: true,
            tuning_semitones: 0.0,
            volume: 1.0,
            pan: 0.0,
            pitch: Glide::at(0.0),
            damper: Glide::at(0.0),
        }
    }

    /// Plays `next` on this voice's resonator, which rings on.
    pub fn repeat(&mut self, next: Self) {
        *self = Self {
            seat: self.seat,
            started: self.started,
            pitch: self.pitch,
            ..next
        };
    }

    pub fn express(&mut self, expression: Expression, value: f32) {
        match expression {
            Expression::Tuning => self.tuning_semitones = value.clamp(-128.0, 128.0),
            Expression::Volume => self.volume = value.clamp(0.0, 4.0),
            Expression::Pan => self.pan = value.clamp(-1.0, 1.0),
            _ => {}
        }
    }

    /// Writes its lane for the coming tick.
    pub fn perform(
        &mut self,
        lane: usize,
        patch: &Patch,
        channel: &Channel,
        (elapsed, share): (usize, f32),
        gestures: &mut Gestures,
    ) {
        let key = f32::from(self.note.key) + self.tuning_semitones;
        let pitch = key + channel.bend * patch.get(BEND_RANGE);
        if self.started {
            self.pitch = Glide::at(pitch);
        }
        self.pitch.step(pitch, elapsed, share);
        let held = self.key_down || channel.sustain;
        self.damper
            .step(if held { 0.0 } else { 1.0 }, elapsed, share);

        gestures.active |= 1 << lane;
        gestures.started |= u8::from(std::mem::take(&mut self.started)) << lane;
        gestures.struck |= u8::from(std::mem::take(&mut self.struck)) << lane;
        gestures.held |= u8::from(held) << lane;
        gestures.fading |= u8::from(self.fading) << lane;
        gestures.seeds[lane] = self.seed;
        gestures.key[lane] = key;
        gestures.pitch[lane] = self.pitch.ahead;
        gestures.velocity[lane] = self.velocity;
        gestures.dynamics[lane] = self.velocity;
        gestures.damper[lane] = self.damper.ahead;
        gestures.gain[lane] = self.volume;
        gestures.pan[lane] = self.pan;
    }
}
