//! A bow: stick-slip friction through the port, and an arm that finds the force at which it speaks.

mod arm;
mod commuted;
mod friction;
mod hair;

use super::{Block, Exciter, Intent};
use crate::assist::{BowToneFilter, playable};
use crate::controls::{Controls, Nuance};
use crate::patch::{BowModel, Param};
use crate::picture::{Bowing, Picture};
use crate::port::{Hold, Load, Port};
use crate::primitive::lanes::*;
use crate::primitive::math::cents_to_ratio;
use arm::{Arm, Stroke, flattening_cents};
use commuted::Commuted;
use friction::SLIDING;
use hair::Hair;

const MODEL: Param = Param::named("bow.model");

/// Twice the flattening of a full force at A4, and short of the next semitone.
const SERVO_REACH_CENTS: f32 = 60.0;
/// Schelleng's minimum over his maximum, times the position, as measured on the Violin.
const LEAST_FORCE_SHARE: f32 = 0.007;

pub(super) struct Bow<S: Simd> {
    model: BowModel,
    arm: Arm<S>,
    hair: Hair<S>,
    commuted: Commuted<S>,
    /// Of whatever the hair touched in the last tick.
    harmonic: Lanes<S>,
    stroke: Option<Stroke<S>>,
    tone: BowToneFilter<S>,
}

impl<S: Simd> Bow<S> {
    pub fn new(simd: S) -> Self {
        Self {
            model: BowModel::Friction,
            arm: Arm::new(simd),
            hair: Hair::new(simd),
            commuted: Commuted::new(simd),
            harmonic: splat(simd, 0.0),
            stroke: None,
            tone: BowToneFilter::new(simd),
        }
    }
}

/// `strike.position`, with its distance from the nearer end as the performer has it.
#[inline(always)]
fn bowed_position<S: Simd>(c: &Controls<S>) -> Lanes<S> {
    let position = Hold::plain(c).position;
    let near = position.min(1.0 - position);
    let moved = (near * c.nuance(Nuance::Position)).min(0.5) - near;
    position + position.simd_gt(0.5).select(-moved, moved)
}

impl<S: Simd> Exciter<S> for Bow<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.hair.clear(lanes);
        self.commuted.clear(lanes);
        self.tone.clear(lanes);
        self.harmonic = cleared(self.harmonic, lanes);
    }

    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        let mut hold = Hold::plain(c);
        hold.position = lerp(hold.position, playable(bowed_position(c)), self.harmonic);
        hold.pitch_hz *= cents_to_ratio(flattening_cents(c) * self.harmonic);
        hold
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        self.model = c.patch.choice(MODEL);
        let touched = self.arm.contact.simd_gt(0.0) & !c.started;
        let (rubbed, load) = match self.model {
            BowModel::Friction => (*c, *load),
            BowModel::Commuted => {
                let (slowed, position) = (self.commuted.slowed(c), bowed_position(c));
                (
                    slowed,
                    self.commuted.tune(&slowed, hold, playable(position)),
                )
            }
        };
        let stroke = self.arm.stroke(c, &load);
        self.hair.control(&rubbed, &stroke, load.pitch_hz);
        self.commuted.press(c, self.arm.contact);
        self.tone.control(c, load.harmonic);
        (self.harmonic, self.stroke) = (load.harmonic, Some(stroke));
        let busy = self.arm.contact.simd_gt(0.0) | touched;
        Intent {
            listens: busy.any_true(),
            busy,
            servo_reach_cents: only(c.splat(SERVO_REACH_CENTS), stroke.steady),
        }
    }

    #[inline(always)]
    fn push(&mut self, port: Port<S>) -> Lanes<S> {
        match self.model {
            BowModel::Friction => self.hair.rub(port.free, port.admittance).force,
            BowModel::Commuted => self.commuted.push(&mut self.hair, port),
        }
    }

    #[inline(always)]
    fn radiate(&mut self, _block: &Block, _pushes: &[Lanes<S>], sound: &mut [Stereo<S>]) {
        self.tone.process(sound);
    }

    fn draw(&self, lane: usize, picture: &mut Picture) {
        picture.bowing = self.stroke.map(|stroke| {
            let position = stroke.position[lane];
            let most_force = stroke.full_speed[lane] / (position * (1.0 - SLIDING));
            Bowing {
                position,
                force: stroke.grip[lane],
                least_force: most_force * LEAST_FORCE_SHARE / position,
                most_force,
            }
        });
    }
}
