//! A walk through a soundscape's Markov network (Fink 2013, section 3.3).
//!
//! The waits between sounds set only the overall density, so the shares come from the transition
//! probabilities. Metropolis's rule makes the visits to a sound go as its share over its length.
//! Chance alone would take hours to even out, so a sound also gains weight while it is owed time.

use super::Settings;
use crate::exciter::cloud::{Countdown, Piece, SoundingPieces};
use crate::primitive::xorshift::Xorshift;
use crate::texture::{Listener, Soundscape};

const SOUNDS: usize = Soundscape::MOST_SOUNDS;
/// A sound's weight grows by e to this power for each playing that it is owed, up to the second.
const URGENCY: f32 = 2.0;
const MOST_URGENCY: f32 = 12.0;
/// How often the shares follow a listener who moves.
const LOOK_S: f32 = 0.05;
/// A sound with less than this part of the nearest one's share is out of earshot.
const EARSHOT: f32 = 0.01;
const LEAVING_S: f32 = 0.6;
/// How far a wait strays from its mean, as a share of it.
const LOOSENESS: f32 = 0.3;

pub(super) struct Walker {
    /// The sound that was started last.
    at: Option<usize>,
    /// In seconds of a clip.
    countdown: Countdown,
    listener: Option<Listener>,
    look_s: f32,
    shares: [f32; SOUNDS],
    owed_s: [f32; SOUNDS],
}

impl Walker {
    pub fn new() -> Self {
        Self {
            at: None,
            countdown: Countdown::default(),
            listener: None,
            look_s: 0.0,
            shares: [0.0; SOUNDS],
            owed_s: [0.0; SOUNDS],
        }
    }

    pub fn tick(
        &mut self,
        map: &Soundscape,
        settings: &Settings,
        pieces: &mut SoundingPieces,
        random: &mut Xorshift,
    ) {
        self.look_s -= settings.elapsed * settings.sample_s;
        if self.listener.is_none() || self.look_s <= 0.0 {
            self.look_s = LOOK_S;
            if self.listener != Some(settings.listener) {
                self.follow(map, settings.listener, pieces);
            }
        }
        let pace = settings.ratio * settings.density * settings.sample_s;
        self.countdown.tick(settings.elapsed, pace);
        let Some(delay) = self.countdown.due(settings.ahead) else {
            return;
        };
        self.shares = map.shares(settings.listener);
        let at = self.step(map, random);
        let (sound, node, listener) = (&map.sounds()[at], &map.nodes()[at], settings.listener);
        let bearing = (sound.place[0] - listener.place[0]) / listener.radius;
        let piece = Piece {
            clip: at as u8,
            length: sound.clip.steps().len() as f32,
            rise: node.rise,
            fall: node.fall,
            gain: node.gain * random.sign() / settings.density.max(1.0).sqrt(),
            pan: settings.spread * (bearing + 0.3 * random.signed()).clamp(-1.0, 1.0),
            detune: settings.detune(random),
            ..Piece::default()
        };
        pieces.start(piece, &sound.clip, delay, 0);
        let wait_s = (piece.length - piece.fall) / (sound.clip.rate_hz() * piece.detune);
        self.countdown
            .add(wait_s * (1.0 + LOOSENESS * random.signed()));
    }

    /// Takes up a listener's new place, and fades out the sounds that are left behind.
    fn follow(&mut self, map: &Soundscape, listener: Listener, pieces: &mut SoundingPieces) {
        let shares = map.shares(listener);
        for ((owed_s, old), new) in self.owed_s.iter_mut().zip(self.shares).zip(shares) {
            if new < old && owed_s.abs() > LOOK_S {
                *owed_s *= new / old;
            }
        }
        (self.listener, self.shares) = (Some(listener), shares);
        let faintest = EARSHOT * shares.into_iter().fold(0.0, f32::max);
        for player in pieces.players() {
            let (index, position) = (usize::from(player.piece.clip), player.position());
            let piece = &mut player.piece;
            let fall = LEAVING_S * map.sounds()[index].clip.rate_hz();
            if shares[index] < faintest && position + fall.max(piece.fall) < piece.length {
                (piece.length, piece.fall) = (position + fall, fall);
            }
        }
        if self.at.is_some_and(|at| shares[at] < faintest) {
            (self.at, self.countdown) = (None, Countdown::default());
        }
    }

    /// Moves to a neighbour or stays, and books the time of the sound that plays there.
    fn step(&mut self, map: &Soundscape, random: &mut Xorshift) -> usize {
        let (sounds, nodes) = (map.sounds(), map.nodes());
        let weight = |at: usize| {
            let seconds = sounds[at].clip.seconds();
            let urgency = (URGENCY * self.owed_s[at] / seconds).clamp(-MOST_URGENCY, MOST_URGENCY);
            self.shares[at] / seconds * urgency.exp() / nodes[at].neighbours.len() as f32
        };
        let nearest =
            || (0..sounds.len()).max_by(|&a, &b| self.shares[a].total_cmp(&self.shares[b]));
        let next = match self.at.filter(|&at| at < sounds.len()) {
            Some(at) => {
                // Each path's probability is its share of the paths, times the odds of its far end.
                let (paths, here) = (&nodes[at].neighbours, weight(at));
                let mut left = random.share() * paths.len() as f32;
                let taken = paths.iter().find(|&&to| {
                    left -= (weight(to) / here).min(1.0);
                    left < 0.0
                });
                taken.copied().unwrap_or(at)
            }
            None => nearest().unwrap_or(0),
        };
        let seconds = sounds[next].clip.seconds();
        for (owed_s, share) in self.owed_s.iter_mut().zip(self.shares) {
            *owed_s += share * seconds;
        }
        self.owed_s[next] -= seconds;
        self.at = Some(next);
        next
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walk_keeps_to_the_paths_and_meets_the_shares() {
        let (map, mut random) = (Soundscape::built_in(), Xorshift::new(1));
        for _ in 0..20 {
            let mut walker = Walker::new();
            walker.shares = map.shares(Listener {
                place: [random.share(), random.share()],
                radius: random.between([0.05, 1.0]),
            });
            let (mut played_s, mut at) = ([0.0; SOUNDS], walker.step(map, &mut random));
            for _ in 0..5_000 {
                let next = walker.step(map, &mut random);
                assert!(next == at || map.nodes()[at].neighbours.contains(&next));
                played_s[next] += map.sounds()[next].clip.seconds();
                at = next;
            }
            let total_s: f32 = played_s.iter().sum();
            for (played_s, share) in played_s.into_iter().zip(walker.shares) {
                assert!((played_s / total_s - share).abs() < (0.05 * share).max(0.003));
            }
        }
    }
}
