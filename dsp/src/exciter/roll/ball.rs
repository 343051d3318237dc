//! One ball's way along a track: when it makes a contact, and how hard.

use std::f32::consts::TAU;

use crate::exciter::cloud::{Countdown, MOST_OVERLAP, MOST_STARTS, Piece, SoundingPieces};
use crate::primitive::xorshift::Xorshift;
use crate::texture::Track;

/// Neighbouring contacts change places within groups of this many, differently on each pass.
const SHUFFLED: usize = 4;
/// How far the time to the next contact strays from the track's, as a share of it.
const LOOSENESS: f32 = 0.3;
const DETUNE: f32 = 0.015;
/// The deviation of the logarithm of a contact's gain, on the roughest surface.
const UNEVENNESS: f32 = 0.9;
/// Turns a second at a speed of one, for a ball of the middle size.
const TURNS_PER_S: f32 = 5.0;
/// A stretch of noise is played for this share of its length, and crossfades over half as much.
const NOISE_SHARE: f32 = 0.3;
/// The share of a response over which it fades out.
const FALL_SHARE: f32 = 0.3;

/// One voice's controls at a tick.
pub(super) struct Settings {
    /// Samples since the last tick, and until the next.
    pub elapsed: f32,
    pub ahead: f32,
    pub sample_s: f32,
    /// How fast the clip is read.
    pub ratio: f32,
    pub speed: f32,
    /// A small ball turns faster, and feels more of the bumps.
    pub quickness: f32,
    pub roughness: f32,
    pub wobble: f32,
}

impl Settings {
    /// Seconds of the track for each second.
    fn travel(&self) -> f32 {
        self.speed * self.quickness.sqrt()
    }

    /// From -1 for the smoothest surface to 1 for the roughest; at zero the track is as it was.
    fn coarseness(&self) -> f32 {
        2.0 * self.roughness - 1.0
    }
}

pub(super) struct Ball {
    random: Xorshift,
    /// Through the track and back, from 0 to 2; where there are contacts, the last one's place.
    lap: f32,
    /// Contacts made in this lap.
    made: usize,
    shuffle: usize,
    /// In seconds of the track, and of the clip.
    to_contact: Countdown,
    to_noise: Countdown,
    turns: f64,
    turns_a_sample: f32,
}

impl Ball {
    pub fn new(mut random: Xorshift) -> Self {
        Self {
            shuffle: random.below(SHUFFLED),
            random,
            lap: 0.0,
            made: 0,
            to_contact: Countdown::default(),
            to_noise: Countdown::default(),
            turns: 0.0,
            turns_a_sample: 0.0,
        }
    }

    /// From 0 at one end of the way to 1 at the other.
    pub fn place(&self) -> f32 {
        self.lap.min(2.0 - self.lap)
    }

    pub fn tick(&mut self, track: &Track, settings: &Settings, pieces: &mut SoundingPieces) {
        let (elapsed, sample_s) = (settings.elapsed, settings.sample_s);
        pieces.tick(track, settings.ratio * sample_s);
        self.to_contact.tick(elapsed, settings.travel() * sample_s);
        self.to_noise.tick(elapsed, settings.ratio * sample_s);
        self.turns = (self.turns + f64::from(self.turns_a_sample * elapsed)).fract();
        self.turns_a_sample = TURNS_PER_S * settings.speed * settings.quickness * sample_s;
        // Taking the two kinds in the order of their times draws the same chances at every rate.
        for _ in 0..2 * MOST_STARTS {
            let contact = self.to_contact.due(settings.ahead);
            let contact = contact.filter(|_| !track.layout().contacts.is_empty());
            let (piece, delay) = match (contact, self.to_noise.due(settings.ahead)) {
                (Some(delay), noise) if noise.is_none_or(|noise| delay < noise) => {
                    (self.contact(track, settings), delay)
                }
                (_, Some(delay)) => (self.noise(track, settings), delay),
                _ => break,
            };
            let piece = self.vary(piece, settings, delay);
            if piece.gain.abs() > f32::EPSILON {
                pieces.start(piece, track.clip(), delay, 0);
            }
        }
    }

    fn contact(&mut self, track: &Track, settings: &Settings) -> Piece {
        let layout = track.layout();
        let (contacts, count) = (&layout.contacts, layout.contacts.len());
        if self.made >= 2 * count {
            self.made = 0;
        }
        if self.made.is_multiple_of(count) {
            self.shuffle = self.random.below(SHUFFLED);
        }
        let at = self.made.min(2 * count - 1 - self.made);
        self.made += 1;
        self.lap = contacts[at].time_s / layout.seconds;
        let last_s = contacts[0].time_s + layout.seconds;
        let next_s = contacts.get(at + 1).map_or(last_s, |next| next.time_s);
        let wait_s = (next_s - contacts[at].time_s) * (1.0 + LOOSENESS * self.random.signed());
        self.to_contact.add(wait_s);

        // Responses are cut short where too many would overlap.
        let interval_s = layout.seconds / (count as f32 * settings.travel());
        let room = MOST_OVERLAP * interval_s * settings.ratio * track.clip().rate_hz();
        let length = (layout.response_length as f32).min(room);
        let index = Some(at ^ self.shuffle)
            .filter(|&other| other < count)
            .unwrap_or(at);
        let presence = (1.0 + settings.coarseness()).min(1.0 + 0.2 * settings.coarseness());
        Piece {
            start: (index * layout.response_length) as u32,
            length,
            rise: 1.0,
            fall: FALL_SHARE * length,
            gain: contacts[index].strength * presence * settings.ratio.sqrt(),
            detune: 1.0 + DETUNE * self.random.signed(),
            ..Piece::default()
        }
    }

    fn noise(&mut self, track: &Track, settings: &Settings) -> Piece {
        let layout = track.layout();
        let (count, whole) = (layout.noise.len(), layout.noise_length);
        let (hop, fade) = (NOISE_SHARE * whole as f32, 0.5 * NOISE_SHARE * whole as f32);
        let detune = 1.0 + DETUNE * self.random.signed();
        let hop_s = hop / (track.clip().rate_hz() * detune);
        self.to_noise.add(hop_s);
        let index = ((self.place() * count as f32) as usize).min(count - 1);
        if layout.contacts.is_empty() {
            let way_s = hop_s / settings.ratio * settings.travel();
            self.lap = (self.lap + way_s / layout.seconds) % 2.0;
        }
        let first = layout.contacts.len() * layout.response_length + index * whole;
        let presence = (-settings.coarseness()).exp2();
        Piece {
            start: (first + self.random.below(whole - (hop + fade) as usize)) as u32,
            length: hop + fade,
            rise: fade,
            fall: fade,
            gain: layout.noise[index] * presence * settings.speed.sqrt(),
            detune,
            ..Piece::default()
        }
    }

    /// A faster ball strikes harder, an uneven one pulses as it turns, and a rough way jolts it.
    fn vary(&mut self, piece: Piece, settings: &Settings, delay: f32) -> Piece {
        let turns = self.turns as f32 + self.turns_a_sample * delay;
        let pulse = 1.0 + settings.wobble * (TAU * turns).cos();
        let jolt = self
            .random
            .uneven(UNEVENNESS * settings.coarseness().max(0.0));
        let effort = settings.speed.min(settings.speed.powf(0.25));
        Piece {
            gain: piece.gain * effort * pulse * jolt * self.random.sign(),
            ..piece
        }
    }
}
