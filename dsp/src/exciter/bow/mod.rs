//! A bow: stick-slip friction through the port, with a player who keeps it speaking.

mod commuted;
mod friction;
mod hair;
mod player;

use super::{Block, Exciter, Intent};
use crate::controls::Controls;
use crate::patch::{BowModel, Param};
use crate::picture::{Bowing, Picture};
use crate::port::{Hold, Load, Port};
use crate::primitive::lanes::*;
use crate::primitive::lowpass::OnePole;
use crate::primitive::math::cents_to_ratio;
use commuted::Commuted;
use friction::SLIDING;
use hair::Hair;
use player::{Player, Stroke, corner_hz, flattening_cents, playable};

const MODEL: Param = Param::named("bow.model");

const EAR_REACH_CENTS: f32 = 60.0;
/// Schelleng's minimum over his maximum, times the position, as measured on the Violin.
const LEAST_FORCE_SHARE: f32 = 0.007;

pub(super) struct Bow<S: Simd> {
    model: BowModel,
    player: Player<S>,
    hair: Hair<S>,
    commuted: Commuted<S>,
    /// Of whatever the hair touched in the last tick.
    harmonic: Lanes<S>,
    stroke: Option<Stroke<S>>,
    /// Light hair over a width of string rounds the corner more than friction at one point can.
    rounding: [OnePole<S>; 2],
}

impl<S: Simd> Bow<S> {
    pub fn new(simd: S) -> Self {
        Self {
            model: BowModel::Friction,
            player: Player::new(simd),
            hair: Hair::new(simd),
            commuted: Commuted::new(simd),
            harmonic: splat(simd, 0.0),
            stroke: None,
            rounding: [OnePole::new(simd); 2],
        }
    }
}

impl<S: Simd> Exciter<S> for Bow<S> {
    #[inline(always)]
    fn clear(&mut self, lanes: Mask<S>) {
        self.hair.clear(lanes);
        self.commuted.clear(lanes);
        for filter in &mut self.rounding {
            filter.clear(lanes);
        }
        self.harmonic = cleared(self.harmonic, lanes);
    }

    #[inline(always)]
    fn hold(&mut self, c: &Controls<S>) -> Hold<S> {
        let mut hold = Hold::plain(c);
        hold.position = lerp(hold.position, playable(hold.position), self.harmonic);
        hold.pitch_hz *= cents_to_ratio(flattening_cents(c) * self.harmonic);
        hold
    }

    #[inline(always)]
    fn control(&mut self, c: &Controls<S>, hold: &Hold<S>, load: &Load<S>) -> Intent<S> {
        self.model = c.patch.choice(MODEL);
        let touched = self.player.contact.simd_gt(0.0) & !c.started;
        let (rubbed, load) = match self.model {
            BowModel::Friction => (*c, *load),
            BowModel::Commuted => {
                let (slowed, position) = (self.commuted.slowed(c), Hold::plain(c).position);
                (
                    slowed,
                    self.commuted.tune(&slowed, hold, playable(position)),
                )
            }
        };
        let stroke = self.player.stroke(c, &load);
        self.hair.control(&rubbed, &stroke, load.pitch_hz);
        self.commuted.press(c, self.player.contact);
        let corner_hz = corner_hz(c);
        for filter in &mut self.rounding {
            filter.tune(corner_hz, c.rate_hz);
            filter.share = lerp(c.splat(1.0), filter.share, load.harmonic);
        }
        (self.harmonic, self.stroke) = (load.harmonic, Some(stroke));
        let busy = self.player.contact.simd_gt(0.0) | touched;
        Intent {
            listens: busy.any_true(),
            busy,
            ear_reach_cents: only(c.splat(EAR_REACH_CENTS), stroke.steady),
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
        let [mut left, mut right] = self.rounding;
        for sound in sound {
            *sound = [left.step(sound[0]), right.step(sound[1])];
        }
        self.rounding = [left, right];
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
