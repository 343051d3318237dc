//! The arpeggiator: it turns the keys that are down into notes on the host's clock.

use crate::controls::Clock;
use crate::engine::Engine;
use crate::note::Press;
use crate::patch::timing::{Division, Pattern};
use crate::patch::{Method, Param, Patch};
use crate::primitive::noise::chance;

const PATTERN: Param = Param::named("arp.pattern");
const SYNC: Param = Param::named("arp.sync");
const RATE: Param = Param::named("arp.rate");
const OCTAVES: Param = Param::named("arp.octaves");
const GATE: Param = Param::named("arp.gate");
const SWING: Param = Param::named("arp.swing");
const STRUM: Param = Param::named("arp.strum");

const MOST_NOTES: usize = 64;
/// The keys of a chord never land together. A pattern that sets its own time waits this long.
const GATHER_S: f64 = 0.012;
/// A key this share of a step late for the host's grid still plays that step.
const LATE_STEPS: f64 = 0.15;
const SHORTEST_GATE: f64 = 0.05;
/// An upstroke is lighter than a downstroke.
const UPSTROKE: f32 = 0.85;

struct Cue {
    press: Press,
    /// None once it sounds.
    on_at: Option<u64>,
    off_at: u64,
}

pub(crate) struct Arpeggio {
    /// The next step: its sample, and its number on the grid. None while idle.
    next: Option<(u64, i64)>,
    /// Where step zero lay, while the host's clock does not set the grid.
    origin: f64,
    step_samples: f64,
    steps_played: u32,
    /// The notes to choose from, lowest first.
    notes: Vec<Press>,
    cues: Vec<Cue>,
    tower: ChangeRinging,
}

/// Change ringing: the present row, and how far through it the bells are.
#[derive(Default)]
struct ChangeRinging {
    row: [u8; Method::BELLS],
    bells: usize,
    place: usize,
    rows_rung: usize,
}

impl ChangeRinging {
    /// The next bell, counted from the highest; None in the pause before a handstroke.
    fn next(&mut self, bells: usize, method: Option<&Method>) -> Option<usize> {
        if bells != self.bells {
            *self = Self {
                row: std::array::from_fn(|bell| bell as u8),
                bells,
                ..Self::default()
            };
        }
        if self.place == bells {
            // Rounds are rung at both strokes before the method starts.
            if let Some(change) = self.rows_rung.checked_sub(1) {
                Method::ring(Method::places(method, change), &mut self.row[..bells]);
            }
            (self.place, self.rows_rung) = (0, self.rows_rung + 1);
            if self.rows_rung.is_multiple_of(2) {
                return None;
            }
        }
        self.place += 1;
        Some(self.row[self.place - 1].into())
    }
}

impl Arpeggio {
    pub fn new() -> Self {
        Self {
            next: None,
            origin: 0.0,
            step_samples: 1.0,
            steps_played: 0,
            notes: Vec::with_capacity(MOST_NOTES),
            cues: Vec::with_capacity(2 * MOST_NOTES),
            tower: ChangeRinging::default(),
        }
    }

    pub fn reset(&mut self) {
        self.next = None;
        self.cues.clear();
    }

    pub fn runs(&self) -> bool {
        self.next.is_some()
    }

    /// The sample of its next step or note.
    pub fn due(&self) -> u64 {
        let cues = self.cues.iter().map(|cue| cue.on_at.unwrap_or(cue.off_at));
        cues.chain(self.next.map(|next| next.0))
            .min()
            .unwrap_or(u64::MAX)
    }

    /// Lays the grid anew, for a tempo, a position or a rate that may have changed.
    fn plan(&mut self, patch: &Patch, clock: &Clock) {
        let (now, beats) = (clock.now as f64, patch.choice::<Division>(SYNC).beats());
        let step_samples = beats.map_or(clock.rate_hz() / f64::from(patch.get(RATE)), |beats| {
            beats * clock.beat_samples()
        });
        let position = match (beats.filter(|_| clock.playing), self.next) {
            (Some(beats), _) => clock.beats() / beats,
            (None, Some(_)) => (now - self.origin) / self.step_samples,
            (None, None) => -GATHER_S * clock.rate_hz() / step_samples,
        };
        let swing = 0.5 * f64::from(patch.get(SWING));
        let time_of = |step: i64| step as f64 + swing * (step & 1) as f64;
        let is_ahead = |step: i64| time_of(step) >= position - LATE_STEPS;
        let step = match self.next {
            Some((_, step)) if is_ahead(step) && step as f64 <= position + 1.5 => step,
            _ => position.floor() as i64 + i64::from(!is_ahead(position.floor() as i64)),
        };
        if self.next.is_none() {
            (self.steps_played, self.tower) = (0, ChangeRinging::default());
        }
        (self.origin, self.step_samples) = (now - position * step_samples, step_samples);
        let at = (self.origin + time_of(step) * step_samples)
            .round()
            .max(now);
        self.next = Some((at as u64, step));
    }

    fn gather(&mut self, keys: &[Press], octaves: u8) {
        self.notes.clear();
        let raised = |octave: u8| {
            keys.iter().map(move |press| Press {
                key: press.key + 12 * octave,
                ..*press
            })
        };
        self.notes.extend(
            (0..octaves)
                .flat_map(raised)
                .filter(|press| press.key < 128)
                .take(MOST_NOTES),
        );
        self.notes
            .sort_unstable_by_key(|press| (press.key, press.serial));
        self.notes.dedup_by_key(|press| press.key);
    }

    /// Cues the notes of the step that is due.
    fn step(&mut self, patch: &Patch, clock: &Clock, method: Option<&Method>) {
        let (count, played) = (self.notes.len(), self.steps_played as usize);
        self.steps_played = self.steps_played.wrapping_add(1);
        let gate_samples =
            (self.step_samples * f64::from(patch.get(GATE)).max(SHORTEST_GATE)) as u64;
        let mut cue = |press: Press, delay: u64| {
            if self.cues.len() < self.cues.capacity() {
                let on_at = clock.now + delay;
                let off_at = (clock.now + gate_samples).max(on_at + 1);
                self.cues.push(Cue {
                    press,
                    on_at: Some(on_at),
                    off_at,
                });
            }
        };
        let index = match patch.choice(PATTERN) {
            Pattern::Off | Pattern::Up => Some(played % count),
            Pattern::Down => Some(count - 1 - played % count),
            Pattern::UpDown => {
                let period = (2 * count - 2).max(1);
                Some((played % period).min(period - played % period))
            }
            Pattern::Random => Some(
                (chance(self.notes[0].serial, played as u32).abs() * count as f32) as usize % count,
            ),
            Pattern::Changes => self
                .tower
                .next(count.min(Method::BELLS), method)
                .map(|bell| count - 1 - bell),
            Pattern::Strum => {
                let apart = (f64::from(patch.get(STRUM)) * clock.rate_hz() / 1000.0)
                    .min(0.8 * gate_samples as f64 / count as f64);
                for (string, &press) in self.notes.iter().enumerate() {
                    let (order, force) = if played.is_multiple_of(2) {
                        (string, 1.0)
                    } else {
                        (count - 1 - string, UPSTROKE)
                    };
                    cue(
                        Press {
                            velocity: press.velocity * force,
                            ..press
                        },
                        (order as f64 * apart) as u64,
                    );
                }
                None
            }
        };
        if let Some(index) = index {
            cue(self.notes[index], 0);
        }
    }
}

impl Engine {
    /// Plays whatever of the arpeggio is due. Call it at every tick.
    pub(crate) fn arpeggiate(&mut self) {
        let (arpeggio, patch, now) = (&mut self.arpeggio, &self.params.target, self.clock.now);
        let runs = patch.is_on(PATTERN) && !self.keys.is_empty();
        if runs {
            arpeggio.plan(patch, &self.clock);
            if let Some((_, step)) = arpeggio.next.filter(|next| next.0 <= now) {
                arpeggio.gather(&self.keys, patch.get(OCTAVES) as u8);
                arpeggio.step(patch, &self.clock, self.assets.method.as_ref());
                arpeggio.next = Some((u64::MAX, step + 1));
                arpeggio.plan(patch, &self.clock);
            }
        } else {
            arpeggio.next = None;
        }
        arpeggio.cues.retain(|cue| {
            let lasts = runs && cue.off_at > now;
            if !lasts && cue.on_at.is_none() {
                self.performer.release(now);
                self.voices.release(cue.press, &self.channels, patch);
            }
            lasts
        });
        for index in 0..self.arpeggio.cues.len() {
            let cue = &mut self.arpeggio.cues[index];
            if cue.on_at.take_if(|at| *at <= now).is_some() {
                cue.press.serial = self.voices.next_serial();
                let press = cue.press;
                self.play(press);
            }
        }
    }
}
