//! Where a long slur is broken for a new bow or a breath, when look-ahead shows what comes next.
//!
//! Each change of note is a place with a merit. The more of the bow has gone, the less merit a
//! place needs, and none is taken while a better one, or the slur's end, is in sight and in reach.

/// A slur that has used up this much of a bow or a breath is broken at the next note.
pub(super) const LONGEST_SLUR_S: f32 = 3.5;
/// No place is good enough before this, and after it any with a merit of one.
pub(super) const SHORTEST_SLUR_S: f32 = 1.75;
/// A player who sees a better place can make the bow last this long.
const STRETCHED_SLUR_S: f32 = 4.0;
/// A step has no merit, and a leap has all of its own from a fifth on.
const LEAP_SEMITONES: [f32; 2] = [2.0, 7.0];
/// The rise in velocity that is a full accent.
const ACCENT: f32 = 0.2;
/// The merit of a place where the line turns round.
const TURN: f32 = 0.3;

/// A note of a slur.
#[derive(Clone, Copy, Default)]
pub(super) struct LineNote {
    /// Its start, from that of the bow or the breath.
    pub at_s: f32,
    pub key: u8,
    pub velocity: f32,
}

/// What is known of a slur: its last two notes, and then those that are in sight.
pub(super) struct Line<'a> {
    pub notes: &'a [LineNote],
    /// Up to when its last note is known to last, and whether the slur ends there.
    pub until_s: f32,
    pub ends: bool,
    /// A bow is changed before a long note, which needs all of it. A breath is not taken there.
    pub is_bowed: bool,
    /// Whether a note of this velocity is reached by a slide, which cannot be broken.
    pub slides: fn(f32) -> bool,
}

impl Line<'_> {
    /// The place of the first note in sight.
    pub const NEXT: usize = 2;

    /// A lower bound, for the last one.
    fn length_s(&self, place: usize) -> f32 {
        let end_s = (self.notes.get(place + 1)).map_or(self.until_s, |next| next.at_s);
        (end_s - self.notes[place].at_s).max(1e-3)
    }

    fn merit(&self, place: usize) -> f32 {
        let [earlier, before, note] = [2, 1, 0].map(|back| self.notes[place - back]);
        let [earlier_s, before_s, own_s] = [2, 1, 0].map(|back| self.length_s(place - back));
        // Twice as long counts in full.
        let longer = |long_s: f32, short_s: f32| (long_s / short_s).log2().clamp(0.0, 1.0);
        let step = |from: LineNote, to: LineNote| f32::from(to.key) - f32::from(from.key);
        let [least, full] = LEAP_SEMITONES;
        let leap = (step(before, note).abs() - least) / (full - least);
        let turns = step(earlier, before) * step(before, note) < 0.0;
        longer(before_s, earlier_s)
            + longer(own_s, before_s) * if self.is_bowed { 1.0 } else { -1.0 }
            + leap.clamp(0.0, 1.0)
            + ((note.velocity - before.velocity) / ACCENT).clamp(0.0, 1.0)
            + TURN * f32::from(turns)
    }

    /// Whether the next note takes a new bow or breath.
    pub fn breaks(&self) -> bool {
        let (next, merit) = (self.notes[Self::NEXT], self.merit(Self::NEXT));
        let is_over = self.ends && self.until_s <= STRETCHED_SLUR_S;
        if next.at_s < SHORTEST_SLUR_S || is_over || (self.slides)(next.velocity) {
            return false;
        }
        let is_better = |place: usize| {
            let note = self.notes[place];
            note.at_s <= STRETCHED_SLUR_S
                && !(self.slides)(note.velocity)
                && self.merit(place) > merit.max(0.0)
        };
        // A note whose end is out of sight is taken to last as long as the one before.
        let is_open = self.notes.len() == Self::NEXT + 1 && !self.ends;
        let guess_s = f32::from(is_open) * self.length_s(Self::NEXT - 1);
        let needed_s = next.at_s + self.length_s(Self::NEXT).max(guess_s);
        let wanted = (LONGEST_SLUR_S - needed_s) / (LONGEST_SLUR_S - SHORTEST_SLUR_S);
        (wanted < 0.0 || merit >= wanted) && !(Self::NEXT + 1..self.notes.len()).any(is_better)
    }
}
