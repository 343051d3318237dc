//! The musician: what a player adds to the notes that are sent. It moves pitch, force, speed and
//! breath, and never a gain or an onset.
//!
//! [`Performer`] reads each key against those before it, and plans the note. The plan becomes a
//! [`NoteShape`], which a voice follows from tick to tick.

mod fingerboard;
mod plan;
mod section;
mod shape;
mod style;
mod vibrato;

pub(crate) use plan::{Approach, Plan};
pub(crate) use section::Desk;
pub(crate) use shape::{Foresight, Gesture, Moment, NoteShape};
pub(crate) use vibrato::Vibrato;

use crate::controls::Clock;
use crate::note::Press;
use crate::patch::{Articulation, OpenString, Param, Patch};
use crate::primitive::noise::chance;
use fingerboard::Hand;

const PERFORMER: Param = Param::named("performer");
const ARTICULATION: Param = Param::named("articulation");

/// After a longer silence a note starts a phrase.
const REST_S: f32 = 0.3;
/// Under `legato`, a note still joins one that ended this long ago.
const JOINED_S: f32 = 0.06;
/// An overlap softer than the first velocity is a slide, which takes longest at the second.
const SLIDE_VELOCITIES: [f32; 2] = [0.35, 0.08];
/// Real slides last 45 to 300 ms.
const SLIDES_S: [f32; 2] = [0.05, 0.25];
/// A slur that has used up this much of a bow or a breath is broken at the next note.
const LONGEST_SLUR_S: f32 = 3.5;
/// How much of the last note's stress the next one keeps, so that a line swells and ebbs.
const STRESS_KEPT: f32 = 0.7;
/// Players lean on what lies above the line's recent middle, by about 3 dB an octave: the "high
/// loud" rule of Friberg's Director Musices. The middle follows at this share a note.
const STRESS_AN_OCTAVE: f32 = 1.4;
const MIDDLE_SHARE: f32 = 0.12;
/// How far a struck or plucked note's velocity strays.
const VELOCITY_LUCK: f32 = 0.06;
const LUCK_STREAM: u32 = 0x7066;

/// How a key stands to the notes that sound.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Entry {
    /// No key is down, or the instrument is not one that slurs.
    Apart,
    /// Over the one key that is down.
    Over,
    /// Back to a key that has stayed down.
    Back,
    /// Beside notes that go on, with a bit for each string that they take.
    Beside(u8),
}

/// What the musician remembers of the phrase.
#[derive(Default)]
pub(crate) struct Performer {
    /// The last note's key and sample.
    last: Option<(u8, u64)>,
    /// The sample on which a key last came up, while none has been played since.
    released_at: Option<u64>,
    /// The recent time from note to note, within a phrase.
    pace_s: Option<f32>,
    slurred_s: f32,
    stress: f32,
    middle_key: f32,
    hand: Hand,
}

impl Performer {
    pub fn release(&mut self, now: u64) {
        self.released_at = Some(now);
    }

    /// The velocity at which a struck or plucked note is played.
    pub fn touch(velocity: f32, serial: u32, patch: &Patch) -> f32 {
        let luck = chance(serial, LUCK_STREAM) * VELOCITY_LUCK * patch.get(PERFORMER);
        match patch.exciter().sustains() {
            true => velocity,
            false => (velocity * (1.0 + luck)).min(1.0),
        }
    }

    /// Decides how a note is played. `held` says whether other keys are down.
    pub fn plan(
        &mut self,
        press: &Press,
        (entry, held): (Entry, bool),
        patch: &Patch,
        strings: &[OpenString],
        clock: &Clock,
    ) -> Plan {
        let articulation = patch.choice(ARTICULATION);
        let released_s = self.released_at.take().map(|at| clock.since_s(at) as f32);
        let gap_s = if held { Some(0.0) } else { released_s };
        let gap_s = gap_s.filter(|&gap_s| gap_s < REST_S);
        let last = self.last.filter(|_| gap_s.is_some());
        let since_s = last.map(|last| clock.since_s(last.1) as f32);
        let step = last.map_or(0.0, |last| f32::from(press.key) - f32::from(last.0));
        if !matches!(entry, Entry::Beside(_)) {
            // A change of note values is taken up within two notes.
            let paced = |since_s: f32| self.pace_s.map_or(since_s, |s| 0.3 * s + 0.7 * since_s);
            self.pace_s = since_s
                .filter(|&s| s > 0.03)
                .map(paced)
                .or(since_s.and(self.pace_s));
            self.last = Some((press.key, clock.now));
        }
        self.slurred_s += since_s.unwrap_or(0.0);
        let approach = self.approach(press, entry, articulation, gap_s, step);
        if !approach.is_slur() {
            self.slurred_s = 0.0;
        }
        let luck = chance(press.serial, LUCK_STREAM);
        self.stress = if gap_s.is_some() {
            self.stress * STRESS_KEPT + luck
        } else {
            0.5 * luck
        };
        let key = f32::from(press.key);
        let share = if gap_s.is_some() { MIDDLE_SHARE } else { 1.0 };
        self.middle_key += (key - self.middle_key) * share;
        let octaves = ((key - self.middle_key) / 12.0).clamp(-1.0, 1.0);
        let taken = if let Entry::Beside(taken) = entry {
            taken
        } else {
            0
        };
        Plan {
            amount: patch.get(PERFORMER),
            style: style::Style::of(patch),
            scoop: patch.get(const { Param::named("performer.scoop") }),
            articulation,
            approach,
            key: press.key,
            velocity: press.velocity,
            step,
            pace_s: self.pace_s,
            stress: (self.stress + octaves * STRESS_AN_OCTAVE).clamp(-2.0, 2.0),
            stop: (self.hand).place(press.key, strings, approach, self.pace_s, taken),
        }
    }

    fn approach(
        &self,
        press: &Press,
        entry: Entry,
        articulation: Articulation,
        gap_s: Option<f32>,
        step: f32,
    ) -> Approach {
        let Some(gap_s) = gap_s else {
            return Approach::Lone;
        };
        let joins = match (articulation, entry) {
            (_, Entry::Beside(_)) if self.pace_s.is_none() => return Approach::Lone,
            (_, Entry::Beside(_)) | (Articulation::Detache | Articulation::Spiccato, _) => false,
            (Articulation::Legato, Entry::Apart) => gap_s < JOINED_S,
            (_, entry) => entry != Entry::Apart,
        };
        let [firm, softest] = SLIDE_VELOCITIES;
        let softness = ((firm - press.velocity) / (firm - softest)).min(1.0);
        match entry {
            Entry::Apart | Entry::Over if step == 0.0 => Approach::Repeated,
            Entry::Over if joins && softness > 0.0 => Approach::Slid {
                glide_s: SLIDES_S[0] + (SLIDES_S[1] - SLIDES_S[0]) * softness,
            },
            _ if joins && self.slurred_s < LONGEST_SLUR_S => Approach::Slurred,
            _ => Approach::Detached,
        }
    }
}
