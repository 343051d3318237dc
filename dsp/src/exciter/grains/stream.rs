//! Lays grains end to end, and fills the gaps that stretching opens (Lee 2013, section 3.4).

use super::Settings;
use super::order::Cursor;
use crate::exciter::cloud::{Countdown, MOST_OVERLAP, MOST_STARTS, Piece, SoundingPieces};
use crate::patch::GrainFill;
use crate::primitive::xorshift::Xorshift;
use crate::texture::Corpus;

/// The most that a filler is turned up or down, to match the grains beside its gap.
const MOST_MATCHING: f32 = 2.0;
/// With less scatter than this, grains that run on from each other share more of their detuning.
const FREE_SCATTER_SEMITONES: f32 = 3.0;
/// Two readings of a clip stay in step through a crossfade if their speeds differ by less.
const IN_STEP: f32 = 1e-3;

/// The grain that was started last.
#[derive(Clone, Copy)]
struct Last {
    index: usize,
    player: Option<usize>,
    piece: Piece,
}

#[derive(Default)]
pub(super) struct Stream {
    cursor: Cursor,
    /// In seconds of the clip.
    countdown: Countdown,
    last: Option<Last>,
    /// The grain before the gap, and how many samples of the gap are still open.
    anchor: usize,
    gap: f32,
}

impl Stream {
    pub fn tick(
        &mut self,
        corpus: &Corpus,
        settings: &Settings,
        pieces: &mut SoundingPieces,
        random: &mut Xorshift,
    ) {
        let pace = settings.ratio * settings.density * settings.sample_s;
        self.countdown.tick(settings.elapsed, pace);
        for _ in 0..MOST_STARTS {
            let Some(delay) = self.countdown.due(settings.ahead) else {
                break;
            };
            let (index, mut piece, wait) = self.choose(corpus, settings, random);
            self.vary(index, &mut piece, settings, random);
            self.countdown
                .add(wait / (piece.detune * corpus.clip().rate_hz()));
            let player = pieces.start(piece, corpus.clip(), delay, random.bits());
            if let Some(pair) = self.last.and_then(|last| last.player).zip(player) {
                join(pieces, pair);
            }
            self.last = Some(Last {
                index,
                player,
                piece,
            });
        }
    }

    /// The next grain, and the samples of it after which another is due at a density of one.
    fn choose(
        &mut self,
        corpus: &Corpus,
        settings: &Settings,
        random: &mut Xorshift,
    ) -> (usize, Piece, f32) {
        // A grain that is read faster needs more of the clip to last as long.
        let growth = settings.stretch * settings.ratio;
        let adds_grains = settings.fill == GrainFill::Similar && growth > 1.0;
        if !adds_grains {
            self.gap = 0.0;
        }
        let filler = self.filler(corpus, random);
        let (index, gain) =
            filler.unwrap_or_else(|| (self.cursor.next(corpus, settings, random), 1.0));
        let grain = &corpus.grains()[index];
        let (length, overlap) = (grain.length as f32, corpus.overlap() as f32);
        let mut wait = length * growth;
        if filler.is_some() {
            (self.gap, wait) = (self.gap - length, length);
        } else if adds_grains {
            (self.anchor, self.gap, wait) = (index, self.gap + wait - length, length);
        }
        let extends = settings.fill == GrainFill::Extension && wait > length + 1.0;
        let played = if extends { wait } else { length };
        let wait = wait.max(played * settings.density / MOST_OVERLAP);
        let piece = Piece {
            start: grain.start as u32,
            length: played + overlap,
            rise: overlap,
            fall: overlap,
            tail: extends.then_some((index as u16, grain.length as u32)),
            gain: gain / (settings.density * played / wait).max(1.0).sqrt(),
            ..Piece::default()
        };
        (index, piece, wait)
    }

    /// A grain like the one before the gap and its gain, while the gap has room for one.
    fn filler(&self, corpus: &Corpus, random: &mut Xorshift) -> Option<(usize, f32)> {
        let anchor = corpus.grains().get(self.anchor)?;
        if self.gap < 0.5 * anchor.length as f32 {
            return None;
        }
        let pick = anchor.similar.get(random.below(anchor.similar.len()));
        let (index, levels) = (pick.copied().unwrap_or(self.anchor), corpus.levels());
        let wanted = (levels[self.anchor] * levels[(self.anchor + 1).min(levels.len() - 1)]).sqrt();
        let gain = wanted / levels[index].max(f32::MIN_POSITIVE);
        Some((index, gain.clamp(MOST_MATCHING.recip(), MOST_MATCHING)))
    }

    /// Gives a grain its place, pitch and polarity. Chance in the last two keeps a grain that
    /// comes round again from being a copy.
    fn vary(&self, index: usize, piece: &mut Piece, settings: &Settings, random: &mut Xorshift) {
        let (mut sign, mut side) = (random.sign(), random.sign());
        piece.detune = settings.detune(random);
        if let Some(last) = self.last {
            side = -last.piece.pan.signum();
            if index == last.index + 1 {
                let freedom = (settings.scatter_semitones / FREE_SCATTER_SEMITONES).min(1.0);
                piece.detune =
                    last.piece.detune + (piece.detune - last.piece.detune) * freedom.powi(2);
                sign = last.piece.gain.signum();
            }
        }
        piece.gain *= sign;
        piece.pan = side * settings.spread * random.share().sqrt();
    }
}

/// Makes the crossfade seamless where one player takes over the very samples of another.
fn join(pieces: &mut SoundingPieces, (old, new): (usize, usize)) {
    let (Some(before), Some(after)) = (pieces.player(old).copied(), pieces.player(new).copied())
    else {
        return;
    };
    let (ending, beginning) = (before.piece, after.piece);
    let offset = beginning.start as f32 - ending.start as f32;
    let joins = ending.length - ending.fall == offset
        && (before.position() - offset - after.position()).abs() < 1.0
        && (ending.detune - beginning.detune).abs() < IN_STEP;
    for (player, edge) in [(old, 1), (new, 0)] {
        if let Some(player) = pieces.player(player) {
            player.piece.joins[edge] = joins;
        }
    }
}
