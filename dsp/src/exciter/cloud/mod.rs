//! Overlapping pieces of stored sound, which drive a resonator or go straight to the air. The
//! `grains` and `roll` exciters differ in how they choose the pieces.

mod kernel;
mod outlet;
mod player;

use std::sync::LazyLock;

use crate::controls::{Controls, LONGEST_BLOCK};
use crate::primitive::lanes::*;
use crate::primitive::math::{MIDDLE_C_HZ, exp2, log2};
use crate::texture::{Clip, Tail};
pub(super) use outlet::{Outlet, drive};
pub(super) use player::Piece;
use player::{Extension, Player, SCRATCH};

/// The most pieces that sound at once in a voice. One more is left out.
const PLAYERS: usize = 16;
/// Schedulers keep the mean number of pieces under this, which leaves room for chance.
pub(super) const MOST_OVERLAP: f32 = 8.0;
/// The most pieces of one kind that a voice starts in a tick.
pub(super) const MOST_STARTS: usize = 4;
/// The key that plays a texture at its own pitch: middle C.
const ROOT_HZ: f32 = MIDDLE_C_HZ;
const MOST_OCTAVES: f32 = 3.0;

/// Where pieces come from.
pub(super) trait Source {
    /// Differs between sources whose audio differs.
    fn mark(&self) -> u64;
    fn clip(&self, index: u8) -> Option<&Clip>;
    fn tail(&self, _index: u16) -> Option<&Tail> {
        None
    }
}

/// How fast each voice reads its clips: by the key as far as it is tracked, and `octaves` more.
#[inline(always)]
pub(super) fn transposition<S: Simd>(
    c: &Controls<S>,
    tracking: Lanes<S>,
    octaves: Lanes<S>,
) -> Lanes<S> {
    let octaves = log2(c.pitch_hz * ROOT_HZ.recip()).mul_add(tracking, octaves);
    exp2(octaves.clamp(-MOST_OCTAVES, MOST_OCTAVES))
}

/// Counts down to a scheduler's next piece, at a pace that may change at every tick.
#[derive(Clone, Copy, Default)]
pub(super) struct Countdown {
    left: f64,
    /// What a sample takes off.
    pace: f64,
}

impl Countdown {
    /// Accounts for the samples since the last tick.
    pub fn tick(&mut self, elapsed: f32, pace: f32) {
        self.left = (self.left - self.pace * f64::from(elapsed)).max(0.0);
        self.pace = pace.into();
    }

    /// How many samples from now it runs out, if that is within `samples`.
    pub fn due(&self, samples: f32) -> Option<f32> {
        (self.left < self.pace * f64::from(samples)).then(|| (self.left / self.pace) as f32)
    }

    pub fn add(&mut self, wait: f32) {
        self.left += f64::from(wait);
    }
}

/// The pieces that sound in one voice.
pub(super) struct SoundingPieces {
    players: [Player; PLAYERS],
    /// One for each player, or none where no piece has a tail.
    extensions: Vec<Extension>,
    /// A bit for each player in use.
    busy: u16,
    /// Seconds of a clip for each output sample.
    pace: f32,
}

impl SoundingPieces {
    /// Starts a piece `delay` samples from now, and says which player has it.
    pub fn start(&mut self, piece: Piece, clip: &Clip, delay: f32, seed: u32) -> Option<usize> {
        let free = self.busy.trailing_ones() as usize;
        *self.players.get_mut(free)? = Player::new(piece, clip, self.pace, delay);
        if let Some(extension) = self.extensions.get_mut(free) {
            *extension = Extension::new(seed);
        }
        self.busy |= 1 << free;
        Some(free)
    }

    /// A player, while it sounds.
    pub fn player(&mut self, index: usize) -> Option<&mut Player> {
        (self.busy >> index & 1 == 1).then(|| &mut self.players[index])
    }

    pub fn players(&mut self) -> impl Iterator<Item = &mut Player> {
        let busy = self.busy;
        let all = self.players.iter_mut().enumerate();
        all.filter_map(move |(index, player)| (busy >> index & 1 == 1).then_some(player))
    }

    /// Takes up a tick's pace, and frees the players that are done.
    pub fn tick(&mut self, source: &impl Source, pace: f32) {
        self.pace = pace;
        for index in bits(self.busy) {
            let player = &mut self.players[index];
            match source.clip(player.piece.clip) {
                Some(clip) if player.position() < player.piece.length => {
                    player.set_pace(clip, pace)
                }
                _ => self.busy &= !(1 << index),
            }
        }
    }
}

#[inline(always)]
fn bits(mut set: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then_some(set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}

/// The pieces of eight voices.
pub(super) struct Cloud<S: Simd> {
    simd: S,
    pub lanes: [SoundingPieces; LANES],
    /// The source's, when the pieces were started.
    mark: u64,
    scratch: Box<[f32; SCRATCH]>,
    /// The last block's middle and side.
    pub sound: Box<[[Lanes<S>; 2]; LONGEST_BLOCK]>,
}

impl<S: Simd> Cloud<S> {
    pub fn new(simd: S, has_tails: bool) -> Self {
        LazyLock::force(&kernel::KERNELS);
        let pieces = |_| SoundingPieces {
            players: Default::default(),
            extensions: vec![Extension::new(0); if has_tails { PLAYERS } else { 0 }],
            busy: 0,
            pace: 0.0,
        };
        Self {
            simd,
            lanes: std::array::from_fn(pieces),
            mark: 0,
            scratch: Box::new([0.0; SCRATCH]),
            sound: Box::new([[splat(simd, 0.0); 2]; LONGEST_BLOCK]),
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        for lane in each(lanes) {
            self.lanes[lane].busy = 0;
        }
    }

    /// Drops every piece if the source is not the one that they came from, and says so.
    #[inline(always)]
    pub fn adopt(&mut self, source: &impl Source) -> bool {
        let is_new = std::mem::replace(&mut self.mark, source.mark()) != self.mark;
        self.clear(Mask::splat(self.simd, is_new));
        is_new
    }

    /// Renders `count` samples into [`Self::sound`]. Returns false, having rendered silence, if
    /// the source has changed since the last tick.
    #[inline(always)]
    pub fn render(&mut self, source: &impl Source, count: usize) -> bool {
        let sound = &mut self.sound[..count];
        sound.fill([splat(self.simd, 0.0); 2]);
        if source.mark() != self.mark {
            return false;
        }
        for (lane, pieces) in self.lanes.iter_mut().enumerate() {
            if pieces.busy == 0 || count == 0 {
                continue;
            }
            let mut own = [[0.0; LONGEST_BLOCK]; 2];
            for index in bits(pieces.busy) {
                let player = &mut pieces.players[index];
                let tail = player.piece.tail.and_then(|(tail, _)| source.tail(tail));
                let extension = pieces.extensions.get_mut(index).zip(tail);
                if let Some(clip) = source.clip(player.piece.clip) {
                    player.render(
                        self.simd,
                        clip,
                        extension,
                        &mut self.scratch,
                        &mut own,
                        count,
                    );
                }
            }
            for ((sound, middle), side) in sound.iter_mut().zip(own[0]).zip(own[1]) {
                (sound[0][lane], sound[1][lane]) = (middle, side);
            }
        }
        true
    }
}
