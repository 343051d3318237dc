//! Shows the performer the rest of a slur, as far as look-ahead has it.

use super::velocity::shaped;
use crate::engine::Engine;
use crate::engine::lookahead::Event;
use crate::note::Note;
use crate::performer::Coming;

/// A change of bow or a breath is decided this long before its note, so that the one before can
/// ease off.
const DECISION_S: f32 = 0.08;

impl Engine {
    /// Call it at every tick.
    pub(crate) fn plan_ahead(&mut self) {
        let (now, patch, queue) = (
            self.clock.now,
            &self.params.target,
            self.lookahead.waiting(),
        );
        let is_played = |note: Note| self.knobs.switch_at(note.key).is_none();
        let soon = now + (DECISION_S * self.rate_hz) as u64;
        let next =
            (queue.iter().take_while(|waiting| waiting.0 <= soon)).find_map(
                |waiting| match waiting.1 {
                    Event::NoteOn(note, _) if is_played(note) => Some(note),
                    _ => None,
                },
            );
        let Some(next) = next.filter(|next| !self.performer.has_foreseen(next.key)) else {
            return;
        };
        let scope = (self.mono_scope(next.channel)).or_else(|| self.solo_scope(next.channel));
        let in_line = |note: &Note| scope.is_some_and(|scope| scope.include(*note));
        let Some(mut last) = self.keys.iter().filter_map(|held| held.note).rfind(in_line) else {
            return;
        };
        let soft_pedal = self.channels.felt(next.channel).controllers.soft;
        let coming = queue.iter().filter_map(|&(at, event)| match event {
            Event::NoteOn(note, velocity) if in_line(&note) && is_played(note) => {
                last = note;
                Some(Coming::Note(
                    at,
                    note.key,
                    shaped(velocity, soft_pedal, patch),
                ))
            }
            Event::NoteOff(notes) if notes.include(last) => Some(Coming::End(at)),
            _ => None,
        });
        let horizon = now + u64::from(self.latency_samples());
        if self.performer.foresee(coming, horizon, patch, &self.clock) {
            self.break_before(next);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::patch::Param;
    use crate::testing::patch;

    const RATE_HZ: f32 = 8_000.0;
    const STEP_S: f32 = 0.01;
    /// In steps.
    const SHORT: usize = 14;
    const LONG: usize = 48;

    /// A run that winds by steps, as keys and lengths.
    fn run(count: usize) -> Vec<(u8, usize)> {
        let keys = [72, 74, 76, 77, 76, 74].into_iter().cycle();
        keys.take(count).map(|key| (key, SHORT)).collect()
    }

    /// Slurs the notes. Gives the places of those that take a new bow or breath, each with whether
    /// the note before knew of it.
    fn breaks(exciter: &str, ahead: bool, notes: &[(u8, usize)]) -> Vec<(usize, bool)> {
        let mut engine = Engine::new(RATE_HZ);
        engine.load(&patch(&[
            ("exciter", exciter),
            ("performer", "1"),
            ("performer.solo", "on"),
        ]));
        engine.set(Param::named("performer.lookahead"), ahead.into());
        let (mut found, mut serial, mut expects_end) = (Vec::new(), 1, false);
        let mut pass = |engine: &mut Engine, steps: usize| {
            for _ in 0..steps {
                let mut sides = [[0.0; (STEP_S * RATE_HZ) as usize]; 2];
                let [left, right] = &mut sides;
                engine.process(left, right);
                let Some(voice) = engine.voices.all.last() else {
                    continue;
                };
                let is_new = std::mem::replace(&mut serial, voice.press.serial) != serial;
                if is_new && !voice.shape.as_ref().unwrap().plan.approach.is_slur() {
                    found.push((serial as usize - 1, expects_end));
                }
                expects_end = voice.foresight.is_some_and(|end| !end.joined);
            }
        };
        let mut before = None;
        for &(key, steps) in notes {
            engine.note_on(Note::new(0, key), 0.7);
            pass(&mut engine, 1);
            (before.replace(Note::new(0, key))).inspect(|&note| engine.note_off(note.into()));
            pass(&mut engine, steps - 1);
        }
        engine.note_off(Default::default());
        pass(&mut engine, LONG);
        found
    }

    #[test]
    fn a_bow_is_changed_before_a_long_note_and_a_breath_taken_after_it() {
        let mut notes = run(32);
        notes[19].1 = LONG;
        assert_eq!(breaks("bow", false, &notes), [(23, false)]);
        assert_eq!(breaks("bow", true, &notes), [(19, true)]);
        assert_eq!(breaks("jet", true, &notes), [(20, true)]);
    }

    #[test]
    fn a_break_waits_for_a_leap_that_is_in_sight() {
        let mut notes: Vec<_> = (0..30).map(|place| (50 + place, SHORT)).collect();
        let plain = breaks("bow", true, &notes)[0].0;
        notes[plain + 1..].iter_mut().for_each(|note| note.0 += 7);
        assert_eq!(breaks("bow", true, &notes), [(plain + 1, true)]);
    }

    #[test]
    fn a_slur_that_is_about_to_end_is_not_broken() {
        let mut notes: Vec<_> = (0..26).map(|place| (50 + place, SHORT)).collect();
        (notes[0].1, notes[25].1) = (SHORT + 4, 2);
        notes[24].1 = 12;
        assert_eq!(breaks("bow", false, &notes), [(25, false)]);
        assert_eq!(breaks("bow", true, &notes), []);
    }
}
