//! The sixteen channels, their MPE zones and their registered parameters.

use super::channel::{Channel, Hands, lift};
use crate::patch::{Param, Patch, Zone};

const BEND_RANGE: Param = Param::named("bend.range");
const MPE_BEND_RANGE: Param = Param::named("mpe.bend_range");
const MPE_ZONE: Param = Param::named("mpe.zone");

const LOWER_MASTER: u8 = 0;
const UPPER_MASTER: u8 = 15;

const DATA: u8 = 6;
const DATA_FINE: u8 = 38;
const NRPN_FINE: u8 = 98;
const NRPN: u8 = 99;
const RPN_FINE: u8 = 100;
const RPN: u8 = 101;

const RPN_BEND_RANGE: u8 = 0;
const RPN_FINE_TUNING: u8 = 1;
const RPN_COARSE_TUNING: u8 = 2;
const RPN_WHEEL_RANGE: u8 = 5;
const RPN_ZONE: u8 = 6;

/// A 14-bit value from -1 to 1.
pub(super) fn signed(high: u8, low: u8) -> f32 {
    (f32::from(high) * 128.0 + f32::from(low)) / 8192.0 - 1.0
}

/// The three controllers that MPE gives each note.
#[derive(Clone, Copy, Default)]
pub(super) struct Touch {
    pub bend_semitones: f32,
    pub pressure: f32,
    pub slide: f32,
}

#[derive(Default)]
pub(super) struct Channels {
    pub each: [Channel; 16],
    /// How many member channels the lower and the upper zone have.
    members: [u8; 2],
}

impl Channels {
    pub fn new(patch: &Patch) -> Self {
        let mut channels = Self::default();
        channels.follow(MPE_ZONE, patch);
        channels
    }

    /// A parameter that has been set takes over from the MIDI messages that stood in for it.
    pub fn follow(&mut self, param: Param, patch: &Patch) {
        if param == MPE_ZONE {
            let zone: Zone = patch.choice(MPE_ZONE);
            self.set_zones([Zone::Lower, Zone::Upper].map(|side| 15 * u8::from(zone == side)));
        } else if param == BEND_RANGE || param == MPE_BEND_RANGE {
            self.each
                .iter_mut()
                .for_each(|channel| channel.bend_range_semitones = None);
        }
    }

    /// Bends and their ranges would change their meaning, so they return to rest.
    fn set_zones(&mut self, members: [u8; 2]) {
        self.members = members;
        for channel in &mut self.each {
            (
                channel.hands.bend,
                channel.hands.pressure,
                channel.hands.slide,
            ) = (0.0, 0.0, 0.0);
            channel.bend_range_semitones = None;
        }
    }

    /// The master of the zone that a channel is a member of.
    pub fn master_of(&self, channel: u8) -> Option<u8> {
        let [lower, upper] = self.members;
        if (1..=lower).contains(&channel) {
            Some(LOWER_MASTER)
        } else {
            (UPPER_MASTER - upper..UPPER_MASTER)
                .contains(&channel)
                .then_some(UPPER_MASTER)
        }
    }

    /// A bit for each channel that a message on this one addresses.
    pub fn reach(&self, channel: u8) -> u16 {
        let reached =
            (0..16).filter(|&other| other == channel || self.master_of(other) == Some(channel));
        reached.fold(0, |bits, other| bits | 1 << other)
    }

    /// A channel as its notes feel it.
    pub fn felt(&self, channel: u8) -> Channel {
        let own = self.each[usize::from(channel)];
        self.master_of(channel)
            .map_or(own, |master| own.under(&self.each[usize::from(master)]))
    }

    pub fn touch(&self, number: u8, patch: &Patch) -> Touch {
        let channel = &self.each[usize::from(number)];
        let range = patch.get(if self.master_of(number).is_some() {
            MPE_BEND_RANGE
        } else {
            BEND_RANGE
        });
        Touch {
            bend_semitones: channel.hands.bend * channel.bend_range_semitones.unwrap_or(range),
            pressure: channel.hands.pressure,
            slide: channel.hands.slide,
        }
    }

    /// How far the furthest sustain pedal holds the dampers off.
    pub fn dampers_lifted(&self) -> f32 {
        lift(
            self.each
                .iter()
                .map(|channel| channel.hands.sustain)
                .fold(0.0, f32::max),
        )
    }

    pub fn lift_pedals(&mut self) {
        for channel in &mut self.each {
            (channel.hands.sustain, channel.hands.sostenuto) = (0.0, false);
        }
    }

    pub fn reset_controllers(&mut self, number: u8) {
        let reach = self.reach(number);
        for (_, channel) in (0..)
            .zip(&mut self.each)
            .filter(|(other, _)| reach >> other & 1 == 1)
        {
            (channel.hands, channel.selected) = (Hands::default(), [None; 2]);
        }
    }

    pub fn control(&mut self, number: u8, controller: u8, value: u8) {
        let channel = &mut self.each[usize::from(number)];
        match controller {
            RPN => channel.selected[0] = Some(value),
            RPN_FINE => channel.selected[1] = Some(value),
            NRPN | NRPN_FINE => channel.selected = [None; 2],
            DATA => self.enter(number, [value, 0]),
            DATA_FINE => {
                let coarse = channel.data[0];
                self.enter(number, [coarse, value]);
            }
            _ => channel.control(controller, value),
        }
    }

    fn enter(&mut self, number: u8, data: [u8; 2]) {
        let channel = &mut self.each[usize::from(number)];
        channel.data = data;
        let [Some(0), Some(parameter)] = channel.selected else {
            return;
        };
        let coarse = f32::from(data[0]);
        let semitones = coarse + f32::from(data[1]) / 128.0;
        match parameter {
            RPN_BEND_RANGE => self.set_bend_range(number, semitones),
            RPN_FINE_TUNING => channel.fine_semitones = signed(data[0], data[1]),
            RPN_COARSE_TUNING => channel.coarse_semitones = coarse - 64.0,
            RPN_WHEEL_RANGE => channel.wheel_vibrato_cents = Some(100.0 * semitones),
            RPN_ZONE if matches!(number, LOWER_MASTER | UPPER_MASTER) => {
                let (side, mut members) = (usize::from(number == UPPER_MASTER), self.members);
                members[side] = data[0].min(15);
                members[1 - side] = members[1 - side].min(14u8.saturating_sub(members[side]));
                self.set_zones(members);
            }
            _ => {}
        }
    }

    /// The members of a zone share one range.
    fn set_bend_range(&mut self, number: u8, semitones: f32) {
        let zone = self.master_of(number);
        for other in 0..16 {
            if other == number || zone.is_some() && self.master_of(other) == zone {
                self.each[usize::from(other)].bend_range_semitones = Some(semitones);
            }
        }
    }
}
