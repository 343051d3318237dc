//! The sixteen channels, their MPE zones and their registered parameters.

use super::channel::{Amount, Channel};
use super::decoder::{Decoder, Registered};
use crate::patch::{Param, Patch, Zone};
use crate::voice::{ChannelView, Controllers, MpeAxes, lift};

const BEND_RANGE: Param = Param::named("bend.range");
const MPE_BEND_RANGE: Param = Param::named("mpe.bend_range");
const MPE_ZONE: Param = Param::named("mpe.zone");

const LOWER_MASTER: u8 = 0;
const UPPER_MASTER: u8 = 15;

const RPN_BEND_RANGE: u8 = 0;
const RPN_FINE_TUNING: u8 = 1;
const RPN_COARSE_TUNING: u8 = 2;
const RPN_WHEEL_RANGE: u8 = 5;
const RPN_ZONE: u8 = 6;

/// A 14-bit value from -1 to 1.
pub(crate) fn signed(high: u8, low: u8) -> f32 {
    (f32::from(high) * 128.0 + f32::from(low)) / 8192.0 - 1.0
}

/// A bit for each channel.
fn channels_where(is_chosen: impl Fn(u8) -> bool) -> u16 {
    (0..16).fold(0, |bits, number| {
        bits | u16::from(is_chosen(number)) << number
    })
}

#[derive(Clone, Default)]
pub(crate) struct Channels {
    pub each: [Channel; 16],
    pub decoders: [Decoder; 16],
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

    /// Resets the channels that enter or leave a zone, and returns them (MPE 1.1).
    fn set_zones(&mut self, members: [u8; 2]) -> u16 {
        let before: [_; 16] = std::array::from_fn(|number| self.zone_of(number as u8));
        self.members = members;
        let moved = channels_where(|number| self.zone_of(number) != before[usize::from(number)]);
        self.chosen(moved).for_each(Channel::reset);
        moved
    }

    /// Gives one side's zone its members, at the other's cost, and the usual bend ranges.
    fn announce(&mut self, master: u8, count: u8) -> u16 {
        let (side, mut members) = (usize::from(master == UPPER_MASTER), self.members);
        members[side] = count.min(15);
        if count > 0 {
            members[1 - side] = members[1 - side].min(14u8.saturating_sub(count));
        }
        let moved = self.set_zones(members);
        let zone =
            channels_where(|number| self.zone_of(number) == Some((master, number != master)));
        self.chosen(zone)
            .for_each(|channel| channel.bend_range_semitones = None);
        moved
    }

    /// The master of the zone that a channel lies in, and whether the channel is a member.
    fn zone_of(&self, channel: u8) -> Option<(u8, bool)> {
        let leads = match channel {
            LOWER_MASTER => self.members[0] > 0,
            UPPER_MASTER => self.members[1] > 0,
            _ => false,
        };
        let as_member = self.master_of(channel).map(|master| (master, true));
        as_member.or(leads.then_some((channel, false)))
    }

    pub fn chosen(&mut self, bits: u16) -> impl Iterator<Item = &mut Channel> {
        let numbered = self.each.iter_mut().enumerate();
        numbered.filter_map(move |(number, channel)| (bits >> number & 1 == 1).then_some(channel))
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
        channels_where(|other| other == channel || self.master_of(other) == Some(channel))
    }

    /// A channel as its notes feel it.
    pub fn felt(&self, channel: u8) -> Channel {
        let own = self.each[usize::from(channel)];
        self.master_of(channel)
            .map_or(own, |master| own.under(&self.each[usize::from(master)]))
    }

    pub fn view(&self, number: u8, patch: &Patch) -> ChannelView {
        let channel = self.felt(number);
        ChannelView {
            controllers: channel.controllers,
            attenuation: channel.attenuation,
            pan: channel.pan,
            wheel_vibrato_cents: channel.wheel_vibrato_cents,
            axes: self.axes(number, patch),
            zone_axes: self
                .master_of(number)
                .map(|master| self.axes(master, patch)),
        }
    }

    fn axes(&self, number: u8, patch: &Patch) -> MpeAxes {
        let channel = &self.each[usize::from(number)];
        let range = patch.get(if self.master_of(number).is_some() {
            MPE_BEND_RANGE
        } else {
            BEND_RANGE
        });
        MpeAxes {
            bend_semitones: channel.controllers.bend
                * channel.bend_range_semitones.unwrap_or(range),
            pressure: channel.controllers.pressure,
            slide: channel.controllers.slide,
        }
    }

    /// How far the furthest sustain pedal holds the dampers off.
    pub fn dampers_lifted(&self) -> f32 {
        lift(
            self.each
                .iter()
                .map(|channel| channel.controllers.sustain)
                .fold(0.0, f32::max),
        )
    }

    pub fn lift_pedals(&mut self) {
        for channel in &mut self.each {
            (channel.controllers.sustain, channel.controllers.sostenuto) = (0.0, false);
        }
    }

    /// RP-015 leaves the sound controllers alone, and slide is one of them.
    pub fn reset_controllers(&mut self, number: u8) {
        let reach = self.reach(number);
        for channel in self.chosen(reach) {
            channel.controllers = Controllers {
                slide: channel.controllers.slide,
                ..Controllers::default()
            };
        }
        for other in (0..16).filter(|other| reach >> other & 1 == 1) {
            self.decoders[other] = Decoder::default();
        }
    }

    /// Returns the channels that have entered or left a zone.
    pub fn control(&mut self, number: u8, controller: u8, value: Amount) -> u16 {
        self.each[usize::from(number)].control(controller, value);
        let entered = self.decoders[usize::from(number)].enter(controller, value.coarse);
        entered.map_or(0, |entered| self.register(number, entered))
    }

    fn register(&mut self, number: u8, Registered { parameter, data }: Registered) -> u16 {
        let (channel, [coarse, fine]) = (&mut self.each[usize::from(number)], data.map(f32::from));
        match parameter {
            RPN_BEND_RANGE => self.set_bend_range(number, coarse + fine / 100.0),
            RPN_FINE_TUNING => channel.fine_semitones = signed(data[0], data[1]),
            RPN_COARSE_TUNING => channel.coarse_semitones = coarse - 64.0,
            RPN_WHEEL_RANGE => channel.wheel_vibrato_cents = Some(100.0 * (coarse + fine / 128.0)),
            RPN_ZONE if matches!(number, LOWER_MASTER | UPPER_MASTER) => {
                return self.announce(number, data[0]);
            }
            _ => {}
        }
        0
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
