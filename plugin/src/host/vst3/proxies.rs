//! VST3 has no MIDI controllers. A host sends each as a hidden parameter, its proxy.

use super::rpn::{NRPN_FINE, RPN};
use crate::audio::Event;
use atomic_float::AtomicF32;
use std::sync::atomic::Ordering::Relaxed;

/// A channel's 128 controllers, and then its pressure and its bend.
const PER_CHANNEL: usize = 130;
pub(super) const COUNT: usize = 16 * PER_CHANNEL;

const VOLUME: u8 = 7;
const PAN: u8 = 10;
const EXPRESSION: u8 = 11;
const SLIDE: u8 = 74;
const PORTAMENTO_FROM: u8 = 84;
const FIRST_MODE: u8 = 120;
const PRESSURE: u8 = 128;
const BEND: u8 = 129;
const FULL_BEND: f32 = 16_383.0;

/// What the first release answered for every proxy, and so what hosts have saved. No controller's
/// byte gives it.
const RELEASED_READING: f32 = 0.5;

fn number(place: usize) -> u8 {
    (place % PER_CHANNEL) as u8
}

/// The value that each proxy last had.
pub(super) struct Proxies(Box<[AtomicF32]>);

impl Proxies {
    pub fn new() -> Self {
        Self((0..COUNT).map(|place| Self::rest(place).into()).collect())
    }

    /// Where a controller stands until it is sent.
    pub fn rest(place: usize) -> f32 {
        match number(place) {
            VOLUME | EXPRESSION | NRPN_FINE..=RPN => 1.0,
            PAN | SLIDE => 64.0 / 127.0,
            BEND => 8192.0 / FULL_BEND,
            _ => 0.0,
        }
    }

    /// Ardour sends back, as MIDI, any that is not what it last sent.
    pub fn get(&self, place: usize) -> f32 {
        self.0[place].load(Relaxed)
    }

    /// Whether a value that is part of a [`Census::is_resent`] says nothing. A command is never
    /// obeyed again, and a resting breath controller must not take over from velocity.
    pub fn is_idle(&self, place: usize, value: f32) -> bool {
        matches!(number(place), PORTAMENTO_FROM | FIRST_MODE..PRESSURE)
            || value == RELEASED_READING
            || (value - self.get(place)).abs() < 0.25 / FULL_BEND
    }

    /// The message for a value, and its rank among those of one sample. `round` counts the values
    /// that this proxy has had on that sample.
    ///
    /// The host keeps no order between proxies. So in each round resets come first, then the choice
    /// of an RPN, and then the rest by number, which puts each coarse byte before its fine one.
    pub fn take(&self, place: usize, value: f32, round: u32) -> (u64, Event) {
        let (channel, number) = ((place / PER_CHANNEL) as u8, number(place));
        self.0[place].store(value, Relaxed);
        let (byte, bend) = (
            (value * 127.0).round() as u8,
            (value * FULL_BEND).round() as u16,
        );
        let message = match number {
            PRESSURE => [0xD0 | channel, byte, 0],
            BEND => [0xE0 | channel, bend as u8 & 127, (bend >> 7) as u8],
            _ => [0xB0 | channel, number, byte],
        };
        let stage: u64 = match number {
            FIRST_MODE..PRESSURE => 0,
            NRPN_FINE..=RPN => 1,
            _ => 2,
        };
        // An MPE zone is announced on the first or the last channel, ahead of its members' ranges.
        let channel_rank = u64::from((channel + 1) % 16);
        let rank = channel_rank << 48 | u64::from(round) << 16 | stage << 8 | u64::from(number);
        (rank, Event::Midi(message))
    }
}

/// Counts the proxies that a block moves on each channel.
#[derive(Default)]
pub(super) struct Census([usize; 16]);

impl Census {
    pub fn count(&mut self, place: usize) {
        self.0[place / PER_CHANNEL] += 1;
    }

    /// Whether the host is sending back every parameter that it has saved. No music moves most of
    /// a channel's controllers in one block.
    pub fn is_resent(&self, place: usize) -> bool {
        self.0[place / PER_CHANNEL] > PER_CHANNEL / 2
    }
}
